"""One run, seen from the side or from above, in every load condition."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal

from calculations.drawings import parts
from calculations.drawings.joint_table import Row, draw_joint_table
from calculations.drawings.labels import Box, spread
from calculations.drawings.lettering import number, shorten, text_width
from calculations.drawings.palette import FAINT, GRID, MUTED, PAPER, WASH, line_style
from calculations.drawings.projection import Projection
from calculations.drawings.svg import Canvas, Point
from calculations.drawings.symbols import status_symbol
from calculations.findings import Part, Result, Status
from calculations.geometry import Pose, pose_of
from calculations.layout import Layout

View = Literal["side", "plan"]

_GREATEST_EXAGGERATION = 4


def shown_status(result: Result, run_index: int, part: Part, index: int) -> Status:
    """A part's worst status, except that a rating still to be typed does not hide a caution."""
    worst = result.status_of(run_index, part, index)
    hides_caution = worst is Status.MISSING and any(
        (finding.run_index, finding.part, finding.index) == (run_index, part, index)
        for finding in result.with_status(Status.CAUTION)
    )
    return Status.CAUTION if hides_caution else worst


@dataclass(frozen=True)
class Drawn:
    """Where a run's drawing ends, and what the legend below must explain."""

    bottom: float
    statuses: frozenset[str]
    conditions_named: bool


def _span(values: list[float], decimals: int) -> str:
    low, high = number(min(values), decimals), number(max(values), decimals)
    return low if low == high else f"{low} to {high}"


