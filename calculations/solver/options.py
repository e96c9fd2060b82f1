"""The ways to mend one run, each put through the ordinary check."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from calculations.c1 import check
from calculations.c1.context import RunContext
from calculations.c1.design_speed import design_speed
from calculations.c1.design_torque import design_torque
from calculations.c1.editions import EDITIONS
from calculations.errors import InputError
from calculations.findings import Finding, Result, Status
from calculations.geometry import pose_of
from calculations.layout import Layout, Run, parse_layout
from calculations.solver import wording
from calculations.solver.adjustments import adjusted, adjustments_of
from calculations.solver.limits import Limits
from calculations.solver.new_parts import Rebuild, with_extra_shafts, with_larger_tubes
from calculations.solver.proposals import Window
from calculations.solver.rounding import GRIDS, Choice, best_on_grid, best_single_move, buildable
from calculations.solver.search import Peak, find_peaks

ANGLE_CHECKS = ("joint-angle", "non-uniformity")
LENGTH_CHECKS = ("safe-speed", "shaft-length")

_PIECES_OFFERED = 2
_PIECES_TRIED = 6


@dataclass(frozen=True)
class Option:
    """A whole layout with one run changed, and what the check says of it."""

    layout: Layout
    result: Result
    changes: tuple[str, ...] = ()
    margin_deg: float | None = None
    windows: tuple[Window, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Outcome:
    options: tuple[Option, ...] = ()
    conflict: str | None = None
    nearest: Option | None = None


def faults(result: Result, run_index: int, checks: tuple[str, ...]) -> list[Finding]:
    return [
        finding
        for finding in result.with_status(Status.FAIL, Status.CAUTION)
        if finding.run_index == run_index and finding.check in checks
    ]


def context_of(layout: Layout, index: int) -> RunContext:
    edition, run = EDITIONS[layout.edition], layout.runs[index]
    duty = edition.duty(layout.vehicle.kind, layout.vehicle.gvm_kg)
    speed, torque = design_speed(layout, edition, duty), design_torque(layout)
    poses = {condition: pose_of(run, condition) for condition in layout.conditions}
    return RunContext(layout, edition, duty, speed, torque, index, run, poses)


def with_runs(layout: Layout, runs: dict[int, Run]) -> Option:
    """Raises `InputError` if a change has made the layout impossible."""
    every = tuple(runs.get(index, run) for index, run in enumerate(layout.runs))
    changed = parse_layout(layout.model_copy(update={"runs": every}).to_json())
    return Option(changed, check(changed, advice=False))


def mend_run(start: Option, index: int) -> Outcome:
    """Adjustments first; new parts as well where a shaft stays too long or too fast."""
    outcome = _adjust(start, index, frozenset(), offered=_PIECES_OFFERED)
    left = faults((outcome.options or (start,))[0].result, index, LENGTH_CHECKS)
    if not left:
        return outcome
    context = context_of(start.layout, index)
    troubled = {each.index for each in left if each.index is not None}
    too_fast = {
        each.index for each in left if each.check == "safe-speed" and each.index is not None
    }
    tubes = with_larger_tubes(context, too_fast)
    rebuilt = [
        option
        for rebuilds in ([tubes] if tubes else [], with_extra_shafts(context, troubled))
        for option in islice(
            (each for rebuild in rebuilds for each in _rebuild(start, index, rebuild, left)), 1
        )
    ]
    options = [*rebuilt, *(each for each in outcome.options if each.changes or not rebuilt)]
    options.sort(
        key=lambda each: _gravity(faults(each.result, index, ANGLE_CHECKS + LENGTH_CHECKS))
    )
    return Outcome(tuple(options)) if options else outcome


def _gravity(findings: list[Finding]) -> tuple[int, int]:
    return sum(each.status is Status.FAIL for each in findings), len(findings)


def _rebuild(start: Option, index: int, rebuild: Rebuild, left: list[Finding]) -> Iterator[Option]:
    try:
        built = with_runs(start.layout, {index: rebuild.run})
    except InputError:
        return
    for option in _adjust(built, index, rebuild.new_bearings, offered=1).options[:1]:
        if _gravity(faults(option.result, index, LENGTH_CHECKS)) < _gravity(left):
            yield replace(
                option,
                changes=rebuild.changes + option.changes,
                warnings=rebuild.warnings + option.warnings,
            )


def _adjust(start: Option, index: int, new_bearings: frozenset[int], *, offered: int) -> Outcome:
    adjustments = adjustments_of(start.layout.runs[index], new_bearings)
    at_fault = faults(start.result, index, ANGLE_CHECKS + LENGTH_CHECKS)
    if not adjustments or not (at_fault or new_bearings):
        return Outcome((start,))
    context = context_of(start.layout, index)
    limits = Limits(context, adjustments)
    if limits.shortens:
        if options := _passing(start, limits, find_peaks(limits), offered):
            return Outcome(options)
        limits = Limits(context, adjustments, shorten=False)
    if not (new_bearings or _within_reach(limits, start.result)):
        return Outcome((start,))
    peaks = find_peaks(limits)
    if options := _passing(start, limits, peaks, offered):
        return Outcome(options)
    nearest = _option(start, limits, best_on_grid(limits, peaks[0].setting, GRIDS[0]))
    return Outcome((), wording.conflict(limits, peaks[0]), nearest)


def _within_reach(limits: Limits, result: Result) -> list[Finding]:
    index, movable = limits.context.index, limits.linkage.movable_joints
    angles, speeds = faults(result, index, ANGLE_CHECKS), faults(result, index, ("safe-speed",))
    return [
        *(each for each in angles if each.part != "joint" or each.index in movable),
        *(each for each in speeds if each.index in limits.slowed_by_angle),
    ]


def _passing(start: Option, limits: Limits, peaks: list[Peak], offered: int) -> tuple[Option, ...]:
    found: dict[int, tuple[Choice, Option]] = {}
    for peak in peaks[:_PIECES_TRIED]:
        widest = max((choice.margin_deg for choice, _ in found.values()), default=0.0)
        if peak.margin_deg < (widest if len(found) >= offered else 0):
            break
        for choice in buildable(limits, peak):
            if choice.piece in found and found[choice.piece][0].margin_deg >= choice.margin_deg:
                break
            if option := _confirmed(start, limits, choice):
                found[choice.piece] = (choice, option)
                break
    best = sorted(found.values(), key=lambda each: -each[0].margin_deg)[:offered]
    if offered > 1 and best and all(np.count_nonzero(each.setting) > 1 for each, _ in best):
        simple = best_single_move(limits)
        if simple.margin_deg >= 0 and (option := _confirmed(start, limits, simple)):
            best = sorted([*best, (simple, option)], key=lambda each: -each[0].margin_deg)
    return tuple(_with_windows(option, limits, choice) for choice, option in best)


def _option(start: Option, limits: Limits, choice: Choice) -> Option | None:
    context = limits.context
    run = adjusted(context.run, limits.adjustments, choice.setting, context.layout.conditions[0])
    try:
        option = with_runs(start.layout, {context.index: run})
    except InputError:
        return None
    changes = tuple(wording.changes(limits, choice.setting, run))
    return replace(option, changes=changes, margin_deg=choice.margin_deg)


def _confirmed(start: Option, limits: Limits, choice: Choice) -> Option | None:
    """The check must find nothing left within reach, and nothing newly at fault."""
    option = _option(start, limits, choice)
    if option is None or _within_reach(limits, option.result):
        return None
    before, after = (
        {(each.key, each.status) for each in result.with_status(Status.FAIL, Status.CAUTION)}
        for result in (start.result, option.result)
    )
    eased = {(key, Status.CAUTION) for key, _ in before}
    return option if after <= before | eased else None


def _with_windows(option: Option, limits: Limits, choice: Choice) -> Option:
    windows = tuple(wording.windows(limits, choice.setting))
    warnings = (wording.narrow_warning(limits.context, each) for each in windows if each.narrow)
    return replace(option, windows=windows, warnings=tuple(warnings))
