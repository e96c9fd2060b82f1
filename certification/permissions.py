"""Who may see and do what. Nothing is cached, so a removal takes effect at the next request."""

from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from certification.models import (
    Accreditation,
    Evidence,
    EvidenceKind,
    ExaminerNote,
    Invitation,
    LayoutRole,
    Membership,
    Modification,
    Organisation,
    Part,
    Record,
    State,
    User,
    Vehicle,
)
from certification.models.modifications import CLOSED_STATES, INSPECTING_STATES
from certification.models.records import RecordQuerySet
from certification.prepared import Prepared, numbered

CODE = "C1"

# Once an inspection is booked the proposal is settled; changes go in the as-built layout.
_PROPOSING = (State.ROUTE, State.CONSULT, State.ADVICE, State.OTHER_CODES, State.WORK, State.BOOK)


def _memberships(user: User) -> QuerySet[Membership]:
    return Membership.objects.filter(user=user, user__is_active=True)


class _Roles(NamedTuple):
    """The numbers of the organisations in which a person holds each role."""

    modifier: list[int]
    examiner: list[int]

    def work_on(self, job: Modification) -> bool:
        return job.modifier_id in self.modifier or job.practice_id in self.examiner


@Prepared
def _held_roles(user: User) -> QuerySet[Membership, Any]:
    return _memberships(user).values_list("organisation", "is_modifier", "is_examiner")


def _roles(user: User) -> _Roles:
    held = _held_roles.rows(user.pk)
    return _Roles([pk for pk, does, _ in held if does], [pk for pk, _, does in held if does])


def _working(user: User) -> QuerySet[Membership]:
    return _memberships(user).filter(Q(is_modifier=True) | Q(is_examiner=True))


def working_memberships(user: User) -> QuerySet[Membership]:
    """Where this person may start a job."""
    return _working(user).select_related("organisation").order_by("organisation__name")


def working_organisations(user: User) -> QuerySet[Organisation]:
    return Organisation.objects.filter(pk__in=_working(user).values("organisation"))


def is_examiner(user: User) -> bool:
    return bool(_roles(user).examiner)


def jobs_as_modifier(user: User) -> Q:
    return Q(modifier__in=_roles(user).modifier)


def jobs_as_examiner(user: User) -> Q:
    return Q(practice__in=_roles(user).examiner)


def visible_jobs(user: User) -> QuerySet[Modification]:
    roles = _roles(user)
    own = Q(modifier__in=roles.modifier) | Q(practice__in=roles.examiner)
    return Modification.objects.filter(own)


def job_shares(user: User) -> list[QuerySet[Modification]]:
    """The same jobs, each once, in a share for each role in each organisation."""
    roles, jobs = _roles(user), Modification.objects
    as_modifier = [jobs.filter(modifier=pk) for pk in roles.modifier]
    return [jobs.filter(practice=pk) for pk in roles.examiner] + [
        share.exclude(practice__in=roles.examiner) for share in as_modifier
    ]


def visible_jobs_in_sql(user: User) -> QuerySet[Modification]:
    """The same jobs, for a prepared query: here the database looks up the roles."""
    shops = _memberships(user).filter(is_modifier=True).values("organisation")
    practices = _memberships(user).filter(is_examiner=True).values("organisation")
    return Modification.objects.filter(Q(modifier__in=shops) | Q(practice__in=practices))


def may_see_job(user: User, job: Modification) -> bool:
    return _roles(user).work_on(job)


def get_job(user: User, pk: int) -> Modification:
    """An outsider gets the same 404 as for a job that does not exist."""
    job = numbered(Modification, pk)
    if job is None or not may_see_job(user, job):
        raise Http404("No Modification matches the given query.")
    # Nearly every page names these, and would otherwise fetch them the slow way.
    job.vehicle = numbered(Vehicle, job.vehicle_id) or job.vehicle
    job.modifier = numbered(Organisation, job.modifier_id)
    job.practice = numbered(Organisation, job.practice_id)
    job.examiner = numbered(User, job.examiner_id)
    return job


def is_modifier_on(user: User, job: Modification) -> bool:
    return job.modifier_id in _roles(user).modifier


def is_examiner_on(user: User, job: Modification) -> bool:
    return job.practice_id in _roles(user).examiner


def has_working_role(user: User) -> bool:
    return any(_roles(user))


def may_edit_job(user: User, job: Modification) -> bool:
    return job.is_open and may_see_job(user, job)


def may_inspect(user: User, job: Modification) -> bool:
    return job.state in INSPECTING_STATES and is_examiner_on(user, job)


def may_change_practice(user: User, job: Modification) -> bool:
    """The modifier may go elsewhere, but not once this round's inspection has begun."""
    begun = job.inspections.filter(round_number=job.round_number)
    return is_modifier_on(user, job) and not begun.exists()


def may_edit_layout(user: User, job: Modification, role: str) -> bool:
    if role == LayoutRole.AS_BUILT:
        return may_inspect(user, job)
    if role == LayoutRole.PROPOSED and job.state not in _PROPOSING:
        return False
    return may_edit_job(user, job)


