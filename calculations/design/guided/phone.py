"""The phone as an inclinometer: two readings, turned end for end, cancel its own error.

The browser gives the W3C orientation angles. The phone's long edge rises by asin(sin β), however
it is rolled, and points along (−sin α cos β, cos α cos β).
"""

from math import asin, cos, degrees, isfinite, radians, sin
from statistics import fmean
from typing import NamedTuple

from calculations.errors import InputError
from calculations.reading import read_json

# These bounds are this project's. They catch a wrong handling, and say nothing of accuracy.
MOST_WOBBLE_DEG = 0.4
MOST_OWN_ERROR_DEG = 3.0
LEAST_TURN_DEG = 135

Sample = tuple[float, float]


class PhoneReading(NamedTuple):
    """Each is how far the phone's top end was raised: first toward the front, then the rear."""

    first_deg: float
    second_deg: float

    @property
    def slope_deg(self) -> float:
        """Positive where it falls to the rear. An error common to both readings drops out.

        >>> PhoneReading(3.4, -2.6).slope_deg
        3.0
        """
        return round((self.first_deg - self.second_deg) / 2, 2)


def read_phone(sensor_json: str) -> PhoneReading:
    """From two lists of [α, β] in degrees, sampled while the phone lay on the part."""
    first, second = _holds(sensor_json)
    reading = PhoneReading(_raised_deg(first), _raised_deg(second))
    # Unturned, the slope itself would be taken for the phone's error, and the part for level.
    (east, north), (next_east, next_north) = _heading(first[-1]), _heading(second[-1])
    if east * next_east + north * next_north > cos(radians(LEAST_TURN_DEG)):
        raise InputError("The phone was not turned end for end between its readings. Try again.")
    if abs(reading.first_deg + reading.second_deg) / 2 > MOST_OWN_ERROR_DEG:
        raise InputError("The two readings disagree. Lay the same edge on the same place for both.")
    return reading


def _holds(sensor_json: str) -> list[list[Sample]]:
    try:
        holds = [[(float(a), float(b)) for a, b in hold] for hold in read_json(sensor_json)]
    except (InputError, TypeError, ValueError):
        holds = []
    angles = [angle for hold in holds for sample in hold for angle in sample]
    if len(holds) != 2 or not all(holds) or not all(map(isfinite, angles)):
        raise InputError("This phone gave no reading of its tilt and turn. Use an inclinometer.")
    return holds


def _raised_deg(hold: list[Sample]) -> float:
    each = [degrees(asin(sin(radians(beta)))) for _, beta in hold]
    if max(each) - min(each) > MOST_WOBBLE_DEG:
        raise InputError("The phone moved while it was reading. Hold it still, and try again.")
    return round(fmean(each), 2)


def _heading(sample: Sample) -> tuple[float, float]:
    alpha, facing = radians(sample[0]), 1 if cos(radians(sample[1])) >= 0 else -1
    return -facing * sin(alpha), facing * cos(alpha)
