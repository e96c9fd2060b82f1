"""A driveline's parts and their names, for when there are no dimensions to draw it from."""

from collections.abc import Sequence
from typing import NamedTuple

from calculations.drawings.palette import ACCENT, ACCENT_WASH, FAINT, MUTED, PAPER, WASH
from calculations.drawings.svg import WIDE, Canvas, Markup, drawing_width
from calculations.geometry import joint_letter

_RUN_HEIGHT, _UNIT_WIDTH, _FALL = 112, 38, 22


class RunOutline(NamedTuple):
    driving_unit: str
    driven_unit: str
    shafts: int


def schematic(runs: Sequence[RunOutline], width: float = WIDE) -> Markup:
    canvas = Canvas(
        drawing_width(width),
        _RUN_HEIGHT * len(runs) + 18,
        title="The driveline's parts, not to scale",
        description=" ".join(
            f"Run {number} has joints A to {joint_letter(run.shafts)}."
            for number, run in enumerate(runs, start=1)
        ),
    )
    for index, run in enumerate(runs):
        _draw_run(canvas, run, _RUN_HEIGHT * index + 4)
    note = "Not to scale. The power flows from left to right."
    canvas.text(2, canvas.height - 4, note, size=11, fill=MUTED)
    return canvas.render()


def _draw_run(canvas: Canvas, run: RunOutline, top: float) -> None:
    left, right, level = _UNIT_WIDTH + 16, canvas.width - _UNIT_WIDTH - 16, top + 40
    span = (right - left) / run.shafts
    joints = [(left + span * i, level + _FALL * i / run.shafts) for i in range(run.shafts + 1)]
    canvas.rect(2, top, canvas.width - 4, 8, fill=WASH, stroke=FAINT)
    for x, y in ((2, level), (canvas.width - _UNIT_WIDTH - 2, level + _FALL)):
        canvas.rect(x, y - 16, _UNIT_WIDTH, 32, rx=5, fill=ACCENT_WASH, stroke=ACCENT)
    canvas.text(2, top + 98, run.driving_unit, size=11, fill=MUTED)
    canvas.text(canvas.width - 2, top + 98, run.driven_unit, size=11, anchor="end", fill=MUTED)
    canvas.polyline(
        [(left - 14, level), *joints, (right + 14, level + _FALL)], stroke=ACCENT, stroke_width=6
    )
    for index, (x, y) in enumerate(joints):
        if 0 < index < run.shafts:
            canvas.line(x - 19, top + 8, x - 19, y, stroke=MUTED, stroke_width=2)
            canvas.rect(x - 23, y - 10, 8, 18, rx=2, fill=MUTED)
        if index:
            name = f"Shaft {index}" if span > 70 else str(index)
            canvas.text(x - span / 2, y + 19, name, size=11, anchor="middle")
        canvas.circle(x, y, 10, fill=PAPER, stroke=ACCENT, stroke_width=2)
        canvas.text(x, y + 4, joint_letter(index), anchor="middle", bold=True)
