"""When an inter-axle shaft may be recorded as unaltered, and go unmeasured.

VSB6 Section C, "Axle installation angles", leaves that shaft out while the axles stand at their
manufacturer's angles.
"""

from calculations.geometry import at
from calculations.layout import Layout, Run
from calculations.units import format_figure

# This project's reading: two good inclinometer readings of one pinion differ by less.
MOST_TILT_DEG = 0.5

_TORQUES = (
    "engine_torque_nm",
    "low_gear_ratio",
    "converter_stall_ratio",
    "retarder_torque_nm",
    "manufacturer_max_torque_nm",
)


def objections(before: Layout | None, after: Layout) -> list[str]:
    """Why the old layout disproves that a shaft left unmeasured in the new one is unaffected."""
    if before is None:
        return []
    found = tilts(before, after, "the old layout")
    for run, old in _unmeasured(before, after):
        if _torque_rose(before, after) or (old and run.torque_ratio > old.torque_ratio):
            found.append(
                "The inter-axle shaft carries more torque than in the old layout. Measure and "
                "rate that shaft."
            )
    return list(dict.fromkeys(found))


def tilts(earlier: Layout, after: Layout, name_of_earlier: str) -> list[str]:
    tilts_deg = (_tilt_deg(old, run) for run, old in _unmeasured(earlier, after) if old)
    return [
        f"The first axle is tilted by {format_figure(tilt_deg, 2, '°', trim=True)} from "
        f"{name_of_earlier}, which changes the inter-axle shaft’s angles. Measure that shaft."
        for tilt_deg in tilts_deg
        if tilt_deg > MOST_TILT_DEG
    ]


def _unmeasured(earlier: Layout, after: Layout) -> list[tuple[Run, Run | None]]:
    """Each run with an unmeasured shaft behind its axle, and that run in the earlier layout."""
    return [
        (run, _same_axle(earlier, run)) for run in after.runs if run.unaltered_inter_axle_shafts
    ]


def _same_axle(layout: Layout, run: Run) -> Run | None:
    """The run to the foremost rear axle, or to the front axle if that is where `run` goes."""
    alike = [
        each
        for each in layout.runs
        if each.to_sprung_axle and not each.inter_axle and _is_rearward(each) == _is_rearward(run)
    ]
    return min(alike, key=lambda each: at(each.joints[-1].x_mm, "unladen"), default=None)


def _is_rearward(run: Run) -> bool:
    return at(run.joints[-1].x_mm, "unladen") > at(run.joints[0].x_mm, "unladen")


def _tilt_deg(old: Run, new: Run) -> float:
    change_deg = at(new.output_slope_deg, "unladen") - at(old.output_slope_deg, "unladen")
    return round(abs(change_deg), 6)


def _torque_rose(before: Layout, after: Layout) -> bool:
    pairs = ((getattr(before.powertrain, key), getattr(after.powertrain, key)) for key in _TORQUES)
    return any(old is not None and new is not None and new > old for old, new in pairs)
