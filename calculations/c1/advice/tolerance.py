"""Findings whose status could change within the measuring tolerance.

Each coordinate of each joint, each slope and yaw of the end units, and each length along a spline
may be out by the tolerance, either way. A tube's size, a spline's diameter, a phase and the
powertrain's figures are taken as exact.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import NamedTuple

from calculations.c1 import fittings, joint_angles, non_uniformity, safe_speed, shaft_length
from calculations.c1.advice.measuring_error import (
    extreme_poses,
    extreme_side_angles_deg,
    true_angle_range_deg,
)
from calculations.c1.comparing import DEGREES, MM, NON_UNIFORMITY, RPM, Unit, exceeds
from calculations.c1.context import RunContext
from calculations.c1.kinematics import bends, equivalent_angle_deg, yoke_signs
from calculations.c1.reporting import Subject, Topic
from calculations.c1.rules.joints import LEAST_NON_UNIFORMITY
from calculations.c1.rules.speed import critical_length_mm
from calculations.findings import Finding, Status, Step

_SOURCE = "Beyond VSB6: measuring tolerance"
_subject_of = attrgetter(*Subject._fields)
_OUTCOMES = {Status.PASS: "a pass", Status.CAUTION: "a caution", Status.FAIL: "a fail"}


class Spread(NamedTuple):
    """The values that a quantity could really have, and the status at any one of them."""

    name: str
    values: tuple[float, ...]
    unit: Unit
    status_at: Callable[[float], Status]


@dataclass
class Measured:
    """A finding, with the parts of it that a spread needs made definite."""

    index: int
    condition: str
    value: float
    limit: float


def tolerance_findings(context: RunContext, findings: Iterable[Finding]) -> Iterator[Finding]:
    for finding in findings:
        spread_of = _SPREADS.get(finding.title)
        if spread_of is None or finding.margin is None:
            continue
        assert finding.value is not None and finding.limit is not None
        index, condition = finding.index or 0, finding.condition or ""
        spread = spread_of(context, Measured(index, condition, finding.value, finding.limit))
        others = set(map(spread.status_at, spread.values)) - {finding.status}
        if others and (outcomes := [word for each, word in _OUTCOMES.items() if each in others]):
            yield _note(context, finding, spread, outcomes)


def _note(context: RunContext, finding: Finding, spread: Spread, outcomes: list[str]) -> Finding:
    tolerance = context.layout.tolerance
    within = f"±{tolerance.length_mm:g} mm and ±{tolerance.angle_deg:g}°"
    span = f"{spread.unit.show(min(spread.values))} to {spread.unit.show(max(spread.values))}"
    subject = Subject._make(_subject_of(finding))
    return Topic("tolerance", f"Tolerance: {finding.title.lower()}", source=_SOURCE).finding(
        context.edition,
        subject,
        Status.NOTE,
        f"Measured to {within}, {spread.name} could be from {span}. It is "
        f"{_OUTCOMES[finding.status]} as entered, but could be {' or '.join(outcomes)}.",
        working=[Step("Possible range", f"each measurement out by up to {within}", "", span)],
        remedy="Measure again with care, or adjust the layout for a wider margin.",
    )


def _with_band_start(low: float, high: float, start: float) -> tuple[float, ...]:
    """A wide spread can step right over a passing band, so try where the band begins too."""
    return (low, start, high) if low < start < high else (low, high)


def _joint_angle(context: RunContext, joint: Measured) -> Spread:
    pose = context.poses[joint.condition]
    low, high = true_angle_range_deg(pose, joint.index, context.layout.tolerance)
    least_deg = max(context.edition.min_angle_deg, context.run.manufacturer_min_angle_deg or 0)

    def status_at(angle_deg: float) -> Status:
        return joint_angles.rule_on(context, angle_deg, joint.index, joint.condition).status

    return Spread("the angle", _with_band_start(low, high, least_deg), DEGREES, status_at)


def _inter_axle(context: RunContext, run: Measured) -> Spread:
    pose = context.poses[run.condition]
    first, *between, last = bends(pose)
    pulls = [first / (abs(first) or 1), *(0j for _ in between), -last / (abs(last) or 1)]
    poses = extreme_poses(pose, pulls, context.layout.tolerance)
    low, high = sorted(joint_angles.end_difference_deg(each) for each in poses)
    values = tuple(map(abs, _with_band_start(low, high, 0.0)))
    return Spread("the difference", values, DEGREES, _over(run.limit, DEGREES, Status.CAUTION))


def _non_uniformity(context: RunContext, run: Measured) -> Spread:
    pose, edition = context.poses[run.condition], context.edition
    signs = [sign.real for sign in yoke_signs(pose, [0.0] * len(context.run.shafts), context.even)]
    pulls = [sign * angle * 1j for sign, angle in zip(signs, pose.side_angles_deg, strict=True)]

    def n_of(side_angles_deg: list[float]) -> float:
        return non_uniformity.non_uniformity(context.cardan(side_angles_deg))

    tolerance = context.layout.tolerance
    ends = [run.value, *map(n_of, extreme_side_angles_deg(pose, pulls, tolerance))]
    if min(ends) >= LEAST_NON_UNIFORMITY and len(pulls) > 2:
        # N has a second low, where the joints that it subtracts are opened at the others' expense.
        opening = [
            pull if sign < 0 else pull / 100 for sign, pull in zip(signs, pulls, strict=True)
        ]
        ends.append(n_of(next(extreme_side_angles_deg(pose, opening, tolerance))))
    values = _with_band_start(min(ends), max(ends), edition.min_non_uniformity)
    return Spread(
        "N", values, NON_UNIFORMITY, partial(non_uniformity.non_uniformity_status, edition)
    )


def _equivalent_angle(context: RunContext, run: Measured) -> Spread:
    pose, phases_deg = context.poses[run.condition], context.phases_deg
    terms = list(zip(yoke_signs(pose, phases_deg, context.even), bends(pose), strict=True))
    total = sum(sign * bend**2 for sign, bend in terms) or 1
    pulls = [total * (sign * bend).conjugate() for sign, bend in terms]
    poses = extreme_poses(pose, pulls, context.layout.tolerance)
    values = (run.value, *(equivalent_angle_deg(each, phases_deg, context.even) for each in poses))
    return Spread(
        "the equivalent angle", values, DEGREES, _over(run.limit, DEGREES, Status.CAUTION)
    )


def _safe_speed(context: RunContext, shaft: Measured) -> Spread:
    tube, tolerance = context.run.shafts[shaft.index], context.layout.tolerance
    setback_mm, makers_rpm = tube.bearing_to_rear_joint_mm, tube.manufacturer_safe_speed_rpm
    span_mm = critical_length_mm(max(context.lengths_mm(shaft.index)), setback_mm)
    error_mm = tolerance.length_mm * (3 if setback_mm else 2)
    spans_mm = (max(span_mm - error_mm, 1.0), span_mm + error_mm)
    statuses = {}
    for length_mm, angle_deg in zip(spans_mm, _worst_angles(context, shaft.index), strict=True):
        ruling = safe_speed.rule_on_speed(context, shaft.index, length_mm, angle_deg, makers_rpm)
        statuses[ruling.limit or shaft.limit] = ruling.status
    return Spread("its limit of speed", tuple(statuses), RPM, statuses.__getitem__)


def _worst_angles(context: RunContext, index: int) -> tuple[float, float]:
    """The least and greatest that a shaft's worst angle could be, where the edition cares."""
    if len(context.edition.safe_speed_shares) == 1:
        return 0.0, 0.0
    ranges = [
        true_angle_range_deg(pose, joint, context.layout.tolerance)
        for pose in context.poses.values()
        for joint in (index, index + 1)
    ]
    return max(low for low, _ in ranges), max(high for _, high in ranges)


