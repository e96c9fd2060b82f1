"""Rules for the vehicle: whether the code covers it, how fast it goes, and its guards."""

from calculations.c1.rules.ruling import CAUTION, FAIL, MISSING, PASS, Ruling
from calculations.units.sizes import LEAST_CIRCUMFERENCE_MM

_MM_PER_MINUTE_AT_1_KMH = 1e6 / 60
# Tailshaft's: well under the fastest highway axles, which are near 2.
LEAST_FINAL_DRIVE_RATIO = 1.5


def scope(gvm_kg: float, heavy_over_kg: float) -> Ruling:
    """VSB6 C1 part 1: the code is for heavy vehicles."""
    if gvm_kg > heavy_over_kg:
        return Ruling(PASS, "heavy", gvm_kg, heavy_over_kg)
    return Ruling(CAUTION, "light", gvm_kg, heavy_over_kg)


def engine_basis_rpm(engine_rpm: float, top_gear_ratio: float, overspeed_factor: float) -> float:
    """VSB6 C1 part 5, maximum operating speed: 1.2 × governed engine speed ÷ top gear ratio.

    >>> round(engine_basis_rpm(2400, 0.85, 1.2))  # the standard's example
    3388
    """
    return overspeed_factor * engine_rpm / top_gear_ratio


def design_road_speed_kmh(
    duty_kmh: float, governed_kmh: float | None, makers_kmh: float | None, overspeed_factor: float
) -> float:
    """VSB6 C1 part 5, maximum operating speed.

    The lesser of the duty's speed and 1.2 × the governed speed, unless the manufacturer's is more.
    """
    kmh = duty_kmh if governed_kmh is None else min(duty_kmh, overspeed_factor * governed_kmh)
    return float(max(kmh, makers_kmh or 0))


def kmh_per_rpm(tyre_mm: float, final_drive_ratio: float, speed_ratio: float) -> float:
    """VSB6 C1 part 5, shaft speed for the road speed: km/h for each rpm of the transmission output.

    Tyre circumference ÷ final drive ratio × the speed ratio of the run to the axle.
    """
    return tyre_mm / _MM_PER_MINUTE_AT_1_KMH / final_drive_ratio * speed_ratio


def tyre(circumference_mm: float) -> Ruling:
    """Tailshaft's: a circumference this small is a diameter, and would cut wheel-slip torque."""
    status = MISSING if circumference_mm < LEAST_CIRCUMFERENCE_MM else PASS
    return Ruling(status, "diameter", circumference_mm, LEAST_CIRCUMFERENCE_MM)


def final_drive(ratio: float, top_gear_ratio: float) -> Ruling:
    """Tailshaft's: each ratio looks like the other's. Swapping them cuts both speed bases at once.

    With only one of them too small or too great, the other basis still gives the speed.
    """
    status = MISSING if ratio < LEAST_FINAL_DRIVE_RATIO <= top_gear_ratio else PASS
    return Ruling(status, "top gear", ratio, LEAST_FINAL_DRIVE_RATIO)


def guard(required: bool | None, fitted: bool | None) -> Ruling:
    """VSB6 C1 part 5, tail shaft guard: where guards are required, each shaft has one."""
    if fitted:
        return Ruling(PASS, "fitted")
    if required is None:
        return Ruling(MISSING, "need unknown")
    if not required:
        return Ruling(PASS, "not needed")
    return Ruling(MISSING, "fit unknown") if fitted is None else Ruling(FAIL, "absent")
