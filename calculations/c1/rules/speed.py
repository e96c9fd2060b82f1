"""Rules for a shaft's speed and length. The formula for critical speed is in `tubes.py`.

Adjusted critical speed is VSB6's: critical × 0.80 with an inboard slip joint, otherwise × 0.92.
"""

from calculations.c1.rules.ruling import CAUTION, FAIL, PASS, Ruling, over
from calculations.materials import Material

# Critical speed goes with √(E/ρ). These are the usual values of that, against steel's.
CRITICAL_SPEED_FACTORS = {Material.STEEL: 1.0, Material.STAINLESS: 0.96, Material.ALUMINIUM: 0.98}
# The greatest share of adjusted critical speed that VSB6 mentions: that of its nomogram.
GREATEST_SAFE_SHARE = 0.85
# Tailshaft's: beyond this, a bearing is no longer "at" the joint, as VSB6's formula supposes.
GREATEST_OVERHANG_MM = 300


def safe_speed(shaft_rpm: float, safe_rpm: float) -> Ruling:
    """VSB6 C1 parts 1 and 5: a shaft runs at no more than its safe speed.

    That is 75 % of its adjusted critical speed, or else its manufacturer's figure.
    """
    return Ruling(FAIL if over(shaft_rpm, safe_rpm) else PASS, "safe", shaft_rpm, safe_rpm)


def metal_shaft_speed(shaft_rpm: float, adjusted_critical_rpm: float) -> Ruling:
    """Tailshaft's bound on any manufacturer's figure, from VSB6 C1 part 5, critical speed.

    A metal shaft above its adjusted critical speed fails. Above 85 % of it, a caution.
    """
    if over(shaft_rpm, adjusted_critical_rpm):
        return Ruling(FAIL, "critical", shaft_rpm, adjusted_critical_rpm)
    limit_rpm = GREATEST_SAFE_SHARE * adjusted_critical_rpm
    status = CAUTION if over(shaft_rpm, limit_rpm) else PASS
    return Ruling(status, "near critical", shaft_rpm, limit_rpm)


def composite_shaft_speed(shaft_rpm: float, steel_adjusted_critical_rpm: float) -> Ruling:
    """Tailshaft's: a composite's stiffness depends on its lay-up, which only its maker knows.

    Above the adjusted critical speed of a steel tube of its size, a caution.
    """
    status = CAUTION if over(shaft_rpm, steel_adjusted_critical_rpm) else PASS
    return Ruling(status, "composite", shaft_rpm, steel_adjusted_critical_rpm)


def speed_on_engine_basis(engine_basis_rpm: float, safe_rpm: float) -> Ruling:
    """VSB6 C1 part 5 gives two bases. A shaft that is safe only on the road basis is a caution."""
    status = CAUTION if over(engine_basis_rpm, safe_rpm) else PASS
    return Ruling(status, "engine basis", engine_basis_rpm, safe_rpm)


def speed_under_power(driven_rpm: float, adjusted_critical_rpm: float) -> Ruling:
    """Tailshaft's bound on a reason for the road basis: a limiter can fail or be removed.

    Engine speed ÷ top gear ratio × speed ratio must not pass a metal shaft's adjusted critical
    speed.
    """
    status = FAIL if over(driven_rpm, adjusted_critical_rpm) else PASS
    return Ruling(status, "under power", driven_rpm, adjusted_critical_rpm)


def overhang(bearing_to_joint_mm: float) -> Ruling:
    """Tailshaft's: VSB6's formula ignores what overhangs a centre bearing. Over 300 mm, caution."""
    status = CAUTION if over(bearing_to_joint_mm, GREATEST_OVERHANG_MM) else PASS
    return Ruling(status, "overhang", bearing_to_joint_mm, GREATEST_OVERHANG_MM)


def critical_length_mm(length_mm: float, bearing_to_joint_mm: float) -> float:
    """VSB6 C1 part 5: L runs to the centre bearing. With a long overhang, Tailshaft takes it all.

    >>> critical_length_mm(1400, 300), critical_length_mm(1400, 301)
    (1100, 1400)
    """
    if over(bearing_to_joint_mm, GREATEST_OVERHANG_MM):
        return length_mm
    return length_mm - bearing_to_joint_mm


def shaft_length(length_mm: float, code_mm: float, makers_mm: float | None) -> Ruling:
    """VSB6 C1 part 5, maximum safe length: over 1500 mm only "in special circumstances".

    A manufacturer's greatest length takes its place, and is a requirement.
    """
    if makers_mm is None:
        return Ruling(CAUTION if over(length_mm, code_mm) else PASS, "code", length_mm, code_mm)
    status = FAIL if over(length_mm, makers_mm) else PASS
    return Ruling(status, "manufacturer", length_mm, makers_mm)
