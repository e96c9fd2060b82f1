"""A driveline's parts and their names, for when there are no dimensions to draw it from."""

from collections.abc import Sequence
from typing import NamedTuple

from calculations.drawings.palette import ACCENT, ACCENT_WASH, FAINT, MUTED, PAPER, WASH
from calculations.drawings.svg import WIDE, Canvas, Markup, drawing_width
from calculations.geometry import joint_letter

_RUN_HEIGHT, _UNIT_WIDTH, _FALL = 112, 38, 22
_LIT, _LIT_WASH = "#a8480b", "#ffc857"


class RunOutline(NamedTuple):
    """`lit` names parts to pick out: "rail", "input", "output", "s0" for a shaft, "j0" a joint."""

    driving_unit: str
    driven_unit: str
    shafts: int
    joints_before: int = 0
    angles: Sequence[str] = ()
    lit: Sequence[str] = ()
    points_forward: bool = False

    def letter(self, index: int) -> str:
        return joint_letter(self.joints_before + index)


def schematic(runs: Sequence[RunOutline], width: float = WIDE) -> Markup:
    canvas = Canvas(
        drawing_width(width),
        _RUN_HEIGHT * len(runs) + 18,
        title="The driveline's parts, not to scale",
        description=" ".join(
            f"Run {number} has joints {run.letter(0)} to {run.letter(run.shafts)}."
            for number, run in enumerate(runs, start=1)
        ),
    )
    for index, run in enumerate(runs):
        _draw_run(canvas, run, _RUN_HEIGHT * index + 4)
    note = "Not to scale. The power flows from left to right."
    canvas.text(2, canvas.height - 4, note, size=11, fill=MUTED)
    return canvas.render()


def lit_run(run: RunOutline, width: float, *, description: str) -> Markup:
    """One run, with the vehicle's front to the left."""
    canvas = Canvas(drawing_width(width), 104, title="Where you are", description=description)
    _draw_run(canvas, run, 2)
    return canvas.render()


def _draw_run(canvas: Canvas, run: RunOutline, top: float) -> None:
    def across(x: float) -> float:
        return canvas.width - x if run.points_forward else x

    def colours(part: str, fill: str, stroke: str) -> tuple[str, str]:
        return (_LIT_WASH, _LIT) if part in run.lit else (fill, stroke)

    left, right, level = _UNIT_WIDTH + 16, canvas.width - _UNIT_WIDTH - 16, top + 40
    span = (right - left) / run.shafts
    joints = [
        (across(left + span * i), level + _FALL * i / run.shafts) for i in range(run.shafts + 1)
    ]
    fill, stroke = colours("rail", WASH, FAINT)
    canvas.rect(2, top, canvas.width - 4, 8, fill=fill, stroke=stroke)
    units = (
        ("input", run.driving_unit, across(2), joints[0]),
        ("output", run.driven_unit, across(canvas.width - 2), joints[-1]),
    )
    for part, title, edge, (x, y) in units:
        fill, stroke = colours(part, ACCENT_WASH, ACCENT)
        is_left = edge < x
        canvas.line(edge + (9 if is_left else -9), y, x, y, stroke=stroke, stroke_width=6)
        corner = edge if is_left else edge - _UNIT_WIDTH
        canvas.rect(corner, y - 16, _UNIT_WIDTH, 32, rx=5, fill=fill, stroke=stroke)
        canvas.text(
            edge, top + 98, title, size=11, anchor="start" if is_left else "end", fill=MUTED
        )
    for index in range(run.shafts):
        (x1, y1), (x2, y2), is_lit = joints[index], joints[index + 1], f"s{index}" in run.lit
        canvas.line(x1, y1, x2, y2, stroke=_LIT if is_lit else ACCENT, stroke_width=6 + 5 * is_lit)
        if is_lit:
            canvas.line(x1, y1, x2, y2, stroke=_LIT_WASH, stroke_width=8)
        name = f"Shaft {index + 1}" if span > 70 else str(index + 1)
        canvas.text((x1 + x2) / 2, y2 + 19, name, size=11, anchor="middle", bold=is_lit)
    for index, (x, y) in enumerate(joints):
        if 0 < index < run.shafts:
            hanger = x + (19 if run.points_forward else -19)
            canvas.line(hanger, top + 8, hanger, y, stroke=MUTED, stroke_width=2)
            canvas.rect(hanger - 4, y - 10, 8, 18, rx=2, fill=MUTED)
        fill, stroke = colours(f"j{index}", PAPER, ACCENT)
        canvas.circle(x, y, 10, fill=fill, stroke=stroke, stroke_width=2)
        canvas.text(x, y + 4, run.letter(index), anchor="middle", bold=True)
        if index < len(run.angles):
            canvas.text(x + 3, y - 16, run.angles[index], size=11, anchor="middle", bold=True)
