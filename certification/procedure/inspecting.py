"""Step 6: writing down what the examiner found."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

import pydantic
from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.documents.snapshot import ShaftTable
from certification.models import Answer, Inspection, Modification, Outcome, RoadTest, User
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import checklist, examiner_notes, observations, remeasuring
from certification.procedure.changes import assign, log_changes, require_only, shown
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock_open
from certification.procedure.observations import Observation
from certification.procedure.recording import assign_balancing

# Besides these, `clearance_R_S` and `phasing_R_S` for shaft S of run R, both counted from 1.
# `measured` is what was typed for each of `remeasuring.field_names`.
# `clearance_mm` is the least over all shafts, and stands for any that has none of its own.
FINDINGS = (
    *("inspected_on", "confirmed_layout", "clearance_mm", "clearance_before_mm", "shaft_table"),
    *("measured", "brackets_adequate", "bushes_unloaded", "guards_fitted", "balanced"),
    *("road_test", *ROAD_TEST_SCOPE, "prototype_reference", "answers", "caution_reasons"),
)
_PLAIN = ("inspected_on", "clearance_before_mm", *ROAD_TEST_SCOPE, "prototype_reference")
_NOT_MEASURED = (
    "This layout was worked out, or copied from another vehicle, so it was not measured on this "
    "one. Measure the figures that the work changed."
)


@transaction.atomic
def record_inspection(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    values: Mapping[str, Any],
    renews: bool = True,
) -> None:
    """Anything left out of `values` stays as it is.

    Giving a lapsed value again renews it, unless `renews` is false because it comes from a page
    that was drawn before it lapsed.
    """
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    if not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    if not permissions.may_inspect(actor, locked):
        raise Refused("The inspection is recorded once it has been booked.")
    dossier, found = Dossier(locked), dict(values)
    inspection = dossier.inspection
    # What these same values make lapse, such as a new tube in the table, is not renewed by them.
    lapsed = {
        each.name for each in observations.asked(dossier) if observations.lapse(dossier, each)
    }
    lapsed |= {item.question.key for item in checklist.items(dossier) if item.lapsed_answer}
    renewable = lapsed if renews else set()

    changes = _fill_table(dossier, found["shaft_table"]) if "shaft_table" in found else []
    must_measure = remeasuring.must_be_measured(dossier)
    if "measured" in found and dossier.as_built:
        vouched = found.get("confirmed_layout") == dossier.as_built.revision
        dossier, said = remeasuring.apply(dossier, actor, found["measured"])
        changes += said
        typed = remeasuring.standing(dossier)
        if dossier.as_built and (vouched or (typed and not remeasuring.unmeasured(dossier, typed))):
            found["confirmed_layout"] = dossier.as_built.revision
    is_ticked = found.get("confirmed_layout")
    if is_ticked and remeasuring.unmeasured(dossier, remeasuring.standing(dossier)):
        if remeasuring.has_differed(dossier):
            found["confirmed_layout"] = None  # The readings disprove the tick, and are kept.
        elif must_measure:
            raise Refused(_NOT_MEASURED)
    asked = list(observations.asked(dossier))
    require_only(found, (*FINDINGS, *(each.name for each in asked)))
    found |= _not_applying(dossier, found)
    plain = {name: found[name] for name in _PLAIN if name in found}
    changes += assign(inspection, {"place": locked.booked_place, **plain})
    changes += _observe(dossier, actor, found, renewable)
    if found.get("balanced") and (renews or not locked.balanced):
        changes += assign_balancing(dossier, {"balanced": found["balanced"]})
    _describe_the_undescribed(dossier)
    if "answers" in found:
        changes += _answer(dossier, found["answers"], renewable)
    if "caution_reasons" in found:
        changes += _accept(inspection, found["caution_reasons"])
    if changes:
        inspection.examiner_name = str(actor)
        inspection.outcome = Outcome.OPEN
        inspection.save()
        log_changes(locked, actor, f"Recorded inspection {inspection.round_number}", changes)
        examiner_notes.keep_last_event(job=locked, actor=actor, kind=examiner_notes.Kind.INSPECTION)
    job.refresh_from_db()


def _fill_table(dossier: Dossier, given: Mapping[str, Any]) -> list[str]:
    try:
        table = ShaftTable.model_validate(given).as_entered()
    except pydantic.ValidationError as error:
        raise Refused(f"The shaft table: {error.errors()[0]['msg']}.") from None
    if dossier.as_built or table == dossier.inspection.shaft_table:
        return []
    dossier.inspection.shaft_table = table
    parts = [{name: table[name] for name in table if name != "shafts"}, *table.get("shafts", [])]
    return [
        f"Shaft table{f', shaft {number}' if number else ''}: "
        + "; ".join(f"{name.replace('_', ' ')} {shown(value)}" for name, value in part.items())
        for number, part in enumerate(parts)
    ]


def _not_applying(dossier: Dossier, findings: Mapping[str, Any]) -> dict[str, Any]:
    """Blanks for what is no longer asked, so that the record keeps no finding left out of sight."""
    blanks: dict[str, Any] = {}
    if not dossier.needs_guards:
        blanks["guards_fitted"] = None
    if dossier.has_centre_bearing is False:
        blanks |= {"brackets_adequate": None, "bushes_unloaded": None}
    elif findings.get("brackets_adequate") == Answer.NOT_APPLICABLE:
        blanks["bushes_unloaded"] = Answer.NOT_APPLICABLE.value
    if (findings.get("road_test") or dossier.inspection.road_test) == RoadTest.PROTOTYPE:
        blanks |= dict.fromkeys(ROAD_TEST_SCOPE, False)
    else:
        blanks["prototype_reference"] = ""
    return blanks


def _observe(
    dossier: Dossier, actor: User, found: Mapping[str, Any], renewable: set[str]
) -> list[str]:
    inspection, changes = dossier.inspection, []
    basis = observations.basis(dossier, actor)
    asked = list(observations.asked(dossier))
    for each in asked:
        of_all = each.name.startswith("clearance_") and found.get(each.name) is None
        of_all = of_all and found.get("clearance_mm") is not None
        if not (of_all or each.name in found):
            continue
        value = found["clearance_mm" if of_all else each.name]
        # A page shows a lapsed observation as a blank, which must not erase why it is asked again.
        if value == "" or (value is None and (each.shaft or each is observations.LAYOUT)):
            if observations.lapse(dossier, each):
                continue
            value = None
        if value == each.kept_in(inspection) and each.name not in renewable:
            continue
        changes.append(_keep(dossier, each, value))
        inspection.observed.pop(each.name, None)
        if value is not None:
            inspection.observed[each.name] = basis | ({"least_of_all": True} if of_all else {})
        if each is observations.ROAD_TEST and value == RoadTest.FAILED:
            record = dossier.job.records.order_by("pk").last()
            inspection.failed_road_tests.append(basis | ({"corrects": record.pk} if record else {}))
    names = {each.name for each in asked}
    inspection.shafts = {name: kept for name, kept in inspection.shafts.items() if name in names}
    gaps_mm = [mm for name, mm in inspection.shafts.items() if name.startswith("clearance_")]
    return changes + assign(inspection, {"clearance_mm": min(gaps_mm, default=None)})


def _keep(dossier: Dossier, observation: Observation, value: Any) -> str:
    inspection, name = dossier.inspection, observation.name
    if observation is observations.LAYOUT:
        if value and not (dossier.as_built and value == dossier.as_built.revision):
            raise Refused("Only the present as-built layout can be checked against the vehicle.")
        inspection.confirmed_layout = value
    elif not observation.shaft:
        assign(inspection, {name: value or ""})
    elif value is None:
        inspection.shafts.pop(name, None)
    elif _suits(name, value):
        inspection.shafts[name] = value
    else:
        raise Refused(f"{observation.label}: that is not an answer.")
    labels = dict(Answer.choices + RoadTest.choices)
    return f"{observation.label}: {labels.get(value) or shown(value) or 'blank'}"


def _suits(name: str, value: object) -> bool:
    if name.startswith("clearance_"):
        return isinstance(value, float | int) and isfinite(value)
    return value in (Answer.YES, Answer.NO)


def _describe_the_undescribed(dossier: Dossier) -> None:
    """What was observed before there was any layout or table belongs to the first of them."""
    now, inspection = observations.basis(dossier), dossier.inspection
    answered = inspection.fingerprint.get("grounds", {}).values()
    for given in (dossier.job.balancing_basis, *inspection.observed.values(), *answered):
        if given and not given.get("revision"):
            table = _completed(given.get("table", {}), now["table"])
            given.update(table=table, revision=None if table else now["revision"])


def _completed(then: Mapping[str, Any], now: Mapping[str, Any]) -> Mapping[str, Any]:
    """The table as it was, with its blanks filled in as they have been since."""
    if not then.get("shafts"):
        return now
    later = now.get("shafts", [])
    rows = [(later[i] if i < len(later) else {}) | row for i, row in enumerate(then["shafts"])]
    return {**then, "shafts": rows}


def _answer(dossier: Dossier, answers: Mapping[str, str], renewable: set[str]) -> list[str]:
    inspection, changes = dossier.inspection, []
    require_only(answers, [question.key for question in checklist.QUESTIONS])
    if any(answer not in ("", *Answer.values) for answer in answers.values()):
        raise Refused("A checklist answer is yes, no or na.")
    lapsed = {item.question.key for item in checklist.items(dossier) if item.lapsed_answer}
    held = inspection.answers
    inspection.answers = {key: held[key] for key in lapsed} | {
        key: str(answer) for key, answer in answers.items() if answer
    }
    grounds, present = inspection.fingerprint.setdefault("grounds", {}), checklist.grounds(dossier)
    for question in checklist.QUESTIONS:
        key, answer = question.key, inspection.answers.get(question.key)
        if answer != held.get(key) or (key in renewable and answers.get(key)):
            changes.append(f"{question.name}: {Answer(answer).label if answer else 'blank'}")
            grounds[key] = present.get(key, {})
    return changes


def _accept(inspection: Inspection, reasons: Mapping[str, Mapping[str, str]]) -> list[str]:
    held, inspection.caution_reasons = inspection.caution_reasons, dict(reasons)
    dropped = [f"No longer accepted: {held[key]['finding']}" for key in held if key not in reasons]
    return dropped + [
        f"Accepted: {each['finding']} Reason: {each['reason']}"
        for key, each in reasons.items()
        if held.get(key) != each
    ]
