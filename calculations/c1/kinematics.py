"""How a chain of Cardan joints turns a steady input into an uneven output.

A shaft's phase is 0° with both of its yokes in one plane, and positive when the rear yoke is
turned by the right-hand rule about the direction of the power flow.
"""

import cmath
from collections.abc import Sequence
from math import asin, cos, degrees, hypot, radians, sin, sqrt
from typing import NamedTuple

from calculations.geometry import Pose, Vector, cross, dot

_STEP_DEG = 5
_HALF_TURN = [(cos(radians(2 * a)), sin(radians(2 * a))) for a in range(0, 180, _STEP_DEG)]


class Transmission(NamedTuple):
    """Output ÷ input speed = gain ÷ (1 + cosine × cos 2φ + sine × sin 2φ), exactly.

    φ is the input's rotation from where its yoke's pins are level.
    """

    gain: float
    cosine: float
    sine: float

    @property
    def equivalent_angle_deg(self) -> float:
        """The single joint with the same swing: cos²θ = slowest ÷ fastest output speed."""
        swing = hypot(self.cosine, self.sine)
        return degrees(asin(sqrt(2 * swing / (1 + swing))))

    @property
    def speed_ratios(self) -> tuple[float, ...]:
        """At equal steps of φ from 0° to 360°. The pattern repeats every half turn."""
        gain, cosine, sine = self
        half = [gain / (1 + cosine * c + sine * s) for c, s in _HALF_TURN]
        return (*half, *half, half[0])


def transmission(
    pose: Pose, phases_deg: Sequence[float], even: Sequence[bool] = ()
) -> Transmission:
    """The exact kinematics of a run in 3D.

    A cross holds the driven yoke's pins square to the driving yoke's and to the driven shaft, so
    their direction is a cross product. That is linear, and so is the whole chain: following two
    perpendicular positions of the input gives every other position. A joint that is marked in
    `even` only carries the pins round its bend.
    """
    axis = pose.axes[0]
    size = hypot(axis[0], axis[1])
    level: Vector = (-axis[1] / size, axis[0] / size, 0.0)
    upright = cross(axis, level)
    for index, phase_deg in enumerate((*phases_deg, 0.0)):
        before, axis = pose.axes[index : index + 2]
        if even and even[index]:
            level, upright = _carried(level, before, axis), _carried(upright, before, axis)
        else:
            level, upright = cross(axis, level), cross(axis, upright)
        if phase_deg:
            level, upright = _turned(level, axis, phase_deg), _turned(upright, axis, phase_deg)
    first, second = dot(level, level), dot(upright, upright)
    mean = (first + second) / 2
    return Transmission(
        gain=hypot(*cross(level, upright)) / mean,
        cosine=(first - second) / 2 / mean,
        sine=dot(level, upright) / mean,
    )


def _carried(pins: Vector, before: Vector, after: Vector) -> Vector:
    """Mirrored in the plane that halves the bend, which is how a constant-velocity joint works."""
    share = dot(pins, after) / (1 + dot(before, after))
    x, y, z = (p - share * (a + b) for p, a, b in zip(pins, before, after, strict=True))
    return (x, y, z)


def _turned(pins: Vector, axis: Vector, angle_deg: float) -> Vector:
    c, s = cos(radians(angle_deg)), sin(radians(angle_deg))
    ahead = cross(axis, pins)
    return (c * pins[0] + s * ahead[0], c * pins[1] + s * ahead[1], c * pins[2] + s * ahead[2])


def equivalent_angle_deg(
    pose: Pose, phases_deg: Sequence[float], even: Sequence[bool] = ()
) -> float:
    """
    >>> straight_shaft = Pose.of([(0, 0, 0), (1000, 0, 0)], (3, 0), (0, 0))
    >>> round(equivalent_angle_deg(straight_shaft, [0]), 9)
    3.0
    """
    return transmission(pose, phases_deg, even).equivalent_angle_deg


def bends(pose: Pose) -> list[complex]:
    """Each joint's true angle, as a complex number that points the way it bends: plan + i side."""
    return [
        cmath.rect(true_deg, cmath.phase(complex(plan_deg, side_deg)))
        for true_deg, plan_deg, side_deg in zip(
            pose.true_angles_deg, pose.plan_angles_deg, pose.side_angles_deg, strict=True
        )
    ]


def yoke_signs(pose: Pose, phases_deg: Sequence[float], even: Sequence[bool] = ()) -> list[complex]:
    """What each joint's squared bend is multiplied by when small angles are added up.

    It flips across an in-phase shaft, stays across a crossed one, and is complex in between.
    A joint that turns evenly has none, and flips nothing.
    """
    hand = 1 if pose.points_rearward else -1
    signs, sign = [], 1 + 0j
    for index, phase_deg in enumerate((*phases_deg, 0.0)):
        is_even = bool(even and even[index])
        signs.append(0j if is_even else sign)
        sign *= cmath.rect(1 if is_even else -1, -2 * hand * radians(phase_deg))
    return signs
