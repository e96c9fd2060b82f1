"""The command behind a step's button: its move, and any that follow from it without a page."""

from contextlib import suppress

from django.db import transaction

from certification.models import Modification, State, User
from certification.procedure.dossier import Dossier
from certification.procedure.transitions import Blocked, move


@transaction.atomic
def advance(
    *,
    job: Modification,
    actor: User,
    name: str,
    seen_version: int | None,
    note: str = "",
    layout_stands: bool = False,
) -> None:
    """`layout_stands` lets rework go ahead without another consultation."""
    move(job=job, actor=actor, name=name, seen_version=seen_version, note=note)
    # A following move that is blocked leaves the job at that step, whose page says why.
    with suppress(Blocked):
        if job.state == State.BOOK and job.booked_for:
            move(job=job, actor=actor, name="book", seen_version=job.version)
        elif name == "send_back" and layout_stands and _may_stand(job):
            advice = "The layout stands. Do the rework as listed."
            move(job=job, actor=actor, name="give_advice", seen_version=job.version, note=advice)


def _may_stand(job: Modification) -> bool:
    proposed = Dossier(job).proposed
    return proposed is None or proposed.result.verdict.is_good
