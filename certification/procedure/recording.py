"""Writing down what steps 1 to 5 and 7 ask for."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction

from certification import permissions
from certification.models import (
    Membership,
    Modification,
    OtherCode,
    User,
)
from certification.procedure.changes import assign, log_changes
from certification.procedure.editing import Refused, lock_open


@transaction.atomic
def record_details(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    summary: str,
    values: Mapping[str, Any],
) -> None:
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    log_changes(locked, actor, summary, assign(locked, values))
    job.refresh_from_db()


@transaction.atomic
def record_examiner(
    *, job: Modification, actor: User, seen_version: int | None, examiner: Membership
) -> None:
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    goes_elsewhere = examiner.organisation_id != locked.practice_id
    if goes_elsewhere and not permissions.may_change_practice(actor, locked):
        raise Refused("This job cannot go to another practice now.")
    changes = assign(locked, {"practice": examiner.organisation, "examiner": examiner.user})
    log_changes(locked, actor, "Chose the examiner", changes)
    job.refresh_from_db()


@transaction.atomic
def record_other_codes(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    codes: Mapping[str, tuple[str, str]],
) -> None:
    """`codes` maps each code that applies to its examiner and certificate number."""
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    held = {other.code: other for other in locked.other_codes.all()}
    changes = [f"{code}: no longer applies" for code in held if code not in codes]
    locked.other_codes.exclude(code__in=codes).delete()
    for code, (examiner, certificate) in codes.items():
        other = held.get(code) or OtherCode(modification=locked, code=code)
        values = {"examiner_name": examiner, "certificate_number": certificate}
        if assign(other, values) or other.pk is None:
            other.save()
            changes.append(
                f"{code}: examiner {examiner or 'to come'}, certificate {certificate or 'to come'}"
            )
    log_changes(locked, actor, "Listed the other codes", changes)
    job.refresh_from_db()
