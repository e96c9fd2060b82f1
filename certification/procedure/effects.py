"""What a move does besides changing the state. Each runs on the locked job."""

from calculations.placeholders import is_stated
from certification.models import LayoutRole, Outcome, User
from certification.procedure import layouts, numbers, observations, prototypes, reviewing, sealed
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.fingerprint import fingerprint
from certification.records.reading import standing_of, still_stands

ADVICE_NEEDED = "The proposal does not pass yet. Say what it still needs."


def keep_advice(dossier: Dossier, actor: User, note: str) -> None:
    proposed = dossier.proposed
    if proposed and not proposed.result.verdict.is_good and not is_stated(note):
        raise Refused(ADVICE_NEEDED)
    dossier.job.advice = note


def start_as_built(dossier: Dossier, actor: User, note: str) -> None:
    job = dossier.job
    proposed = layouts.current_revision(job, LayoutRole.PROPOSED)
    layouts.copy_layout(source=proposed, job=job, actor=actor, role=LayoutRole.AS_BUILT)


def pass_inspection(dossier: Dossier, actor: User, note: str) -> None:
    inspection = dossier.inspection
    inspection.examiner_name = str(actor)
    inspection.outcome = Outcome.PASSED
    inspection.fingerprint = fingerprint(dossier)
    inspection.observed[observations.DECISION] = observations.basis(dossier, actor)
    inspection.save()


def send_back(dossier: Dossier, actor: User, note: str) -> None:
    if dossier.job.is_being_corrected:
        raise Refused(
            "A correction changes the record, not the vehicle. If the work does not comply, "
            "abandon the correction, withdraw the record and start a new job."
        )
    inspection = dossier.inspection
    inspection.examiner_name = str(actor)
    inspection.outcome = Outcome.SENT_BACK
    inspection.rework = note
    inspection.save()
    _next_round(dossier, actor)


def _next_round(dossier: Dossier, actor: User) -> None:
    job = dossier.job
    as_built = layouts.current_revision(job, LayoutRole.AS_BUILT)
    job.round_number += 1
    job.advice = ""
    job.worked_on = job.booked_for = None
    # It starts from what is on the vehicle, which may not be what was proposed.
    layouts.copy_layout(source=as_built, job=job, actor=actor, role=LayoutRole.PROPOSED)


def close(dossier: Dossier, actor: User, note: str) -> None:
    if dossier.job.is_being_corrected:
        raise Refused("This job has a sealed record. Abandon the correction, then withdraw it.")
    numbers.release_unused(dossier.job)


def reopen(dossier: Dossier, actor: User, note: str) -> None:
    # What was inspected before the job was closed must be inspected afresh.
    if dossier.inspection.pk or dossier.as_built:
        _next_round(dossier, actor)


def require_record(dossier: Dossier, actor: User, note: str) -> None:
    job = dossier.job
    if not still_stands(job.records.filter(certificate_number=job.certificate_number)):
        raise Refused("A job is issued only by signing it.")
    job.correction_reason = ""


def begin_correction(dossier: Dossier, actor: User, note: str) -> None:
    if not still_stands(dossier.job.records.all()):
        raise Refused("Only a current record can be corrected. Start a new job instead.")
    dossier.job.correction_reason = note
    dossier.job.commissioned_on = standing_of(dossier.job.records.latest("pk")).commissioned_on


def abandon_correction(dossier: Dossier, actor: User, note: str) -> None:
    job = dossier.job
    if not job.is_being_corrected:
        raise Refused("No correction is under way.")
    record = job.records.latest("pk")
    job.certificate_number, job.plate_number = record.certificate_number, record.plate_number
    job.commissioned_on = standing_of(record).commissioned_on
    # A damaged record must not hold its job open.
    if snapshot := sealed.snapshot_of(job):
        sealed.restore(job, actor, snapshot)
    job.correction_reason = ""
    numbers.release_unused(job)
    if prototypes.has_failed_since_issue(record):
        reviewing.review_with_dependants(record)
