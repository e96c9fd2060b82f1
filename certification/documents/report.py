"""What the modification report shows. Its first page has all that most readers need."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from calculations.c1.reporting import listed
from calculations.design.form.record import Row, after_the_work
from calculations.drawings.views import new_over_old
from calculations.findings import Finding, Status, Verdict
from calculations.layout import Powertrain
from certification.documents import results
from certification.documents.annex import DRAWING_WIDTH, POWERTRAIN, annex
from certification.documents.layouts import CheckedLayout, layout_after, stored_layout
from certification.documents.particulars import inspection_facts, rework_rounds
from certification.documents.shaft_sheets import shaft_sheets
from certification.documents.snapshot import Json, Snapshot
from certification.documents.wording import counted, entered, ungrouped

# In px. The drawing gives way as page 1 fills with checks and remarks.
_TALLEST_PLOT, _SHORTEST_PLOT, _LINES_THAT_FIT, _LINE_HEIGHT = 170, 80, 22, 20
_CAUTION, _RELIANCE, _ADVERSE = "Caution", "Manufacturer’s figure", "Adverse analysis"
_WORDED = (
    "summary",
    "outdated",
    "warnings",
    "tables",
    "figures",
    "input_tables",
    "working",
    "notes",
)


class Remark(NamedTuple):
    """Something that the reader should know beside the verdict."""

    label: str
    status: str
    where: str
    text: str
    reason: str | None = None  # None where no reason is asked for


def report(snapshot: Snapshot, *, draft: bool) -> dict[str, Any]:
    before, after = stored_layout(snapshot, "before"), layout_after(snapshot, draft=draft)
    remarks = list(_remarks(snapshot, after))
    context: dict[str, Any] = {
        "before": before,
        "after": after,
        "verdict": _verdict(snapshot, after, remarks),
        "remarks": remarks,
        "sheets": shaft_sheets(snapshot, before, after),
        "inspection_facts": inspection_facts(snapshot),
        "rework_rounds": rework_rounds(snapshot),
        "analyses": [_as_printed(each) for each in snapshot.analyses],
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
            "derived": listed(derived) if (derived := after.measuring.derived_conditions) else "",
            "annex": annex(after),
            "readings": _readings(snapshot, before, after),
            "measured_again": [
                (_with_its_run(each.label), ungrouped(each.design), ungrouped(each.measured))
                for each in snapshot.measured
            ],
        }
    return context


def _as_printed(analysis: Json) -> Json:
    """Its pages group thousands, and the documents do not. Its title is the user's own."""

    def figures(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: (drawing if key == "svg" else figures)(v) for key, v in value.items()}
        if isinstance(value, list):
            return list(map(figures, value))
        return ungrouped(value) if isinstance(value, str) else value

    def drawing(svg: str) -> str:
        """Only its lettering: a comma elsewhere parts two coordinates."""
        return re.sub(r">[^<]+<", lambda text: ungrouped(text[0]), svg)

    return analysis | {key: figures(analysis[key]) for key in _WORDED if key in analysis}


def _with_its_run(label: str) -> str:
    """
    >>> _with_its_run("Run 2 Shaft 1 length")
    'Run 2, shaft 1 length'
    """
    return re.sub(r"^(Run \d+) (\w)", lambda start: f"{start[1]}, {start[2].lower()}", label)


