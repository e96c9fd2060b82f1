"""A job's layouts, kept as numbered revisions."""

import json

from django.db import transaction
from django.db.models import QuerySet

from calculations.c1.editions import CURRENT_EDITION
from calculations.layout import Layout, parse_layout
from certification import permissions
from certification.models import LayoutRevision, LayoutRole, Modification, User, Vehicle
from certification.prepared import Prepared
from certification.procedure.editing import Refused, lock_open, log


def vehicle_facts(vehicle: Vehicle) -> dict[str, object]:
    """The layout's `vehicle`: a job takes it from the vehicle record and nowhere else."""
    return {
        "kind": vehicle.kind,
        "gvm_kg": vehicle.gvm_kg,
        "dangerous_goods": vehicle.dangerous_goods,
        "guards_originally_fitted": vehicle.guards_originally_fitted,
        "self_levelling_suspension": vehicle.self_levelling_suspension,
    }


def _newest_first(job_number: int, role: str) -> QuerySet[LayoutRevision]:
    revisions = LayoutRevision.objects.filter(modification=job_number, role=role, is_undone=False)
    return revisions.order_by("-pk")


_latest = Prepared(lambda job, role: _newest_first(job, role)[:1])
_latest_of_round = Prepared(
    lambda job, role, n: _newest_first(job, role).filter(round_number=n)[:1]
)


def current_revision(job: Modification, role: str) -> LayoutRevision | None:
    if role == LayoutRole.AS_BUILT:
        # What was built before a round of rework is no longer what is on the vehicle.
        revision = _latest_of_round.first(job.pk, str(role), job.round_number)
    else:
        revision = _latest.first(job.pk, str(role))
    if revision:
        revision.modification = job
    return revision


def load(revision: LayoutRevision) -> Layout:
    return parse_layout(json.loads(revision.layout_json))


def add_revision(*, job: Modification, actor: User, role: str, layout: Layout) -> LayoutRevision:
    """Add to a locked job, unless the layout is the current revision over again."""
    fitted = parse_layout(
        layout.to_json() | {"edition": CURRENT_EDITION.key, "vehicle": vehicle_facts(job.vehicle)}
    )
    current = current_revision(job, role)
    if current and load(current) == fitted:
        return current
    revision = LayoutRevision.objects.create(
        modification=job,
        role=role,
        number=job.layouts.filter(role=role).count() + 1,
        round_number=job.round_number,
        layout_json=json.dumps(fitted.to_json()),
        author_name=str(actor),
    )
    log(job=job, actor=actor, action="layout", summary=f"Saved the {str(revision).lower()}")
    return revision


def save_layout(
    *, job: Modification, actor: User, role: str, layout: Layout, seen_version: int | None
) -> LayoutRevision:
    with transaction.atomic():
        locked = lock_open(job=job, actor=actor, seen_version=seen_version)
        if not permissions.may_edit_layout(actor, locked, role):
            raise Refused(f"The {LayoutRole(role).label.lower()} is not yours to change now.")
        revision = add_revision(job=locked, actor=actor, role=role, layout=layout)
    job.refresh_from_db()
    return revision


def copy_layout(
    *, source: LayoutRevision | None, job: Modification, actor: User, role: str
) -> None:
    if source:
        add_revision(job=job, actor=actor, role=role, layout=load(source))
