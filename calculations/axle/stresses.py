"""Stresses at a solid round section, in MPa from N·m and mm."""

import math
from dataclasses import dataclass

from calculations.axle.case import AxleCase, Section
from calculations.axle.loads import Cut, Loads, worst_cut


@dataclass(frozen=True)
class Stresses:
    """The safety factor is None where the section carries nothing."""

    cut: Cut
    torque_nm: float
    nominal_bending_mpa: float
    nominal_shear_mpa: float
    bending_mpa: float
    shear_mpa: float
    octahedral_mpa: float
    equivalent_torque_nm: float
    equivalent_moment_nm: float
    equivalent_shear_mpa: float
    equivalent_bending_mpa: float
    safety_factor: float | None
    least_diameter_mm: float


def bending_stress_mpa(moment_nm: float, diameter_mm: float) -> float:
    """σ = 32 M ÷ πd³

    >>> round(bending_stress_mpa(1000, 50), 2)
    81.49
    """
    return 32_000 * moment_nm / (math.pi * diameter_mm**3)


def shear_stress_mpa(torque_nm: float, diameter_mm: float) -> float:
    """τ = 16 T ÷ πd³"""
    return 16_000 * torque_nm / (math.pi * diameter_mm**3)


def section_stresses(case: AxleCase, loads: Loads, section: Section) -> Stresses:
    cut, diameter_mm = worst_cut(case, loads, section.at_mm), section.diameter_mm
    driven = section.at_mm > case.gear_at_mm or case.is_at_gear(section.at_mm)
    torque_nm = loads.torque_nm if driven else 0.0
    nominal_bending = bending_stress_mpa(cut.moment_nm, diameter_mm)
    nominal_shear = shear_stress_mpa(torque_nm, diameter_mm)
    bending, shear = section.kt_bending * nominal_bending, section.kt_torsion * nominal_shear
    octahedral = math.sqrt(bending**2 + 3 * shear**2)
    equivalent_torque_nm = math.hypot(cut.moment_nm, torque_nm)
    equivalent_moment_nm = (cut.moment_nm + equivalent_torque_nm) / 2
    share_of_yield = octahedral / case.material.yield_strength_mpa
    return Stresses(
        cut=cut,
        torque_nm=torque_nm,
        nominal_bending_mpa=nominal_bending,
        nominal_shear_mpa=nominal_shear,
        bending_mpa=bending,
        shear_mpa=shear,
        octahedral_mpa=octahedral,
        equivalent_torque_nm=equivalent_torque_nm,
        equivalent_moment_nm=equivalent_moment_nm,
        equivalent_shear_mpa=section.kt_torsion
        * shear_stress_mpa(equivalent_torque_nm, diameter_mm),
        equivalent_bending_mpa=section.kt_bending
        * bending_stress_mpa(equivalent_moment_nm, diameter_mm),
        safety_factor=1 / share_of_yield if share_of_yield > 1e-12 else None,
        least_diameter_mm=diameter_mm * math.cbrt(case.required_safety_factor * share_of_yield),
    )
