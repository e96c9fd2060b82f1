"""Changes to an issued certificate that also reach its job, or people who must be told."""

from datetime import date

from django.db import transaction

from certification import permissions
from certification.accounts.changes import able_to_sign_in
from certification.accounts.outbox import absolute_url, queue_mail
from certification.models import Modification, Record, User
from certification.procedure.handing_over import stop_mailed_copies
from certification.procedure.reviewing import review_with_dependants
from certification.records import afterwards
from certification.records.reading import standing_of


@transaction.atomic
def commission(*, record: Record, actor: User, commissioned_on: date) -> None:
    afterwards.commission(record=record, actor=actor, commissioned_on=commissioned_on)
    # So that a correction under way does not ask for the date again.
    Modification.objects.filter(pk=record.modification_id).update(commissioned_on=commissioned_on)


@transaction.atomic
def suspend(*, record: Record, actor: User, reason: str) -> None:
    before = standing_of(record)
    afterwards.suspend(record=record, actor=actor, reason=reason)
    stop_mailed_copies(record)
    if standing_of(record) != before:
        _tell_both_sides(record, actor, "has suspended", reason)


@transaction.atomic
def reinstate(*, record: Record, actor: User, suspension: int) -> None:
    afterwards.reinstate(record=record, actor=actor, suspension=suspension)
    _tell_both_sides(record, actor, "has lifted a suspension of", "")


@transaction.atomic
def withdraw(*, record: Record, actor: User, reason: str) -> None:
    afterwards.withdraw(record=record, actor=actor, reason=reason)
    stop_mailed_copies(record)
    review_with_dependants(record)
    if not permissions.may_amend_record(actor, record):
        _tell_both_sides(record, actor, "has withdrawn", reason)


def _tell_both_sides(record: Record, actor: User, what: str, reason: str) -> None:
    job, people = record.modification, able_to_sign_in()
    examiners = people.filter(
        memberships__organisation=job.practice_id, memberships__is_examiner=True
    )
    modifiers = people.filter(
        memberships__organisation=job.modifier_id, memberships__is_modifier=True
    )
    context = {
        "record": record,
        "regulator": actor,
        "what": what,
        "reason": reason,
        "link": absolute_url(record.get_absolute_url()),
    }
    subject = f"A regulator {what} certificate {record.certificate_number}"
    for address in sorted({person.email for person in (*examiners, *modifiers)}):
        queue_mail(to=address, subject=subject, template="regulator_acted", context=context)
