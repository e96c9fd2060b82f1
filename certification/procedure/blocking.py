"""What stands in a job's way, and where it is put right."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from django.urls import reverse

from calculations.findings import Finding
from certification.models import LayoutRole
from certification.procedure import steps
from certification.procedure.dossier import Dossier


@dataclass(frozen=True)
class Blocker:
    message: str
    address: str  # where it is put right
    step: steps.Step | None = None  # with `field`, where that is on a step's form
    field: str = ""


Gate = Callable[[Dossier], Iterator[Blocker]]


def at(dossier: Dossier, step: steps.Step, field: str, message: str) -> Blocker:
    # A page may be drawn ahead of time for a job that is not saved yet.
    address = reverse(step.route, args=[dossier.job.pk or 0])
    return Blocker(message, f"{address}#id_{field}", step, field)


def in_layout(dossier: Dossier, message: str, role: str = LayoutRole.AS_BUILT) -> Blocker:
    return Blocker(message, reverse("job-layout", args=[dossier.job.pk or 0, role]) + "#findings")


def reason_field(caution: Finding) -> str:
    """A finding's key holds the user's own words, which cannot name a field."""
    return "reason_" + hashlib.sha256(caution.key.encode()).hexdigest()[:12]
