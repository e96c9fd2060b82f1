"""Moves that need no page, because their answer is already known. Each passes its gates."""

from contextlib import suppress

from calculations.findings import Verdict
from certification.models import Modification, State, User
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.transitions import move


def skip_own_consultation(*, job: Modification, actor: User) -> bool:
    """An examiner who runs a job alone has nobody to advise, unless the proposal is in doubt."""
    if job.state != State.CONSULT or job.modifier_id is not None:
        return False
    proposed = Dossier(job).proposed
    if proposed and proposed.result.verdict != Verdict.PASS:
        return False
    # Step 2's own page says what stands in the way.
    with suppress(Refused):
        move(job=job, actor=actor, name="consult_self", seen_version=job.version)
        return True
    return False
