"""Rules for the joints' angles, and for how evenly they turn.

Angles meet their limits as VSB6 prints them, to 0.01°, and N to 0.00001.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from math import floor, pi, radians, sin, tan

from calculations.c1.rules.ruling import CAUTION, FAIL, MISSING, PASS, Ruling, over
from calculations.units import rounded

# Spicer's greatest joint angle for a shaft speed, as (rpm, degrees).
SPICER_MAX_ANGLES = (
    (1500, 11.5),
    (2000, 8.7),
    (2500, 7.0),
    (3000, 5.8),
    (3500, 5.0),
    (4000, 4.2),
    (4500, 3.7),
    (5000, 3.2),
)
# The most that Dana publishes for any size of joint, and VSB6's maximum, above which it applies.
GREATEST_RPM_DEGREES = 27_000
RPM_DEGREES_APPLIES_OVER_DEG = 6
# VSB6 accepts its nomogram in place of N. The nomogram's band, ±3 deg², is 0.00091 either way.
LEAST_NON_UNIFORMITY = -0.00091
# The guides reported for Dana's Spicer calculator, and Tailshaft's bound of twice the second.
MAX_TORSIONAL_RAD_S2 = 300
MAX_INERTIAL_RAD_S2 = 1000
GREATEST_INERTIAL_RAD_S2 = 2 * MAX_INERTIAL_RAD_S2
# Spicer's: a single shaft's two angles are within this, and life stops growing under the next.
END_ANGLES_WITHIN_DEG = 1
LEAST_ANGLE_FOR_LIFE_DEG = 3


def _printed(angle_deg: float) -> float:
    return rounded(angle_deg, 2)


def _angle_over(angle_deg: float, limit_deg: float) -> bool:
    return angle_deg > limit_deg and _printed(angle_deg) > _printed(limit_deg)


def greatest_angle(angle_deg: float, recommended_deg: float, maximum_deg: float) -> Ruling:
    """VSB6 C1 part 5, operating angles: at most 6°, and for heavy duty avoid more than 4°."""
    if _angle_over(angle_deg, maximum_deg):
        return Ruling(FAIL, "maximum", angle_deg, maximum_deg)
    status = CAUTION if _angle_over(angle_deg, recommended_deg) else PASS
    return Ruling(status, "recommended", angle_deg, recommended_deg)


def makers_greatest_angle(angle_deg: float, makers_deg: float) -> Ruling:
    """VSB6 C1 parts 4 and 5: the manufacturer's specification comes first, and is required."""
    status = FAIL if _angle_over(angle_deg, makers_deg) else PASS
    return Ruling(status, "manufacturer", angle_deg, makers_deg)


def least_angle(angle_deg: float, code_deg: float, makers_deg: float | None) -> Ruling:
    """VSB6 C1 part 5: at least 0.5°, so that the needles roll. A manufacturer may only raise it."""
    limit_deg = max(code_deg, makers_deg or 0)
    status = CAUTION if _angle_over(limit_deg, angle_deg) else PASS
    return Ruling(status, "minimum", angle_deg, limit_deg)


@lru_cache(maxsize=64, typed=True)
def max_angle_for_speed_deg(rpm: float) -> float:
    """Linear between the rows of Spicer's table; above it, angle × speed stays at 16,000.

    >>> max_angle_for_speed_deg(3250), max_angle_for_speed_deg(8000)
    (5.4, 2.0)
    """
    rpm = max(rpm, SPICER_MAX_ANGLES[0][0])
    for (slow_rpm, slow_deg), (fast_rpm, fast_deg) in pairwise(SPICER_MAX_ANGLES):
        if rpm <= fast_rpm:
            return slow_deg + (fast_deg - slow_deg) * (rpm - slow_rpm) / (fast_rpm - slow_rpm)
    return fast_deg * fast_rpm / rpm


def angle_at_speed(angle_deg: float, rpm: float, high_deg: float, bends: int) -> Ruling:
    """VSB6 C1 part 5 refers high speed with a high angle, over 4°, to the shaft's manufacturer.

    Tailshaft takes "high speed" from Spicer's table. A double Cardan or constant-velocity joint
    shares its angle between two `bends`; a Cardan joint has one.
    """
    limit_deg = bends * max(_printed(max_angle_for_speed_deg(rpm)), high_deg)
    status = CAUTION if _angle_over(angle_deg, limit_deg) else PASS
    return Ruling(status, "speed", angle_deg, limit_deg)


def angle_at_unknown_speed(angle_deg: float, high_deg: float, bends: int) -> Ruling:
    """By the same passage, a high angle cannot pass until its speed is known."""
    status = MISSING if _angle_over(angle_deg, bends * high_deg) else PASS
    return Ruling(status, "unknown speed", angle_deg, bends * high_deg)


