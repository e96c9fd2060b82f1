"""A result's findings as the report's tables show them. It knows no check by name."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import NamedTuple

from calculations.findings import Finding, Result, Status
from certification.documents.wording import parts_listed, uncapitalised

_TOLERANCE = "tolerance"
_WORST_FIRST = (Status.FAIL, Status.MISSING, Status.CAUTION, Status.NOTE, Status.PASS)


class Row(NamedTuple):
    """One or more findings with the same figures. `words` stands in where there are none."""

    title: str
    where: str
    status: str
    value: str
    limit: str
    margin: str
    could_be: str
    words: str


def by_title(findings: Iterable[Finding]) -> dict[str, list[Finding]]:
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.title, []).append(finding)
    return groups


def governing(findings: Iterable[Finding]) -> Finding:
    """The one with the worst status, then with the least margin as a share of its limit."""

    def badness(finding: Finding) -> tuple[int, float, float]:
        share = inf if finding.margin is None else finding.margin / (abs(finding.limit or 0) or 1)
        return _WORST_FIRST.index(finding.status), share, -abs(finding.value or 0)

    return min(findings, key=badness)


def summary(result: Result) -> list[Row]:
    """A line for each check. One with a limit on either side gets a line for each side."""
    lines = []
    for findings in by_title(result.code_findings).values():
        sides: dict[str, list[Finding]] = {}
        for finding in findings:
            sides.setdefault(_side(finding), []).append(finding)
        worst = {side: governing(sides[side]) for side in sorted(sides)}
        if len(worst) > 1 and "" in worst and _adds_nothing(worst[""]):
            del worst[""]
        for finding in worst.values():
            row = _row(result, [finding])
            # Words such as "The shaft has a guard" would not say that the others pass too.
            if row.words and len(findings) > 1 and all(f.status is Status.PASS for f in findings):
                row = row._replace(words=f"{row.words} (All {len(findings)} pass.)")
            lines.append(row)
    return lines


def _adds_nothing(finding: Finding) -> bool:
    return finding.status is Status.PASS and finding.margin is None


def rows(result: Result, findings: Iterable[Finding]) -> list[Row]:
    """Findings of one run that differ only in their place share a row."""
    alike: dict[tuple[object, ...], list[Finding]] = {}
    for finding in findings:
        figures = _row(result, [finding], needs_limit=True)._replace(where="")
        alike.setdefault((finding.run_index, figures), []).append(finding)
    return [_row(result, each, needs_limit=True) for each in alike.values()]


def _row(result: Result, findings: Sequence[Finding], *, needs_limit: bool = False) -> Row:
    """With `needs_limit`, a finding that passes against none says in words why it does."""
    first = findings[0]
    # Nothing against a limit of nothing, as for yokes in phase, is better said than counted.
    has_figures = bool(first.value_text) and (first.value, first.limit) != (0, 0)
    has_figures &= bool(first.limit_text) or not needs_limit
    figures = (first.value_text, f"{_side(first)} {first.limit_text}".strip(), first.margin_text)
    value, limit, margin = figures if has_figures else ("", "", "")
    return Row(
        title=first.title,
        where=places(result, findings),
        status=first.status.value,
        value=value,
        limit=limit,
        margin=margin,
        could_be=_could_be(result, first),
        words="" if has_figures else first.message,
    )


def advice(result: Result) -> list[Finding]:
    """What needs attention, apart from tolerance, which has its column."""
    return [each for each in result.advice if each.needs_attention and each.check != _TOLERANCE]


def places(result: Result, findings: Sequence[Finding]) -> str:
    """Where findings are, with each run by its number and nothing said twice."""
    runs: dict[int | None, list[Finding]] = {}
    for finding in findings:
        runs.setdefault(finding.run_index, []).append(finding)
    return "; ".join(_places_in_run(result, each) for each in runs.values())


def _places_in_run(result: Result, findings: Sequence[Finding]) -> str:
    first, run = findings[0], ""
    conditions: dict[str, list[str]] = {}
    for finding in findings:
        part = finding.where
        if len(result.runs) > 1 and first.run and part.startswith(first.run):
            run, part = f"Run {(first.run_index or 0) + 1}", part[len(first.run) :]
        if finding.condition and part.endswith(suffix := f", {finding.condition}"):
            conditions.setdefault(part.removesuffix(suffix), []).append(finding.condition)
        else:
            conditions.setdefault(part, [])
    every = list(result.runs[0].conditions)
    alike: dict[tuple[str, ...], list[str]] = {}
    for part, names in conditions.items():
        loads = ("all loads",) if names == every else tuple(names)
        alike.setdefault(loads, []).append(uncapitalised(part.lstrip(":, ")))
    texts = [", ".join(filter(None, (parts_listed(alike[loads]), *loads))) for loads in alike]
    text = ", ".join(filter(None, (run, "; ".join(texts))))
    return text[:1].upper() + text[1:]


def _side(finding: Finding) -> str:
    """Whether the limit is a greatest or a least value, as far as the margin shows it."""
    if finding.value is None or finding.limit is None or finding.margin is None:
        return ""
    if not finding.limit_text[:1].strip("−").isdigit() and finding.limit >= 0:
        return ""  # It is already in words, such as "over 4500 kg".
    agreement = finding.margin * (finding.limit - finding.value)
    return "≤" if agreement > 0 else "≥" if agreement < 0 else ""


def _could_be(result: Result, finding: Finding) -> str:
    """The range within the measuring tolerance, where that could change the status."""
    key = f"{_TOLERANCE}:{finding.key}"
    note = next((each for each in result.findings if each.key == key), None)
    return note.working[-1].answer if note and note.working else ""
