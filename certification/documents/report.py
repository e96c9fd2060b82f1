"""What the modification report shows. Its first page has all that most readers need."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from calculations.drawings.views import new_over_old
from calculations.findings import Finding, Result, Status, Verdict
from certification.documents import results
from certification.documents.annex import DRAWING_WIDTH, POWERTRAIN, annex
from certification.documents.layouts import CheckedLayout, layout_after, stored_layout
from certification.documents.particulars import inspection_facts, rework_rounds
from certification.documents.shaft_sheets import shaft_sheets
from certification.documents.snapshot import Snapshot
from certification.documents.wording import counted, entered

# In px. The drawing gives way as page 1 fills with checks and remarks.
_TALLEST_PLOT, _SHORTEST_PLOT, _LINES_THAT_FIT, _LINE_HEIGHT = 170, 80, 22, 20
_CAUTION, _RELIANCE, _ADVERSE = "Caution", "Manufacturer’s figure", "Adverse analysis"


class Remark(NamedTuple):
    """Something that the reader should know beside the verdict."""

    label: str
    status: str
    where: str
    text: str
    reason: str | None = None  # None where no reason is asked for


def report(snapshot: Snapshot, *, draft: bool) -> dict[str, Any]:
    before, after = stored_layout(snapshot, "before"), layout_after(snapshot, draft=draft)
    remarks = list(_remarks(snapshot, after.result if after else None))
    context: dict[str, Any] = {
        "before": before,
        "after": after,
        "verdict": _verdict(snapshot, after, remarks),
        "remarks": remarks,
        "sheets": shaft_sheets(snapshot, before, after),
        "inspection_facts": inspection_facts(snapshot),
        "rework_rounds": rework_rounds(snapshot),
    }
    if after:
        old = before.layout if before else None
        summary = results.summary(after.result)
        lines = len(summary) + 2 * len(remarks) + 2 * len(after.layout.runs)
        height = _TALLEST_PLOT - _LINE_HEIGHT * max(0, lines - _LINES_THAT_FIT)
        context |= {
            "diagram": new_over_old(
                after.layout, old, DRAWING_WIDTH, plot_height=max(height, _SHORTEST_PLOT)
            ),
            "summary": summary,
            "powertrain_changes": _powertrain_changes(before, after) if before else [],
            "unaltered_shafts": sum(
                run.unaltered_inter_axle_shafts or 0 for run in after.layout.runs
            ),
            "annex": annex(after),
        }
    return context


def _verdict(
    snapshot: Snapshot, after: CheckedLayout | None, remarks: list[Remark]
) -> dict[str, str]:
    cautions = [each for each in remarks if each.label == _CAUTION]
    accepted = "accepted" if all(each.reason for each in cautions) else "to be accepted"
    with_cautions = f", with {counted(len(cautions), 'caution')} {accepted}" if cautions else ""
    status = "caution" if cautions else "pass"
    if after and after.result.verdict.is_good:
        passes = "passes the checks" if cautions else "passes every check"
        subject = "proposed driveline" if after.role == "proposed" else "driveline as built"
        headline = f"The {subject} {passes} of code C1{with_cautions}"
    elif after:
        status = after.result.verdict.value
        headline = (
            "The driveline does not meet code C1"
            if after.result.verdict is Verdict.FAIL
            else "The checks of code C1 are incomplete"
        )
    elif snapshot.job.within_manufacturer_specification:
        status = "caution" if cautions else "note"
        headline = f"The work is within the manufacturer’s specification{with_cautions}"
    else:
        status, headline = "incomplete", "No layout of the new driveline has been entered"
    labels = [each.label for each in remarks]
    notes = []
    if not after and snapshot.job.within_manufacturer_specification:
        notes.append("No calculations were made: the manufacturer’s document is the evidence.")
    if _RELIANCE in labels:
        notes.append("It relies on figures from a manufacturer, listed below.")
    if _ADVERSE in labels:
        notes.append("A supporting analysis is adverse: see below.")
    return {"status": status, "headline": headline, "notes": " ".join(notes)}


def _remarks(snapshot: Snapshot, result: Result | None) -> Iterator[Remark]:
    """Every caution is here, so that a draft also shows those that still lack a reason."""
    accepted = {each.key: each for each in snapshot.accepted_cautions}
    if result:
        for status in (Status.FAIL, Status.MISSING):
            for findings in _alike(result.with_status(status)):
                where = results.places(result, findings)
                yield Remark(status.value.capitalize(), status.value, where, findings[0].message)
        for finding in result.with_status(Status.CAUTION):
            reason = accepted.pop(finding.key).reason if finding.key in accepted else ""
            where = results.places(result, [finding])
            yield Remark(_CAUTION, "caution", where, finding.message, reason)
    for each in accepted.values():
        if each.check == "job":
            yield Remark(_CAUTION, "caution", "", each.message, each.reason)
    if result:
        yield from _reliances(result)
    for analysis in snapshot.analyses:
        if analysis.get("adverse"):
            yield Remark(_ADVERSE, "fail", analysis["title"], analysis["adverse"])


def _alike(findings: tuple[Finding, ...]) -> Iterator[list[Finding]]:
    groups: dict[tuple[int | None, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.run_index, finding.message), []).append(finding)
    yield from groups.values()


def _reliances(result: Result) -> Iterator[Remark]:
    groups: dict[tuple[int | None, str, str], list[Finding]] = {}
    for finding in result.reliances:
        groups.setdefault((finding.run_index, finding.title, finding.reliance), []).append(finding)
    for (_, title, reliance), findings in groups.items():
        where = results.places(result, findings)
        yield Remark(_RELIANCE, "note", f"{title} ({where})", reliance)


def _powertrain_changes(before: CheckedLayout, after: CheckedLayout) -> list[str]:
    """Why the speeds or torques on the two sides differ, where they do."""
    changes = []
    for name, label, unit in POWERTRAIN:
        was, now = (getattr(each.layout.powertrain, name) for each in (before, after))
        is_default = name == "converter_stall_ratio" and was == 1
        if was != now and None not in (was, now) and not is_default:
            changes.append(f"{label.lower()} from {entered(was, unit)} to {entered(now, unit)}")
    return changes
