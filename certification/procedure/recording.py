"""Writing down what steps 1 to 5 and 7 ask for."""

from collections.abc import Collection, Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import Membership, Modification, OtherCode, User
from certification.procedure import observations
from certification.procedure.changes import assign, log_changes, require_only
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, lock_open
from certification.procedure.other_codes import CHANGE_OF_CODE, is_certificate_number

ROUTE_DETAILS = (
    *("kind_of_work", "sleeved_tube", "within_manufacturer_specification"),
    *("manufacturer_document", "modifier_name", "modifier_address"),
)
WORK_DETAILS = ("description", "worked_on", "workshop", "balanced", "balancing")
BOOKING_DETAILS = ("booked_for", "booked_place")
EXAMINERS_DETAILS = (
    *("certificate_number", "plate_number", "plate_position"),
    *("commissioned_on", "comments"),
)
DETAILS = (*ROUTE_DETAILS, *WORK_DETAILS, *BOOKING_DETAILS, *EXAMINERS_DETAILS)


@transaction.atomic
def record_details(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    summary: str,
    values: Mapping[str, Any],
) -> None:
    """Set any of `DETAILS`. The certificate's particulars are the examiner's alone."""
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    require_only(values, DETAILS)
    if values.keys() & EXAMINERS_DETAILS and not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    of_balance = {name: values[name] for name in ("balanced", "balancing") if name in values}
    changes = assign(locked, {name: values[name] for name in values if name not in of_balance})
    changes += assign_balancing(Dossier(locked), of_balance)
    log_changes(locked, actor, summary, changes)
    job.refresh_from_db()


def assign_balancing(dossier: Dossier, values: Mapping[str, Any]) -> list[str]:
    """Saying that the shafts are balanced ties that to those which the job now shows."""
    job = dossier.job
    if values.get("balanced") and observations.balancing_lapse(dossier):
        job.balanced = ""
    renewed = values.get("balanced", job.balanced) != job.balanced
    changes = assign(job, values)
    if renewed:
        job.balancing_basis = observations.basis(dossier) if job.balanced else {}
    return changes


@transaction.atomic
def record_work(
    *, job: Modification, actor: User, seen_version: int | None, values: Mapping[str, Any]
) -> None:
    """Step 4, and step 5's booking if it is given. One with no place is at the workshop."""
    require_only(values, (*WORK_DETAILS, *BOOKING_DETAILS))
    work = {name: value for name, value in values.items() if name in WORK_DETAILS}
    record_details(
        job=job, actor=actor, seen_version=seen_version, summary="Recorded the work", values=work
    )
    if "booked_for" in values:
        place = values.get("booked_place") or (job.workshop if values["booked_for"] else "")
        record_details(
            job=job,
            actor=actor,
            seen_version=job.version,
            summary="Arranged the inspection",
            values={"booked_for": values["booked_for"], "booked_place": place},
        )


@transaction.atomic
def record_examiner(
    *, job: Modification, actor: User, seen_version: int | None, examiner: Membership
) -> None:
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    if not examiner.is_examiner:
        raise Refused("That person does not examine for that practice.")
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
    to_come: Collection[str] = (),
) -> None:
    """`codes` maps each code that applies to its examiner and certificate number.

    A certificate is still to come if it is listed in `to_come`, or its number is blank or a remark.
    """
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    require_only(codes, CHANGE_OF_CODE)
    held = {other.code: other for other in locked.other_codes.all()}
    changes = [f"{code}: no longer applies" for code in held if code not in codes]
    locked.other_codes.exclude(code__in=codes).delete()
    for code, (examiner, certificate) in codes.items():
        other = held.get(code) or OtherCode(modification=locked, code=code)
        awaited = code in to_come or not is_certificate_number(certificate)
        values = {"examiner_name": examiner, "certificate_number": certificate, "to_come": awaited}
        if assign(other, values) or other.pk is None:
            other.save()
            number = "to come" if awaited else certificate
            changes.append(f"{code}: examiner {examiner or 'to come'}, certificate {number}")
    log_changes(locked, actor, "Listed the other codes", changes)
    job.refresh_from_db()


def examiner_for(user: User, code: str) -> str | None:
    """How this person is named as another code's examiner. None unless accredited for it."""
    held = next((each for each in user.accreditations.order_by("pk") if each.covers(code)), None)
    return f"{user}, AVE {held.ave_number}"[:160] if held else None
