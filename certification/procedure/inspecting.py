"""Step 6: writing down what the examiner found."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import (
    Answer,
    Inspection,
    Modification,
    Outcome,
    RoadTest,
    User,
)
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import checklist
from certification.procedure.changes import assign, log_changes, require_only
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock_open

FINDINGS = (
    *("inspected_on", "confirmed_layout", "clearance_mm", "clearance_before_mm"),
    *("brackets_adequate", "bushes_unloaded", "guards_fitted"),
    *("road_test", *ROAD_TEST_SCOPE, "prototype_reference", "answers", "caution_reasons"),
)


@transaction.atomic
def record_inspection(
    *, job: Modification, actor: User, seen_version: int | None, values: Mapping[str, Any]
) -> None:
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    if not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    if not permissions.may_inspect(actor, locked):
        raise Refused("The inspection is recorded once it has been booked.")
    require_only(values, FINDINGS)
    dossier = Dossier(locked)
    inspection, findings = dossier.inspection, dict(values)
    answers, reasons = findings.pop("answers", None), findings.pop("caution_reasons", None)
    findings |= _not_applying(dossier, findings)
    changes = assign(inspection, {"place": locked.booked_place, **findings})
    if answers is not None:
        changes += _answer(dossier, answers)
    if reasons is not None:
        changes += _accept(inspection, reasons)
    if changes:
        inspection.examiner_name = str(actor)
        inspection.outcome = Outcome.OPEN
        inspection.save()
        log_changes(locked, actor, f"Recorded inspection {inspection.round_number}", changes)
    job.refresh_from_db()


def _not_applying(dossier: Dossier, findings: Mapping[str, Any]) -> dict[str, Any]:
    """Blanks for what is no longer asked, so that the record keeps no finding left out of sight."""
    blanks: dict[str, Any] = {}
    if not dossier.needs_guards:
        blanks["guards_fitted"] = ""
    if dossier.has_centre_bearing is False:
        blanks |= {"brackets_adequate": "", "bushes_unloaded": ""}
    elif findings.get("brackets_adequate") == Answer.NOT_APPLICABLE:
        blanks["bushes_unloaded"] = Answer.NOT_APPLICABLE.value
    if findings.get("road_test", dossier.inspection.road_test) == RoadTest.PROTOTYPE:
        blanks |= dict.fromkeys(ROAD_TEST_SCOPE, False)
    else:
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
