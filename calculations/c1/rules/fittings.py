"""Rules for phasing, slip joints and suspension travel, and for figures that cannot be right."""

from collections.abc import Collection
from math import remainder

from calculations.c1.rules.ruling import CAUTION, FAIL, MISSING, PASS, Ruling, over, under
from calculations.units import rounded

# Tailshaft's bounds, all set by what a tape can tell apart under a vehicle.
GREATEST_STRETCH_WITHOUT_SLIP_MM = 1
LEAST_AXLE_TRAVEL_MM = 5
GREATEST_DROP_WHEN_LADEN_MM = 10
HEIGHTS_IN_METRES_WITHIN = 3


def phasing(phase_deg: float) -> Ruling:
    """VSB6 C1 part 5, universal joints: typically in phase. A half turn changes nothing."""
    error_deg = abs(remainder(phase_deg, 180))
    return Ruling(CAUTION if rounded(error_deg, 2) else PASS, "phase", error_deg, 0.0)


def shaft_without_slip(stretch_mm: float, at_sprung_axle: bool) -> Ruling:
    """VSB6 C1 part 5, universal joints: allow for all suspension deflections and axle rotation.

    A shaft at a sprung axle needs a slip joint. Tailshaft lets any other change by 1 mm.
    """
    if at_sprung_axle:
        return Ruling(FAIL, "sprung axle")
    status = FAIL if over(stretch_mm, GREATEST_STRETCH_WITHOUT_SLIP_MM) else PASS
    return Ruling(status, "stretch", stretch_mm, GREATEST_STRETCH_WITHOUT_SLIP_MM)


def spline_length(length_mm: float, spline_diameter_mm: float, diameters: float) -> Ruling:
    """VSB6 C1 part 5, universal joints: engagement 1.5 ×, and clearance 1.0 ×, the diameter."""
    least_mm = diameters * spline_diameter_mm
    return Ruling(FAIL if under(length_mm, least_mm) else PASS, "spline", length_mm, least_mm)


def spline_fits(engagement_mm: float, clearance_mm: float, shaft_mm: float) -> Ruling:
    """A spline's engagement and clearance together cannot exceed its shaft's length."""
    total_mm = engagement_mm + clearance_mm
    return Ruling(MISSING if over(total_mm, shaft_mm) else PASS, "too long", total_mm, shaft_mm)


def axle_travel(moved_mm: float, self_levelling: bool) -> Ruling:
    """VSB6 C1 part 5, tail shaft design: the axle's position both unladen and fully laden.

    Tailshaft doubts an axle joint that moves under 5 mm, unless the suspension levels itself.
    """
    if self_levelling:
        return Ruling(PASS, "self-levelling", moved_mm)
    if under(moved_mm, LEAST_AXLE_TRAVEL_MM):
        return Ruling(CAUTION, "still", moved_mm, LEAST_AXLE_TRAVEL_MM)
    return Ruling(PASS, "moves", moved_mm, LEAST_AXLE_TRAVEL_MM)


def axle_drop(lower_laden_mm: float, may_unload: bool) -> Ruling:
    """Load brings an axle nearer the rail, so a joint over 10 mm lower laden cannot be right.

    It is only doubtful where the axle `may_unload`: a front axle, or one that levels itself.
    """
    if not over(lower_laden_mm, GREATEST_DROP_WHEN_LADEN_MM):
        return Ruling(PASS, "rises", lower_laden_mm, GREATEST_DROP_WHEN_LADEN_MM)
    if may_unload:
        return Ruling(CAUTION, "unloads", lower_laden_mm, GREATEST_DROP_WHEN_LADEN_MM)
    return Ruling(MISSING, "drops", lower_laden_mm, GREATEST_DROP_WHEN_LADEN_MM)


def heights(heights_mm: Collection[float]) -> Ruling:
    """Heights that are all within 3 mm of the rail, and not all zero, were typed in metres."""
    furthest_mm = max(map(abs, heights_mm))
    in_metres = 0 < furthest_mm <= HEIGHTS_IN_METRES_WITHIN
    return Ruling(MISSING if in_metres else PASS, "metres", furthest_mm)
