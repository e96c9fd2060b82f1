"""A job as its latest record sealed it: to copy for a fleet, or to go back to."""

import json
from contextlib import suppress
from copy import copy
from datetime import date
from typing import Any

from certification.documents.snapshot import Snapshot
from certification.models import (
    Analysis,
    Evidence,
    EvidenceKind,
    LayoutRevision,
    LayoutRole,
    Modification,
    OtherCode,
    Outcome,
    User,
    Vehicle,
)
from certification.procedure import cross_checks, observations, remeasuring
from certification.procedure.description import drafted_description
from certification.procedure.dossier import Dossier
from certification.procedure.features import shaft_key
from certification.procedure.fingerprint import fingerprint
from certification.procedure.vehicles import update_vehicle, vehicle_details
from certification.records.files import suppress_damage
from certification.records.reading import read_snapshot

_ADDED_TO_A_REPORT = ("title", "attached_by", "attached_at", "outdated", "adverse", "basis")
_SCOPES = ("surfaces", "masses", "speeds")


def snapshot_of(job: Modification) -> Snapshot | None:
    """None if the job has no record, or it cannot be read."""
    record = job.records.order_by("pk").last()
    with suppress_damage(), suppress(ValueError):
        return read_snapshot(record) if record else None
    return None


def was_never_asked(dossier: Dossier) -> bool:
    """Whether this corrects a record of the first release, with its vehicle and layout unchanged.

    That release asked for no shaft's phasing, choice of balancing or shaft table. The vehicle has
    gone, so to ask for them in order to mend a word would only get them made up.
    """
    job = dossier.job
    snapshot = snapshot_of(job) if job.is_being_corrected else None
    if snapshot is None or any(each.phasing for each in snapshot.shafts):
        return False
    as_built = dossier.as_built.revision if dossier.as_built else None
    return (
        sealed_vehicle(job, snapshot).identifier == job.vehicle.identifier
        and revision_of(job, snapshot, LayoutRole.AS_BUILT) == as_built
    )


def as_sealed(job: Modification) -> Modification:
    """A copy in memory, never to be saved, with the details and vehicle of its record if any."""
    twin, snapshot = copy(job), snapshot_of(job)
    if snapshot:
        twin.vehicle = sealed_vehicle(job, snapshot)
        _set_details(twin, snapshot)
    return twin


def revision_of(job: Modification, snapshot: Snapshot, role: str) -> LayoutRevision | None:
    stored = getattr(snapshot.layouts, role)
    return job.layouts.filter(role=role, number=stored.revision).first() if stored else None


def evidence_of(job: Modification, snapshot: Snapshot) -> list[Evidence]:
    """Unsaved. The bytes stay in the store for as long as the record does."""
    columns = {field.name for field in Evidence._meta.concrete_fields} - {"id"}
    return [
        Evidence(
            modification=job,
            uploader_name=item.uploaded_by,
            **{name: value for name, value in item if name in columns and value is not None},
        )
        for item in snapshot.evidence
        if item.kind in EvidenceKind.values  # not the practice's copies of standards
    ]


def restore(job: Modification, actor: User, snapshot: Snapshot) -> None:
    """Undo all that a correction did to a locked job. Its history keeps what was tried."""
    registered, vehicle = job.vehicle, sealed_vehicle(job, snapshot)
    began = job.events.filter(action="correct").latest("pk")
    changed_here = job.events.filter(action="vehicle", pk__gt=began.pk).exists()
    # The register is shared, and a later job knows the vehicle better than this record does.
    if changed_here and not registered.modifications.filter(pk__gt=job.pk).exists():
        details = {name: getattr(vehicle, name) for name in vehicle_details()}
        update_vehicle(vehicle=registered, actor=actor, seen_version=None, details=details)
        job.refresh_from_db(fields=["version"])

    as_built = revision_of(job, snapshot, LayoutRole.AS_BUILT)
    job.inspections.filter(round_number=job.round_number).update(confirmed_layout=as_built)
    for role in LayoutRole:
        last = max((r.number or 0 for r in snapshot.layout_revisions if r.role == role), default=0)
        job.layouts.filter(role=role, number__gt=last).update(is_undone=True)
    _restore_lists(job, snapshot)
    job.vehicle = vehicle
    _set_details(job, snapshot)
    _restore_inspection(Dossier(job), snapshot)
    job.vehicle = registered


def sealed_vehicle(job: Modification, snapshot: Snapshot) -> Vehicle:
    vehicle = copy(job.vehicle)
    for name, value in snapshot.vehicle:
        if name in vehicle_details():
            sealed = date.fromisoformat(f"{value}-01") if name == "manufactured" else value
            setattr(vehicle, name, sealed)
    return vehicle


