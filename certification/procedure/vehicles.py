"""The vehicle register. A change reaches every open job on the vehicle and no sealed record."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import LayoutRole, Modification, Organisation, User, Vehicle
from certification.models.modifications import CLOSED_STATES
from certification.procedure import layouts
from certification.procedure.changes import assign, require_only
from certification.procedure.editing import Refused, log


class VehicleConflict(Refused):
    def __init__(self, vehicle: Vehicle) -> None:
        super().__init__(
            "Someone changed this vehicle while you had the page open, so nothing was saved. "
            "What you typed is still below: save again to use it."
        )
        self.version = vehicle.version


def vehicle_details() -> set[str]:
    return {field.name for field in Vehicle._meta.concrete_fields} - {"id", "owner", "version"}


def find_vehicle(owner: Organisation, details: Mapping[str, Any]) -> Vehicle | None:
    if details["vin"]:
        return owner.vehicles.filter(vin=details["vin"]).first()
    # Only a VIN is unique across makers.
    return owner.vehicles.filter(
        vin="", chassis_number=details["chassis_number"], make__iexact=details["make"]
    ).first()


@transaction.atomic
def update_vehicle(
    *, vehicle: Vehicle, actor: User, seen_version: int | None, details: Mapping[str, Any]
) -> None:
    locked = Vehicle.objects.select_for_update(no_key=True).get(pk=vehicle.pk)
    if not permissions.may_edit_vehicle(actor, locked):
        raise PermissionDenied
    require_only(details, vehicle_details())
    if seen_version not in (None, locked.version):
        raise VehicleConflict(locked)
    changes = assign(locked, details)
    if not changes:
        return
    locked.version += 1
    locked.save()
    jobs = Modification.objects.select_for_update().filter(vehicle=locked).order_by("pk")
    for job in jobs.exclude(state__in=CLOSED_STATES):
        note = "\n".join(changes)
        log(job=job, actor=actor, action="vehicle", summary="Changed the vehicle", note=note)
        for role in LayoutRole:
            current = layouts.current_revision(job, role)
            layouts.copy_layout(source=current, job=job, actor=actor, role=role)
    vehicle.refresh_from_db()


@transaction.atomic
def delete_vehicle(*, vehicle: Vehicle, actor: User | None = None) -> None:
    """Take a vehicle off the register, with its cancelled jobs. One with a record stays.

    Only a program that runs on the server itself has no `actor`.
    """
    if actor and not permissions.own_vehicles(actor).filter(pk=vehicle.pk).exists():
        raise PermissionDenied
    Vehicle.objects.select_for_update().get(pk=vehicle.pk)
    jobs = vehicle.modifications.all()
    if jobs.filter(records__isnull=False).exists():
        raise Refused("This vehicle has a sealed record, so it stays on the register.")
    if jobs.exclude(state__in=CLOSED_STATES).exists() or jobs.filter(inspections__isnull=False):
        raise Refused("This vehicle has a job that is open or has been inspected, so it stays.")
    if jobs.filter(examiner_notes__isnull=False).exists():
        raise Refused("An examiner has advised on this vehicle and must keep that, so it stays.")
    jobs.delete()
    vehicle.delete()
