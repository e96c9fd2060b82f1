"""Fatigue by Shigley's stress-life method: Marin, Goodman, the S-N line and Miner."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum
from statistics import NormalDist

from calculations.axle.case import LINE_TOP_SHARE, Material, Section, Surface
from calculations.axle.stresses import Stresses

TOP_CYCLES = 1e3
ENDURANCE_CYCLES = 1e6

# ka = a × Sut^b, in MPa, from Shigley's 9th and 10th editions.
SURFACE_FACTORS: dict[Surface, tuple[float, float]] = {
    "ground": (1.58, -0.085),
    "machined": (4.51, -0.265),
    "hot-rolled": (57.7, -0.718),
    "forged": (272.0, -0.995),
}


class LifeStatus(StrEnum):
    UNLIMITED = "unlimited"
    FINITE = "finite"
    ABOVE_LINE = "above-sn-line"


@dataclass(frozen=True)
class Marin:
    specimen_mpa: float
    surface: float
    size: float
    reliability: float

    @property
    def endurance_limit_mpa(self) -> float:
        return self.specimen_mpa * self.surface * self.size * self.reliability


@dataclass(frozen=True)
class Fatigue:
    """One section in one duty.

    `reversed_mpa` is None when the mean stress alone reaches the tensile strength. `cycles` is None
    below the endurance limit and 0 above the line's top, where the method has no answer.
    """

    kf_bending: float
    kf_torsion: float
    alternating_mpa: float
    mean_mpa: float
    reversed_mpa: float | None
    cycles: float | None


def marin_factors(material: Material, diameter_mm: float) -> Marin:
    """For steel in rotating bending at ordinary temperatures. No factor is taken above 1."""
    tensile_mpa = material.tensile_strength_mpa
    scale, power = SURFACE_FACTORS[material.surface]
    size = 1.24 * diameter_mm**-0.107 if diameter_mm <= 51 else 1.51 * diameter_mm**-0.157
    return Marin(
        specimen_mpa=min(0.5 * tensile_mpa, 700.0),
        surface=min(1.0, scale * tensile_mpa**power),
        size=min(1.0, size),
        reliability=1 - 0.08 * NormalDist().inv_cdf(material.reliability),
    )


def endurance_limit_mpa(material: Material, diameter_mm: float) -> float:
    return material.endurance_limit_mpa or marin_factors(material, diameter_mm).endurance_limit_mpa


def cycles_to_failure(
    reversed_mpa: float, tensile_mpa: float, endurance_mpa: float
) -> float | None:
    """On a straight log-log line from 0.9 Sut at 10³ cycles to the endurance limit at 10⁶.

    >>> round(cycles_to_failure(600, 1000, 400))  # 600 is the geometric mean of 900 and 400
    31623
    """
    top_mpa = LINE_TOP_SHARE * tensile_mpa
    if reversed_mpa > top_mpa:
        return 0.0
    if reversed_mpa <= endurance_mpa:
        return None
    way_down = math.log(top_mpa / reversed_mpa) / math.log(top_mpa / endurance_mpa)
    return TOP_CYCLES * math.pow(ENDURANCE_CYCLES / TOP_CYCLES, way_down)


def section_fatigue(material: Material, section: Section, stresses: Stresses) -> Fatigue:
    """Bending reverses once a turn, and torque is steady."""
    kf_bending = 1 + section.notch_sensitivity * (section.kt_bending - 1)
    kf_torsion = 1 + section.notch_sensitivity * (section.kt_torsion - 1)
    alternating = kf_bending * stresses.nominal_bending_mpa
    mean = math.sqrt(3) * kf_torsion * stresses.nominal_shear_mpa
    tensile_mpa = material.tensile_strength_mpa
    if mean >= tensile_mpa:
        return Fatigue(kf_bending, kf_torsion, alternating, mean, None, 0.0)
    reversed_mpa = alternating / (1 - mean / tensile_mpa)
    endurance_mpa = endurance_limit_mpa(material, section.diameter_mm)
    cycles = cycles_to_failure(reversed_mpa, tensile_mpa, endurance_mpa)
    return Fatigue(kf_bending, kf_torsion, alternating, mean, reversed_mpa, cycles)


def miner_life_hours(duties: Iterable[tuple[float, float | None]]) -> float | None:
    """From each duty's (turns per hour of service, cycles to failure). None is unlimited.

    >>> miner_life_hours([(500, 1e6), (250, 5e5), (9000, None)])
    1000.0
    """
    damaging = [(turns, cycles) for turns, cycles in duties if turns > 1e-12 and cycles is not None]
    if any(cycles == 0 for _, cycles in damaging):
        return 0.0
    return 1 / math.fsum(turns / cycles for turns, cycles in damaging) if damaging else None


def life_status(life_hours: float | None) -> LifeStatus:
    if life_hours is None:
        return LifeStatus.UNLIMITED
    return LifeStatus.FINITE if life_hours else LifeStatus.ABOVE_LINE
