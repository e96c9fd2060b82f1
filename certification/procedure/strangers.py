"""Tells an examiner when a job comes from someone whom their practice has not certified for."""

from certification.models import Event, Modification, User

_SENDING = ("ask_advice", "book")


def new_sender(job: Modification) -> User | None:
    """By the person, since anyone can sign up under a known business's name."""
    sending = job.events.filter(action__in=_SENDING).select_related("actor").last()
    if sending is None or sending.actor is None or job.practice_id is None:
        return None
    sender = sending.actor
    certified = Event.objects.filter(
        actor=sender, modification__practice=job.practice_id, modification__records__isnull=False
    )
    if certified.exists() or sender.memberships.filter(organisation=job.practice_id).exists():
        return None
    return sender
