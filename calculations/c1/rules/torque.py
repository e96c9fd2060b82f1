"""Rules for torque. VSB6 C1 part 5 gives no formula, and refers to the shaft's manufacturer.

The method is that of Spicer's driveline installation manual. The floor and the bounds on stress
are Tailshaft's.
"""

from math import pi
from typing import NamedTuple

from calculations.c1.rules.ruling import CAUTION, FAIL, MISSING, PASS, Ruling, over, under
from calculations.materials import Material

# Spicer's figures.
TRANSMISSION_EFFICIENCY = {None: 1.0, "manual": 0.85, "automatic": 0.80}
TYRE_FRICTION = 0.71
AXLE_EFFICIENCY = 0.95
GRAVITY_M_S2 = 9.81

# Tailshaft's: the share of GVM that the floor puts on the driven wheels, and the least believable.
FLOOR_SHARE_OF_GVM = 0.5
LEAST_CAPACITY_SHARE_OF_GVM = 0.25
# Von Mises: a metal yields in shear at 1 ÷ √3 of its yield strength in tension.
SHEAR_SHARE_OF_YIELD = 0.577


class StressBounds(NamedTuple):
    """Shear stresses: what an ordinary tube is trusted with, and what no tube is."""

    ordinary_mpa: float
    greatest_mpa: float


STRESS_BOUNDS = {
    Material.STEEL: StressBounds(350, 700),
    Material.STAINLESS: StressBounds(160, 320),
    Material.ALUMINIUM: StressBounds(160, 320),
}


class Floor(NamedTuple):
    """The floor lies between these, which are equal once all of its inputs are known."""

    least_nm: float
    most_nm: float | None

    @property
    def known_nm(self) -> float | None:
        return self.most_nm if self.least_nm == self.most_nm else None


def low_gear_torque_nm(engine_nm: float, low_gear: float, stall: float, efficiency: float) -> float:
    """Spicer: engine torque × lowest gear ratio × converter stall ratio × efficiency."""
    return engine_nm * low_gear * stall * efficiency


def wheel_slip_torque_nm(mass_kg: float, tyre_mm: float, final_drive_ratio: float) -> float:
    """Spicer: 0.71 × m × 9.81 × r ÷ (0.95 × final drive ratio), at the axle's input.

    m is the mass on all driven axles, and r = tyre circumference ÷ 2π, in metres.

    >>> round(wheel_slip_torque_nm(18_100, 3200, 4.11))
    16444
    """
    radius_m = tyre_mm / 1000 / (2 * pi)
    return TYRE_FRICTION * mass_kg * GRAVITY_M_S2 * radius_m / (AXLE_EFFICIENCY * final_drive_ratio)


def floor(
    low_gear_nm: float | None,
    wheel_slip_nm: float | None,
    retarder_nm: float,
    speed_ratio: float = 1.0,
    torque_ratio: float = 1.0,
) -> Floor:
    """Tailshaft's: the torque that a run is sure to meet, whatever any paper says.

    The lesser of low-gear torque and wheel-slip torque at half the GVM, and never less than the
    retarder's. A run carries it × its torque ratio, but the wheels take no more than wheel-slip
    torque ÷ its speed ratio.
    """
    caps_nm = []
    if low_gear_nm is not None:
        caps_nm.append(low_gear_nm * torque_ratio)
    if wheel_slip_nm is not None:
        caps_nm.append(wheel_slip_nm * min(torque_ratio, 1 / speed_ratio))
    braking_nm = retarder_nm * torque_ratio
    if not caps_nm:
        return Floor(braking_nm, None)
    most_nm = max(min(caps_nm), braking_nm)
    return Floor(most_nm if len(caps_nm) == 2 else braking_nm, most_nm)


def converter(transmission: str | None, stall_ratio: float) -> Ruling:
    """An automatic's converter multiplies torque, so its stall ratio is above 1."""
    lacking = transmission == "automatic" and stall_ratio <= 1
    return Ruling(MISSING if lacking else PASS, "converter")


def axle_capacity(capacity_kg: float, gvm_kg: float) -> Ruling:
    """Tailshaft's: the driven axles together carry at least a quarter of the GVM."""
    least_kg = LEAST_CAPACITY_SHARE_OF_GVM * gvm_kg
    status = MISSING if under(capacity_kg, least_kg) else PASS
    return Ruling(status, "capacity", capacity_kg, least_kg)


