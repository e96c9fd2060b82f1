"""From each group of runs' options to proposals for the whole layout."""

from collections.abc import Sequence
from dataclasses import replace

from calculations.c1 import check
from calculations.findings import Finding, Status, Verdict
from calculations.layout import Layout
from calculations.solver.options import (
    ANGLE_CHECKS,
    LENGTH_CHECKS,
    Option,
    Runs,
    context_of,
    faults,
    mend_runs,
    with_runs,
)
from calculations.solver.proposals import Proposal, Solution
from calculations.solver.ranking import rank_reason
from calculations.solver.units import tied_runs
from calculations.solver.wording import of_run, what_else_could_move, while_failing

MAX_PROPOSALS = 3


def solve(layout: Layout) -> Solution:
    """Propose changes that clear every finding that moving or replacing parts can affect."""
    start = Option(layout, check(layout, advice=False))
    groups = _groups(start)
    outcomes = [mend_runs(start, runs) for runs in groups]
    if not all(outcome.options for outcome in outcomes):
        reason = " ".join(
            _conflict(layout, runs, each.conflict or "")
            for runs, each in zip(groups, outcomes, strict=True)
            if not each.options
        )
        closest = [each.options[0] if each.options else each.nearest or start for each in outcomes]
        return Solution(reason=reason, nearest=_proposal(_together(start, groups, closest)))
    wholes = [
        _together(
            start, groups, [o.options[rank if rank < len(o.options) else 0] for o in outcomes]
        )
        for rank in range(min(max(len(each.options) for each in outcomes), MAX_PROPOSALS))
    ]
    if wholes[0].changes:
        return Solution(proposals=_ranked(wholes))
    if reasons := [text for at in range(len(layout.runs)) if (text := _out_of_reach(start, at))]:
        return Solution(reason=" ".join(reasons))
    return Solution(proposals=(_proposal(start),), already_passes=True)


def _groups(start: Option) -> list[Runs]:
    """An extra shaft changes the letters of every joint behind it, so then all go together."""
    groups = tied_runs(start.layout)
    angles, lengths = (
        {runs for runs in groups for at in runs if faults(start.result, at, checks)}
        for checks in (ANGLE_CHECKS, LENGTH_CHECKS)
    )
    if lengths and len(at_fault := angles | lengths) > 1:
        return [tuple(sorted(at for runs in at_fault for at in runs))]
    return groups


def _conflict(layout: Layout, runs: Runs, conflict: str) -> str:
    text = f"{conflict} {what_else_could_move(context_of(layout, runs[0]))}"
    return of_run(layout, runs[0], text) if len(runs) == 1 else text


def _together(start: Option, groups: Sequence[Runs], options: Sequence[Option]) -> Option:
    """One option for each group, put together and checked as a whole."""
    changed = {runs: each for runs, each in zip(groups, options, strict=True) if each.changes}
    if len(changed) < 2:
        return next(iter(changed.values()), start)
    runs = {at: each.layout.runs[at] for group, each in changed.items() for at in group}
    parts = changed.values()
    return replace(
        with_runs(start.layout, runs),
        changes=tuple(text for each in parts for text in each.changes),
        margin_deg=min((e.margin_deg for e in parts if e.margin_deg is not None), default=None),
        windows=tuple(window for each in parts for window in each.windows),
        warnings=tuple(text for each in parts for text in each.warnings),
        parts=sum(each.parts for each in parts),
    )


def _ranked(options: list[Option]) -> tuple[Proposal, ...]:
    options = sorted(options, key=lambda each: each.merit.order)
    merits = [each.merit for each in options]
    return tuple(
        _proposal(option, rank_reason(merits[at], ahead, merits[:at] + merits[at + 1 :]))
        for at, (option, ahead) in enumerate(zip(options, [None, *merits], strict=False))
    )


def _proposal(option: Option, reason: str = "") -> Proposal:
    fails = option.result.verdict is Verdict.FAIL
    return Proposal(
        changes=option.changes,
        layout=option.layout,
        verdict=option.result.verdict,
        margin_deg=option.margin_deg,
        windows=tuple(map(while_failing, option.windows)) if fails else option.windows,
        warnings=option.warnings,
        remaining=tuple(
            _stated(finding)
            for status in (Status.FAIL, Status.MISSING, Status.CAUTION)
            for finding in option.result.with_status(status)
        ),
        parts_moved=option.parts,
        rank_reason=reason,
    )


def _out_of_reach(start: Option, index: int) -> str:
    """Why a run's faults stand although no limits conflict: nothing allowed bears on them."""
    sentences = []
    if angles := faults(start.result, index, ANGLE_CHECKS):
        sentences += [
            "Nothing that may be adjusted affects this.",
            *map(_stated, angles),
            what_else_could_move(context_of(start.layout, index)),
        ]
    if lengths := faults(start.result, index, LENGTH_CHECKS):
        sentences += [
            *map(_stated, lengths),
            "No larger tube or extra shaft was found that mends this and keeps the joint angles "
            "within their limits.",
        ]
    return " ".join(sentences)


def _stated(finding: Finding) -> str:
    return f"{finding.where}: {finding.message}" if finding.where else finding.message
