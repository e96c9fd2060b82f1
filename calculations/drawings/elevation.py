"""Whole drivelines from the side, every run on one pair of rulers."""

from collections.abc import Sequence
from itertools import pairwise

from calculations.drawings import parts
from calculations.drawings.labels import Box, FreeSpace, around, spread
from calculations.drawings.lettering import number, text_width
from calculations.drawings.palette import ACCENT, FAINT, GRID, MUTED, PAPER, line_style
from calculations.drawings.projection import Projection
from calculations.drawings.scales import Range
from calculations.drawings.svg import Canvas, Point
from calculations.geometry import pose_of
from calculations.layout import Layout, Run

OLD_COLOUR = "#c3ccd5"
STRIP_HEIGHT = 24
_RULER_WIDTH = 46
_GREATEST_EXAGGERATION = 4


class Elevation:
    """A ruled area from `top` to `bottom` that holds all of the layouts."""

    def __init__(
        self, canvas: Canvas, layouts: Sequence[Layout], top: float, bottom: float
    ) -> None:
        self.canvas = canvas
        self.box = Box(_RULER_WIDTH, top, canvas.width - 1, bottom)
        points = [
            joint.position(condition)[::2]
            for layout in layouts
            for run in layout.runs
            for joint in run.joints
            for condition in layout.conditions
        ]
        inner = Box(self.box.left + 24, top + 18, self.box.right - 20, bottom - 18)
        self.projection = Projection.fit(
            points, inner, greatest_exaggeration=_GREATEST_EXAGGERATION
        )

    def line_of(self, run: Run, condition: str) -> list[Point]:
        return [self.projection.pixel(*joint.position(condition)[::2]) for joint in run.joints]

    def draw_rulers(self) -> float:
        """Returns the y below the lower ruler."""
        canvas, projection, (left, top, right, bottom) = self.canvas, self.projection, self.box
        (x0, y0), scale = projection.origin, projection.px_per_mm
        z_scale = scale * projection.exaggeration
        grid = []
        for x_mm, label in Range((left - x0) / scale, (right - x0) / scale).ticks(
            int((right - left) / 56)
        ):
            x = projection.pixel(x_mm, 0)[0]
            grid.append(((x, top), (x, bottom)))
            if x + text_width(label, 11) / 2 <= canvas.width:
                canvas.text(x, bottom + 14, label, size=11, anchor="middle", fill=MUTED)
        for z_mm, label in Range((top - y0) / z_scale, (bottom - y0) / z_scale).ticks(
            int((bottom - top) / 22)
        ):
            y = projection.pixel(0, z_mm)[1]
            grid.append(((left, y), (right, y)))
            canvas.text(left - 5, min(y + 4, bottom + 1), label, size=11, anchor="end", fill=MUTED)
        canvas.lines(grid, stroke=GRID)
        canvas.rect(left, top, right - left, bottom - top, fill="none", stroke=FAINT)
        return bottom + 18

    def draw_old(self, layout: Layout, condition: str) -> None:
        """Broad and pale, so that it still shows where the new driveline lies on top of it."""
        for run in layout.runs:
            line = self.line_of(run, condition)
            self.canvas.polyline(line, stroke=OLD_COLOUR, stroke_width=13)
            for x, y in line:
                self.canvas.rect(x - 7, y - 7, 14, 14, fill=PAPER, stroke=MUTED, stroke_width=1.2)

    def draw_new(self, layout: Layout) -> None:
        canvas = self.canvas
        for run in layout.runs:
            first, *others = (self.line_of(run, condition) for condition in layout.conditions)
            for index, line in enumerate(others, 1):
                colour, dash = line_style(index)
                moved = [pair for pair in pairwise(line) if pair not in pairwise(first)]
                canvas.lines(moved, stroke=colour, stroke_width=1.6, stroke_dasharray=dash)
                for point in line:
                    if point not in first:
                        canvas.circle(*point, 2.5, fill=colour)
            canvas.polyline(first, stroke=ACCENT, stroke_width=4)
            lengths = pose_of(run, layout.conditions[0]).lengths_mm
            for index, shaft in enumerate(run.shafts[:-1]):
                share = 1 - shaft.bearing_to_rear_joint_mm / lengths[index]
                parts.bearing(canvas, first[index], first[index + 1], share, 3, None)
            for point in first:
                parts.joint(canvas, point, 4)

    def number_runs(self, layout: Layout) -> None:
        space = FreeSpace(self.box)
        for index, run in enumerate(layout.runs, 1):
            line = self.line_of(run, layout.conditions[0])
            start, end = line[len(line) // 2 - 1], line[len(line) // 2]
            x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
            if box := space.take(18, 18, [(x - 9, y - 9), *around(x, y, 18, 18)]):
                self.canvas.circle(box.left + 9, box.top + 9, 8, fill=PAPER, stroke=ACCENT)
                self.canvas.text(
                    box.left + 9, box.top + 13, str(index), size=11, anchor="middle", bold=True
                )

    def draw_strips(self, layout: Layout, name: str, top: float, colour: str) -> float:
        """A row per run with its joints' letters and its shafts' lengths. Returns the y below."""
        canvas = self.canvas
        for index, run in enumerate(layout.runs, 1):
            caption = f"{name} {index}" if len(layout.runs) > 1 else name
            canvas.text(1, top + 16, caption, size=11, fill=colour, bold=True)
            poses = [pose_of(run, condition) for condition in layout.conditions]
            xs = [x for x, _ in self.line_of(run, layout.conditions[0])]
            parts.dimension_chain(canvas, xs, top + 18, colour)
            order = sorted(range(len(xs)), key=xs.__getitem__)
            pitch = 11 * len(layout.letter_of(index - 1, len(xs) - 1))
            places = spread(
                [xs[i] for i in order], pitch, _RULER_WIDTH + 14, canvas.width - pitch / 2 - 0.5
            )
            for x, joint in zip(places, order, strict=True):
                canvas.text(
                    x,
                    top + 12,
                    layout.letter_of(index - 1, joint),
                    size=11,
                    anchor="middle",
                    fill=colour,
                    bold=True,
                )
            for (a, b), joints in zip(pairwise(places), pairwise(order), strict=True):
                label = number(max(pose.lengths_mm[min(joints)] for pose in poses))
                if text_width(label, 11) + 14 <= b - a:
                    canvas.text((a + b) / 2, top + 14, label, size=11, anchor="middle", fill=colour)
            top += STRIP_HEIGHT
        return top
