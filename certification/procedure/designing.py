"""A job's layouts as the designer's form holds them: where each starts, and saving it."""

from functools import partial
from typing import Any

from django.db import transaction
from django.db.models import Case, Max, Q, QuerySet, When
from django.db.models.functions import Upper
from django.db.models.lookups import Exact

from calculations.design.form.entry import Entry
from calculations.design.form.filling import blank_entry, entry_from
from calculations.design.form.host import Source
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import layout_to_keep
from calculations.design.starting_points import DEFAULT_STARTING_POINT, STARTING_POINTS
from calculations.layout import Layout
from certification import permissions
from certification.models import LayoutRevision, LayoutRole, Modification, TypedLayout, User
from certification.models.modifications import reference_of
from certification.prepared import Prepared
from certification.procedure.layouts import current_revision, load, save_layout

_OTHER_JOBS_OFFERED = 50
_ROLE_WORDS = {role: label.lower() for role, label in LayoutRole.choices}
_STARTS_FROM = {LayoutRole.PROPOSED: LayoutRole.BEFORE, LayoutRole.AS_BUILT: LayoutRole.PROPOSED}


@Prepared
def _latest_typed(job_number: int, layout_json: str, revision_pk: int) -> QuerySet[TypedLayout]:
    return TypedLayout.objects.filter(
        format=TypedLayout.FORMAT,
        revision__modification=job_number,
        revision__layout_json=layout_json,
        revision__pk__lte=revision_pk,
    ).order_by("-revision_id")[:1]


def entry_of(revision: LayoutRevision) -> Entry:
    """As it was typed, here or in the revision that it was copied from, if that still reads so."""
    layout = load(revision)
    if latest := _latest_typed.first(revision.modification_id, revision.layout_json, revision.pk):
        entry = Entry.from_fields(latest.fields)
        typed = interpret(entry)
        # The release wrote neither connections nor readings into the layout.
        if layout == typed.layout or layout == layout_to_keep(entry, typed):
            return entry
    return entry_from(layout)


def starting_revision(job: Modification, role: LayoutRole) -> LayoutRevision | None:
    """The role's current revision, or else that of the layout which it is developed from."""
    current = current_revision(job, role)
    if current is None and role in _STARTS_FROM:
        return current_revision(job, _STARTS_FROM[role])
    return current


def starting_entry(revision: LayoutRevision | None) -> Entry:
    return entry_of(revision) if revision else blank_entry(STARTING_POINTS[DEFAULT_STARTING_POINT])


def sources(*, job: Modification, user: User, role: LayoutRole) -> list[Source]:
    """The job's other layouts, then the latest layout of each other job that the user may see."""
    own = [current_revision(job, other) for other in LayoutRole if other != role]
    found = [
        Source(str(each.pk), each.get_role_display(), partial(entry_of, each), close_at_hand=True)
        for each in own
        if each
    ]
    others = _others_before if role == LayoutRole.BEFORE else _others_after
    for pk, its_role, job_number, make, model in others.rows(
        user.pk, job.pk, job.vehicle.make, job.vehicle.model
    ):
        title = f"{reference_of(job_number)}, {make} {model}: {_ROLE_WORDS[its_role]}"
        found.append(Source(str(pk), title, partial(_entry_numbered, pk)))
    return found


def _entry_numbered(pk: int) -> Entry:
    return entry_of(LayoutRevision.objects.get(pk=pk))


def _other_jobs(
    roles: Q, user: User, job_number: int, make: str, model: str
) -> QuerySet[LayoutRevision, Any]:
    jobs = permissions.visible_jobs_in_sql(user).exclude(pk=job_number)
    revisions = LayoutRevision.objects.filter(roles, modification__in=jobs)
    latest = revisions.order_by().values("modification").annotate(latest=Max("pk"))
    make_field, model_field = "modification__vehicle__make", "modification__vehicle__model"
    alike = Exact(Upper(make_field), Upper(make)) & Exact(Upper(model_field), Upper(model))
    return (
        LayoutRevision.objects.filter(pk__in=latest.values("latest"))
        .order_by(Case(When(alike, then=0), default=1), "-pk")
        .values_list("pk", "role", "modification", make_field, model_field)[:_OTHER_JOBS_OFFERED]
    )


_others_before = Prepared(partial(_other_jobs, Q(role=LayoutRole.BEFORE)))
_others_after = Prepared(partial(_other_jobs, ~Q(role=LayoutRole.BEFORE)))


def save_entry(
    *, job: Modification, actor: User, role: str, layout: Layout, entry: Entry, seen_version: int
) -> LayoutRevision:
    with transaction.atomic():
        revision = save_layout(
            job=job, actor=actor, role=role, layout=layout, seen_version=seen_version
        )
        details = {"format": TypedLayout.FORMAT, "fields": entry.to_fields()}
        TypedLayout.objects.bulk_create(
            [TypedLayout(revision=revision, **details)],
            update_conflicts=True,
            unique_fields=["revision"],
            update_fields=list(details),
        )
    return revision
