"""A job's layouts as the designer's form holds them: where each starts, and saving it."""

from functools import partial

from django.db import transaction
from django.db.models import Case, Max, Q, When

from calculations.design.form.entry import Entry
from calculations.design.form.filling import blank_entry, entry_from
from calculations.design.form.host import Source
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import layout_to_keep
from calculations.design.starting_points import DEFAULT_STARTING_POINT, STARTING_POINTS
from calculations.layout import Layout
from certification import permissions
from certification.models import LayoutRevision, LayoutRole, Modification, TypedLayout, User
from certification.procedure.layouts import current_revision, load, save_layout

_OTHER_JOBS_OFFERED = 50
_STARTS_FROM = {LayoutRole.PROPOSED: LayoutRole.BEFORE, LayoutRole.AS_BUILT: LayoutRole.PROPOSED}


def entry_of(revision: LayoutRevision) -> Entry:
    """As it was typed, here or in the revision that it was copied from, if that still reads so."""
    layout = load(revision)
    typed = TypedLayout.objects.filter(
        format=TypedLayout.FORMAT,
        revision__modification=revision.modification_id,
        revision__layout_json=revision.layout_json,
        revision__pk__lte=revision.pk,
    )
    if latest := typed.order_by("revision").last():
        entry = Entry.from_fields(latest.fields)
        # The release wrote neither connections nor readings into the layout.
        if layout in (layout_to_keep(entry), interpret(entry).layout):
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
    for each in _other_jobs(job, user, role):
        other, vehicle = each.modification, each.modification.vehicle
        title = (
            f"{other.reference}, {vehicle.make} {vehicle.model}: {each.get_role_display().lower()}"
        )
        found.append(Source(str(each.pk), title, partial(entry_of, each)))
    return found


def _other_jobs(job: Modification, user: User, role: LayoutRole) -> list[LayoutRevision]:
    before = Q(role=LayoutRole.BEFORE)
    revisions = LayoutRevision.objects.filter(
        before if role == LayoutRole.BEFORE else ~before,
        modification__in=permissions.visible_jobs(user).exclude(pk=job.pk),
    )
    latest = revisions.order_by().values("modification").annotate(latest=Max("pk"))
    alike = Q(
        modification__vehicle__make__iexact=job.vehicle.make,
        modification__vehicle__model__iexact=job.vehicle.model,
    )
    return list(
        LayoutRevision.objects.filter(pk__in=latest.values("latest"))
        .select_related("modification__vehicle")
        .defer("layout_json")
        .order_by(Case(When(alike, then=0), default=1), "-pk")[:_OTHER_JOBS_OFFERED]
    )


def save_entry(
    *, job: Modification, actor: User, role: str, layout: Layout, entry: Entry, seen_version: int
) -> LayoutRevision:
    with transaction.atomic():
        revision = save_layout(
            job=job, actor=actor, role=role, layout=layout, seen_version=seen_version
        )
        details = {"format": TypedLayout.FORMAT, "fields": entry.to_fields()}
        TypedLayout.objects.update_or_create(revision=revision, defaults=details)
    return revision
