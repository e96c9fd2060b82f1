"""The critical speed of a steel tube between two supports (VSB6 code C1, part 5)."""

from math import hypot, sqrt

# Always the metric constant: the imperial one is 1.2 % lower, and a verdict must not depend on
# the units that a layout was typed in.
STEEL_CONSTANT_RPM_MM = 1.21e8


def inside_diameter_mm(outside_diameter_mm: float, wall_mm: float) -> float:
    return outside_diameter_mm - 2 * wall_mm


def critical_speed_rpm(outside_diameter_mm: float, wall_mm: float, length_mm: float) -> float:
    """1.21×10⁸ × √(D² + d²) ÷ L², the first bending mode of a bare tube on rigid pins.

    >>> round(critical_speed_rpm(89, 1.65, 1500))
    6644
    """
    size_mm = hypot(outside_diameter_mm, inside_diameter_mm(outside_diameter_mm, wall_mm))
    return STEEL_CONSTANT_RPM_MM * size_mm / length_mm**2


def length_for_critical_speed_mm(outside_diameter_mm: float, wall_mm: float, rpm: float) -> float:
    """The length at which the tube's critical speed is `rpm`.

    >>> round(length_for_critical_speed_mm(89, 1.65, 6644))
    1500
    """
    return sqrt(critical_speed_rpm(outside_diameter_mm, wall_mm, 1.0) / rpm)