def own_vehicles(user: User) -> QuerySet[Vehicle]:
    """The organisation's own register. Others meet a vehicle only inside a job."""
    return Vehicle.objects.filter(owner__in=_working(user).values("organisation"))


def may_edit_vehicle(user: User, vehicle: Vehicle) -> bool:
    open_jobs = visible_jobs(user).filter(vehicle=vehicle).exclude(state__in=CLOSED_STATES)
    return own_vehicles(user).filter(pk=vehicle.pk).exists() or open_jobs.exists()


def current_accreditations(user: User) -> list[Accreditation]:
    held = Accreditation.objects.filter(user=user, user__is_active=True).order_by("pk")
    return [accreditation for accreditation in held if accreditation.covers(CODE)]


def current_accreditation(user: User, accreditation_id: int | None = None) -> Accreditation | None:
    held = current_accreditations(user)
    return next((each for each in held if accreditation_id in (None, each.pk)), None)


def accredited_examiners() -> list[Membership]:
    """Everyone whom a modifier may consult or book today."""
    examiners = (
        Membership.objects.filter(is_examiner=True, user__is_active=True)
        .select_related("user", "organisation")
        .prefetch_related("user__accreditations")
        .order_by("organisation__name", "user__name")
    )
    return [
        membership
        for membership in examiners
        if any(each.covers(CODE) for each in membership.user.accreditations.all())
    ]


def is_administrator(user: User) -> bool:
    return User.objects.filter(pk=user.pk, is_active=True, is_administrator=True).exists()


def visible_organisations(user: User) -> QuerySet[Organisation]:
    """An administrator sees every organisation's details and members, but none of its jobs."""
    if is_administrator(user):
        return Organisation.objects.all()
    return Organisation.objects.filter(pk__in=_memberships(user).values("organisation"))


def may_manage(user: User, organisation: Organisation) -> bool:
    managing = _memberships(user).filter(organisation=organisation, is_manager=True)
    return managing.exists() or is_administrator(user)


def may_see_invitation(user: User, invitation: Invitation) -> bool:
    """To know of it and cancel it. Only its sender is ever shown the link."""
    if invitation.organisation:
        return may_manage(user, invitation.organisation)
    if invitation.job:
        return may_edit_job(user, invitation.job)
    return is_administrator(user)


def reads_every_record(user: User) -> bool:
    return user.is_regulator


def visible_records(user: User) -> RecordQuerySet:
    """A regulator reads every sealed record; anyone else, those of their own jobs."""
    records = Record.objects.all()
    if reads_every_record(user):
        return records
    return records.filter(modification__in=visible_jobs(user))


def amendable_records(user: User) -> RecordQuerySet:
    """Those of the examiner's own practice."""
    return Record.objects.all().filter(modification__practice__in=_roles(user).examiner)


def records_to_answer_for(user: User) -> RecordQuerySet:
    """Those that this person could correct, withdraw or suspend."""
    return Record.objects.all() if may_suspend_records(user) else amendable_records(user)


def get_record(user: User, pk: int) -> Record:
    return get_object_or_404(visible_records(user), pk=pk)


def owns_record(user: User, record: Record) -> bool:
    """The practice and the modifier, who may see who has looked at it."""
    return visible_jobs(user).filter(pk=record.modification_id).exists()


def may_amend_record(user: User, record: Record) -> bool:
    """Lodging and withdrawing need no accreditation: a lapse must not keep a bad one current."""
    return Modification.objects.filter(jobs_as_examiner(user), pk=record.modification_id).exists()


def practice_has_closed(job: Modification) -> bool:
    """Nobody is left who can act as its examiner."""
    examiners = Membership.objects.filter(is_examiner=True, user__is_active=True)
    return not examiners.filter(organisation=job.practice_id).exists()


def may_withdraw_record(user: User, record: Record) -> bool:
    if may_amend_record(user, record):
        return True
    return user.is_regulator and practice_has_closed(record.modification)


def may_suspend_records(user: User) -> bool:
    return user.is_regulator


def visible_examiner_notes(user: User) -> QuerySet[ExaminerNote]:
    """An examiner keeps sight of their own after the job or they have left the practice."""
    if reads_every_record(user):
        return ExaminerNote.objects.all()
    return ExaminerNote.objects.filter(Q(examiner=user) | Q(practice__in=_roles(user).examiner))


def visible_evidence(user: User) -> QuerySet[Evidence]:
    """A regulator sees an inspection's photos, and the rest only once they are sealed."""
    seen = Q(modification__in=visible_jobs(user))
    if reads_every_record(user):
        seen |= Q(kind=EvidenceKind.INSPECTION)
    return Evidence.objects.filter(seen)


def may_hold_records(user: User) -> bool:
    return user.is_regulator


def may_dispose_of_records(user: User) -> bool:
    return user.is_administrator


def may_take_checkpoint(user: User) -> bool:
    return user.is_regulator or user.is_administrator or is_examiner(user)


def visible_parts(user: User) -> QuerySet[Part]:
    """Whoever works on an organisation's jobs may use and keep its parts list."""
    roles = _roles(user)
    return Part.objects.filter(organisation__in=roles.modifier + roles.examiner)
