"""Putting right the details that the documents print, all in one command."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import Modification, User, Vehicle
from certification.procedure import recording
from certification.procedure.changes import require_only
from certification.procedure.dossier import Dossier
from certification.procedure.editing import lock_open
from certification.procedure.fingerprint import changed_since_inspection, fingerprint
from certification.procedure.vehicles import update_vehicle, vehicle_details

PRINTED_DETAILS = (
    *("modifier_name", "modifier_address", "description", "workshop", "booked_place"),
    *recording.EXAMINERS_DETAILS,
)
INSPECTED_DETAILS = ("manufacturer_document", "worked_on", "balancing")


def printed_of(vehicle: Vehicle) -> tuple[str, ...]:
    """What only describes it. With no VIN, its make and chassis number say which vehicle it is."""
    words = ("registration", "model", "manufactured", "body_type", "operator")
    return (*words, "make", "chassis_number") if vehicle.vin else words


@transaction.atomic
def correct_details(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    vehicle: Mapping[str, Any],
    details: Mapping[str, Any],
    codes: Mapping[str, tuple[str, str]],
) -> list[str]:
    """Gives the parts of the job that now differ from what was inspected.

    `codes` maps any of the job's other codes to its examiner and certificate number.
    """
    # The vehicle is locked before its jobs, as in `update_vehicle`.
    registered = Vehicle.objects.select_for_update(no_key=True).get(pk=job.vehicle_id)
    locked = lock_open(job=job, actor=actor, seen_version=seen_version)
    if not permissions.is_examiner_on(actor, locked):
        raise PermissionDenied
    require_only(vehicle, vehicle_details())
    require_only(details, (*PRINTED_DETAILS, *INSPECTED_DETAILS))
    require_only(codes, [other.code for other in locked.other_codes.all()])

    def write(names: set[str]) -> None:
        of_vehicle = {name: vehicle[name] for name in vehicle if name in names}
        update_vehicle(vehicle=registered, actor=actor, seen_version=None, details=of_vehicle)
        of_job = {name: details[name] for name in details if name in names}
        summary = "Corrected the printed details"
        recording.record_details(
            job=locked, actor=actor, seen_version=None, summary=summary, values=of_job
        )

    was_as_inspected = not changed_since_inspection(Dossier(locked))
    printed = {*printed_of(registered), *PRINTED_DETAILS}
    write(printed)
    _correct_codes(locked, actor, codes)
    _keep_the_inspection(Dossier(locked), was_as_inspected, details.get("booked_place"))
    write({*vehicle, *details} - printed)
    job.refresh_from_db()
    return changed_since_inspection(Dossier(job))


def _correct_codes(job: Modification, actor: User, codes: Mapping[str, tuple[str, str]]) -> None:
    held = list(job.other_codes.all())
    recording.record_other_codes(
        job=job,
        actor=actor,
        seen_version=None,
        codes={each.code: (each.examiner_name, each.certificate_number) for each in held}
        | dict(codes),
        to_come=[each.code for each in held if each.to_come and each.code not in codes],
    )


def _keep_the_inspection(dossier: Dossier, was_as_inspected: bool, place: str | None) -> None:
    """The fingerprint catches what the examiner has not seen, and these words are their own."""
    inspection = dossier.inspection
    if inspection.pk is None:
        return
    inspection.place = place or inspection.place
    if was_as_inspected and "parts" in inspection.fingerprint:
        present = fingerprint(dossier)
        inspection.fingerprint |= {name: present[name] for name in ("parts", "certificates")}
    inspection.save()
