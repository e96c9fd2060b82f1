"""A result as tables for a terminal."""

from collections import Counter
from collections.abc import Iterator, Sequence
from textwrap import fill

from calculations.c1.editions import EDITIONS
from calculations.findings import Finding, Result, Status

_WIDTH = 100
_HEADINGS = ("Status", "Check", "Where", "Value", "Limit", "Margin")
_ENDS = {"axle": "an axle", "unit": "a retarder or gearbox", "pto": "a power take-off"}
_WORST_FIRST = (Status.FAIL, Status.MISSING, Status.CAUTION, Status.PASS)


def as_plain_text(result: Result, *, working: bool = False) -> str:
    """The verdict comes last, where a terminal leaves it in view."""
    problems = [each for status in _WORST_FIRST[:-1] for each in result.with_status(status)]
    concerns = [note for note in result.advice if note.needs_attention]
    counts = Counter(finding.status for finding in result.findings)
    tally = ", ".join(f"{counts[status]} {status}" for status in _WORST_FIRST if counts[status])
    sections = {
        "Driveline": _connections(result),
        EDITIONS[result.edition].title: _table(result.code_findings),
        "Advice (no effect on the verdict)": _table(result.advice),
        "Working": _working(result.findings if working else ()),
        "Relies on the manufacturer": _reliances(result.reliances),
        "Advice worth reading": _explained(concerns),
        "To resolve": _explained(problems),
    }
    blocks = [
        f"{heading}\n{'-' * len(heading)}\n{body}"
        for heading, lines in sections.items()
        if (body := "\n".join(lines))
    ]
    return "\n\n".join([*blocks, f"Verdict: {result.verdict} ({tally})"])


def _connections(result: Result) -> Iterator[str]:
    """As given or inferred. An inference can be wrong, so it is shown."""
    for run in result.runs:
        if run.driven_by is not None and run.ends_at is not None:
            driver = f"the end of run {run.driven_by}" if run.driven_by else "the transmission"
            yield f"{' '.join(run.name.split())}: from {driver} to {_ENDS[run.ends_at]}"


def _reliances(findings: Sequence[Finding]) -> Iterator[str]:
    return (f"{each.title} · {_where(each)}: {each.reliance}" for each in findings)


def _table(findings: Sequence[Finding]) -> Iterator[str]:
    rows = [
        (
            _status(each),
            each.title,
            _where(each),
            each.value_text,
            each.limit_text,
            each.margin_text,
        )
        for each in findings
        if each.check != "tolerance"
    ]
    if not rows:
        return
    widths = [max(map(len, column)) for column in zip(_HEADINGS, *rows, strict=True)]
    for row in (_HEADINGS, *rows):
        cells = zip(row, "<<<>>>", widths, strict=True)
        yield "  ".join(f"{cell:{side}{width}}" for cell, side, width in cells).rstrip()


def _status(finding: Finding) -> str:
    return finding.status.upper() if finding.needs_attention else finding.status


def _where(finding: Finding) -> str:
    return " ".join(finding.where.split())


def _heading(finding: Finding) -> str:
    return f"{_status(finding)}  {finding.title} · {_where(finding)}"


def _indented(text: str) -> str:
    return fill(text, _WIDTH, initial_indent="    ", subsequent_indent="    ")


def _explained(findings: Sequence[Finding]) -> Iterator[str]:
    for finding in findings:
        yield _heading(finding)
        yield _indented(finding.message)
        yield _indented(f"Remedy: {finding.remedy}")


def _working(findings: Sequence[Finding]) -> Iterator[str]:
    for finding in findings:
        yield f"{_heading(finding)} ({finding.clause})"
        yield from (_indented(str(step)) for step in finding.working)
