"""Measuring and fitting text, so that labels can be laid out without a browser."""

from functools import lru_cache

from calculations.units import format_figure

# Advance widths of DejaVu Sans in ems, rounded up. The usual fallback fonts are narrower.
_WIDTH_CLASSES = {
    "'ijl": 0.28,
    " ,.IJ·": 0.32,
    "/:;\\f|": 0.36,
    "()-[]t": 0.4,
    "!r²": 0.44,
    '"': 0.48,
    "*_`°–": 0.52,
    "?Lcsz": 0.56,
    "Fkvxy": 0.6,
    "$0123456789EPSTYabdeghnopqu{}θ": 0.64,
    "K": 0.68,
    "ABCRVXZ": 0.72,
    "HNU": 0.76,
    "&DGOQ": 0.8,
    "#+<=>^w~×−±": 0.84,
    "M": 0.88,
    "%": 0.96,
    "@Wm…": 1.0,
}
_WIDTHS_EM = {letter: width for letters, width in _WIDTH_CLASSES.items() for letter in letters}
_UNKNOWN_WIDTH_EM = 1.0
_BOLD_WIDENING = 1.14


@lru_cache(maxsize=1024)
def text_width(text: str, size: float = 12, *, bold: bool = False) -> float:
    """The room that a line of text needs, in px.

    >>> round(text_width("1500 mm", 12))
    59
    """
    ems = sum([_WIDTHS_EM.get(letter, _UNKNOWN_WIDTH_EM) for letter in text])
    return ems * size * (_BOLD_WIDENING if bold else 1)


def shorten(text: str, room: float, size: float = 12, *, bold: bool = False) -> str:
    """The text, cut with an ellipsis where it needs more than `room` px.

    >>> shorten("Transmission to rear axle", 90)
    'Transmissio…'
    """
    if text_width(text, size, bold=bold) <= room:
        return text
    room -= text_width("…", size, bold=bold)
    for count, letter in enumerate(text):
        room -= text_width(letter, size, bold=bold)
        if room < 0:
            return text[:count].rstrip() + "…"
    return text


def wrap(text: str, room: float, size: float = 12) -> list[str]:
    """The text broken at spaces into lines of at most `room` px.

    >>> wrap("Transmission to rear axle", 110)
    ['Transmission to', 'rear axle']
    """
    lines: list[str] = []
    used = room
    space = text_width(" ", size)
    for word in text.split():
        width = text_width(word, size)
        if used + space + width > room:
            lines.append(shorten(word, room, size) if width > room else word)
            used = width
        else:
            lines[-1] += " " + word
            used += space + width
    return lines


def number(value: float, decimals: int = 0) -> str:
    """A figure with a true minus sign, and none on a zero.

    >>> number(-1.416, 2), number(-0.001, 2)
    ('−1.42', '0.00')
    """
    return format_figure(value, decimals)