def angle_times_speed(angle_deg: float, rpm: float, bends: int) -> Ruling:
    """Tailshaft's bound on any manufacturer's angle, for a vehicle unladen or laden.

    A bend of over 6° fails when rpm × degrees is over 27,000.
    """
    exact_deg = bends * max(GREATEST_RPM_DEGREES / rpm, RPM_DEGREES_APPLIES_OVER_DEG)
    limit_deg = floor(rounded(exact_deg * 100, 6)) / 100
    status = FAIL if _angle_over(angle_deg, limit_deg) else PASS
    return Ruling(status, "speed × angle", angle_deg, limit_deg)


def inter_axle_angles(difference_deg: float, limit_deg: float) -> Ruling:
    """VSB6 C1 part 5: an inter-axle shaft's two angles are as near as possible. Tailshaft: 1°."""
    status = CAUTION if _angle_over(difference_deg, limit_deg) else PASS
    return Ruling(status, "inter-axle", difference_deg, limit_deg)


def non_uniformity(side_angles_deg: Sequence[float]) -> float:
    """VSB6 C1 part 5: N = sin A tan A − sin B tan B + sin C tan C − …, over the Cardan joints.

    >>> round(non_uniformity([0.65, 3.27, 4.42]), 5)  # the standard's example
    0.00283
    """
    terms = [sin(angle) * tan(angle) for angle in map(radians, side_angles_deg)]
    return sum(terms[0::2], 0.0) - sum(terms[1::2])


def evenness(n: float, code_least: float, code_greatest: float) -> Ruling:
    """VSB6 C1 part 5: N, a secondary check, should lie from 0 to 0.008.

    Equal angles are the ideal, and half of all careful measurements of them give a negative N.
    So Tailshaft passes what the nomogram would: down to −0.00091.
    """
    printed = rounded(n, 5)
    if printed > code_greatest:
        return Ruling(CAUTION, "above", n, code_greatest)
    if printed < LEAST_NON_UNIFORMITY:
        return Ruling(CAUTION, "below", n, LEAST_NON_UNIFORMITY)
    if printed < code_least:
        return Ruling(PASS, "slightly negative", n, LEAST_NON_UNIFORMITY)
    return Ruling(PASS, "within", n, code_greatest)


def evenness_in_3d(equivalent_deg: float, limit_deg: float) -> Ruling:
    """VSB6 C1 part 5 asks that offsets be assessed. One joint at 5.12° gives its N of 0.008."""
    status = CAUTION if _angle_over(equivalent_deg, limit_deg) else PASS
    return Ruling(status, "equivalent", equivalent_deg, limit_deg)


def size_of_n(n: float, equivalent_deg: float | None) -> float:
    """|N|, or for a run with offset, yaw or phase, sin θ tan θ if that is greater."""
    return max(abs(n), non_uniformity([equivalent_deg or 0.0]))


def evenness_through_units(sizes_of_n: Iterable[float], code_greatest: float) -> Ruling:
    """VSB6 C1 part 5 sums N from the transmission to the axle, auxiliary units included.

    The phase across a unit is unknown, so Tailshaft adds the runs' sizes of N.
    """
    total = sum(sizes_of_n)
    status = CAUTION if rounded(total, 5) > code_greatest else PASS
    return Ruling(status, "total", total, code_greatest)


def acceleration_rad_s2(rpm: float, angle_deg: float) -> float:
    """ω² sin²θ: about the peak angular acceleration behind one joint.

    >>> round(acceleration_rad_s2(2500, 6))
    749
    """
    return (rpm * pi / 30 * sin(radians(angle_deg))) ** 2


def inertia(rad_s2: float) -> Ruling:
    """VSB6 C1 part 5, support bearings: keep the speed even in each shaft, too.

    Joints can cancel at the axle while the shafts between them shake. Tailshaft's bound is twice
    the guide for drive or coast inertia.
    """
    status = CAUTION if over(rad_s2, GREATEST_INERTIAL_RAD_S2) else PASS
    return Ruling(status, "inertia", rad_s2, GREATEST_INERTIAL_RAD_S2)


def relative_life(rpm: float, angle_deg: float, torque_nm: float) -> float:
    """Spicer: B10 life ∝ 1 ÷ (rpm × angle) × torque^(−10/3), with angles under 3° taken as 3°.

    >>> round(relative_life(2000, 6, 1) / relative_life(2000, 1, 1), 9)
    0.5
    """
    return float(torque_nm ** (-10 / 3)) / (rpm * max(angle_deg, LEAST_ANGLE_FOR_LIFE_DEG))
