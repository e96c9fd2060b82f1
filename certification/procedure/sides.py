"""The two sides of a job, and whose move it is."""

from enum import StrEnum

from django.db.models import Q

from certification import permissions
from certification.models import Modification, State, User


class Side(StrEnum):
    MODIFIER = "modifier"  # or the examiner, acting for them
    EXAMINER = "examiner"


_EXAMINERS_STATES = (State.ADVICE, State.INSPECT, State.ISSUE)
WAITING_FOR_EXAMINER = Q(state__in=_EXAMINERS_STATES) | Q(modifier=None)


def waiting_for(job: Modification) -> Side | None:
    if not job.is_open:
        return None
    if job.state in _EXAMINERS_STATES or job.modifier_id is None:
        return Side.EXAMINER
    return Side.MODIFIER


def waiting_for_user(user: User) -> Q:
    """Among open jobs, those whose next move is this person's."""
    return (permissions.jobs_as_examiner(user) & WAITING_FOR_EXAMINER) | (
        permissions.jobs_as_modifier(user) & ~WAITING_FOR_EXAMINER
    )


def is_on_side(actor: User, job: Modification, side: Side) -> bool:
    if side == Side.MODIFIER and permissions.is_modifier_on(actor, job):
        return True
    return permissions.is_examiner_on(actor, job)
