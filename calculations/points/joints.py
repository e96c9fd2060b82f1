"""A points file as the joints of one run, with what was assumed and what is in doubt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from calculations.errors import InputError, Problem
from calculations.geometry import Vector
from calculations.layout import Layout, parse_layout
from calculations.plausible import SHAFT_LENGTH
from calculations.points.arranging import UNHEADED
from calculations.points.columns import AXES
from calculations.points.doubts import Yardstick, doubts
from calculations.points.frame import (
    SAME_ORIGIN_MM,
    Frame,
    PointsInDoubt,
    Positions,
    from_our_origin,
    turned,
)
from calculations.points.gathering import Gathered, gather
from calculations.tables import Row
from calculations.units import quoted

Point = dict[str, Any]


@dataclass(frozen=True)
class Understood:
    points: list[Point]
    """Each joint's `x_mm`, `y_mm` and `z_mm` as a layout file holds them."""
    rows: list[Row]
    notices: list[str]
    doubts: list[PointsInDoubt]


def read_points(content: bytes, conditions: Sequence[str]) -> list[Point]:
    """Each joint's `x_mm`, `y_mm` and `z_mm` as a layout file holds them, from joint A on."""
    return understand(content, conditions).points


def apply_points(
    layout: Layout, content: bytes, run_index: int = 0, frame: Frame | None = None
) -> Layout:
    """The layout with one run's joints moved. Raises `PointsInDoubt` until `frame` settles it."""
    understood = understand(content, layout.conditions, frame, layout, run_index)
    return with_points(layout, run_index, understood)


def with_points(layout: Layout, run_index: int, understood: Understood) -> Layout:
    rows, joints = understood.rows, len(layout.runs[run_index].joints)
    if len(rows) != joints:
        raise InputError(
            f"{rows[0].where} and those after it hold {len(rows)} joints, but "
            f"{layout.run_label(run_index)} has {joints}. Give one row for each joint, or change "
            "the number of shafts first."
        )
    for doubt in understood.doubts:
        raise doubt
    data = layout.to_json()
    for joint, point in zip(data["runs"][run_index]["joints"], understood.points, strict=True):
        joint.update(point)
    try:
        return parse_layout(data)
    except InputError as error:
        raise InputError(
            _at_its_row(problem, rows, layout, run_index) for problem in error.problems
        ) from None


def understand(
    content: bytes,
    conditions: Sequence[str],
    frame: Frame | None = None,
    layout: Layout | None = None,
    run_index: int = 0,
    *,
    may_be_partial: bool = False,
) -> Understood:
    """`layout` is the yardstick for doubts, and supplies the conditions that the file omits.

    Without one, `may_be_partial` leaves those conditions out of the axle's heights.
    """
    frame = frame or Frame()
    if frame.condition not in (None, "all", *conditions):
        raise InputError(f"{quoted(frame.condition or '')} is not one of the load conditions.")
    file, frame, notices = _gathered(content, conditions, frame)
    known = _yardstick(layout, run_index, len(file.rows))
    old = known.positions
    if old and not file.has_y and len({y for each in old.values() for _, y, _ in each}) > 1:
        raise file.header.refusal(
            "there is no y column, but the layout has sideways offsets. Add one, with 0 for none."
        )
    moving = _moving_joints(layout, run_index, len(file.rows))
    for joint in sorted(file.blanks & moving):
        raise file.rows[joint].refusal(
            "this joint is on an axle, so it needs a height for each load condition."
        )
    read = turned(file.positions, frame)
    if "all" in read:
        # CAD draws a vehicle in one state, so its points must not flatten the suspension's travel.
        is_one_state = frame.condition is None and (file.is_from_cad or frame.is_turned)
        is_one_state &= bool(old) or may_be_partial
        read = dict.fromkeys(["unladen"] if is_one_state else conditions, read["all"])
        if not is_one_state and old and len(set(old.values())) > 1:
            notices.append(
                "The file has one height for all load conditions, which replaces the layout's "
                "suspension travel with none."
            )
    found = list(doubts(read, frame, known, file.bare_axes))
    read, shifts = from_our_origin(read, frame, old)
    notices += shifts
    if old and any(abs(each[0][2] - old[n][0][2]) > SAME_ORIGIN_MM for n, each in read.items()):
        notices.append("The first joint's height is far from the layout's: is z from the rail?")
    absent = [name for name in conditions if name not in read]
    if absent and not (old or may_be_partial):
        raise file.header.refusal(
            f"there is no z column for {quoted(absent[0])}, and no layout of as many joints to "
            "keep it from. Add one."
        )
    if absent:
        notices.append(f"Joints that move with the load are left alone for: {', '.join(absent)}.")
    whole = _with_the_others(
        read, old or dict.fromkeys(conditions, next(iter(read.values()))), moving
    )
    points = [_point(whole, joint, conditions) for joint in range(len(file.rows))]
    for joint in moving if absent and not old else ():
        points[joint]["z_mm"] = {name: each[joint][2] for name, each in read.items()}
    return Understood(points, file.rows, notices, found)


