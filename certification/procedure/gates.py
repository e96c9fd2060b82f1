"""What must be true before a job moves on. Each gate yields what stands in the way."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import reverse

from calculations.c1.editions import CURRENT_EDITION
from calculations.findings import Finding, Status
from calculations.placeholders import is_stated
from certification.models import Answer, LayoutRole, Outcome, RoadTest
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import checklist, steps
from certification.procedure.dossier import Dossier, has_certificate
from certification.procedure.fingerprint import changed_since_inspection
from certification.procedure.layouts import vehicle_facts
from certification.procedure.other_codes import CHANGE_OF_CODE


@dataclass(frozen=True)
class Blocker:
    message: str
    address: str  # where it is put right
    step: steps.Step | None = None  # with `field`, where that is on a step's form
    field: str = ""


Gate = Callable[[Dossier], Iterator[Blocker]]


def _at(dossier: Dossier, step: steps.Step, field: str, message: str) -> Blocker:
    return Blocker(message, f"{step.address(dossier.job)}#id_{field}", step, field)


def _in_layout(dossier: Dossier, message: str, role: str = LayoutRole.AS_BUILT) -> Blocker:
    return Blocker(message, reverse("job-layout", args=[dossier.job.pk, role]) + "#findings")


def reason_field(caution: Finding) -> str:
    """A finding's key holds the user's own words, which cannot name a field."""
    return "reason_" + hashlib.sha256(caution.key.encode()).hexdigest()[:12]


def route_is_chosen(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if not job.kind_of_work or job.within_manufacturer_specification is None:
        yield _at(dossier, steps.ROUTE, "kind_of_work", "Say what kind of work this is.")
    if job.sleeved_tube is not False:
        message = "A tube lengthened by sleeving cannot be certified. Confirm that none is."
        yield _at(dossier, steps.ROUTE, "sleeved_tube", message)
    if job.within_manufacturer_specification and not dossier.specification:
        message = "Name or upload the manufacturer’s specification: it is the evidence."
        yield _at(dossier, steps.ROUTE, "manufacturer_document", message)


def layout_is_proposed(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.needs_calculations and dossier.proposed is None:
        yield _in_layout(dossier, "Enter the proposed layout.", LayoutRole.PROPOSED)


def examiner_is_chosen(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.job.practice_id is None:
        yield _at(dossier, steps.current_step(dossier.job), "examiner", "Choose an examiner.")


def work_is_recorded(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if job.worked_on is None:
        yield _at(dossier, steps.WORK, "worked_on", "Give the date on which the work was finished.")
    elif job.worked_on < job.vehicle.manufactured:
        message = "The work is dated before the vehicle was built."
        yield _at(dossier, steps.WORK, "worked_on", message)
    if not is_stated(job.workshop):
        yield _at(dossier, steps.WORK, "workshop", "Say which workshop did the work.")
    if not is_stated(job.balancing):
        yield _at(dossier, steps.WORK, "balancing", "Say how the shafts were balanced.")


def inspection_is_booked(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.job.booked_for is None:
        yield _at(dossier, steps.BOOK, "booked_for", "Give the date of the inspection.")
    if not dossier.job.booked_place:
        yield _at(dossier, steps.BOOK, "booked_place", "Give the place of the inspection.")


def inspection_is_dated(dossier: Dossier) -> Iterator[Blocker]:
    inspected_on, worked_on = dossier.inspection.inspected_on, dossier.job.worked_on
    earlier_rounds = dossier.job.inspections.exclude(round_number=dossier.job.round_number)
    if inspected_on is None:
        yield _at(dossier, steps.INSPECT, "inspected_on", "Give the date of the inspection.")
    elif worked_on and inspected_on < worked_on:
        message = "The inspection is dated before the work was finished."
        yield _at(dossier, steps.INSPECT, "inspected_on", message)
    elif earlier_rounds.filter(inspected_on__gt=inspected_on).exists():
        message = "The inspection is dated before an earlier round of it."
        yield _at(dossier, steps.INSPECT, "inspected_on", message)


def calculations_are_given(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built or not dossier.needs_calculations:
        return
    if dossier.job.within_manufacturer_specification:
        why = "The manufacturer’s guidelines were not followed"
    else:
        why = "The work is outside the manufacturer’s specification"
    yield _in_layout(dossier, f"{why}, so calculations are required. Enter the as-built layout.")


def layout_belongs_to_the_vehicle(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built is None:
        return
    layout = dossier.as_built.layout
    if layout.edition != CURRENT_EDITION.key:
        yield _in_layout(dossier, "The layout is of an earlier edition. Open it and save it again.")
    facts = vehicle_facts(dossier.job.vehicle)
    if any(getattr(layout.vehicle, name) != value for name, value in facts.items()):
        message = "The layout differs from the vehicle record. Open it and save it again."
        yield _in_layout(dossier, message)
    if dossier.inspection.confirmed_layout_id != dossier.as_built.revision.pk:
        message = "Confirm that the as-built layout matches the vehicle."
        yield _at(dossier, steps.INSPECT, "layout_matches", message)


def layout_complies(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built is None:
        return
    for finding in dossier.as_built.result.with_status(Status.FAIL, Status.MISSING):
        word = "fails" if finding.status == Status.FAIL else "is incomplete"
        yield _in_layout(dossier, f"The layout {word}. {checklist.describe(finding)}")
    for caution in dossier.cautions:
        if not is_stated(dossier.reason_for(caution)):
            where = f" ({caution.where})" if caution.where else ""
            message = f"Give your reason for accepting a caution: {caution.title}{where}."
            yield _at(dossier, steps.INSPECT, reason_field(caution), message)


def same_torque_is_credible(dossier: Dossier) -> Iterator[Blocker]:
    runs = dossier.as_built.layout.runs if dossier.as_built else ()
    if not any(run.same_parts_and_torque_as_original for run in runs):
        return
    for other in dossier.other_codes:
        change = CHANGE_OF_CODE[other.code]
        if change.alters_torque:
            yield _in_layout(
                dossier,
                f"“Same parts and torque” cannot be claimed, as the {change.title.lower()} "
                "has changed. Enter the torque figures and the ratings.",
            )


def fittings_are_sound(dossier: Dossier) -> Iterator[Blocker]:
    inspection = dossier.inspection
    if inspection.clearance_mm is None:
        yield _at(dossier, steps.INSPECT, "clearance_mm", "Measure the clearance to the chassis.")
    elif not inspection.clearance_mm > 0:
        message = "The clearance to the chassis must be above zero."
        yield _at(dossier, steps.INSPECT, "clearance_mm", message)
    if dossier.needs_guards and inspection.guards_fitted != Answer.YES:
        message = "This vehicle needs a guard at the front of every shaft."
        yield _at(dossier, steps.INSPECT, "guards_fitted", message)
    if dossier.has_centre_bearing is False:
        return
    acceptable = [Answer.YES] if dossier.has_centre_bearing else [Answer.YES, Answer.NOT_APPLICABLE]
    if inspection.brackets_adequate not in acceptable:
        message = "The centre bearing brackets must be found adequate."
        yield _at(dossier, steps.INSPECT, "brackets_adequate", message)
    if inspection.bushes_unloaded not in acceptable:
        message = "The centre bearing bushes must be found free of pre-load."
        yield _at(dossier, steps.INSPECT, "bushes_unloaded", message)


def road_test_passed(dossier: Dossier) -> Iterator[Blocker]:
    inspection = dossier.inspection
    if inspection.road_test == RoadTest.PROTOTYPE:
        if not is_stated(inspection.prototype_reference):
            message = "Give the reference of the prototype’s road test."
            yield _at(dossier, steps.INSPECT, "prototype_reference", message)
    elif inspection.road_test == RoadTest.PASSED:
        for field, scope in ROAD_TEST_SCOPE.items():
            if not getattr(inspection, field):
                yield _at(dossier, steps.INSPECT, field, f"The road test must cover {scope}.")
    else:
        message = "The road test failed." if inspection.road_test else "Record the road test."
        yield _at(dossier, steps.INSPECT, "road_test", message)


def checklist_is_acceptable(dossier: Dossier) -> Iterator[Blocker]:
    for item in checklist.items(dossier):
        question, name = item.question, item.question.name
        if item.lapsed_answer:
            message = f"Answer the checklist at {name} again: its evidence has changed."
            yield _at(dossier, steps.INSPECT, question.key, message)
        elif not item.is_answered:
            yield _at(dossier, steps.INSPECT, question.key, f"Answer the checklist at {name}.")
        elif item.is_unacceptable:
            message = f"A No at {name} of the checklist makes the work unacceptable."
            yield _at(dossier, steps.INSPECT, question.key, message)


def other_codes_are_certified(dossier: Dossier) -> Iterator[Blocker]:
    for other in dossier.other_codes:
        if not has_certificate(other):
            message = f"Code {other.code} needs its certificate number."
            yield _at(dossier, steps.OTHER_CODES, f"certificate_{other.code}", message)
        if not is_stated(other.examiner_name):
            message = f"Name the examiner who certified code {other.code}."
            yield _at(dossier, steps.OTHER_CODES, f"examiner_{other.code}", message)


def nothing_has_changed(dossier: Dossier) -> Iterator[Blocker]:
    inspection = dossier.inspection
    if inspection.outcome != Outcome.PASSED or "parts" not in inspection.fingerprint:
        yield _at(dossier, steps.INSPECT, "decision", "The inspection has not been passed.")
    elif changed := changed_since_inspection(dossier):
        message = f"Changed since the inspection: the {', the '.join(changed)}. Pass it again."
        yield _at(dossier, steps.INSPECT, "decision", message)


def correction_stands(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if not job.is_being_corrected:
        return
    if not job.records.current().exists():
        message = "The record has been withdrawn. Abandon the correction and start a new job."
        yield Blocker(message, reverse("job-abandon-correction", args=[job.pk]))
    # A pass since the last signing belongs to the correction in which it was made.
    latest = job.events.filter(action__in=("issue", "pass_inspection")).latest("pk")
    abandoned_since = job.events.filter(action="abandon_correction", pk__gt=latest.pk)
    if latest.action == "pass_inspection" and abandoned_since.exists():
        message = (
            "An abandoned correction left changes on this job: see its history. "
            "Undo any that you do not want, then pass the inspection again."
        )
        yield _at(dossier, steps.INSPECT, "decision", message)


TO_PASS_INSPECTION: tuple[Gate, ...] = (
    route_is_chosen,
    work_is_recorded,
    inspection_is_dated,
    calculations_are_given,
    layout_belongs_to_the_vehicle,
    layout_complies,
    same_torque_is_credible,
    fittings_are_sound,
    road_test_passed,
    checklist_is_acceptable,
)
TO_ISSUE: tuple[Gate, ...] = (
    *TO_PASS_INSPECTION,
    other_codes_are_certified,
    correction_stands,
    nothing_has_changed,
)