def _shaft_length(context: RunContext, shaft: Measured) -> Spread:
    error_mm = 2 * context.layout.tolerance.length_mm
    values = (shaft.value - error_mm, shaft.value + error_mm)
    return Spread(
        "the length", values, MM, partial(shaft_length.length_status, context, shaft.index)
    )


def _spline(context: RunContext, spline: Measured) -> Spread:
    error_mm = context.layout.tolerance.length_mm
    return Spread(
        "this length",
        (max(spline.value - error_mm, 0.0), spline.value + error_mm),
        MM,
        lambda length_mm: Status.FAIL if exceeds(spline.limit, length_mm, MM) else Status.PASS,
    )


def _over(limit: float, unit: Unit, status: Status) -> Callable[[float], Status]:
    return lambda value: status if exceeds(value, limit, unit) else Status.PASS


_SPREADS: dict[str, Callable[[RunContext, Measured], Spread]] = {
    joint_angles.JOINT_ANGLE.title: _joint_angle,
    joint_angles.INTER_AXLE.title: _inter_axle,
    non_uniformity.NON_UNIFORMITY_CHECK.title: _non_uniformity,
    non_uniformity.EQUIVALENT_ANGLE.title: _equivalent_angle,
    safe_speed.SAFE_SPEED.title: _safe_speed,
    shaft_length.SHAFT_LENGTH.title: _shaft_length,
    fittings.SLIP_ENGAGEMENT.title: _spline,
    fittings.SLIP_CLEARANCE.title: _spline,
}