class RunView:
    def __init__(
        self, canvas: Canvas, layout: Layout, result: Result | None, run_index: int, view: View
    ) -> None:
        self.canvas, self.layout = canvas, layout
        self.run_index, self.run = run_index, layout.runs[run_index]
        self.from_side = view == "side"
        self.across = 2 if self.from_side else 1
        self.poses = [pose_of(self.run, condition) for condition in layout.conditions]
        self.unit_size = min(58, max(36, canvas.width * 0.085))
        self.gutter = min(92, max(48, canvas.width * 0.125))
        self.statuses: set[str] = set()
        # Keeping only what is wrong in this run makes the look-up for each part quick.
        self.result = result and replace(
            result,
            findings=tuple(
                each
                for each in result.code_findings
                if each.run_index == run_index and each.status is not Status.PASS
            ),
        )

    def draw(self, top: float) -> Drawn:
        canvas = self.canvas
        depth = (96 if self.from_side else 60) * min(1, canvas.width / 480)
        stacked = canvas.width < 560
        chain_y = top + (62 if stacked else 46)
        rail_y = chain_y + 10
        inner_top = rail_y + (16 if self.from_side else 0) + self.unit_size * 0.6
        box = Box(self.gutter, inner_top, canvas.width - self.gutter, inner_top + depth)
        points = [(p[0], p[self.across]) for pose in self.poses for p in pose.points]
        centre_line = [] if self.from_side else [(points[0][0], 0.0)]
        projection = Projection.fit(
            points + centre_line, box, greatest_exaggeration=_GREATEST_EXAGGERATION
        )
        lines = [
            [projection.pixel(p[0], p[self.across]) for p in pose.points] for pose in self.poses
        ]

        self._draw_heading(top, projection, stacked=stacked)
        hung_from = self._draw_datum(projection, rail_y, min(across for _, across in points))
        self._draw_dimensions(lines, chain_y)
        self._draw_driveline(projection, lines, hung_from)
        units = self._ends(projection, self.poses[0], lines[0])
        unit_ends = [joint[1] + outward[1] * self.unit_size for joint, outward in units]
        labels_y = max(box.bottom + self.unit_size * 0.1, *unit_ends) + self.unit_size * 0.4 + 13
        self._label_units(labels_y)
        bottom, named = draw_joint_table(
            canvas,
            labels_y + 24,
            heading="True angle" if self.from_side else "Plan angle",
            joints=[(x, max(line[i][1] for line in lines)) for i, (x, _) in enumerate(lines[0])],
            statuses=[self._status("joint", index) for index in range(len(self.run.joints))],
            rows=self._angle_rows(),
            optional_rows=self._position_rows(),
            joints_before=sum(len(run.joints) for run in self.layout.runs[: self.run_index]),
        )
        return Drawn(bottom, frozenset(self.statuses), named)

    def _status(self, part: Part, index: int) -> str | None:
        if self.result is None:
            return None
        status = shown_status(self.result, self.run_index, part, index).value
        self.statuses.add(status)
        return status

    def _angles(self, pose: Pose) -> tuple[float, ...]:
        return pose.slopes_deg if self.from_side else pose.yaws_deg

    def _draw_heading(self, top: float, projection: Projection, *, stacked: bool) -> None:
        canvas = self.canvas
        note = "← Front · " + projection.scale_note("Heights" if self.from_side else "Offsets")
        name = self.layout.run_label(self.run_index)
        if len(self.layout.runs) > 1 and self.run.name:
            name = f"{self.run_index + 1}. {name}"
        room = canvas.width - (2 if stacked else text_width(note, 11) + 16)
        canvas.text(1, top + 14, shorten(name, room, 13, bold=True), size=13, bold=True)
        if stacked:
            canvas.text(1, top + 30, note, size=11, fill=MUTED)
        else:
            canvas.text(canvas.width - 1, top + 14, note, size=11, fill=MUTED, anchor="end")

    def _draw_datum(self, projection: Projection, rail_y: float, highest_mm: float) -> float | None:
        """Returns the y that centre bearings hang from, if they are seen to hang."""
        canvas = self.canvas
        if not self.from_side:
            y = projection.pixel(0, 0)[1]
            canvas.line(0, y, canvas.width, y, stroke=FAINT, stroke_dasharray="14 3 2 3")
            return None
        if highest_mm <= 0:
            return None
        canvas.rect(0, rail_y, canvas.width, 14, fill=WASH)
        canvas.lines([((0, y), (canvas.width, y)) for y in (rail_y, rail_y + 14)], stroke=GRID)
        label = "Chassis rail" if self.gutter > 74 else "Rail"
        canvas.text(4, rail_y + 11, label, size=11, fill=MUTED)
        return rail_y + 14

    def _draw_dimensions(self, lines: list[list[Point]], y: float) -> None:
        canvas, xs = self.canvas, [x for x, _ in lines[0]]
        highest = [min(line[index][1] for line in lines) for index in range(len(xs))]
        extensions = [((x, y - 4), (x, low - 9)) for x, low in zip(xs, highest, strict=True)]
        canvas.lines(extensions, stroke=FAINT, stroke_dasharray="1 2")
        parts.dimension_chain(canvas, xs, y)

        indexes = range(len(self.run.shafts))
        lengths = [number(max(pose.lengths_mm[index] for pose in self.poses)) for index in indexes]
        symbol = 17 if self.result else 0
        shortest = min(abs(b - a) for a, b in pairwise(xs))
        for form in ("Shaft {0}: {1} mm", "{1} mm", "{1}"):
            labels = [form.format(index + 1, lengths[index]) for index in indexes]
            pitch = text_width(max(labels, key=len), 11) + symbol + 4
            if pitch <= shortest + 12 and pitch * len(labels) <= canvas.width:
                break
        middles = sorted(((a + b) / 2, index) for index, (a, b) in enumerate(pairwise(xs)))
        pitch = min(pitch, canvas.width / len(labels))
        places = spread([x for x, _ in middles], pitch, pitch / 2, canvas.width - pitch / 2)
        for x, (_, index) in zip(places, middles, strict=True):
            left = x - (text_width(labels[index], 11) + symbol) / 2
            if status := self._status("shaft", index):
                status_symbol(canvas, left + 7, y - 11, status)
            canvas.text(left + symbol, y - 7, labels[index], size=11)

    def _draw_driveline(
        self, projection: Projection, lines: list[list[Point]], hung_from: float | None
    ) -> None:
        canvas, first = self.canvas, lines[0]
        radius = min(7, max(3.5, 50 * projection.px_per_mm))
        ends = [self._ends(projection, *each) for each in zip(self.poses, lines, strict=True)]
        for (point, outward), axle in zip(ends[0], self._axle_ends(), strict=True):
            parts.unit(canvas, point, outward, self.unit_size, axle=axle)
        for index, shaft in enumerate(self.run.shafts):
            start, end = first[index], first[index + 1]
            parts.shaft(canvas, start, end, radius, inboard_slip=shaft.slip == "inboard")
            if shaft.guard:
                parts.guard(canvas, start, end, radius)
            if index + 1 < len(self.run.shafts):
                share = 1 - shaft.bearing_to_rear_joint_mm / self.poses[0].lengths_mm[index]
                x, y = parts.bearing(canvas, start, end, share, radius, hung_from)
                status = self._status("bearing", index)
                if status and status != Status.PASS:
                    canvas.circle(x, y - radius - 16, 9, fill=PAPER)
                    status_symbol(canvas, x, y - radius - 16, status)
        for index in range(1, len(lines)):
            colour, dash = line_style(index)
            moved = [pair for pair in pairwise(lines[index]) if pair not in pairwise(first)]
            canvas.lines(moved, stroke=colour, stroke_width=2, stroke_dasharray=dash)
            for end_of_run in ends[index]:
                if end_of_run not in ends[0]:
                    parts.unit_axis(canvas, *end_of_run, self.unit_size * 0.8, colour, dash)
            for point in lines[index]:
                if point not in first:
                    parts.joint(canvas, point, radius * 0.5 + 1.5, colour)
        for point in first:
            parts.joint(canvas, point, radius * 0.6 + 2)

    def _axle_ends(self) -> tuple[bool, bool]:
        return self.run.inter_axle, self.run.to_sprung_axle or self.run.inter_axle

    def _ends(
        self, projection: Projection, pose: Pose, line: list[Point]
    ) -> list[tuple[Point, Point]]:
        """The input and output joints, each with the direction in which its unit lies."""
        angles, rearward = self._angles(pose), pose.points_rearward
        return [
            (line[0], projection.direction(angles[0], rearward=not rearward)),
            (line[-1], projection.direction(angles[-1], rearward=rearward)),
        ]

    def _label_units(self, y: float) -> None:
        canvas = self.canvas
        for end, axle in zip((0, -1), self._axle_ends(), strict=True):
            name = "Axle" if axle else "Output" if end else "Input"
            angles = [self._angles(pose)[end] for pose in self.poses]
            at_left = self.poses[0].points_rearward == (end == 0)
            x, anchor = (1.0, "start") if at_left else (canvas.width - 1, "end")
            canvas.text(x, y, name, size=11, fill=MUTED, anchor=anchor)
            kind = "slope " if self.from_side else "yaw "
            text = _span(angles, 1 if all(round(a, 1) == a for a in angles) else 2) + "°"
            if text_width(kind + text, 11) < self.gutter - 4:
                text = kind + text
            canvas.text(x, y + 13, text, size=11, anchor=anchor)

    def _angle_rows(self) -> list[Row]:
        flags: dict[str | None, dict[int, str]] = {}
        if self.result and self.from_side:
            for each in self.result.of_check("joint-angle"):
                if each.index is not None:
                    flags.setdefault(each.condition, {})[each.index] = each.status.value
        rows = []
        for index, (name, pose) in enumerate(zip(self.layout.conditions, self.poses, strict=True)):
            angles = pose.true_angles_deg if self.from_side else pose.plan_angles_deg
            cells = [number(angle, 2) + "°" for angle in angles]
            rows.append(Row(name, cells, line_style(index), flags.get(name)))
        return rows

    def _position_rows(self) -> list[Row]:
        labels = {0: "x (mm)", self.across: "z (mm)" if self.from_side else "y (mm)"}
        joints = list(zip(*(pose.points for pose in self.poses), strict=True))
        return [
            Row(label, [_span([point[axis] for point in joint], 0) for joint in joints])
            for axis, label in labels.items()
        ]