def _gathered(
    content: bytes, conditions: Sequence[str], frame: Frame
) -> tuple[Gathered, Frame, list[str]]:
    file, notices = gather(content, conditions, frame), []
    if file.header.place == UNHEADED:
        notices.append("The file has no headings: its columns are read as x, y and z.")
    points = next(iter(file.positions.values()))
    longest_mm = max(abs(b[0] - a[0]) for a, b in pairwise(points))
    if longest_mm > SHAFT_LENGTH.high and frame.unit.get("x", "mm") != "mm":
        notices.append(f"x is read as mm: in {frame.unit['x']} no shaft could be so long.")
        frame = replace(frame, unit={**frame.unit, "x": "mm"})
        file = gather(content, conditions, frame)
    return file, frame, notices


def _yardstick(layout: Layout | None, run_index: int, joints: int) -> Yardstick:
    if layout is None:
        return Yardstick()
    run = layout.runs[run_index]
    positions = {n: tuple(joint.position(n) for joint in run.joints) for n in layout.conditions}
    first, *_, last = positions["unladen"]
    return Yardstick(
        positions if len(run.joints) == joints else None,
        rises_when_laden=run.to_sprung_axle
        and last[0] > first[0]
        and not layout.vehicle.self_levelling_suspension,
        starts_on_chassis=not run.inter_axle,
    )


def _moving_joints(layout: Layout | None, run_index: int, joints: int) -> set[int]:
    run = layout.runs[run_index] if layout else None
    if run and run.inter_axle:
        return set(range(joints))
    return {joints - 1} if run is None or run.to_sprung_axle else set()


def _with_the_others(read: Positions, old: Positions, moving: set[int]) -> Positions:
    """A figure that no load changes is one figure, so it follows the file in every condition."""
    given = next(iter(read.values()))

    def kept(name: str, joint: int) -> Vector:
        x, y, z = (
            old[name][joint][axis]
            if len({each[joint][axis] for each in old.values()}) > 1
            or (axis == 2 and joint in moving)
            else given[joint][axis]
            for axis in range(3)
        )
        return (x, y, z)

    return {
        name: read.get(name) or tuple(kept(name, at) for at in range(len(given))) for name in old
    }


def _point(positions: Positions, joint: int, conditions: Sequence[str]) -> Point:
    point: Point = {}
    for index, axis in enumerate(AXES):
        values = {name: positions[name][joint][index] for name in conditions}
        point[f"{axis}_mm"] = values if len(set(values.values())) > 1 else values[conditions[0]]
    return point


def _at_its_row(problem: Problem, rows: list[Row], layout: Layout, run_index: int) -> Problem:
    match problem.path:
        case ("runs", _, "joints", int(index), *_):
            letter = layout.letter_of(run_index, index)
            return Problem((), f"{rows[index].where}, joint {letter}: {problem.message}")
    return Problem(problem.path, f"With these points: {problem.message}")
