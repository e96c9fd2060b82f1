"""Step 1: starting a job, and settling its route."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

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
from certification.procedure import layouts
from certification.procedure.changes import assign, require_only
from certification.procedure.dossier import Dossier
from certification.procedure.editing import log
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
    job.workshop, job.booked_place = source.workshop, source.booked_place
    job.plate_position = source.plate_position
    log(job=job, actor=actor, action="copy", summary=f"Copied the design of {source.reference}")
    before = layouts.current_revision(source, LayoutRole.BEFORE)
    design = Dossier(source).design
    layouts.copy_layout(source=before, job=job, actor=actor, role=LayoutRole.BEFORE)
    if design:
        layouts.add_revision(job=job, actor=actor, role=LayoutRole.PROPOSED, layout=design.layout)
    for other in source.other_codes.all():
        OtherCode.objects.create(
            modification=job, code=other.code, examiner_name=other.examiner_name
        )
    for document in source.evidence.filter(kind=EvidenceKind.MANUFACTURER):
        document.pk, document.modification = None, job
        document.save(force_insert=True)


def settle_route(*, job: Modification, actor: User) -> None:
    """A sleeved tube ends the job, at whatever step it is declared."""
    if job.sleeved_tube:
        move(job=job, actor=actor, name="refuse", seen_version=job.version, note=SLEEVED)
    elif job.state == State.ROUTE:
        move(job=job, actor=actor, name="confirm_route", seen_version=job.version)