def _readings(
    snapshot: Snapshot, before: CheckedLayout | None, after: CheckedLayout
) -> list[tuple[str, str, list[Row]]]:
    """Each table's title, the heading of its figures, and its rows."""
    old = before.measuring.rows if before else []
    tables = [("Readings before the work, as they were taken", "As read", old)]
    if after.role == "proposed":
        tables.append(("Figures of the proposed layout", "As entered", after.measuring.rows))
    else:
        design = stored_layout(snapshot, "proposed")
        read, unread = after_the_work(
            after.layout,
            before.layout if before else None,
            design.layout if design else None,
            snapshot.inspection.measured if snapshot.inspection else {},
        )
        tables.append(("Readings after the work, as they were taken", "As read", read))
        tables.append(("Not measured after the work", "Taken as", unread))
    return [table for table in tables if table[2]]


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
    notes = []
    if status not in ("fail", "incomplete") and any(each.label == "Fail" for each in remarks):
        status = "fail"
        notes.append("The job cannot be certified as it stands: see below.")
    if not after and snapshot.job.within_manufacturer_specification:
        notes.append("The manufacturer’s document stands in place of the code’s calculations.")
    if any(each.label == _RELIANCE for each in remarks):
        notes.append("It relies on figures from a manufacturer, listed below.")
    if any(each.get("adverse") for each in snapshot.analyses):
        notes.append("A supporting analysis is adverse: see below.")
    return {"status": status, "headline": headline, "notes": " ".join(notes)}


def _remarks(snapshot: Snapshot, after: CheckedLayout | None) -> Iterator[Remark]:
    """Every caution is here, so that a draft also shows those that still lack a reason."""
    accepted = {each.key: each for each in snapshot.accepted_cautions}
    if after:
        result = after.result
        for status in (Status.FAIL, Status.MISSING):
            for findings in _alike(result.with_status(status)):
                where = results.places(result, findings)
                yield Remark(status.value.capitalize(), status.value, where, findings[0].message)
        for finding in result.with_status(Status.CAUTION):
            reason = accepted.pop(finding.key).reason if finding.key in accepted else ""
            where = results.places(result, [finding])
            yield Remark(_CAUTION, "caution", where, finding.message, reason)
    # What the job says against itself. An adverse analysis is among these, to get its reason.
    adverse = {each["adverse"]: each["title"] for each in snapshot.analyses if each.get("adverse")}
    for check in snapshot.cross_checks:
        if check.status in ("pass", "note") or not check.key.startswith("job:"):
            continue
        label = _CAUTION if check.status == "caution" else check.status.capitalize()
        given = accepted[check.key].reason if check.key in accepted else ""
        asked = given if label == _CAUTION else None
        adverse = {text: title for text, title in adverse.items() if text not in check.message}
        yield Remark(label, check.status, check.title, ungrouped(check.message), asked)
    for text, title in adverse.items():
        yield Remark(_ADVERSE, "fail", title, ungrouped(text))
    if after:
        yield from _reliances(snapshot, after)


def _alike(findings: tuple[Finding, ...]) -> Iterator[list[Finding]]:
    groups: dict[tuple[int | None, str], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.run_index, finding.message), []).append(finding)
    yield from groups.values()


def _reliances(snapshot: Snapshot, after: CheckedLayout) -> Iterator[Remark]:
    """Each figure once, with every check that it lets through."""
    files = [item.file_name for item in snapshot.evidence if item.kind == "manufacturer"]
    source = "; ".join(filter(None, [after.layout.manufacturer_reference, *files]))
    by_figure: dict[str, list[Finding]] = {}
    for finding in after.result.reliances:
        by_figure.setdefault(finding.reliance, []).append(finding)
    for words, findings in by_figure.items():
        checks = [
            f"{title.lower()} ({results.places(after.result, members)})"
            for title, members in results.by_title(findings).items()
        ]
        text = f"The result for {listed(checks)} relies on {words}."
        yield Remark(_RELIANCE, "note", "", f"{text} Source: {source}." if source else text)


def _powertrain_changes(before: CheckedLayout, after: CheckedLayout) -> list[str]:
    """Why the speeds or torques on the two sides differ, where they do."""
    changes = []
    for name, label, unit in POWERTRAIN:
        was, now = (getattr(each.layout.powertrain, name) for each in (before, after))
        if was != now and None not in (was, now):
            default = Powertrain.model_fields[name].default  # which is not an observation
            old, new = ("none entered" if v == default else entered(v, unit) for v in (was, now))
            changes.append(f"{label.lower()} from {old} to {new}")
    return changes
