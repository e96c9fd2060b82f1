"""From each run's options to proposals for the whole layout."""

from collections.abc import Sequence
from dataclasses import replace

from calculations.c1 import check
from calculations.findings import Finding, Status
from calculations.layout import Layout
from calculations.solver.options import (
    ANGLE_CHECKS,
    LENGTH_CHECKS,
    Option,
    context_of,
    faults,
    mend_run,
    with_runs,
)
from calculations.solver.proposals import Proposal, Solution
from calculations.solver.wording import what_else_could_move

MAX_PROPOSALS = 3


def solve(layout: Layout) -> Solution:
    """Propose changes that clear every finding that moving or replacing parts can affect."""
    start = Option(layout, check(layout, advice=False))
    outcomes = [mend_run(start, index) for index in range(len(layout.runs))]
    if not all(outcome.options for outcome in outcomes):
        reason = " ".join(
            _of_run(
                layout, index, f"{each.conflict} {what_else_could_move(context_of(layout, index))}"
            )
            for index, each in enumerate(outcomes)
            if not each.options
        )
        closest = [each.options[0] if each.options else each.nearest or start for each in outcomes]
        nearest = _proposal(start, closest)
        return Solution(reason=reason, nearest=nearest)
    number = min(max(len(outcome.options) for outcome in outcomes), MAX_PROPOSALS)
    proposals = tuple(
        _proposal(
            start, [each.options[rank if rank < len(each.options) else 0] for each in outcomes]
        )
        for rank in range(number)
    )
    if proposals[0].changes:
        return Solution(proposals=proposals)
    if reasons := [text for index in range(len(outcomes)) if (text := _out_of_reach(start, index))]:
        return Solution(reason=" ".join(reasons))
    return Solution(proposals=proposals, already_passes=True)


def _proposal(start: Option, options: Sequence[Option]) -> Proposal:
    """One option for each run, put together and checked as a whole."""
    layout = start.layout
    changed = {index: option for index, option in enumerate(options) if option.changes}
    if len(changed) > 1:
        whole = with_runs(layout, {at: option.layout.runs[at] for at, option in changed.items()})
    else:
        whole = next(iter(changed.values()), start)
    margins = [each.margin_deg for each in changed.values() if each.margin_deg is not None]
    return Proposal(
        changes=tuple(
            _of_run(layout, at, text) for at, each in changed.items() for text in each.changes
        ),
        layout=whole.layout,
        verdict=whole.result.verdict,
        margin_deg=min(margins, default=None),
        windows=tuple(
            replace(
                window,
                label=_of_run(layout, at, window.label),
                text=_of_run(layout, at, window.text),
            )
            for at, each in changed.items()
            for window in each.windows
        ),
        warnings=tuple(
            _of_run(layout, at, text) for at, each in changed.items() for text in each.warnings
        ),
        remaining=tuple(
            _stated(finding)
            for status in (Status.FAIL, Status.MISSING, Status.CAUTION)
            for finding in whole.result.with_status(status)
        ),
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


def _of_run(layout: Layout, index: int, text: str) -> str:
    return f"{layout.run_label(index)}: {text}" if len(layout.runs) > 1 else text
