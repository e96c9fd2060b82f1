"""Holds a sealed record against itself, by the cross-checks that a job must pass today."""

from copy import copy

from calculations.c1 import check
from calculations.errors import InputError
from calculations.findings import Finding, Status
from calculations.layout import parse_layout
from certification.documents.snapshot import Snapshot
from certification.models import (
    Inspection,
    LayoutRevision,
    LayoutRole,
    OtherCode,
    Record,
    RoadTest,
    State,
)
from certification.procedure import cross_checks, prototypes, sealed
from certification.procedure.dossier import CheckedLayout, Dossier


def contradictions(record: Record, snapshot: Snapshot) -> list[Finding]:
    """Those that would block it, and cautions for which it has no reason."""
    accepted = {each.key for each in snapshot.accepted_cautions}
    job = record.modification
    # Analyses are worked out from the job's rows, which a correction may have changed.
    has_same_analyses = job.state == State.ISSUED and not job.records.filter(pk__gt=record.pk)
    dossier = _as_sealed(record, snapshot)
    findings = [row.finding for row in cross_checks.rows(dossier)]
    findings += _road_test_since_issue(record, snapshot, dossier)
    return [
        finding
        for finding in findings
        if finding.check == cross_checks.CHECK
        and (has_same_analyses or not finding.key.startswith("job:analysis:"))
        and (
            finding.status in (Status.FAIL, Status.MISSING)
            or (finding.status is Status.CAUTION and finding.key not in accepted)
        )
    ]


def _road_test_since_issue(record: Record, snapshot: Snapshot, dossier: Dossier) -> list[Finding]:
    test = snapshot.inspection.road_test if snapshot.inspection else None
    message = ""
    if prototypes.has_failed_since_issue(record):
        message = "A failed road test was recorded after this certificate was issued."
    elif test and test.result == RoadTest.PROTOTYPE:
        message = prototypes.lapse_since_issue(dossier, test.prototype_reference)
    key = "job:road-test-since-issue"
    return [cross_checks.job_finding(key, "Road test", Status.FAIL, message)] if message else []


def _as_sealed(record: Record, snapshot: Snapshot) -> Dossier:
    """In memory only, with each part that the cross-checks read taken from the snapshot."""
    job = copy(record.modification)
    job.vehicle = sealed.sealed_vehicle(job, snapshot)
    job.kind_of_work = snapshot.job.kind_of_work
    job.balanced, job.balancing = snapshot.work.balanced, snapshot.work.balancing
    dossier = Dossier(job)
    dossier.before = _checked(snapshot, LayoutRole.BEFORE)
    dossier.as_built = _checked(snapshot, LayoutRole.AS_BUILT)
    dossier.proposed = None
    dossier.evidence = sealed.evidence_of(job, snapshot)
    dossier.other_codes = [
        OtherCode(code=each.code, certificate_number=each.certificate_number)
        for each in snapshot.other_codes
    ]
    dossier.inspection = Inspection(
        inspected_on=snapshot.inspection.date if snapshot.inspection else None,
        shaft_table=snapshot.shaft_table.as_entered() if snapshot.shaft_table else {},
    )
    return dossier


def _checked(snapshot: Snapshot, role: str) -> CheckedLayout | None:
    """None also if today's engine refuses it, which recalculating reports."""
    stored = getattr(snapshot.layouts, role)
    if stored is None:
        return None
    try:
        layout = parse_layout(stored.layout)
        result = check(layout, advice=False)
    except InputError:
        return None
    return CheckedLayout(LayoutRevision(role=role, number=stored.revision), layout, result)
