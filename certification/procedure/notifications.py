"""Mail that tells people a job has become their move, or has closed."""

from certification.accounts.changes import able_to_sign_in
from certification.accounts.outbox import absolute_url, queue_mail
from certification.models import Modification, User
from certification.procedure.sides import Side, waiting_for
from certification.procedure.strangers import new_sender


def notify_move(*, job: Modification, actor: User) -> None:
    """Call in the transaction that moved the job, once its history has the move.

    Nobody on the actor's own side is mailed.
    """
    waiting = waiting_for(job)
    recipients: set[User] = set()
    if waiting != Side.EXAMINER and actor not in (modifiers := _modifiers(job)):
        recipients.update(modifiers)
    if waiting != Side.MODIFIER and actor not in (examiners := _examiners(job)):
        # The whole practice hears of it only when no examiner of theirs is named on the job.
        recipients.update([each for each in examiners if each == job.examiner] or examiners)
    headline = "Your move" if waiting else job.get_state_display()
    context = {
        "job": job,
        "event": job.events.filter(version=job.version).last(),
        "new_sender": actor if new_sender(job) == actor else None,
        "link": absolute_url(job.get_absolute_url()),
    }
    for person in sorted(recipients, key=lambda each: each.pk):
        subject = f"{headline}: {job.reference}, {job.vehicle}"
        queue_mail(to=person.email, subject=subject, template="your_move", context=context)


def _modifiers(job: Modification) -> list[User]:
    members = {"memberships__organisation": job.modifier_id, "memberships__is_modifier": True}
    return list(able_to_sign_in().filter(**members)) if job.modifier_id else []


def _examiners(job: Modification) -> list[User]:
    members = {"memberships__organisation": job.practice_id, "memberships__is_examiner": True}
    return list(able_to_sign_in().filter(**members)) if job.practice_id else []