def _set_details(job: Modification, snapshot: Snapshot) -> None:
    route, work = snapshot.job, snapshot.work
    job.kind_of_work, job.sleeved_tube, job.advice = route.kind_of_work, False, route.advice
    job.within_manufacturer_specification = route.within_manufacturer_specification
    files = (item.file_name for item in snapshot.evidence if item.kind == "manufacturer")
    # A document with no title is sealed under the names of its files.
    untitled = route.manufacturer_document == ", ".join(files)
    job.manufacturer_document = "" if untitled else route.manufacturer_document
    drafted = route.description == drafted_description(Dossier(job))
    job.description = "" if drafted else route.description
    if not snapshot.modifier.has_account:
        job.modifier_name, job.modifier_address = snapshot.modifier.name, snapshot.modifier.address
    job.worked_on, job.workshop = work.date, work.workshop
    job.balanced, job.balancing = work.balanced, work.balancing
    job.booked_place = snapshot.inspection.place if snapshot.inspection else ""
    job.plate_position = snapshot.certificate.plate_position
    job.comments = snapshot.certificate.comments


def _restore_lists(job: Modification, snapshot: Snapshot) -> None:
    job.other_codes.all().delete()
    OtherCode.objects.bulk_create(
        OtherCode(
            modification=job,
            code=each.code,
            examiner_name=each.examiner,
            certificate_number=each.certificate_number,
        )
        for each in snapshot.other_codes
    )
    job.evidence.all().delete()
    Evidence.objects.bulk_create(evidence_of(job, snapshot))
    job.analyses.all().delete()
    for report in snapshot.analyses:
        own = {name: value for name, value in report.items() if name not in _ADDED_TO_A_REPORT}
        Analysis.objects.create(
            modification=job,
            kind=report["kind"],
            title=report["title"],
            report_json=json.dumps(own),
            author_name=report["attached_by"],
            saved_at=report["attached_at"],
        )


def _restore_inspection(dossier: Dossier, snapshot: Snapshot) -> None:
    inspection, sealed = dossier.inspection, snapshot.inspection
    if sealed is None:
        return
    test = sealed.road_test
    values: dict[str, Any] = {
        **{
            name: getattr(sealed, name) for name in ("place", "clearance_mm", "clearance_before_mm")
        },
        **{each.name: getattr(sealed, each.name) for each in observations.FITTINGS},
        **{f"road_test_{name}": bool(getattr(test, name)) for name in _SCOPES},
        "inspected_on": sealed.date,
        "examiner_name": sealed.examiner,
        "road_test": test.result,
        "prototype_reference": test.prototype_as_typed or test.prototype_reference,
        "answers": dict(sealed.answers),
        "measured": dict(sealed.measured),
        "shaft_table": snapshot.shaft_table.as_entered() if snapshot.shaft_table else {},
        "outcome": Outcome.PASSED,
    }
    for name, value in values.items():
        setattr(inspection, name, value)
    _restore_observations(dossier, snapshot)
    reasons = {each.key: each.reason for each in snapshot.accepted_cautions}
    inspection.caution_reasons = {}
    inspection.caution_reasons = dossier.accepting(reasons, cross_checks.cautions(dossier))
    inspection.fingerprint = fingerprint(dossier)
    inspection.save()


def _restore_observations(dossier: Dossier, snapshot: Snapshot) -> None:
    inspection, basis = dossier.inspection, observations.basis(dossier)
    dossier.job.balancing_basis = basis if dossier.job.balanced else {}
    people = [{"by": each.name, "ave_number": each.ave_number} for each in snapshot.inspectors]
    people = people or [{"by": inspection.examiner_name}]
    # A record of the first release has one clearance for all shafts, and no phasing.
    sealed = {shaft_key(each.run, each.shaft): each for each in snapshot.shafts}
    inspection.shafts, of_all = {}, set()
    for shaft in dossier.shafts:
        seen, name = sealed.get(shaft.key), f"clearance_{shaft.key}"
        inspection.shafts[name] = seen.clearance_mm if seen else inspection.clearance_mm
        if seen:
            inspection.shafts[f"phasing_{shaft.key}"] = seen.phasing
        if seen is None or seen.clearance_is_least_of_all:
            of_all.add(name)
    made = [each.name for each in observations.asked(dossier) if each.kept_in(inspection)]
    design = inspection.observed.get(remeasuring.BASIS, {}).get("design")
    # The record names its inspectors, but not who saw what.
    inspection.observed = {
        name: basis | people[index % len(people)] | {"least_of_all": name in of_all}
        for index, name in enumerate((*made, observations.DECISION))
    }
    if inspection.measured:
        inspection.observed[remeasuring.BASIS] = basis | {"design": design}
