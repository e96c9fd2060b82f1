"""Copies what an examiner advises and finds into their own record."""

from certification import permissions
from certification.models import ExaminerNote, LayoutRole, Modification, User
from certification.records.contents import fold

Kind = ExaminerNote.Kind

# Stopping a job counts, as its reason may be the only warning that the examiner gives.
KIND_OF_MOVE = {
    "ask_changes": Kind.ADVICE,
    "give_advice": Kind.ADVICE,
    "refuse": Kind.ADVICE,
    "cancel": Kind.ADVICE,
    "send_back": Kind.INSPECTION,
    "pass_inspection": Kind.INSPECTION,
}


def keep_move(*, job: Modification, actor: User, name: str) -> None:
    if name in KIND_OF_MOVE:
        keep_last_event(job=job, actor=actor, kind=KIND_OF_MOVE[name])


def keep_last_event(*, job: Modification, actor: User, kind: ExaminerNote.Kind) -> None:
    """Call it in the transaction that wrote the job's latest line of history."""
    event = job.events.latest("pk")
    if not event.as_examiner:
        return
    vehicle = job.vehicle
    role = LayoutRole.AS_BUILT if kind == Kind.INSPECTION else LayoutRole.PROPOSED
    ave_number = ", ".join(map(str, permissions.current_accreditations(actor)))
    findable = (
        *(vehicle.vin, vehicle.chassis_number, vehicle.registration, job.reference),
        *(event.actor_name, ave_number, job.modifier_title),
    )
    ExaminerNote.objects.create(
        modification=job,
        kind=kind,
        summary=event.summary,
        text=event.note,
        layout=job.layouts.filter(role=role).last(),
        at=event.at,
        examiner=actor,
        practice_id=job.practice_id,
        examiner_name=event.actor_name,
        ave_number=ave_number,
        vehicle=str(vehicle),
        identifier=vehicle.identifier,
        registration=vehicle.registration,
        modifier_name=job.modifier_title,
        find_text=" ".join(map(fold, findable)),
    )
