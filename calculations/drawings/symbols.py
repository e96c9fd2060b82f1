"""Status symbols and legends, the same in every drawing."""

from collections.abc import Iterable
from dataclasses import dataclass

from calculations.drawings.lettering import shorten, text_width
from calculations.drawings.palette import MUTED, PAPER, STATUS_COLOURS
from calculations.drawings.svg import Canvas

# Best first.
STATUS_WORDS = {"pass": "Pass", "caution": "Caution", "missing": "Missing", "fail": "Fail"}
LEGEND_LINE_HEIGHT = 18

# Strokes drawn in white on each status's shape, relative to its centre.
_STATUS_MARKS = {
    "pass": "m-3 0.2l2.1 2.2l3.9-4.4",
    "caution": "m0-2.4v3.4m0 2.6v0.1",
    "missing": "m-2.2-1.8c0-2.8 4.4-2.8 4.4 0c0 1.6-2.2 1.4-2.2 3m0 2.4v0.1",
    "fail": "m-2.5-2.5l5 5m0-5l-5 5",
}


def status_symbol(canvas: Canvas, x: float, y: float, status: str) -> None:
    """A 13 px symbol whose shape and mark tell the status without its colour."""
    colour = STATUS_COLOURS[status]
    if status == "caution":
        canvas.polygon([(x, y - 7.5), (x + 7.5, y + 6), (x - 7.5, y + 6)], fill=colour)
    elif status == "fail":
        canvas.rect(x - 6, y - 6, 12, 12, rx=1.5, fill=colour)
    else:
        canvas.circle(x, y, 6.5, fill=colour)
    if mark := _STATUS_MARKS.get(status):
        canvas.path(
            f"M{x:.1f} {y:.1f}{mark}", stroke=PAPER, stroke_width=1.6, stroke_linecap="round"
        )


@dataclass(frozen=True)
class Key:
    """One entry of a legend: a line, a dot or a status symbol, and what it stands for."""

    label: str
    colour: str = MUTED
    dash: str | None = None
    thickness: float = 2
    dot: bool = False
    status: str | None = None


def legend(canvas: Canvas, left: float, top: float, keys: Iterable[Key]) -> float:
    """Draws the keys in as many rows as they need, and returns the y below them."""
    x, bottom = canvas.width, top
    for key in keys:
        swatch = 18 if key.status or key.dot else 28
        label = shorten(key.label, canvas.width - left - swatch - 2, 11)
        width = swatch + text_width(label, 11)
        if x + width > canvas.width:
            x, bottom = left, bottom + LEGEND_LINE_HEIGHT
        y = bottom - LEGEND_LINE_HEIGHT / 2
        if key.status:
            status_symbol(canvas, x + 7.5, y, key.status)
        elif key.dot:
            canvas.circle(x + 7.5, y, 3, fill=key.colour)
        else:
            style = {"stroke_width": key.thickness, "stroke_dasharray": key.dash}
            canvas.lines([((x, y), (x + 23, y))], stroke=key.colour, **style)
        canvas.text(x + swatch, y + 4, label, size=11, fill=MUTED)
        x += width + 14
    return bottom
