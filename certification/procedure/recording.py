"""Writing down what each step asks for, with what changed noted in the history."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import models, transaction
from django.utils.formats import date_format
from django.utils.text import capfirst

from certification import permissions
from certification.models import (
    Answer,
    Inspection,
    Membership,
    Modification,
    OtherCode,
    Outcome,
    RoadTest,
    User,
)
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import checklist
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock_open, log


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
    return "" if value is None else str(value)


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
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    _log(locked, actor, summary, assign(locked, values))
    job.refresh_from_db()


@transaction.atomic
def record_examiner(
    *, job: Modification, actor: User, seen_version: int | None, examiner: Membership
) -> None:
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    goes_elsewhere = examiner.organisation_id != locked.practice_id
    if goes_elsewhere and not permissions.may_change_practice(actor, locked):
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
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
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
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    if not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    if not permissions.may_inspect(actor, locked):
        raise Refused("The inspection is recorded once it has been booked.")
    dossier = Dossier(locked)
    inspection, findings = dossier.inspection, dict(values)
    answers, reasons = findings.pop("answers", None), findings.pop("caution_reasons", None)
    changes = assign(inspection, {"place": locked.booked_place, **findings})
    changes += assign(inspection, _not_applying(dossier))
    if answers is not None:
        changes += _answer(dossier, answers)
    if reasons is not None:
        changes += _accept(inspection, reasons)
    if changes:
        inspection.examiner_name = str(actor)
        inspection.outcome = Outcome.OPEN
        inspection.save()
        _log(locked, actor, f"Recorded inspection {inspection.round_number}", changes)
    job.refresh_from_db()


def _not_applying(dossier: Dossier) -> dict[str, Any]:
    """Blanks for what is no longer asked, so that the record keeps no finding left out of sight."""
    blanks: dict[str, Any] = {}
    if not dossier.needs_guards:
        blanks["guards_fitted"] = ""
    if dossier.has_centre_bearing is False:
        blanks |= {"brackets_adequate": "", "bushes_unloaded": ""}
    if dossier.inspection.road_test == RoadTest.PROTOTYPE:
        blanks |= dict.fromkeys(ROAD_TEST_SCOPE, False)
    elif dossier.inspection.road_test:
        blanks["prototype_reference"] = ""
    return blanks


def _answer(dossier: Dossier, answers: Mapping[str, str]) -> list[str]:
    changes = [
        f"{item.question.name}: {Answer(answer).label if answer else 'blank'}"
        for item in checklist.items(dossier)
        if (answer := answers.get(item.question.key, "")) != item.answer or item.lapsed_answer
    ]
    dossier.inspection.answers = dict(answers)
    dossier.inspection.fingerprint["grounds"] = checklist.grounds(dossier)
    return changes


def _accept(inspection: Inspection, reasons: Mapping[str, Mapping[str, str]]) -> list[str]:
    held, inspection.caution_reasons = inspection.caution_reasons, dict(reasons)
    dropped = [f"No longer accepted: {held[key]['finding']}" for key in held if key not in reasons]
    return dropped + [
        f"Accepted: {each['finding']} Reason: {each['reason']}"
        for key, each in reasons.items()
        if held.get(key) != each
    ]
