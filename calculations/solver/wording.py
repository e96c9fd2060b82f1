"""Settings, windows and conflicts in a workshop's words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from math import ceil, floor

import numpy as np

from calculations.c1.context import RunContext
from calculations.c1.reporting import listed
from calculations.geometry import at
from calculations.layout import Layout, Run
from calculations.solver.adjustments import Adjustment, Array, bearing_position_mm, joint_levers
from calculations.solver.limits import Limits
from calculations.solver.proposals import Window
from calculations.solver.search import Peak
from calculations.solver.units import adjusted_runs
from calculations.solver.windows import passing_ranges
from calculations.units import format_figure

_BINDING_DEG = 0.002


def figure(value: float, places: int = 3) -> str:
    """
    >>> figure(10.0), figure(-1.25)
    ('10', '−1.25')
    """
    return format_figure(value, places, trim=True)


def part_name(context: RunContext, adjustment: Adjustment) -> str:
    if adjustment.is_height:
        return f"centre bearing {adjustment.shaft + 1}"
    if adjustment.kind == "output":
        return "the pinion" if context.run.to_sprung_axle else "the driven unit"
    return "the driving unit"


def of_run(layout: Layout, index: int, text: str) -> str:
    return f"{layout.run_label(index)}: {text}" if len(layout.runs) > 1 else text


def changes(limits: Limits, setting: Array, moved: Run | Mapping[int, Run]) -> Iterator[str]:
    layout = limits.context.layout
    runs = (
        moved
        if isinstance(moved, Mapping)
        else adjusted_runs(layout, limits.adjustments, setting, limits.context.index)
    )
    for adjustment, change in zip(limits.adjustments, setting.tolist(), strict=True):
        if change or adjustment.is_new:
            context = limits.context_of(adjustment)
            text = _change(context, adjustment, change, runs[context.index])
            carried = (_carried(layout, each.run, runs[each.run]) for each in adjustment.carried)
            yield of_run(layout, context.index, " ".join([text, *carried]))


def _change(context: RunContext, adjustment: Adjustment, change: float, moved: Run) -> str:
    name = part_name(context, adjustment)
    if adjustment.is_new:
        condition = context.layout.conditions[0]
        x_mm, z_mm = bearing_position_mm(context.run, adjustment.shaft, condition)
        on_member = any(abs(x_mm - member) < 1 for member in moved.cross_members_x_mm)
        return (
            f"Add {name} {'on the cross-member' if on_member else 'and a cross-member'} at "
            f"x = {figure(x_mm, 0)} mm, with its centre at z = {figure(z_mm + change, 2)} mm."
        )
    if adjustment.is_height:
        return f"{'Lower' if change > 0 else 'Raise'} {name} by {figure(abs(change))} mm."
    text = _tilt(context, adjustment, change, moved)
    if not adjustment.carried:
        return text
    pivot = 0 if adjustment.kind == "input" else len(moved.joints) - 1
    return (
        f"{text} The whole unit turns about joint {context.layout.letter_of(context.index, pivot)}."
    )


def _carried(layout: Layout, index: int, moved: Run) -> str:
    condition = layout.conditions[0]
    was, now = (run.joints[0].position(condition) for run in (layout.runs[index], moved))
    moves = [
        f"{figure(abs(now[axis] - was[axis]), 1)} mm {ways[now[axis] > was[axis]]}"
        for axis, ways in ((2, ("up", "down")), (0, ("forward", "rearward")))
        if abs(now[axis] - was[axis]) >= 0.05
    ]
    return (
        f"Its flange at joint {layout.letter_of(index, 0)} goes with it"
        f"{', ' if moves else ''}{listed(moves) if moves else ''}, to a slope of "
        f"{_slopes(moved.input_slope_deg)}."
    )


def _slopes(slope_deg: float | Mapping[str, float]) -> str:
    if isinstance(slope_deg, Mapping):
        return listed([f"{figure(value)}° {name}" for name, value in slope_deg.items()])
    return f"{figure(slope_deg)}°"


def _tilt(context: RunContext, adjustment: Adjustment, change_deg: float, moved: Run) -> str:
    rearward = next(iter(context.poses.values())).points_rearward
    # More fall to the rear lifts whichever end of a unit faces forward.
    yoke_rises = (change_deg > 0) == (rearward == (adjustment.kind == "output"))
    end = "nose" if adjustment.kind == "output" else "output end"
    new = _slopes(getattr(moved, f"{adjustment.kind}_slope_deg"))
    return (
        f"Tilt {part_name(context, adjustment)} {end} {'up' if yoke_rises else 'down'} by "
        f"{figure(abs(change_deg))}°, to a slope of {new}."
    )


def windows(limits: Limits, setting: Array) -> Iterator[Window]:
    layout = limits.context.layout
    tolerance = layout.tolerance
    ranges = passing_ranges(limits, setting)
    for adjustment, value, (low, high) in zip(limits.adjustments, setting, ranges, strict=True):
        context = limits.context_of(adjustment)
        if adjustment.is_height:
            is_carried = any(
                flange.run == context.index
                for each in limits.adjustments
                for flange in each.carried
            )
            text = _height_window(context, adjustment, low, high, value, is_carried)
            low, high, value = -high, -low, -value
        else:
            text = _slope_window(context, adjustment, low, high, value)
        label = part_name(context, adjustment).removeprefix("the ").capitalize()
        allowed = tolerance.length_mm if adjustment.is_height else tolerance.angle_deg
        yield Window(
            label=of_run(layout, context.index, label),
            low=round(low, 3),
            high=round(high, 3),
            value=float(value) + 0.0,
            unit="mm" if adjustment.is_height else "°",
            narrow=high - low < 2 * allowed,
            text=of_run(layout, context.index, text),
            kind=adjustment.kind,
            run=context.index,
            shaft=adjustment.shaft,
        )


def while_failing(window: Window) -> Window:
    """For a proposal that fails on something else, of which nothing can be said to pass."""
    name, _, span = window.text.rpartition(" passes ")
    return replace(window, text=f"{name} keeps the angles that it affects within limits {span}")


def narrow_warning(context: RunContext, window: Window) -> str:
    tolerance = context.layout.tolerance
    allowed, unit = (
        (tolerance.length_mm, " mm") if window.unit == "mm" else (tolerance.angle_deg, "°")
    )
    return (
        f"{window.label} has a window about {figure(window.high - window.low, 2)}{unit} wide, "
        f"narrower than the measuring tolerance of ±{allowed:g}{unit}. Set it with shims or a "
        "slotted mount, and measure again once it is built."
    )


def _inward(low: float, high: float, value: float, places: int) -> tuple[float, float]:
    """Rounded toward the proposed value, so that both ends pass."""
    scale = 10**places
    return min(ceil(low * scale) / scale, value), max(floor(high * scale) / scale, value)


def _height_window(
    context: RunContext,
    adjustment: Adjustment,
    low: float,
    high: float,
    value: float,
    is_carried: bool,
) -> str:
    run, condition, joint = context.run, context.layout.conditions[0], adjustment.shaft + 1
    name = part_name(context, adjustment).capitalize()
    if adjustment.is_new:
        now_mm = bearing_position_mm(run, adjustment.shaft, condition)[1]
        least, most = _inward(now_mm + low, now_mm + high, now_mm + value, 1)
        return f"{name} passes from z = {figure(least, 2)} to {figure(most, 2)} mm."
    least, most = _inward(low, high, value, 1)
    if most <= 0:
        span = f"raised by {figure(-most)} to {figure(-least)} mm"
    elif least >= 0:
        span = f"lowered by {figure(least)} to {figure(most)} mm"
    else:
        span = f"anywhere from {figure(-least)} mm higher to {figure(most)} mm lower"
    if len(run.shafts) > 2 or is_carried:
        return f"{name} passes {span}."
    # With one bearing, the joint behind it depends on nothing else, and is easier to measure.
    lever, z_mm = joint_levers(run, [adjustment], condition)[0, joint], run.joints[joint].z_mm
    low, high, value = (at(z_mm, condition) + lever * each for each in (low, high, value))
    least, most = _inward(low, high, value, 1)
    letter = context.layout.letter_of(context.index, joint)
    when = f" {condition}" if isinstance(z_mm, Mapping) else ""
    return (
        f"{name} passes {span}, with joint {letter} at z = {figure(least, 2)} to "
        f"{figure(most, 2)} mm{when}."
    )


def _slope_window(
    context: RunContext, adjustment: Adjustment, low: float, high: float, value: float
) -> str:
    condition = context.layout.conditions[0]
    slope = getattr(context.run, f"{adjustment.kind}_slope_deg")
    now = at(slope, condition)
    least, most = _inward(now + low, now + high, now + value, 2)
    when = f" {condition}" if isinstance(slope, Mapping) else ""
    return (
        f"{part_name(context, adjustment).capitalize()} passes at a slope of {figure(least)}° to "
        f"{figure(most)}°{when}."
    )


def conflict(limits: Limits, peak: Peak) -> str:
    """The limits that pull against one another at the best setting, and the ranges used up."""
    if peak.margin_deg >= 0:
        return "What passes is too narrow a range to build."
    slacks = limits.slacks(limits.linkage.shapes(peak.setting[None]))[:, 0]
    binding: dict[str, list[str]] = {}
    for place in np.flatnonzero(slacks <= peak.margin_deg + _BINDING_DEG):
        limit = limits.each[place]
        binding.setdefault(limit.demand, []).extend(filter(None, [limit.condition]))
    every = len(limits.context.layout.conditions)
    demands = [
        f"{demand} ({', '.join(names)})" if 0 < len(names) < every else demand
        for demand, names in binding.items()
    ]
    used_up = [
        f"{part_name(limits.context_of(each), each)}{limits.of_run(limits.context_of(each))} "
        f"(±{each.reach:g}{' mm' if each.is_height else '°'})"
        for each, change in zip(limits.adjustments, peak.setting, strict=True)
        if abs(change) > 0.995 * each.reach
    ]
    opening = "These limits conflict:" if len(demands) > 1 else "No allowed adjustment gives"
    text = f"{opening} {listed(demands)}."
    if used_up:
        return f"{text} The nearest layout uses all the range allowed for {listed(used_up)}."
    return text


def what_else_could_move(context: RunContext) -> str:
    run = context.run
    fixed = [
        words
        for words, is_fixed in (
            ("the bearings' height", len(run.shafts) > 1 and not run.adjustable.bearing_height_mm),
            ("the output slope", not run.output_slope_range_deg),
            ("the input slope", not run.adjustable.input_slope_deg),
        )
        if is_fixed
    ]
    if fixed:
        return f"Allowing {' or '.join(fixed)} to be adjusted may help."
    return "Allow more adjustment, or change where the joints lie along or across the chassis."
