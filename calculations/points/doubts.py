"""Signs that a points file was measured upward, forward, with y as height or in another unit.

Such a file is a valid driveline, but not the one that was meant.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean

from calculations.plausible import SHAFT_LENGTH
from calculations.points.frame import SAME_ORIGIN_MM, Frame, PointsInDoubt, Positions
from calculations.units import format_figure

_UNITS_MM = {"cm": 10.0, "in": 25.4, "m": 1000.0}
# Less than a tape's or a suspension's own scatter tells nothing.
_TELLING_MM = 10
# No first joint is this near the rail, unless it is the origin.
_NEAREST_TO_RAIL_MM = 60


@dataclass(frozen=True)
class Yardstick:
    """What is known of the run, apart from the file."""

    positions: Positions | None = None
    rises_when_laden: bool = True
    """Whether its last joint is on an axle that must rise toward the chassis under load."""
    starts_on_chassis: bool = True


def doubts(
    read: Positions, frame: Frame, known: Yardstick, bare_axes: Sequence[str]
) -> Iterator[PointsInDoubt]:
    """`read` is in our directions, as far as `frame` says, but from the file's own origin."""
    old = {name: known.positions[name] for name in read} if known.positions else None
    for axis in bare_axes:
        if axis != "y" and axis not in frame.unit:
            yield from _of_unit(read, old, axis)
    if frame.x is None and old and _step(read, 0) * _step(old, 0) < 0:
        yield PointsInDoubt(
            "The joints run the opposite way to the layout's, as if x were measured forward, or "
            "the rows were not in the order of the power flow.",
            "x",
        )
    if frame.z is None:
        yield from _of_y_as_height(read, old)
        if cause := _why_upward(read, old, known):
            yield PointsInDoubt(f"{cause}, as if z were measured upward or from the ground.", "z")


def _column(positions: Positions, axis: int, *, from_first: bool = False) -> list[float]:
    return [
        point[axis] - each[0][axis] * from_first for each in positions.values() for point in each
    ]


def _step(positions: Positions, axis: int) -> float:
    return fmean(each[-1][axis] - each[0][axis] for each in positions.values())


def _misfit_mm(new: Sequence[float], old: Sequence[float], factor: float = 1) -> float:
    return fmean(abs(a * factor - b) for a, b in zip(new, old, strict=True))


def _fits_better(misfit_mm: float, as_read_mm: float) -> bool:
    return as_read_mm > _TELLING_MM and misfit_mm < as_read_mm / 3


def _of_unit(read: Positions, old: Positions | None, axis: str) -> Iterator[PointsInDoubt]:
    index = "xyz".index(axis)
    new = [abs(value) for value in _column(read, index)]
    if axis == "x":
        spans = [abs(b[0] - a[0]) for each in read.values() for a, b in pairwise(each)]
        if min(spans) >= SHAFT_LENGTH.low:
            return
        likely = [u for u, mm in _UNITS_MM.items() if all(s * mm in SHAFT_LENGTH for s in spans)]
    elif old:
        was = [abs(value) for value in _column(old, index)]
        misfits = {unit: _misfit_mm(new, was, mm) for unit, mm in _UNITS_MM.items()}
        likely = [u for u, misfit in misfits.items() if _fits_better(misfit, _misfit_mm(new, was))]
        if not likely and new[0] and max(new) < _NEAREST_TO_RAIL_MM < SAME_ORIGIN_MM < min(was):
            likely = ["cm", "in"]
    else:
        likely = ["cm", "in"] if new[0] and max(new) < _NEAREST_TO_RAIL_MM else []
    if likely:
        words = " or ".join("inches" if unit == "in" else unit for unit in likely)
        yield PointsInDoubt(
            f"{axis} has no unit, and its figures suit {words} better than mm.", "unit"
        )


def _of_y_as_height(read: Positions, old: Positions | None) -> Iterator[PointsInDoubt]:
    y, z = _column(read, 1), _column(read, 2)
    is_likely = len(set(z)) == 1 < len(set(y))
    if old:
        old_y, old_z = _column(old, 1), _column(old, 2)
        is_likely &= len(set(old_y)) == 1 < len(set(old_z))
        as_read_mm = _misfit_mm(y, old_y) + _misfit_mm(z, old_z)
        swapped_mm = min(_misfit_mm(y, old_z, sign) for sign in (1, -1))
        swapped_mm += min(_misfit_mm(z, old_y, sign) for sign in (1, -1))
        is_likely |= _fits_better(swapped_mm, as_read_mm)
    if not old or max(map(abs, _column(old, 1))) < SAME_ORIGIN_MM:
        is_likely |= max(map(abs, z)) < SAME_ORIGIN_MM < min(map(abs, y))
    if is_likely:
        yield PointsInDoubt("The figures fit better as if y were the height.", "z")


def _why_upward(read: Positions, old: Positions | None, known: Yardstick) -> str | None:
    if known.starts_on_chassis and {"unladen", "laden"} <= set(read):
        sinks_mm = [b[2] - a[2] for a, b in zip(read["unladen"], read["laden"], strict=True)]
        travel_mm = sinks_mm[-1] - sinks_mm[0]
        if known.rises_when_laden and travel_mm > _TELLING_MM:
            return f"The axle's joint is {format_figure(travel_mm)} mm lower laden than unladen"
        if sinks_mm[0] < -_TELLING_MM:
            return "The first joint's z is less laden than unladen"
        if known.rises_when_laden and travel_mm < -_TELLING_MM:
            return None  # The suspension has shown which way is down.
    z = _column(read, 2)
    if old is None:
        return "Every z is negative" if max(z) <= 0 > min(z) else None
    old_z = _column(old, 2)
    if max(z) < 0 < min(old_z):
        return "Every z is negative"
    if z[0] and abs(z[0] - old_z[0]) <= _TELLING_MM:
        return None  # It has the layout's own origin.
    drops, old_drops = (_column(each, 2, from_first=True) for each in (read, old))
    upward_mm, as_read_mm = (_misfit_mm(drops, old_drops, sign) for sign in (-1, 1))
    is_far = abs(z[0] - old_z[0]) > SAME_ORIGIN_MM
    if _fits_better(upward_mm, as_read_mm) or (is_far and upward_mm < as_read_mm):
        return "The heights fit the layout better upside down"
    return None