def makers_torque(
    makers_nm: float, engine_nm: float | None, low_gear: float | None, floor_nm: float | None
) -> Ruling:
    """Tailshaft's bounds on a manufacturer's maximum torque.

    Behind a reducing gear it exceeds the engine's own torque, or it is from the wrong line.
    Under the floor, a caution.
    """
    if engine_nm and low_gear and low_gear > 1 and not over(makers_nm, engine_nm):
        return Ruling(MISSING, "engine's own", makers_nm, engine_nm)
    if floor_nm is not None and under(makers_nm, floor_nm):
        return Ruling(CAUTION, "under floor", makers_nm, floor_nm)
    return Ruling(PASS, "manufacturer", makers_nm)


def new_part(rating_nm: float, design_nm: float) -> Ruling:
    """VSB6 C1 parts 1 and 5: each part is rated for the maximum driveline torque."""
    return Ruling(FAIL if over(design_nm, rating_nm) else PASS, "design", design_nm, rating_nm)


def original_part(rating_nm: float, design_nm: float, run_floor: Floor) -> Ruling:
    """VSB6 C1 part 5 accepts the original parts, but part 1 covers no under-rated assembly.

    Under the floor a part fails, and under the design torque it is a caution. If it could be
    under a floor that is not yet known, that must be settled.
    """
    least_nm, most_nm = run_floor
    if over(least_nm, rating_nm):
        return Ruling(FAIL, "floor", least_nm, rating_nm)
    if most_nm is None or over(most_nm, rating_nm):
        return Ruling(MISSING, "floor unknown", most_nm, rating_nm)
    if over(design_nm, rating_nm):
        return Ruling(CAUTION, "as original", design_nm, rating_nm)
    return Ruling(PASS, "design", design_nm, rating_nm)


def part_sized_for_wheel_slip(rating_nm: float, low_gear_nm: float) -> Ruling:
    """Spicer allows only one series below what low gear calls for, which a rating cannot show."""
    status = CAUTION if over(low_gear_nm, rating_nm) else PASS
    return Ruling(status, "wheel slip", low_gear_nm, rating_nm)


def part_against_floor(rating_nm: float, floor_nm: float) -> Ruling:
    """Tailshaft's: however low a figure puts the design torque, no part passes under the floor."""
    status = CAUTION if over(floor_nm, rating_nm) else PASS
    return Ruling(status, "paper only", floor_nm, rating_nm)


def shear_stress_mpa(torque_nm: float, outside_mm: float, inside_mm: float) -> float:
    """Torsion of a round tube: 16 T D ÷ π(D⁴ − d⁴). A solid shaft has d = 0.

    >>> round(shear_stress_mpa(1000, 50, 0), 1)
    40.7
    """
    return 16 * torque_nm * 1000 * outside_mm / (pi * (outside_mm**4 - inside_mm**4))


def tube_stress(
    stress_mpa: float, at_floor_mpa: float, bounds: StressBounds, yield_mpa: float | None
) -> Ruling:
    """Tailshaft's: a tube must carry its torque, whatever its stated rating.

    Over the greatest bound it fails. Over 0.577 × its yield strength it is a caution, and fails
    if it is so at the floor too. With no yield strength, over the ordinary bound is a caution.
    """
    if over(stress_mpa, bounds.greatest_mpa):
        return Ruling(FAIL, "greatest", stress_mpa, bounds.greatest_mpa)
    rule, limit_mpa = "ordinary", bounds.ordinary_mpa
    if yield_mpa is not None:
        rule, limit_mpa = "yield", SHEAR_SHARE_OF_YIELD * yield_mpa
        if over(stress_mpa, limit_mpa) and over(at_floor_mpa, limit_mpa):
            return Ruling(FAIL, "yield at floor", stress_mpa, limit_mpa)
    if limit_mpa > bounds.greatest_mpa:
        rule, limit_mpa = "greatest", bounds.greatest_mpa
    if over(stress_mpa, limit_mpa):
        return Ruling(CAUTION, rule, stress_mpa, limit_mpa)
    if over(at_floor_mpa, limit_mpa):
        return Ruling(CAUTION, "paper only", at_floor_mpa, limit_mpa)
    return Ruling(PASS, rule, stress_mpa, limit_mpa)
