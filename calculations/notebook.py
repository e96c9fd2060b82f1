"""Layouts, results, solutions and reports as HTML, for a notebook to show."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from calculations.analysis_report import Report
from calculations.c1 import check
from calculations.drawings.svg import WIDE
from calculations.drawings.views import side_view
from calculations.findings import Result
from calculations.layout import Layout

if TYPE_CHECKING:
    from calculations.solver import Proposal, Solution

_HEADINGS = ("Status", "Check", "Where", "Value", "Limit", "Margin", "To resolve")


def as_html(shown: "Layout | Result | Report | Solution | Proposal") -> str:
    if isinstance(shown, Layout):
        return _drawing(side_view(shown, None))
    if isinstance(shown, Result):
        return _result(shown)
    if isinstance(shown, Report):
        return _report(shown)
    from calculations.solver import Solution  # Only now, as it loads numpy.

    return _solution(shown) if isinstance(shown, Solution) else _proposals([shown])


def _result(result: Result) -> str:
    """A result that was rebuilt from JSON has no layout, and so no drawing."""
    rows = [
        (
            each.status.upper() if each.needs_attention else each.status,
            each.title,
            each.where,
            each.value_text,
            each.limit_text,
            each.margin_text,
            f"{each.message} {each.remedy}" if each.needs_attention else "",
        )
        for each in result.code_findings
    ]
    drawing = _drawing(side_view(result.layout, result)) if result.layout else ""
    return _heading(f"Verdict: {result.verdict}") + drawing + _table(_HEADINGS, rows)


def _solution(solution: "Solution") -> str:
    if not solution.proposals:
        return _paragraphs([solution.reason or ""])
    return _proposals(solution.proposals)


def _proposals(proposals: Sequence["Proposal"]) -> str:
    """The first is drawn."""
    rows = [
        (
            str(number),
            " ".join(each.changes) or "No change.",
            each.verdict,
            " ".join((*each.remaining, *each.warnings)),
        )
        for number, each in enumerate(proposals, start=1)
    ]
    best = proposals[0].layout
    table = _table(("Proposal", "Changes", "Verdict", "Take note"), rows)
    return table + _heading("Proposal 1") + _drawing(side_view(best, check(best, advice=False)))


def _report(report: Report) -> str:
    warnings = [f"Warning: {warning}" for warning in report.warnings]
    return "".join(
        [
            _paragraphs([report.summary, *warnings]),
            *(_heading(each.title) + _table(each.columns, each.rows) for each in report.tables),
            *(_heading(each.title) + _drawing(each.draw(WIDE)) for each in report.figures),
            _paragraphs(report.notes),
        ]
    )


def _heading(text: str) -> str:
    return f"<p><strong>{escape(text)}</strong></p>"


def _paragraphs(texts: Iterable[str]) -> str:
    return "".join(f"<p>{escape(text)}</p>" for text in texts)


def _drawing(svg: str) -> str:
    # The drawings are inked for paper, and a notebook's theme may be dark.
    return f'<div style="background: white; max-width: {WIDE:g}px">{svg}</div>'


def _style(cell: str) -> str:
    """A short cell stays on one line, so that a figure keeps its unit."""
    return "text-align: left" + ("; white-space: nowrap" if len(cell) < 20 else "")


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str], tag: str) -> str:
        each = (f'<{tag} style="{_style(cell)}">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(each)}</tr>"

    body = "".join(line(row, "td") for row in rows)
    return f"<table><thead>{line(headings, 'th')}</thead><tbody>{body}</tbody></table>"
