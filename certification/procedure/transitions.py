"""Every move that a job can make: from where, to where, by whom, and past which gates."""

from collections.abc import Callable
from dataclasses import dataclass

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import Modification, State, User
from certification.models.modifications import CLOSED_STATES, INSPECTING_STATES
from certification.procedure import effects, examiner_notes, gates
from certification.procedure.blocking import Blocker, Code, Gate, on_page
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock, log
from certification.procedure.notifications import notify_move
from certification.procedure.sides import Side, is_on_side, waiting_for


class Blocked(Refused):
    def __init__(self, blockers: list[Blocker]) -> None:
        super().__init__(" ".join(blocker.message for blocker in blockers))
        self.blockers = blockers


@dataclass(frozen=True)
class Move:
    sources: tuple[State, ...]
    target: State
    side: Side
    summary: str
    gates: tuple[Gate, ...] = ()
    effect: Callable[[Dossier, User, str], None] | None = None
    needs_note: bool = False
    despite_lapse: bool = False  # an examiner's move that needs no current accreditation


_OPEN = tuple(state for state in State if state not in CLOSED_STATES)
_CONSULTING = (State.CONSULT, State.ADVICE)

# fmt: off
MOVES = {
    "confirm_route": Move(
        (State.ROUTE,), State.CONSULT, Side.MODIFIER, "Confirmed the route",
        (gates.route_is_chosen,)),
    "refuse": Move(
        _OPEN, State.REFUSED, Side.MODIFIER, "Stopped the job as outside code C1",
        effect=effects.close, needs_note=True),
    "reopen": Move(
        (State.REFUSED, State.CANCELLED), State.ROUTE, Side.MODIFIER, "Reopened the job",
        effect=effects.reopen),
    "ask_advice": Move(
        _CONSULTING, State.ADVICE, Side.MODIFIER, "Asked the examiner for advice",
        (gates.layout_is_proposed, gates.examiner_is_chosen)),
    "ask_changes": Move(
        (State.ADVICE,), State.CONSULT, Side.EXAMINER, "Asked for changes to the proposal",
        effect=effects.keep_advice, needs_note=True),
    "give_advice": Move(
        _CONSULTING, State.OTHER_CODES, Side.EXAMINER, "Advised that the work may go ahead",
        (gates.layout_is_proposed,), effects.keep_advice),
    "consult_self": Move(
        (State.CONSULT,), State.OTHER_CODES, Side.EXAMINER,
        "Went on without a separate consultation, as the examiner",
        (gates.layout_is_proposed,), effects.keep_advice),
    "confirm_codes": Move(
        (State.OTHER_CODES,), State.WORK, Side.MODIFIER, "Confirmed what else changed"),
    "confirm_work": Move(
        (State.WORK,), State.BOOK, Side.MODIFIER, "Confirmed that the work is done",
        (gates.work_is_recorded,)),
    "book": Move(
        (State.BOOK,), State.INSPECT, Side.MODIFIER, "Booked the inspection",
        (gates.examiner_is_chosen, gates.inspection_is_booked), effects.start_as_built),
    "send_back": Move(
        INSPECTING_STATES, State.CONSULT, Side.EXAMINER, "Sent the job back for rework",
        effect=effects.send_back, needs_note=True),
    "pass_inspection": Move(
        INSPECTING_STATES, State.ISSUE, Side.EXAMINER, "Passed the inspection",
        gates.TO_PASS_INSPECTION, effects.pass_inspection),
    "issue": Move(
        (State.ISSUE,), State.ISSUED, Side.EXAMINER, "Issued the certificate",
        gates.TO_ISSUE, effects.require_record),
    "correct": Move(
        (State.ISSUED,), State.ISSUE, Side.EXAMINER, "Began a correction",
        effect=effects.begin_correction, needs_note=True),
    "abandon_correction": Move(
        (State.ISSUE,), State.ISSUED, Side.EXAMINER, "Abandoned the correction",
        effect=effects.abandon_correction, despite_lapse=True),
    "cancel": Move(
        _OPEN, State.CANCELLED, Side.MODIFIER, "Cancelled the job",
        effect=effects.close, needs_note=True),
}
# fmt: on


def offered(actor: User, job: Modification) -> set[str]:
    """The moves that this person may attempt now, whatever their gates then say."""
    sides = [side for side in Side if is_on_side(actor, job, side)]
    return {
        name for name, each in MOVES.items() if job.state in each.sources and each.side in sides
    }


def blockers(dossier: Dossier, actor: User, name: str) -> list[Blocker]:
    chosen = MOVES[name]
    found = [blocker for gate in chosen.gates for blocker in gate(dossier)]
    needs_accreditation = chosen.side == Side.EXAMINER and not chosen.despite_lapse
    if needs_accreditation and not permissions.current_accreditation(actor):
        message = "You hold no current C1 accreditation. An administrator can record one."
        found.insert(0, on_page("profile", code=Code.NOT_ACCREDITED, message=message))
    return found


def require_allowed(dossier: Dossier, actor: User, name: str) -> None:
    job, chosen = dossier.job, MOVES[name]
    if not is_on_side(actor, job, chosen.side):
        raise PermissionDenied
    if job.state not in chosen.sources:
        raise Refused(f"That cannot be done at this stage ({job.get_state_display().lower()}).")
    if found := blockers(dossier, actor, name):
        raise Blocked(found)


def move(
    *, job: Modification, actor: User, name: str, seen_version: int | None, note: str = ""
) -> None:
    chosen = MOVES[name]
    with transaction.atomic():
        locked = lock(job=job, actor=actor, seen_version=seen_version)
        dossier = Dossier(locked)
        require_allowed(dossier, actor, name)
        if chosen.needs_note and not note.strip():
            raise Refused("Give the reason.")
        was_waiting_for = waiting_for(locked)
        if chosen.effect:
            chosen.effect(dossier, actor, note)
        locked.state = chosen.target
        log(job=locked, actor=actor, action=name, summary=chosen.summary, note=note)
        examiner_notes.keep_move(job=locked, actor=actor, name=name)
        # The next step of one's own is no news, and nor is a colleague's.
        if waiting_for(locked) != was_waiting_for or locked.state == State.ADVICE:
            notify_move(job=locked, actor=actor)
    job.refresh_from_db()
