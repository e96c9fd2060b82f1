"""Larger tubes and extra shafts, for a shaft that is too long or too fast.

A new part has no rating and no spline measurements until somebody enters them.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count, pairwise
from statistics import fmean

import numpy as np

from calculations.c1.context import RunContext
from calculations.c1.reporting import listed
from calculations.c1.rules.speed import GREATEST_OVERHANG_MM, critical_length_mm
from calculations.layout import MAX_SHAFTS, Joint, Run, Shaft, Spline
from calculations.solver.adjustments import Adjustment, adjusted, bearing_position_mm
from calculations.solver.run_limits import longest_allowed_mm, safe_span_mm
from calculations.solver.wording import figure
from calculations.units import LENGTH, parse_value

_TUBE_SIZES = ("2.5", "3", "3.5", "4", "4.5", "5", "5.5", "6")
_LARGER_BY_MM = 2
# Setting the angles afterwards changes each length a little.
_LENGTH_HEADROOM = 0.995
_SHORTEST_PIECE_MM = 300
_CROSS_MEMBER_TRIES = 4
_UNRATED = (
    "The new parts have no ratings yet. Enter their torque ratings and slip joint figures from "
    "the supplier, and check again."
)


@dataclass(frozen=True)
class Rebuild:
    run: Run
    changes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    new_bearings: frozenset[int] = frozenset()


def with_larger_tubes(context: RunContext, too_fast: Collection[int]) -> Rebuild | None:
    """The smallest of the usual diameters that is safe, with the same wall."""
    shafts, changes = list(context.run.shafts), []
    for index in sorted(too_fast):
        shaft = shafts[index]
        span_mm = critical_length_mm(max(context.lengths_mm(index)), shaft.bearing_to_rear_joint_mm)
        sizes = (
            (inches, diameter_mm)
            for inches in _TUBE_SIZES
            if (diameter_mm := parse_value(inches, LENGTH, unit="in"))
            > shaft.outside_diameter_mm + _LARGER_BY_MM
            and span_mm <= _safe_span_mm(context, index, diameter_mm)
        )
        size = next(sizes, None) if shaft.is_steel and not shaft.is_solid else None
        if size is None:
            return None
        shafts[index] = _unrated(shaft).model_copy(update={"outside_diameter_mm": size[1]})
        changes.append(
            f"Make shaft {index + 1} from new {figure(size[1])} × {figure(shaft.wall_mm)} mm tube "
            f'({size[0]}" diameter) in place of {figure(shaft.outside_diameter_mm)} mm.'
        )
    if not changes:
        return None
    clearance = "A larger tube needs more room: check its clearance over the suspension's travel."
    return Rebuild(_rebuilt(context.run, shafts), tuple(changes), (_UNRATED, clearance))


def with_extra_shafts(context: RunContext, troubled: Collection[int]) -> Iterator[Rebuild]:
    """Ways to divide each troubled shaft into as few as will do, the likeliest first."""
    if context.run.inter_axle:
        return  # There is no chassis between two axles to hang a bearing from.
    ways = {index: _divisions(context, index) for index in troubled}
    if not all(ways.values()):
        return
    for attempt in range(max(map(len, ways.values()), default=0)):
        cuts = {index: each[min(attempt, len(each) - 1)] for index, each in ways.items()}
        if len(context.run.shafts) + sum(map(len, cuts.values())) <= MAX_SHAFTS:
            yield _divided(context, cuts)


def _safe_span_mm(context: RunContext, index: int, diameter_mm: float) -> float:
    angle_deg = context.edition.high_angle_over_deg
    return safe_span_mm(context, index, diameter_mm, angle_deg) * _LENGTH_HEADROOM


def _unrated(shaft: Shaft) -> Shaft:
    forgotten = (
        "torque_rating_nm",
        "rating_source",
        "manufacturer_safe_speed_rpm",
        "yield_strength_mpa",
    )
    return shaft.model_copy(update=dict.fromkeys(forgotten))


def _rebuilt(run: Run, shafts: Sequence[Shaft], joints: Sequence[Joint] | None = None) -> Run:
    # The default range of the output slope depends on the number of shafts; keep the one allowed.
    adjustable = run.adjustable.model_copy(update={"output_slope_deg": run.output_slope_range_deg})
    return run.model_copy(
        update={
            "shafts": tuple(shafts),
            "joints": tuple(joints or run.joints),
            "adjustable": adjustable if joints else run.adjustable,
            "same_parts_and_torque_as_original": False,
        }
    )


def _ends(context: RunContext, index: int) -> list[list[float]]:
    """A shaft's two joints, averaged over the load conditions."""
    points = [pose.points[index : index + 2] for pose in context.poses.values()]
    return [[fmean(pair[end][axis] for pair in points) for axis in range(3)] for end in (0, 1)]


def _new_setback_mm(run: Run) -> float:
    """A new bearing is taken to sit as far from its joint as the run's others, if it has any."""
    return min(run.shafts[0].bearing_to_rear_joint_mm, GREATEST_OVERHANG_MM)


