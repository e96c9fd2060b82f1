"""Figures that would ease the checks, and that the rest of the job gives cause to doubt.

The bounds are Tailshaft's, not VSB6's.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from calculations.c1.rules import least_demands
from calculations.design.unaltered import MOST_TILT_DEG
from calculations.driveline import driveline_of
from calculations.geometry import at
from calculations.layout import Layout
from calculations.units import format_figure
from certification.procedure.features import GEARING_SHARE, shaft_label
from certification.procedure.originals import differ

# Below the first gear of any truck or bus gearbox known to us, its converter included.
LEAST_STARTING_RATIO = 3
# A spline is usually a third to two thirds as wide as its tube.
LEAST_SPLINE_SHARE = 0.2
# Top gear is direct or an overdrive in nearly every gearbox.
MOST_TOP_GEAR_RATIO = 1.25
# Many ordinary streets are steeper.
LEAST_GRADE_PERCENT = 8

_LOWER, _HIGHER = -1, 1


class Doubt(NamedTuple):
    """It needs the examiner's reason, which holds for as long as `key` and `value` do."""

    key: str
    title: str
    message: str
    value: float | None = None


class _Figure(NamedTuple):
    label: str
    eases: int
    changed_by: tuple[str, ...]


# For each: which way it eases the checks, and the declared changes that could explain it.
POWERTRAIN = {
    "engine_speed_rpm": _Figure("engine speed", _LOWER, ("engine",)),
    "engine_torque_nm": _Figure("engine torque", _LOWER, ("engine",)),
    "top_gear_ratio": _Figure("top gear ratio", _HIGHER, ("transmission",)),
    "low_gear_ratio": _Figure("lowest gear ratio", _LOWER, ("transmission",)),
    "converter_stall_ratio": _Figure("converter stall ratio", _LOWER, ("transmission",)),
    "retarder_torque_nm": _Figure("retarder torque", _LOWER, ("retarder", "transmission")),
    "final_drive_ratio": _Figure("final drive ratio", _LOWER, ("axle",)),
}


def unexplained_easings(before: Layout, after: Layout, changes: Collection[str]) -> list[str]:
    """A clause for each powertrain figure that became kinder, with no change to explain it."""
    found = []
    for key, figure in POWERTRAIN.items():
        then, now = getattr(before.powertrain, key), getattr(after.powertrain, key)
        # Without the engine's torque, a stall ratio of 1 is only the default.
        unstated = key == "converter_stall_ratio" and after.powertrain.engine_torque_nm is None
        if unstated or not differ(then, now) or any(each in changes for each in figure.changed_by):
            continue
        if (now - then) * figure.eases > 0:
            was, is_now = (format_figure(each, 2, trim=True) for each in (then, now))
            found.append(f"the {figure.label} was {was} and is now {is_now}")
    return found


def doubts(layout: Layout) -> Iterator[Doubt]:
    for rule in (_lowest_gear, _top_gear, _slowed_runs, _axle_speeds, _splines, _flanges):
        yield from rule(layout)


def _lowest_gear(layout: Layout) -> Iterator[Doubt]:
    """Too little torque to start a laden vehicle would let weak parts pass."""
    power, gvm_kg = layout.powertrain, layout.vehicle.gvm_kg
    if power.engine_torque_nm is None or power.low_gear_ratio is None:
        return
    ratio = round(power.low_gear_ratio * power.converter_stall_ratio, 6)
    if ratio < LEAST_STARTING_RATIO:
        message = (
            f"The lowest gear multiplies the engine’s torque only {format_figure(ratio, 2)} times. "
            "That suits an electric drive. For a gearbox, enter its first or crawler gear."
        )
        yield Doubt("lowest-gear", "Lowest gear", message, ratio)
    elif gvm_kg and power.final_drive_ratio and power.tyre_circumference_mm:
        ratio /= min(layout.runs[run].speed_ratio for run in driveline_of(layout).axle_runs)
        wheel_nm = power.engine_torque_nm * ratio * power.final_drive_ratio
        grade = least_demands.grade_percent(wheel_nm, power.tyre_circumference_mm, gvm_kg)
        if grade < LEAST_GRADE_PERCENT:
            message = (
                f"With {format_figure(power.engine_torque_nm, 0, 'N·m')} and this gearing, the "
                "laden vehicle could not climb a slope of more than "
                f"{format_figure(grade, 1, '%', limit=LEAST_GRADE_PERCENT)}. Check the engine’s "
                "torque, its unit and the ratios."
            )
            yield Doubt("engine-torque", "Engine torque", message, grade)


