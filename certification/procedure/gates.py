"""What must be true before a job moves on. Each gate yields what stands in the way."""

from collections.abc import Callable, Iterator

from django.utils import timezone

from calculations.c1.editions import CURRENT_EDITION
from calculations.findings import Status
from calculations.placeholders import is_stated
from certification.models import LayoutRole, Outcome
from certification.procedure import (
    checklist,
    cross_checks,
    observations,
    remeasuring,
    sealed,
    shaft_table,
    steps,
)
from certification.procedure.blocking import (
    Blocker,
    Code,
    Gate,
    at,
    in_layout,
    on_page,
    reason_field,
)
from certification.procedure.dossier import Dossier, has_certificate
from certification.procedure.fingerprint import changed_since_inspection
from certification.procedure.layouts import vehicle_facts
from certification.procedure.observation_gates import (
    fittings_are_sound,
    phasing_is_observed,
    road_test_passed,
)
from certification.records.health import day_text
from certification.records.reading import still_stands


def route_is_chosen(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if not job.kind_of_work or job.within_manufacturer_specification is None:
        message = "Say what kind of work this is."
        yield at(dossier, steps.ROUTE, "kind_of_work", Code.ROUTE_MISSING, message)
    if job.sleeved_tube is not False:
        message = "A tube lengthened by sleeving cannot be certified. Confirm that none is."
        yield at(dossier, steps.ROUTE, "sleeved_tube", Code.SLEEVED_TUBE, message)
    if job.within_manufacturer_specification and not dossier.specification:
        message = "Name or upload the manufacturer’s specification: it is the evidence."
        yield at(dossier, steps.ROUTE, "manufacturer_document", Code.SPECIFICATION_MISSING, message)


def layout_is_proposed(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.needs_calculations and dossier.proposed is None:
        message = "Enter the proposed layout."
        yield in_layout(dossier, Code.LAYOUT_MISSING, message, LayoutRole.PROPOSED)


def examiner_is_chosen(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.job.practice_id is None:
        step = steps.current_step(dossier.job)
        yield at(dossier, step, "examiner", Code.EXAMINER_MISSING, "Choose an examiner.")


def work_is_recorded(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if job.worked_on is None:
        message = "Give the date on which the work was finished."
        yield at(dossier, steps.WORK, "worked_on", Code.WORK_MISSING, message)
    elif job.worked_on < job.vehicle.manufactured:
        message = "The work is dated before the vehicle was built."
        yield at(dossier, steps.WORK, "worked_on", Code.DATE_IMPOSSIBLE, message)
    elif job.worked_on > timezone.localdate():
        message = f"The work is dated in the future. {_by_the_clock()}"
        yield at(dossier, steps.WORK, "worked_on", Code.DATE_IMPOSSIBLE, message)
    if not is_stated(job.workshop):
        message = "Say which workshop did the work."
        yield at(dossier, steps.WORK, "workshop", Code.WORK_MISSING, message)
    if not is_stated(job.balancing):
        message = "Say how the shafts were balanced."
        yield at(dossier, steps.WORK, "balancing", Code.WORK_MISSING, message)
    else:
        yield from _disagreements(dossier, lambda key: key == cross_checks.BALANCING)


def balancing_stands(dossier: Dossier) -> Iterator[Blocker]:
    if not dossier.job.balanced and not sealed.was_never_asked(dossier):
        message = "Say whether the shafts were balanced."
        yield at(dossier, steps.INSPECT, "balanced", Code.OBSERVATION_MISSING, message)
    elif change := observations.balancing_lapse(dossier):
        message = f"Say again whether the shafts were balanced: {change}."
        yield at(dossier, steps.INSPECT, "balanced", Code.OBSERVATION_LAPSED, message)


def inspection_is_booked(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.job.booked_for is None:
        message = "Give the date of the inspection."
        yield at(dossier, steps.BOOK, "booked_for", Code.BOOKING_MISSING, message)
    if not dossier.job.booked_place:
        message = "Give the place of the inspection."
        yield at(dossier, steps.BOOK, "booked_place", Code.BOOKING_MISSING, message)


def inspection_is_dated(dossier: Dossier) -> Iterator[Blocker]:
    inspected_on, worked_on = dossier.inspection.inspected_on, dossier.job.worked_on
    earlier_rounds = dossier.job.inspections.exclude(round_number=dossier.job.round_number)
    if inspected_on is None:
        message = "Give the date of the inspection."
        yield at(dossier, steps.INSPECT, "inspected_on", Code.OBSERVATION_MISSING, message)
    elif worked_on and inspected_on < worked_on:
        message = "The inspection is dated before the work was finished."
        yield at(dossier, steps.INSPECT, "inspected_on", Code.DATE_IMPOSSIBLE, message)
    elif inspected_on > timezone.localdate():
        message = f"The inspection is dated in the future. {_by_the_clock()}"
        yield at(dossier, steps.INSPECT, "inspected_on", Code.DATE_IMPOSSIBLE, message)
    elif earlier_rounds.filter(inspected_on__gt=inspected_on).exists():
        message = "The inspection is dated before an earlier round of it."
        yield at(dossier, steps.INSPECT, "inspected_on", Code.DATE_IMPOSSIBLE, message)


def _by_the_clock() -> str:
    """So that nobody back-dates a true date to suit a slow clock."""
    today = day_text(timezone.localdate())
    return f"The server’s clock says {today}: if that is wrong, tell the administrator."


def calculations_are_given(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built or not dossier.needs_calculations:
        return
    if dossier.job.within_manufacturer_specification:
        why = "The manufacturer’s guidelines were not followed"
    else:
        why = "The work is outside the manufacturer’s specification"
    message = f"{why}, so calculations are required. Enter the as-built layout."
    yield in_layout(dossier, Code.LAYOUT_MISSING, message)


def layout_belongs_to_the_vehicle(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built is None:
        return
    layout = dossier.as_built.layout
    if layout.edition != CURRENT_EDITION.key:
        message = "The layout is of an earlier edition. Open it and save it again."
        yield in_layout(dossier, Code.LAYOUT_OUTDATED, message)
    facts = vehicle_facts(dossier.job.vehicle)
    if any(getattr(layout.vehicle, name) != value for name, value in facts.items()):
        message = "The layout differs from the vehicle record. Open it and save it again."
        yield in_layout(dossier, Code.LAYOUT_OUTDATED, message)
    if observations.standing(dossier, observations.LAYOUT) != dossier.as_built.revision:
        left = remeasuring.unmeasured(dossier, remeasuring.standing(dossier))
        message = "Confirm that the as-built layout matches the vehicle"
        message += ": measure the figures that the work changed." if left else "."
        field = next((each.name for each in left or remeasuring.figures(dossier)), "layout_matches")
        yield at(dossier, steps.INSPECT, field, Code.LAYOUT_UNCONFIRMED, message)


def layout_complies(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built is None:
        return
    for finding in dossier.as_built.result.with_status(Status.FAIL, Status.MISSING):
        code, word = Code.LAYOUT_INCOMPLETE, "is incomplete"
        if finding.status == Status.FAIL:
            code, word = Code.LAYOUT_FAILS, "fails"
        message = f"The layout {word}. {checklist.describe(finding)}"
        yield in_layout(dossier, code, message, subject=finding.key)


def cautions_are_accepted(dossier: Dossier) -> Iterator[Blocker]:
    for caution in cross_checks.cautions(dossier):
        if not is_stated(dossier.reason_for(caution)):
            where = f" ({caution.where})" if caution.where else ""
            message = f"Give your reason for accepting a caution: {caution.title}{where}."
            field = reason_field(caution)
            yield at(dossier, steps.INSPECT, field, Code.CAUTION_UNACCEPTED, message, caution.key)


def _disagreements(dossier: Dossier, among: Callable[[str], bool]) -> Iterator[Blocker]:
    for row in cross_checks.rows(dossier):
        if row.finding.status is Status.FAIL and row.blocker and among(row.finding.key):
            yield row.blocker


def same_torque_is_credible(dossier: Dossier) -> Iterator[Blocker]:
    return _disagreements(dossier, lambda key: key == cross_checks.SAME_PARTS)


def job_agrees_with_itself(dossier: Dossier) -> Iterator[Blocker]:
    gated_above = (cross_checks.SAME_PARTS, cross_checks.BALANCING)
    return _disagreements(dossier, lambda key: key not in gated_above)


def shaft_table_is_complete(dossier: Dossier) -> Iterator[Blocker]:
    if dossier.as_built or dossier.needs_calculations:
        return
    if dossier.inspection.shaft_table or not sealed.was_never_asked(dossier):
        for field, wanted in shaft_table.gaps(dossier):
            message = f"The report’s shaft table needs {wanted}."
            yield at(dossier, steps.INSPECT, field, Code.SHAFT_TABLE_INCOMPLETE, message)


def checklist_is_acceptable(dossier: Dossier) -> Iterator[Blocker]:
    for item in checklist.items(dossier):
        question, name = item.question, item.question.name
        if item.lapsed_answer:
            message = f"Answer the checklist at {name} again: its evidence has changed."
            yield at(dossier, steps.INSPECT, question.key, Code.ANSWER_LAPSED, message)
        elif not item.is_answered:
            message = f"Answer the checklist at {name}."
            yield at(dossier, steps.INSPECT, question.key, Code.ANSWER_MISSING, message)
        elif item.is_unacceptable:
            message = f"A No at {name} of the checklist makes the work unacceptable."
            yield at(dossier, steps.INSPECT, question.key, Code.ANSWER_ADVERSE, message)


def other_codes_are_certified(dossier: Dossier) -> Iterator[Blocker]:
    step, code = steps.OTHER_CODES, Code.OTHER_CODE_UNCERTIFIED
    for other in dossier.other_codes:
        if not has_certificate(other):
            message = f"Code {other.code} needs its certificate number."
            yield at(dossier, step, f"issued_{other.code}", code, message)
        if not is_stated(other.examiner_name):
            message = f"Name the examiner who certified code {other.code}."
            yield at(dossier, step, f"examiner_{other.code}", code, message)


def nothing_has_changed(dossier: Dossier) -> Iterator[Blocker]:
    inspection = dossier.inspection
    if inspection.outcome != Outcome.PASSED or "parts" not in inspection.fingerprint:
        message = "The inspection has not been passed."
        yield at(dossier, steps.INSPECT, "decision", Code.INSPECTION_NOT_PASSED, message)
    elif changed := changed_since_inspection(dossier):
        message = f"Changed since the inspection: the {', the '.join(changed)}. Pass it again."
        yield at(dossier, steps.INSPECT, "decision", Code.CHANGED_SINCE_INSPECTION, message)


def correction_stands(dossier: Dossier) -> Iterator[Blocker]:
    job = dossier.job
    if not job.is_being_corrected:
        return
    if not still_stands(job.records.all()):
        message = "The record has been withdrawn. Abandon the correction and start a new job."
        yield on_page("job-abandon-correction", job.pk, code=Code.RECORD_WITHDRAWN, message=message)


TO_PASS_INSPECTION: tuple[Gate, ...] = (
    route_is_chosen,
    work_is_recorded,
    inspection_is_dated,
    calculations_are_given,
    layout_belongs_to_the_vehicle,
    shaft_table_is_complete,
    layout_complies,
    same_torque_is_credible,
    job_agrees_with_itself,
    cautions_are_accepted,
    balancing_stands,
    phasing_is_observed,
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
