"""Step 1: starting a job, and settling its route."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from calculations.design.form.readings import as_copied
from calculations.layout import Layout
from certification import permissions
from certification.models import (
    EvidenceKind,
    LayoutRole,
    Membership,
    Modification,
    OtherCode,
    State,
    User,
    Vehicle,
)
from certification.procedure import copying, layouts, sealed
from certification.procedure.changes import assign, require_only
from certification.procedure.editing import Refused, log
from certification.procedure.recording import ROUTE_DETAILS, WORK_DETAILS
from certification.procedure.transitions import move
from certification.procedure.vehicles import find_vehicle, update_vehicle, vehicle_details

SLEEVED = (
    "A tube lengthened by cutting, sleeving and rejoining is outside code C1. "
    "A longer shaft needs a new, full-length seamless tube."
)


@transaction.atomic
def start_job(
    *,
    membership: Membership,
    own_work: bool,
    vehicle: Mapping[str, Any],
    details: Mapping[str, Any],
    layout: Layout | None = None,
    like: Modification | None = None,
) -> Modification:
    """Start the organisation's own work, or an examiner's job for a modifier with no account."""
    actor, organisation = membership.user, membership.organisation
    if not (membership.is_modifier if own_work else membership.is_examiner):
        raise PermissionDenied
    if like and not permissions.visible_jobs(actor).filter(pk=like.pk).exists():
        raise PermissionDenied
    require_only(details, (*ROUTE_DETAILS, *WORK_DETAILS))
    require_only(vehicle, vehicle_details())
    if details.get("balanced"):
        raise Refused("The balancing is recorded with the work.")
    registered = find_vehicle(organisation, vehicle)
    job = Modification.objects.create(
        vehicle=registered or Vehicle.objects.create(owner=organisation, **vehicle),
        modifier=organisation if own_work else None,
        practice=organisation if membership.is_examiner else None,
        examiner=actor if membership.is_examiner else None,
    )
    note = "\n".join(assign(job, details))
    log(job=job, actor=actor, action="start", summary="Started the job", note=note)
    if registered:
        # A blank on this form is no reason to forget what the register knows.
        given = {name: value for name, value in vehicle.items() if value != ""}
        update_vehicle(vehicle=registered, actor=actor, seen_version=None, details=given)
        job.refresh_from_db()
    if like:
        _copy(like, job, actor)
    if layout:
        layouts.add_revision(job=job, actor=actor, role=LayoutRole.PROPOSED, layout=layout)
    return job


def _copy(source: Modification, job: Modification, actor: User) -> None:
    """What a fleet's vehicles share. Measurements and certificates are each vehicle's own."""
    # A record's design is the one that was certified, whatever a correction has done since.
    snapshot, source = sealed.snapshot_of(source), sealed.as_sealed(source)
    if snapshot is None and source.records.exists():
        raise Refused(f"The record of {source.reference} cannot be read, so it cannot be copied.")
    job.workshop, job.booked_place = source.workshop, source.booked_place
    job.plate_position = source.plate_position
    before, design = copying.layouts_to_copy(source)
    of_vehicle = {name: getattr(source.vehicle, name) for name in ("make", "model", "gvm_kg")}
    job.copied_from = {"reference": source.reference, **of_vehicle} if design else {}
    summary = f"Copied the design of {source.reference}"
    log(job=job, actor=actor, action="copy", summary=summary, note=copying.said(design))
    if snapshot:
        codes = {each.code: each.examiner for each in snapshot.other_codes}
        files = sealed.evidence_of(job, snapshot)
    else:
        codes = {each.code: each.examiner_name for each in source.other_codes.all()}
        files = list(source.evidence.all())
    for role, revision in ((LayoutRole.BEFORE, before), (LayoutRole.PROPOSED, design)):
        if revision:
            layout = as_copied(layouts.load(revision))
            layouts.add_revision(job=job, actor=actor, role=role, layout=layout)
    for code, examiner in codes.items():
        OtherCode.objects.create(modification=job, code=code, examiner_name=examiner, to_come=True)
    for document in files:
        if document.kind == EvidenceKind.MANUFACTURER:
            document.pk, document.modification = None, job
            document.save(force_insert=True)


def settle_route(*, job: Modification, actor: User) -> None:
    """A sleeved tube ends the job, at whatever step it is declared."""
    if job.sleeved_tube:
        move(job=job, actor=actor, name="refuse", seen_version=job.version, note=SLEEVED)
    elif job.state == State.ROUTE:
        move(job=job, actor=actor, name="confirm_route", seen_version=job.version)
