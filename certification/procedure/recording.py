"""Writing down what each step asks for, with what changed noted in the history."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.utils.formats import date_format
from django.utils.text import capfirst

from certification import permissions
from certification.models import Membership, Modification, OtherCode, Outcome, State, User
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock, log, require_open


def assign(row: models.Model, values: Mapping[str, Any]) -> list[str]:
    """Set the values on a row, unsaved, and describe those that differ from what it held."""
    changes = []
    for name, value in values.items():
        if getattr(row, name) != value:
            setattr(row, name, value)
            field = row._meta.get_field(name)
            assert isinstance(field, models.Field)
            shown = dict(field.flatchoices).get(value) if field.choices else _shown(value)
            changes.append(f"{capfirst(field.verbose_name)}: {shown or 'blank'}")
    return changes


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return date_format(value)
    if isinstance(value, float):
        return f"{value:g}"
    if isinstance(value, dict):
        return "revised"
    return "" if value is None else str(value)


def _open(job: Modification, actor: User, seen_version: int | None) -> Modification:
    locked = lock(job=job, actor=actor, seen_version=seen_version)
    require_open(locked)
    return locked


def _log(job: Modification, actor: User, summary: str, changes: list[str]) -> None:
    if changes:
        log(job=job, actor=actor, action="edit", summary=summary, note="\n".join(changes))


@transaction.atomic
def record_details(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    summary: str,
    values: Mapping[str, Any],
) -> None:
    locked = _open(job, actor, seen_version)
    _log(locked, actor, summary, assign(locked, values))
    job.refresh_from_db()


def may_change_practice(actor: User, job: Modification) -> bool:
    """The modifier may go elsewhere, but not once this round's inspection has begun."""
    return (
        permissions.is_modifier_on(actor, job)
        and not job.correction_reason
        and Dossier(job).inspection.pk is None
    )


@transaction.atomic
def record_examiner(
    *, job: Modification, actor: User, seen_version: int | None, examiner: Membership
) -> None:
    locked = _open(job, actor, seen_version)
    if examiner.organisation_id != locked.practice_id and not may_change_practice(actor, locked):
        raise Refused("This job cannot go to another practice now.")
    changes = assign(locked, {"practice": examiner.organisation, "examiner": examiner.user})
    _log(locked, actor, "Chose the examiner", changes)
    job.refresh_from_db()


@transaction.atomic
def record_other_codes(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    codes: Mapping[str, tuple[str, str]],
) -> None:
    """`codes` maps each code that applies to its examiner and certificate number."""
    locked = _open(job, actor, seen_version)
    held = {other.code: other for other in locked.other_codes.all()}
    changes = [f"{code}: no longer applies" for code in held if code not in codes]
    locked.other_codes.exclude(code__in=codes).delete()
    for code, (examiner, certificate) in codes.items():
        other = held.get(code) or OtherCode(modification=locked, code=code)
        values = {"examiner_name": examiner, "certificate_number": certificate}
        if assign(other, values) or other.pk is None:
            other.save()
            changes.append(
                f"{code}: examiner {examiner or 'to come'}, certificate {certificate or 'to come'}"
            )
    _log(locked, actor, "Listed the other codes", changes)
    job.refresh_from_db()


@transaction.atomic
def record_inspection(
    *, job: Modification, actor: User, seen_version: int | None, values: Mapping[str, Any]
) -> None:
    locked = _open(job, actor, seen_version)
    if not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    if locked.state not in (State.INSPECT, State.ISSUE):
        raise Refused("The inspection is recorded once it has been booked.")
    inspection = Dossier(locked).inspection
    if changes := assign(inspection, {"place": locked.booked_place, **values}):
        inspection.examiner_name = str(actor)
        inspection.outcome = Outcome.OPEN
        inspection.save()
        _log(locked, actor, f"Recorded inspection {inspection.round_number}", changes)
    job.refresh_from_db()
