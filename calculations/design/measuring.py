"""Between what a tape and an inclinometer read under a vehicle and a layout's coordinates.

An inclinometer reads against the horizon, while a layout is drawn against the chassis rail.
Every slope here is positive when it falls toward the vehicle's rear.
"""

from enum import StrEnum
from math import asin, cos, degrees, dist, radians, sin, sqrt
from typing import NamedTuple

from calculations.errors import InputError
from calculations.geometry import Vector

# Nothing in a driveline is this steep, so a larger reading on a face is against the horizontal.
STEEPEST_READING_DEG = 45


class Way(StrEnum):
    """How an unsigned reading was taken, and which way the part lies."""

    FALLS = "falls"
    RISES = "rises"
    FACE_TOP_REARWARD = "face-top-rearward"
    FACE_TOP_FORWARD = "face-top-forward"


class ShaftReading(NamedTuple):
    length_mm: float
    slope_deg: float


def slope_from_reading(reading_deg: float, way: Way) -> float:
    """The slope of an axis. A flange's face is square to it, so its top leans the way it falls.

    An inclinometer on a face shows the angle either from the vertical or from the horizontal.

    >>> slope_from_reading(2.5, Way.RISES), slope_from_reading(87, Way.FACE_TOP_REARWARD)
    (-2.5, 3)
    """
    if reading_deg < 0:
        raise InputError("Type the reading without its sign, and choose which way it slopes.")
    on_face = way in (Way.FACE_TOP_REARWARD, Way.FACE_TOP_FORWARD)
    from_upright = on_face and reading_deg > STEEPEST_READING_DEG
    size_deg = abs(90 - reading_deg) if from_upright else reading_deg
    if size_deg > STEEPEST_READING_DEG:
        raise InputError(
            f"{reading_deg:g}° is too steep for a driveline. "
            + ("A face reads near 0° or 90°." if on_face else "Was it read on a flange's face?")
        )
    return size_deg if way in (Way.FALLS, Way.FACE_TOP_REARWARD) else -size_deg


def next_joint(
    joint: Vector, reading: ShaftReading, *, y_mm: float, chassis_deg: float, rearward: bool
) -> Vector:
    """The joint at the far end of a measured shaft, whose sideways position `y_mm` is known.

    >>> reading = ShaftReading(1000, 31)
    >>> far = next_joint((0, 0, 0), reading, y_mm=0, chassis_deg=1, rearward=True)
    >>> [round(mm) for mm in far]
    [866, 0, 500]
    """
    slope, chassis = radians(reading.slope_deg), radians(chassis_deg)
    fall_mm, level_mm = reading.length_mm * sin(slope), reading.length_mm * cos(slope)
    sideways_mm = y_mm - joint[1]
    if level_mm <= abs(sideways_mm):
        raise InputError("A shaft must be longer than the sideways offset between its joints.")
    along_mm = sqrt(level_mm**2 - sideways_mm**2)
    direction = 1 if rearward else -1
    return (
        joint[0] + direction * (along_mm * cos(chassis) + fall_mm * sin(chassis)),
        y_mm,
        joint[2] + direction * (fall_mm * cos(chassis) - along_mm * sin(chassis)),
    )


def shaft_reading(front: Vector, rear: Vector, *, chassis_deg: float) -> ShaftReading:
    """What would be read on the shaft between two joints: the inverse of `next_joint`."""
    length_mm, chassis = dist(front, rear), radians(chassis_deg)
    along_mm, down_mm = rear[0] - front[0], rear[2] - front[2]
    direction = 1 if along_mm > 0 else -1
    fall_mm = direction * (along_mm * sin(chassis) + down_mm * cos(chassis))
    return ShaftReading(length_mm, degrees(asin(max(-1, min(1, fall_mm / length_mm)))))
