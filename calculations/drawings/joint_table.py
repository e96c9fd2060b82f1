"""The table under a run: each joint's letter and status, then its figures in columns."""

from collections.abc import Sequence
from dataclasses import dataclass

from calculations.drawings.labels import spread
from calculations.drawings.lettering import shorten, text_width
from calculations.drawings.palette import FAINT, GRID, INK, MUTED, PAPER, STATUS_COLOURS
from calculations.drawings.svg import Canvas, Point
from calculations.drawings.symbols import status_symbol
from calculations.geometry import joint_letter

_ROW_HEIGHT = 18
_SWATCH = 24
_WIDEST_HEAD = 110
_NARROWEST_COLUMN = 44


@dataclass(frozen=True)
class Row:
    """`flags` gives the status of each cell that needs attention, by joint."""

    label: str
    cells: Sequence[str]
    line_style: tuple[str, str | None] | None = None
    flags: dict[int, str] | None = None


def draw_joint_table(
    canvas: Canvas,
    top: float,
    *,
    heading: str,
    joints: Sequence[Point],
    statuses: Sequence[str | None],
    rows: Sequence[Row],
    optional_rows: Sequence[Row],
    joints_before: int = 0,
) -> tuple[float, bool]:
    """Returns the y below the table, and whether it had room to name its rows in full."""
    count = len(joints)
    wanted = min(_head_width([*rows, *optional_rows]), _WIDEST_HEAD)
    if wanted + count * max(map(_column_width, optional_rows)) <= canvas.width:
        rows = [*rows, *optional_rows]
    pitch = min(max(map(_column_width, rows)), (canvas.width - _SWATCH) / count)
    head = min(wanted, canvas.width - count * pitch)
    order = sorted(range(count), key=lambda index: joints[index][0])
    first_width = min(pitch, 6 + max(text_width(r.cells[order[0]], 11, bold=True) for r in rows))
    first, last = head + first_width / 2, canvas.width - pitch / 2
    places = spread([joints[index][0] for index in order], pitch, first, last)
    columns = [x for _, x in sorted(zip(order, places, strict=True))]

    leaders = [((x, y + 9), (x, top - 10)) for x, y in joints]
    leaders += [((x, top - 10), (to, top)) for (x, _), to in zip(joints, columns, strict=True)]
    canvas.lines(leaders, stroke=FAINT, stroke_dasharray="1 2")
    for index, (x, status) in enumerate(zip(columns, statuses, strict=True)):
        _draw_badge(canvas, x, top, joint_letter(joints_before + index), status, min(40, pitch - 2))
    if text_width(heading, 11) + 26 < places[0]:
        canvas.text(1, top + 15, heading, size=11, fill=MUTED)

    y, named = top + 25, True
    canvas.lines([((0, y), (canvas.width, y)) for y in _rules(y, len(rows))], stroke=GRID)
    for row in rows:
        named &= _draw_row(canvas, y + 13, row, columns, places[0] - first_width / 2, pitch)
        y += _ROW_HEIGHT
    return y, named


def _rules(top: float, count: int) -> list[float]:
    return [top + _ROW_HEIGHT * index for index in range(1, count + 1)]


def _head_width(rows: Sequence[Row]) -> float:
    return 4 + max(text_width(row.label, 11) + (_SWATCH if row.line_style else 1) for row in rows)


def _column_width(row: Row) -> float:
    widest = text_width(max(row.cells, key=len), 11, bold=bool(row.flags))
    return max(_NARROWEST_COLUMN, widest + 6)


def _draw_badge(
    canvas: Canvas, x: float, top: float, letter: str, status: str | None, width: float
) -> None:
    colour = STATUS_COLOURS[status] if status else MUTED
    canvas.rect(x - width / 2, top, width, 22, rx=11, fill=PAPER, stroke=colour, stroke_width=1.2)
    if status:
        status_symbol(canvas, x + width / 2 - 12, top + 11, status)
        x -= width / 2 - 11
    canvas.text(x, top + 15.5, letter, anchor="middle", bold=True)


def _draw_row(
    canvas: Canvas, baseline: float, row: Row, columns: list[float], head: float, pitch: float
) -> bool:
    left = 1
    if row.line_style:
        colour, dash = row.line_style
        y, left = baseline - 4, _SWATCH
        canvas.line(1, y, left - 5, y, stroke=colour, stroke_width=2, stroke_dasharray=dash)
    label = shorten(row.label, head - left, 11)
    if label == row.label or len(label) > 3:
        canvas.text(left, baseline, label, size=11, fill=MUTED)
    size = min(11, round(11 * pitch / _column_width(row), 1))
    for index, (x, cell) in enumerate(zip(columns, row.cells, strict=True)):
        flag = row.flags.get(index) if row.flags else None
        colour = STATUS_COLOURS[flag] if flag else INK
        canvas.text(x, baseline, cell, size=size, anchor="middle", fill=colour, bold=bool(flag))
    return label == row.label
