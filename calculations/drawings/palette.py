"""The drawings' colours. Each one used for text has at least 4.5:1 contrast on white."""

INK = "#1b2733"
MUTED = "#55626e"
FAINT = "#9aa6b2"
GRID = "#e3e8ed"
WASH = "#f1f4f7"
PAPER = "#ffffff"
ACCENT = "#14527a"
ACCENT_WASH = "#d5e5f4"

STATUS_COLOURS = {
    "pass": "#17663a",
    "caution": "#8a5300",
    "missing": "#55626e",
    "fail": "#b02a2a",
    "note": ACCENT,
}

# Lines differ by dash as well as colour, so that they survive a monochrome printer.
LINE_STYLES = (
    (ACCENT, None),
    ("#a8480b", "7 3"),
    ("#0b7268", "2 3"),
    ("#74409b", "9 3 2 3"),
    ("#a32c68", "4 4"),
    ("#5c6a12", "12 4"),
    (INK, "1 4"),
    ("#6e4b2a", "9 3 2 3 2 3"),
)


def line_style(index: int) -> tuple[str, str | None]:
    """The colour and dash pattern of the index-th line in a drawing."""
    return LINE_STYLES[index % len(LINE_STYLES)]
