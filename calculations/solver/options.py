"""The ways to mend a run and those tied to it, each put through the ordinary check."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from calculations.c1 import check
from calculations.c1.checking import run_contexts
from calculations.c1.context import RunContext
from calculations.errors import InputError
from calculations.findings import Finding, Result, Status
from calculations.layout import Layout, Run, parse_layout
from calculations.solver import wording
from calculations.solver.adjustments import Adjustment
from calculations.solver.limits import Limits
from calculations.solver.new_parts import Rebuild, with_extra_shafts, with_larger_tubes
from calculations.solver.proposals import Window
from calculations.solver.ranking import Merit
from calculations.solver.rounding import GRIDS, Choice, best_on_grid, best_single_move, buildable
from calculations.solver.search import Peak, find_peaks, find_peaks_moving
from calculations.solver.units import adjusted_runs, adjustments_among, tied_runs

ANGLE_CHECKS = ("joint-angle", "non-uniformity", "total-non-uniformity", "inertia")
LENGTH_CHECKS = ("safe-speed", "shaft-length")

Runs = tuple[int, ...]

_OBJECTIONS = (Status.FAIL, Status.MISSING, Status.CAUTION)
_PIECES_OFFERED = 2
_PIECES_TRIED = 6


@dataclass(frozen=True)
class Option:
    """A whole layout with some runs changed, and what the check says of it."""

    layout: Layout
    result: Result
    changes: tuple[str, ...] = ()
    margin_deg: float | None = None
    windows: tuple[Window, ...] = ()
    warnings: tuple[str, ...] = ()
    parts: int = 0

    @property
    def merit(self) -> Merit:
        left = _faults_among(
            self.result, range(len(self.layout.runs)), ANGLE_CHECKS + LENGTH_CHECKS
        )
        return Merit(_gravity(left), self.parts, self.margin_deg, self.layout.tolerance.angle_deg)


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
    return run_contexts(layout)[index]


def with_runs(layout: Layout, runs: dict[int, Run]) -> Option:
    """Raises `InputError` if a change has made the layout impossible."""
    every = tuple(runs.get(index, run) for index, run in enumerate(layout.runs))
    changed = parse_layout(layout.model_copy(update={"runs": every}).to_json())
    return Option(changed, check(changed, advice=False))


def mend_run(start: Option, index: int) -> Outcome:
    return mend_runs(start, next(runs for runs in tied_runs(start.layout) if index in runs))


def mend_runs(start: Option, runs: Runs) -> Outcome:
    """Adjustments first; new parts as well where a shaft stays too long or too fast."""
    outcome = _adjust(start, runs, {}, offered=_PIECES_OFFERED)
    left = _faults_among((outcome.options or (start,))[0].result, runs, LENGTH_CHECKS)
    if not left:
        return outcome
    rebuilt = [
        option
        for ways in _ways_to_rebuild(start.layout, left)
        for option in islice((o for way in ways for o in _rebuild(start, runs, way, left)), 1)
    ]
    options = [*rebuilt, *(each for each in outcome.options if each.changes or not rebuilt)]
    return Outcome(_best_first(options)) if options else outcome


def limits_of(layout: Layout, runs: Runs, adjustments: list[Adjustment], shorten: bool) -> Limits:
    first, *others = (each for each in run_contexts(layout) if each.index in runs)
    return Limits(first, adjustments, shorten=shorten, others=others)


def _faults_among(result: Result, runs: Iterable[int], checks: tuple[str, ...]) -> list[Finding]:
    return [finding for index in runs for finding in faults(result, index, checks)]


def _gravity(findings: list[Finding]) -> tuple[int, int]:
    return sum(each.status is Status.FAIL for each in findings), len(findings)


def _best_first(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple(sorted(options, key=lambda option: option.merit.order))


def _ways_to_rebuild(layout: Layout, left: list[Finding]) -> Iterator[list[dict[int, Rebuild]]]:
    """With larger tubes, then with extra shafts. A run that one cannot mend takes the other."""
    tubes, divisions = {}, {}
    for index in sorted({each.run_index or 0 for each in left}):
        own = [each for each in left if each.run_index == index]
        troubled = {each.index for each in own if each.index is not None}
        too_fast = {e.index for e in own if e.check == "safe-speed" and e.index is not None}
        context = context_of(layout, index)
        if larger := with_larger_tubes(context, too_fast):
            tubes[index] = [larger]
        if divided := list(with_extra_shafts(context, troubled)):
            divisions[index] = divided
    for preferred, otherwise in ((tubes, divisions), (divisions, tubes)):
        ways = otherwise | preferred
        if preferred:
            yield [
                {index: each[min(attempt, len(each) - 1)] for index, each in ways.items()}
                for attempt in range(max(map(len, ways.values())))
            ]


def _rebuild(
    start: Option, runs: Runs, way: Mapping[int, Rebuild], left: list[Finding]
) -> Iterator[Option]:
    try:
        built = with_runs(start.layout, {index: each.run for index, each in way.items()})
    except InputError:
        return
    new_bearings = {index: each.new_bearings for index, each in way.items() if each.new_bearings}
    for option in _adjust(built, runs, new_bearings, offered=1).options[:1]:
        if _gravity(_faults_among(option.result, runs, LENGTH_CHECKS)) < _gravity(left):
            made = [
                wording.of_run(start.layout, index, text)
                for index in sorted(way)
                for text in way[index].changes
            ]
            warnings = dict.fromkeys(text for each in way.values() for text in each.warnings)
            yield replace(
                option,
                changes=(*made, *option.changes),
                warnings=(*warnings, *option.warnings),
                # A new bearing is counted among the adjustments, and brings one more shaft.
                parts=option.parts + len(made) + sum(map(len, new_bearings.values())),
            )


def _adjust(
    start: Option, runs: Runs, new_bearings: Mapping[int, frozenset[int]], *, offered: int
) -> Outcome:
    at_fault = _faults_among(start.result, runs, ANGLE_CHECKS + LENGTH_CHECKS)
    if not (at_fault or new_bearings):
        return Outcome((start,))
    adjustments = adjustments_among(start.layout, runs, new_bearings)
    if not adjustments:
        return Outcome((start,))
    limits = limits_of(start.layout, runs, adjustments, shorten=True)
    if limits.shortens:
        if options := _passing(start, limits, find_peaks(limits), offered):
            return Outcome(options)
        limits = limits_of(start.layout, runs, adjustments, shorten=False)
    if not (new_bearings or _within_reach(limits, start.result)):
        return Outcome((start,))
    peaks = find_peaks(limits)
    if options := _passing(start, limits, peaks, offered):
        return Outcome(options)
    nearest = _option(start, limits, best_on_grid(limits, peaks[0].setting, GRIDS[0]))
    return Outcome((), wording.conflict(limits, peaks[0]), nearest)


def _within_reach(limits: Limits, result: Result) -> list[Finding]:
    found = []
    for run in limits.runs:
        index, movable = run.context.index, run.linkage.movable_joints
        angles, speeds = faults(result, index, ANGLE_CHECKS), faults(result, index, ("safe-speed",))
        found += [
            *(
                each
                for each in angles
                if movable and (each.part != "joint" or each.index in movable)
            ),
            *(each for each in speeds if each.index in run.slowed_by_angle),
        ]
    return found


def _passing(start: Option, limits: Limits, peaks: list[Peak], offered: int) -> tuple[Option, ...]:
    """The widest in each of the best pieces, and the one that moves the fewest parts."""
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
    if best:
        simpler = (
            (choice, option)
            for choice in _simpler(limits, [choice for choice, _ in best], peaks[0].margin_deg)
            if (option := _confirmed(start, limits, choice))
        )
        best += islice(simpler, 1)
    best.sort(key=lambda each: each[1].merit.order)
    kept = best if offered > 1 else best[:1]
    return tuple(_with_windows(option, limits, choice) for choice, option in kept)


def _simpler(limits: Limits, found: list[Choice], widest_deg: float) -> Iterator[Choice]:
    """Fewest parts first, those that cover the tolerance; failing that, one part that passes."""
    tolerance_deg = limits.context.layout.tolerance.angle_deg
    is_old = np.array([not each.is_new for each in limits.adjustments])
    moved = [np.count_nonzero(each.setting[is_old]) for each in found]
    covering = [n for n, each in zip(moved, found, strict=True) if each.margin_deg >= tolerance_deg]
    single = best_single_move(limits) if is_old.all() and len(is_old) > 1 else None
    if single and any((single.setting == each.setting).all() for each in found):
        single = None
    if single and single.margin_deg >= tolerance_deg:
        yield single
    if widest_deg >= tolerance_deg:
        for parts in range(2 if is_old.all() else 0, min(covering, default=int(is_old.sum()))):
            peak = find_peaks_moving(limits, parts)[0]
            if peak.margin_deg >= tolerance_deg:
                rounded = islice(buildable(limits, peak, same_parts=True), 2)
                yield from (each for each in rounded if each.margin_deg >= tolerance_deg)
    if single and single.margin_deg >= 0 and min(moved) > 1:
        yield single


def _option(start: Option, limits: Limits, choice: Choice) -> Option | None:
    runs = adjusted_runs(start.layout, limits.adjustments, choice.setting, limits.context.index)
    try:
        option = with_runs(start.layout, runs)
    except InputError:
        return None
    changes = tuple(wording.changes(limits, choice.setting, runs))
    return replace(option, changes=changes, margin_deg=choice.margin_deg, parts=len(changes))


def _confirmed(start: Option, limits: Limits, choice: Choice) -> Option | None:
    """The check must find nothing left within reach, and nothing newly at fault."""
    option = _option(start, limits, choice)
    if option is None or _within_reach(limits, option.result):
        return None
    before, after = (
        {(each.key, each.status) for each in result.with_status(*_OBJECTIONS)}
        for result in (start.result, option.result)
    )
    eased = {(key, Status.CAUTION) for key, _ in before}
    return option if after <= before | eased else None


def _with_windows(option: Option, limits: Limits, choice: Choice) -> Option:
    windows = tuple(wording.windows(limits, choice.setting))
    warnings = (wording.narrow_warning(limits.context, each) for each in windows if each.narrow)
    return replace(option, windows=windows, warnings=tuple(warnings))