def _divisions(context: RunContext, index: int) -> list[tuple[float, ...]]:
    """Where the new joints could go, as x: behind cross-members if they allow it, else evenly."""
    run, shaft = context.run, context.run.shafts[index]
    (start, _, _), (end, _, _) = _ends(context, index)
    direction = 1 if end > start else -1
    longest_mm = longest_allowed_mm(context, index) * _LENGTH_HEADROOM
    if shaft.is_steel:
        longest_mm = min(longest_mm, _safe_span_mm(context, index, shaft.outside_diameter_mm))
    stretch = max(context.lengths_mm(index)) / abs(end - start)
    setback_mm = _new_setback_mm(run)
    shortest_mm = max(_SHORTEST_PIECE_MM, 2.1 * max(setback_mm, shaft.bearing_to_rear_joint_mm))

    def pieces_mm(cuts: Sequence[float]) -> list[float]:
        return [(b - a) * direction * stretch for a, b in pairwise((start, *cuts, end))]

    def fits(cuts: Sequence[float]) -> bool:
        return all(shortest_mm <= piece <= longest_mm for piece in pieces_mm(cuts))

    fewest = next(n for n in count(1) if (n + 1) * longest_mm >= abs(end - start) * stretch)
    room = MAX_SHAFTS - len(run.shafts)
    if fewest > room:
        return []
    behind_members = {x + direction * setback_mm for x in run.cross_members_x_mm}
    inside = sorted(
        (x for x in behind_members if min(start, end) < x < max(start, end)), reverse=direction < 0
    )
    on_members: list[tuple[float, ...]] = []
    for added in range(fewest, min(fewest + 1, room) + 1):
        fitting = filter(fits, combinations(inside, added))
        on_members = on_members or sorted(fitting, key=lambda cuts: max(pieces_mm(cuts)))
    even = [
        tuple(
            round(
                start + (end - start) * (place + 1 + shift) / (fewest + 1) - direction * setback_mm,
                -1,
            )
            + direction * setback_mm
            for place in range(fewest)
        )
        for shift in (0, -0.15, 0.15, -0.3)
    ]
    return on_members[:_CROSS_MEMBER_TRIES] + list(filter(fits, even))


def _divided(context: RunContext, cuts: dict[int, tuple[float, ...]]) -> Rebuild:
    run = context.run
    shafts: list[Shaft] = []
    joints, changes = [run.joints[0]], []
    new_bearings: set[int] = set()
    for index, shaft in enumerate(run.shafts):
        if index not in cuts:
            shafts.append(shaft)
        else:
            front, rear = _ends(context, index)
            for x_mm in cuts[index]:
                share = (x_mm - front[0]) / (rear[0] - front[0])
                y_mm, z_mm = (front[axis] + share * (rear[axis] - front[axis]) for axis in (1, 2))
                joints.append(Joint(x_mm=x_mm, y_mm=round(y_mm, 1), z_mm=round(z_mm, 1)))
            new_bearings.update(range(len(shafts), len(shafts) + len(cuts[index])))
            shafts += _pieces(context, index, len(cuts[index]) + 1)
            spans = [abs(b - a) for a, b in pairwise((front[0], *cuts[index], rear[0]))]
            changes.append(
                f"Replace shaft {index + 1} with {len(spans)} new shafts of the same tube, in "
                f"phase, spanning {listed([figure(span, 0) for span in spans])} mm of chassis."
            )
        joints.append(run.joints[index + 1])
    warnings = [
        _UNRATED,
        "Joints and bearings are named here as they are in the new layout. Each new bearing is "
        f"taken to sit {figure(_new_setback_mm(run))} mm ahead of its joint: enter the real "
        "distance and solve again.",
    ]
    divided = _on_whole_millimetres(_rebuilt(run, shafts, joints), new_bearings, context)
    return Rebuild(divided, tuple(changes), tuple(warnings), frozenset(new_bearings))


def _pieces(context: RunContext, index: int, number: int) -> list[Shaft]:
    """The slip joint goes to the end that moves. The old bearing and guard stay where they were."""
    run, old = context.run, _unrated(context.run.shafts[index])
    front_moves, rear_moves = (
        len({pose.points[index + end] for pose in context.poses.values()}) > 1 for end in (0, 1)
    )
    at_axle = run.to_sprung_axle and index == len(run.shafts) - 1
    slipping = {0} if front_moves else set()
    if rear_moves or at_axle or not front_moves:
        slipping.add(number - 1)
    front_piece = Shaft(
        outside_diameter_mm=old.outside_diameter_mm,
        wall_mm=old.wall_mm,
        material=old.material,
        slip="none",
        bearing_to_rear_joint_mm=_new_setback_mm(run),
        manufacturer_max_length_mm=old.manufacturer_max_length_mm,
    )
    spline = old.spline and Spline(diameter_mm=old.spline.diameter_mm)
    return [
        (old if place == number - 1 else front_piece).model_copy(
            update={
                "slip": old.slip if place in slipping else "none",
                "spline": spline if place in slipping else None,
                "phase_deg": 0.0,
                "guard": old.guard if place == 0 or not old.guard else None,
            }
        )
        for place in range(number)
    ]


def _on_whole_millimetres(run: Run, bearings: Collection[int], context: RunContext) -> Run:
    """Start each new bearing at a whole height, so that whole changes give whole heights."""
    condition = context.layout.conditions[0]
    heights_mm = np.array([bearing_position_mm(run, shaft, condition)[1] for shaft in bearings])
    adjustments = [Adjustment("bearing", 1.0, shaft) for shaft in bearings]
    return adjusted(run, adjustments, heights_mm.round() - heights_mm, condition)
