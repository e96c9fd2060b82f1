"""A run's shape in one load condition.

x runs rearward, y to the vehicle's left and z downward. A slope is the fall toward the vehicle's
rear in side view, and a yaw the turn toward +y going rearward in plan view, whichever way the
power flows.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import asin, atan, degrees, dist, hypot, radians, tan
from operator import sub
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from calculations.layout import Run

Vector = tuple[float, float, float]


def at(value: float | Mapping[str, float], condition: str) -> float:
    """A position or slope in one load condition.

    >>> at(305.0, "laden"), at({"unladen": 385.0, "laden": 300.0}, "laden")
    (305.0, 300.0)
    """
    return value if isinstance(value, float | int) else value[condition]


@lru_cache(maxsize=64)
def joint_letter(index: int) -> str:
    """
    >>> joint_letter(0), joint_letter(25), joint_letter(26)
    ('A', 'Z', 'AA')
    """
    rounds, place = divmod(index, 26)
    return (joint_letter(rounds - 1) if rounds > 0 else "") + chr(ord("A") + place)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


def angle_between_deg(a: Vector, b: Vector) -> float:
    """Of two unit vectors. A chord keeps its precision at small angles; a cosine does not."""
    return degrees(2 * asin(min(dist(a, b) / 2, 1.0)))


def _axis(slope_deg: float, yaw_deg: float, direction: int) -> Vector:
    y, z = tan(radians(yaw_deg)), tan(radians(slope_deg))
    scale = direction / hypot(1.0, y, z)
    return (scale, y * scale, z * scale)


class Pose(NamedTuple):
    """Slopes, yaws and axes are those of the input unit, each shaft, then the output unit.

    So joint i lies between entries i and i + 1. Axes are unit vectors along the power flow.
    """

    points: tuple[Vector, ...]
    lengths_mm: tuple[float, ...]
    slopes_deg: tuple[float, ...]
    yaws_deg: tuple[float, ...]
    axes: tuple[Vector, ...]
    side_angles_deg: tuple[float, ...]
    plan_angles_deg: tuple[float, ...]
    true_angles_deg: tuple[float, ...]

    @classmethod
    def of(
        cls,
        points: Sequence[Vector],
        input_angles_deg: tuple[float, float],
        output_angles_deg: tuple[float, float],
    ) -> "Pose":
        """From the joints' centres, and the (slope, yaw) of the unit at each end.

        >>> pose = Pose.of([(2080, 0, 305), (3010, 0, 335)], (2.5, 0), (3, 0))
        >>> [round(angle, 2) for angle in pose.side_angles_deg]
        [0.65, -1.15]
        """
        direction = 1 if points[-1][0] > points[0][0] else -1
        slopes, yaws = [input_angles_deg[0]], [input_angles_deg[1]]
        axes, lengths = [_axis(*input_angles_deg, direction)], []
        for (x1, y1, z1), (x2, y2, z2) in pairwise(points):
            dx, dy, dz = x2 - x1, y2 - y1, z2 - z1
            length = hypot(dx, dy, dz)
            lengths.append(length)
            slopes.append(degrees(atan(dz / dx)))
            yaws.append(degrees(atan(dy / dx)))
            axes.append((dx / length, dy / length, dz / length))
        slopes.append(output_angles_deg[0])
        yaws.append(output_angles_deg[1])
        axes.append(_axis(*output_angles_deg, direction))
        return cls(
            points=tuple(points),
            lengths_mm=tuple(lengths),
            slopes_deg=tuple(slopes),
            yaws_deg=tuple(yaws),
            axes=tuple(axes),
            side_angles_deg=tuple(map(sub, slopes, slopes[1:])),
            plan_angles_deg=tuple(map(sub, yaws, yaws[1:])),
            true_angles_deg=tuple(map(angle_between_deg, axes, axes[1:])),
        )

    @property
    def shaft_slopes_deg(self) -> tuple[float, ...]:
        return self.slopes_deg[1:-1]

    @property
    def points_rearward(self) -> bool:
        return self.axes[0][0] > 0

    @property
    def has_offset_or_yaw(self) -> bool:
        """Whether anything is out of line when seen from above."""
        return any(self.yaws_deg)


def pose_of(run: "Run", condition: str) -> Pose:
    return Pose.of(
        [joint.position(condition) for joint in run.joints],
        (at(run.input_slope_deg, condition), at(run.input_yaw_deg, condition)),
        (at(run.output_slope_deg, condition), at(run.output_yaw_deg, condition)),
    )
