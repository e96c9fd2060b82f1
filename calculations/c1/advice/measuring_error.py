"""How far a run's geometry could be from what was measured."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import atan, degrees, hypot

from calculations.geometry import Pose, Vector
from calculations.layout import Tolerance


def true_angle_range_deg(pose: Pose, index: int, tolerance: Tolerance) -> tuple[float, float]:
    """The least and greatest that one joint's true angle could be."""
    side_before, plan_before = _axis_errors_deg(pose, index, tolerance)
    side_after, plan_after = _axis_errors_deg(pose, index + 1, tolerance)
    side_error, plan_error = side_before + side_after, plan_before + plan_after
    side, plan = abs(pose.side_angles_deg[index]), abs(pose.plan_angles_deg[index])
    correction = pose.true_angles_deg[index] - hypot(side, plan)
    low = hypot(max(side - side_error, 0.0), max(plan - plan_error, 0.0))
    high = hypot(side + side_error, plan + plan_error)
    return max(low + correction, 0.0), high + correction


def _axis_errors_deg(pose: Pose, axis: int, tolerance: Tolerance) -> tuple[float, float]:
    """How far a slope and a yaw could be out: a unit's by the angle, a shaft's by both its ends."""
    if axis in (0, len(pose.points)):
        return tolerance.angle_deg, tolerance.angle_deg
    (x1, y1, z1), (x2, y2, z2) = pose.points[axis - 1 : axis + 1]
    dx, dy, dz = abs(x2 - x1), abs(y2 - y1), abs(z2 - z1)
    error = degrees(2 * tolerance.length_mm)
    return error * (dx + dz) / (dx**2 + dz**2), error * (dx + dy) / (dx**2 + dy**2)


def extreme_poses(pose: Pose, pulls: Sequence[complex], tolerance: Tolerance) -> list[Pose]:
    """The two poses, within the tolerance, that push a quantity furthest down and up.

    `pulls` is the quantity's gradient at each joint: by its plan angle + i × by its side angle.
    Every measurement is moved by its whole tolerance, in the direction that the gradient gives.
    """
    return [Pose.of(*measured) for measured in _extremes(pose, pulls, tolerance)]


def extreme_side_angles_deg(
    pose: Pose, pulls: Sequence[complex], tolerance: Tolerance
) -> Iterator[list[float]]:
    """The side-view angles of the `extreme_poses`, which are much less work than the whole."""
    for points, first, last in _extremes(pose, pulls, tolerance):
        shafts = [degrees(atan((b[2] - a[2]) / (b[0] - a[0]))) for a, b in pairwise(points)]
        yield [before - after for before, after in pairwise((first[0], *shafts, last[0]))]


def _extremes(
    pose: Pose, pulls: Sequence[complex], tolerance: Tolerance
) -> Iterator[tuple[list[Vector], tuple[float, float], tuple[float, float]]]:
    """The joints' centres, and the slope and yaw of the unit at each end."""
    by_axis = [after - before for before, after in pairwise((0j, *pulls, 0j))]
    by_shaft = [(0.0, 0.0, 0.0)]
    for pull, (a, b) in zip(by_axis[1:-1], pairwise(pose.points), strict=True):
        dx, dy, dz = b[0] - a[0], b[1] - a[1], b[2] - a[2]
        lengthwise = -(pull.real * dy + pull.imag * dz) / dx**2
        by_shaft.append((lengthwise, pull.real / dx, pull.imag / dx))
    by_shaft.append((0.0, 0.0, 0.0))
    moves = [
        (_sign(a[0] - b[0]), _sign(a[1] - b[1]), _sign(a[2] - b[2])) for a, b in pairwise(by_shaft)
    ]
    (slope_in, *_, slope_out), (yaw_in, *_, yaw_out) = pose.slopes_deg, pose.yaws_deg
    pull_in, pull_out = by_axis[0], by_axis[-1]
    for way in (-1, 1):
        mm, deg = way * tolerance.length_mm, way * tolerance.angle_deg
        points = [
            (x + mm * i, y + mm * j, z + mm * k)
            for (x, y, z), (i, j, k) in zip(pose.points, moves, strict=True)
        ]
        first = slope_in + deg * _sign(pull_in.imag), yaw_in + deg * _sign(pull_in.real)
        last = slope_out + deg * _sign(pull_out.imag), yaw_out + deg * _sign(pull_out.real)
        yield points, first, last


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)
