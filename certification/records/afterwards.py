"""What can be added to a record after issue. Each is a new ledger entry; the record stays."""

from datetime import date

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from calculations.errors import InputError
from certification import permissions
from certification.models import Modification, Record, User
from certification.records import ledger
from certification.records.chain import Kind
from certification.records.reading import standing_of
from certification.records.standing import Standing


def locked_standing(record: Record) -> Standing:
    """The standing as it is now, which nobody else can change until the transaction ends."""
    # The job before the ledger, in the order that issuing takes them.
    Modification.objects.select_for_update().filter(pk=record.modification_id).first()
    ledger.lock_head()
    fresh = Record.objects.filter(pk=record.pk).first()
    if fresh is None:
        raise InputError("This record has been disposed of.")
    return standing_of(fresh)


@transaction.atomic
def withdraw(*, record: Record, actor: User, reason: str) -> None:
    _require_not_ended(locked_standing(record))
    details = {"reason": required_reason(reason)}
    if actor.is_regulator and not permissions.may_amend_record(actor, record):
        if not permissions.may_withdraw_record(actor, record):
            raise PermissionDenied
        details["by"] = "regulator"
    ledger.append(kind=Kind.WITHDRAWN, record_id=record.pk, actor=actor, details=details)


@transaction.atomic
def suspend(*, record: Record, actor: User, reason: str) -> None:
    if not permissions.may_suspend_records(actor):
        raise PermissionDenied
    _require_not_ended(standing := locked_standing(record))
    details = {"reason": required_reason(reason)}
    if not any(
        (each.actor, each.details) == (actor.name, details) for each in standing.suspensions
    ):
        ledger.append(kind=Kind.SUSPENDED, record_id=record.pk, actor=actor, details=details)


@transaction.atomic
def reinstate(*, record: Record, actor: User, suspension: int) -> None:
    if not permissions.may_suspend_records(actor):
        raise PermissionDenied
    _require_not_ended(standing := locked_standing(record))
    if suspension not in [each.sequence for each in standing.suspensions]:
        raise InputError("That suspension has already been lifted.")
    details = {"suspension": suspension}
    ledger.append(kind=Kind.REINSTATED, record_id=record.pk, actor=actor, details=details)


def carry_suspensions(*, corrected: Record, correction: Record) -> None:
    """Or correcting a letter would be a way out of a regulator's suspension."""
    suspensions = standing_of(corrected).suspensions
    happenings = standing_of(correction).happenings if suspensions else ()
    carried = [(each.actor, each.details) for each in happenings]
    for each in suspensions:
        details = {**each.details, "carried_from": corrected.pk}
        if (each.actor, details) not in carried:
            said = {"kind": Kind.SUSPENDED, "record": correction.pk, "actor": each.actor}
            ledger.append_body({**said, "details": details})


def _require_not_ended(standing: Standing) -> None:
    if standing.has_ended:
        raise InputError(f"This certificate is already {standing.status}.")


@transaction.atomic
def lodge(*, record: Record, actor: User, lodged_on: date, reference: str) -> None:
    """Giving it again corrects it; the ledger keeps both."""
    if lodged_on < record.issued_on:
        raise InputError("It cannot have been lodged before it was issued.", path=("lodged_on",))
    refuse_future(lodged_on, field="lodged_on")
    details = {"on": lodged_on.isoformat(), "reference": reference}
    earlier = locked_standing(record).lodgement
    if earlier is None or earlier.details != details:
        ledger.append(kind=Kind.LODGED, record_id=record.pk, actor=actor, details=details)


@transaction.atomic
def commission(*, record: Record, actor: User, commissioned_on: date) -> None:
    refuse_future(commissioned_on, field="commissioned_on")
    known = locked_standing(record).commissioned_on
    if known == commissioned_on:
        return
    if known and commissioned_on < known:
        raise InputError(
            "A later date is already recorded, and retention is never shortened.",
            path=("commissioned_on",),
        )
    details = {"on": commissioned_on.isoformat()}
    # The date belongs to the work, so it reaches the records that this one corrects too.
    for each in Record.objects.filter(modification=record.modification_id).order_by("pk"):
        if (standing_of(each).commissioned_on or date.min) < commissioned_on:
            ledger.append(kind=Kind.COMMISSIONED, record_id=each.pk, actor=actor, details=details)


@transaction.atomic
def place_hold(*, record: Record, actor: User, reason: str) -> None:
    details = {"reason": required_reason(reason)}
    holds = locked_standing(record).holds
    if not any((hold.actor, hold.details) == (actor.name, details) for hold in holds):
        ledger.append(kind=Kind.HELD, record_id=record.pk, actor=actor, details=details)


@transaction.atomic
def release_hold(*, record: Record, actor: User, hold: int) -> None:
    if hold not in [each.sequence for each in locked_standing(record).holds]:
        raise InputError("That hold has already been released.")
    ledger.append(kind=Kind.RELEASED, record_id=record.pk, actor=actor, details={"hold": hold})


def required_reason(reason: str) -> str:
    if not reason.strip():
        raise InputError("Give the reason.", path=("reason",))
    return reason.strip()


def refuse_future(day: date, *, field: str) -> None:
    if day > timezone.localdate():
        raise InputError("That date has not come yet.", path=(field,))
