"""What stands in a job's way, and where it is put right."""

import hashlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum, auto

from django.urls import reverse

from calculations.findings import Finding
from certification.models import LayoutRole
from certification.procedure import steps
from certification.procedure.dossier import Dossier


class Code(StrEnum):
    """The kind of a blocker, for programs. Messages may be reworded, but these never change."""

    NOT_ACCREDITED = auto()
    ROUTE_MISSING = auto()
    SLEEVED_TUBE = auto()
    SPECIFICATION_MISSING = auto()
    EXAMINER_MISSING = auto()
    WORK_MISSING = auto()
    BOOKING_MISSING = auto()
    DATE_IMPOSSIBLE = auto()
    LAYOUT_MISSING = auto()
    LAYOUT_OUTDATED = auto()
    LAYOUT_UNCONFIRMED = auto()
    LAYOUT_FAILS = auto()
    LAYOUT_INCOMPLETE = auto()
    SHAFT_TABLE_INCOMPLETE = auto()
    JOB_DISAGREES = auto()
    CAUTION_UNACCEPTED = auto()
    OBSERVATION_MISSING = auto()
    OBSERVATION_LAPSED = auto()
    OBSERVATION_ADVERSE = auto()
    PROTOTYPE_UNFIT = auto()
    ANSWER_MISSING = auto()
    ANSWER_LAPSED = auto()
    ANSWER_ADVERSE = auto()
    OTHER_CODE_UNCERTIFIED = auto()
    INSPECTION_NOT_PASSED = auto()
    CHANGED_SINCE_INSPECTION = auto()
    RECORD_WITHDRAWN = auto()


@dataclass(frozen=True)
class Blocker:
    message: str
    address: str  # where it is put right
    step: steps.Step | None = None  # with `field`, where that is on a step's form
    field: str = ""
    code: str = ""  # a `Code`
    subject: str = ""  # what it is about: a finding's key, or else its field


Gate = Callable[[Dossier], Iterator[Blocker]]


def at(
    dossier: Dossier, step: steps.Step, field: str, code: Code, message: str, subject: str = ""
) -> Blocker:
    # A page may be drawn ahead of time for a job that is not saved yet.
    address = reverse(step.route, args=[dossier.job.pk or 0])
    return Blocker(message, f"{address}#id_{field}", step, field, code, subject or field)


def in_layout(
    dossier: Dossier, code: Code, message: str, role: str = LayoutRole.AS_BUILT, subject: str = ""
) -> Blocker:
    address = reverse("job-layout", args=[dossier.job.pk or 0, role]) + "#findings"
    return Blocker(message, address, code=code, subject=subject or str(role))


def on_page(route: str, *arguments: int, code: Code, message: str, subject: str = "") -> Blocker:
    return Blocker(message, reverse(route, args=arguments), code=code, subject=subject)


def reason_field(caution: Finding) -> str:
    """A finding's key holds the user's own words, which cannot name a field."""
    return "reason_" + hashlib.sha256(caution.key.encode()).hexdigest()[:12]
