"""A solution for a terminal."""

from collections.abc import Iterator
from textwrap import fill

from calculations.solver.proposals import Proposal, Solution
from calculations.units import format_figure

_WIDTH = 100
_LABEL_WIDTH = 12


def as_plain_text(solution: Solution) -> str:
    if solution.already_passes:
        return _table("Nothing needs to be moved", solution.proposals[0])
    blocks = [
        _table(f"Proposal {number}", proposal)
        for number, proposal in enumerate(solution.proposals, 1)
    ]
    if solution.reason:
        blocks.append(fill(f"No proposal. {solution.reason}", _WIDTH))
    if solution.nearest:
        blocks.append(_table("Nearest layout, which does NOT pass", solution.nearest))
    return "\n\n".join(blocks)


def _table(heading: str, proposal: Proposal) -> str:
    return "\n".join([heading, "-" * len(heading), *_rows(proposal)])


def _rows(proposal: Proposal) -> Iterator[str]:
    margin_deg = proposal.margin_deg
    rows = {
        "Change": proposal.changes,
        "Window": tuple(window.text for window in proposal.windows),
        "Margin": ()
        if margin_deg is None
        else (f"{format_figure(margin_deg, 2, '°')} of joint angle",),
        "Rank": (proposal.rank_reason,) if proposal.rank_reason else (),
        "Warning": proposal.warnings,
        "Remaining": proposal.remaining,
        "Verdict": (proposal.verdict.value,),
    }
    for label, texts in rows.items():
        for text in texts:
            indent = " " * _LABEL_WIDTH
            yield fill(
                text, _WIDTH, initial_indent=label.ljust(_LABEL_WIDTH), subsequent_indent=indent
            )
