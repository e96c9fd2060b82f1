"""Certificate and plate numbers: entered or drawn from the practice's sequence, and unique."""

import re

from django.db import IntegrityError, transaction

from calculations.placeholders import is_stated, normalise
from certification.models import Modification, NumberKind, Organisation, ReservedNumber
from certification.procedure.editing import Refused
from certification.records.gaps import number_mark


class NumberRefused(Refused):
    def __init__(self, kind: NumberKind, message: str) -> None:
        super().__init__(message)
        self.field = f"{kind}_number"


def _key(scheme: str, kind: NumberKind, number: str) -> dict[str, str]:
    return {"scheme": scheme, "kind": kind, "normalised": normalise(number)[:120]}


def next_in_sequence(practice: Organisation, kind: NumberKind) -> str | None:
    """None where the practice keeps no sequence of this kind."""
    prefix = getattr(practice, f"{kind}_prefix")
    count = getattr(practice, f"next_{kind}_number")
    return f"{prefix}{count:05d}{number_mark()}" if prefix else None


def _claim(job: Modification, scheme: str, kind: NumberKind, number: str, drawn: bool) -> bool:
    key = _key(scheme, kind, number)
    try:
        with transaction.atomic():
            ReservedNumber.objects.create(
                modification=job, number=number, from_sequence=drawn, **key
            )
    except IntegrityError:
        return job.reserved_numbers.filter(**key).exists()
    return True


def _draw(job: Modification, scheme: str, kind: NumberKind) -> str:
    # A second attempt, or a second click, takes the number that the first one drew.
    drawn = job.reserved_numbers.filter(scheme=scheme, kind=kind, from_sequence=True)
    if earlier := drawn.filter(is_issued=False, number__endswith=number_mark()).first():
        return earlier.number
    practice = Organisation.objects.select_for_update(no_key=True).get(jobs_as_practice=job)
    counter = f"next_{kind}_number"
    while number := next_in_sequence(practice, kind):
        setattr(practice, counter, getattr(practice, counter) + 1)
        if _claim(job, scheme, kind, number, drawn=True):
            practice.save(update_fields=[counter])
            return number
    raise NumberRefused(kind, f"Enter the {kind} number: your practice keeps no sequence of them.")


def _may_have_been_lost(job: Modification, kind: NumberKind, typed: str) -> bool:
    """A plain number of the practice's own sequence, unless this job has been issued with it."""
    prefix, number = getattr(job.practice, f"{kind}_prefix", ""), normalise(typed)
    return bool(
        prefix
        and re.fullmatch(rf"{re.escape(normalise(prefix))}\d{{5,}}", number)
        and number_mark()
        and not job.reserved_numbers.filter(kind=kind, normalised=number, is_issued=True).exists()
    )


def reserve(*, job: Modification, scheme: str, kind: NumberKind, typed: str) -> str:
    """Hold a number for a locked job. Blank draws the next of the practice's sequence."""
    if not typed:
        return _draw(job, scheme, kind)
    if not is_stated(typed):
        raise NumberRefused(kind, f"Enter the {kind} number itself: it is sealed in the record.")
    if _may_have_been_lost(job, kind, typed):
        raise NumberRefused(
            kind,
            f"That {kind} number may have been given before Tailshaft was restored from a backup. "
            "Leave it blank for a new one.",
        )
    if not _claim(job, scheme, kind, typed, drawn=False):
        raise NumberRefused(kind, f"That {kind} number is already in use in this scheme.")
    return typed


def settle(*, job: Modification, scheme: str, certificate: str, plate: str) -> None:
    """Keep the numbers just issued. A plate number that a correction replaced is free again."""
    job.reserved_numbers.filter(kind=NumberKind.PLATE).update(is_issued=False)
    for kind, number in ((NumberKind.CERTIFICATE, certificate), (NumberKind.PLATE, plate)):
        reserve(job=job, scheme=scheme, kind=kind, typed=number)
        job.reserved_numbers.filter(**_key(scheme, kind, number)).update(is_issued=True)
    release_unused(job)


def release_unused(job: Modification) -> None:
    job.reserved_numbers.filter(is_issued=False).delete()
