"""The least that any real vehicle asks of its driveline, for figures that come with no layout.

The bounds are Tailshaft's. Each takes the parts that would be kindest to the shaft.
"""

from math import pi

from calculations.c1.rules import torque, vehicle
from calculations.materials import Material

# Kindest to speed: a 24.5 inch highway tyre on a line-haul axle, and a slow diesel in direct top.
TALL_TYRE_MM, FAST_FINAL_DRIVE = 3500, 2.15
SLOW_ENGINE_RPM = 1700
# Kindest to torque: a light truck's tyre on a deep axle. Deeper axles go with far taller tyres.
SMALL_TYRE_MM, DEEP_FINAL_DRIVE = 2000, 7.2


def road_basis_rpm(duty_kmh: float) -> float:
    """VSB6 C1 part 5, shaft speed for the road speed, on the tall tyre and the fast axle.

    >>> round(road_basis_rpm(135)), round(road_basis_rpm(160))
    (1382, 1638)
    """
    return duty_kmh / vehicle.kmh_per_rpm(TALL_TYRE_MM, FAST_FINAL_DRIVE, 1.0)


def floor_nm(gvm_kg: float) -> float:
    """Wheel-slip torque at half the GVM, on the small tyre and the deep axle.

    >>> round(floor_nm(22_500))
    3646
    """
    mass_kg = torque.FLOOR_SHARE_OF_GVM * gvm_kg
    return torque.wheel_slip_torque_nm(mass_kg, SMALL_TYRE_MM, DEEP_FINAL_DRIVE)


def grade_percent(wheel_torque_nm: float, tyre_mm: float, mass_kg: float) -> float:
    """The pull at the tyres as a share of the weight: about the steepest slope, with no losses.

    >>> round(grade_percent(700 * 7.2 * 3.7, 3200, 22_500), 1)
    16.6
    """
    radius_m = tyre_mm / 1000 / (2 * pi)
    return 100 * wheel_torque_nm / radius_m / (torque.GRAVITY_M_S2 * mass_kg)


def spline_diameter_mm(torque_nm: float) -> float:
    """That of a solid bar at the greatest bound on steel's shear stress, which falls with D³.

    >>> round(spline_diameter_mm(5000), 1)
    33.1
    """
    greatest_mpa = torque.STRESS_BOUNDS[Material.STEEL].greatest_mpa
    return float((torque.shear_stress_mpa(torque_nm, 1, 0) / greatest_mpa) ** (1 / 3))