def _top_gear(layout: Layout) -> Iterator[Doubt]:
    ratio = layout.powertrain.top_gear_ratio
    if ratio and ratio > MOST_TOP_GEAR_RATIO:
        message = (
            f"A top gear ratio of {ratio:g} lowers the design speed. That suits an electric "
            "drive. For a gearbox, enter its highest gear alone, without the final drive."
        )
        yield Doubt("top-gear", "Top gear", message, ratio)


def _slowed_runs(layout: Layout) -> Iterator[Doubt]:
    driveline = driveline_of(layout)
    for index, run in enumerate(layout.runs):
        to_axle = driveline.ends_at[index] == "axle"
        if to_axle and driveline.driver(index) is None and run.speed_ratio < 1:
            message = (
                f"“{layout.run_label(index)}” joins the transmission to an axle, yet is entered "
                f"as turning at {run.speed_ratio:g} of the transmission’s speed. That is right "
                "only behind a reduction that the layout does not show."
            )
            yield Doubt(f"speed-ratio:{index + 1}", "Speed ratio", message, run.speed_ratio)


def _splines(layout: Layout) -> Iterator[Doubt]:
    """A spline's diameter sets the engagement and clearance that it needs."""
    for index, run in enumerate(layout.runs):
        for number, shaft in enumerate(run.shafts):
            spline_mm = shaft.spline.diameter_mm if shaft.spline else None
            tube_mm = shaft.outside_diameter_mm
            if spline_mm and round(spline_mm / tube_mm, 6) < LEAST_SPLINE_SHARE:
                spline, tube = (
                    format_figure(mm, 1, "mm", trim=True) for mm in (spline_mm, tube_mm)
                )
                message = (
                    f"{shaft_label(layout, index, number)} has a spline of only {spline} on a "
                    f"tube of {tube}. Check its diameter."
                )
                yield Doubt(f"spline:{index + 1}:{number + 1}", "Spline", message, spline_mm)


def _axle_speeds(layout: Layout) -> Iterator[Doubt]:
    """With one final drive and one tyre, every axle's shaft turns at the same speed."""
    ratios = [layout.runs[run].speed_ratio for run in driveline_of(layout).axle_runs]
    if ratios and min(ratios) < max(ratios) * (1 - GEARING_SHARE):
        message = (
            f"One axle’s run has a speed ratio of {min(ratios):g}, and another’s {max(ratios):g}. "
            "That is right only for axles of different ratios. Enter a drop box’s high range."
        )
        yield Doubt("axle-speeds", "Axles’ speeds", message, min(ratios) / max(ratios))


def _flanges(layout: Layout) -> Iterator[Doubt]:
    """The shafts of a tandem's first axle, a retarder or a drop box are parallel."""
    driveline = driveline_of(layout)
    for index, run in enumerate(layout.runs):
        if (driver := driveline.driver(index)) is None or driveline.ends_at[index] == "pto":
            continue
        input_deg = layout.runs[driver].output_slope_deg
        gap_deg = max(
            round(abs(at(run.input_slope_deg, each) - at(input_deg, each)), 6)
            for each in layout.conditions
        )
        if gap_deg > MOST_TILT_DEG:
            message = (
                f"“{layout.run_label(index)}” leaves its axle or unit at a slope that differs by "
                f"{format_figure(gap_deg, 2, '°', trim=True, limit=MOST_TILT_DEG)} from that of "
                "its input. Only an angle drive is made so: check both slopes."
            )
            yield Doubt(f"flanges:{index + 1}", "Flanges", message, gap_deg)
