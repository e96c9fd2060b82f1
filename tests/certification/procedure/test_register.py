"""Starting jobs, the vehicles that they are on, and the files kept with them."""

import pytest
from django.core.exceptions import PermissionDenied

from certification.models import EvidenceKind, State, Vehicle
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.evidence import add_evidence, remove_evidence
from certification.procedure.starting import start_job
from certification.procedure.vehicles import delete_vehicle, update_vehicle
from certification.samples import layouts
from certification.uploads import Upload
from tests.jobs import altered


def attach(job, actor, *numbers, kind=EvidenceKind.MANUFACTURER):
    uploads = [Upload(f"{n}.pdf", b"%%PDF %d" % n, "application/pdf", None) for n in numbers]
    add_evidence(job=job, actor=actor, kind=kind, uploads=uploads)


def level_shaft(length_mm):
    def change(data):
        front, rear = data["runs"][0]["joints"]
        rear |= {"x_mm": front["x_mm"] + length_mm, "z_mm": front["z_mm"]}

    return altered(layouts.one_shaft(), change)


@pytest.mark.parametrize(
    ("length_mm", "is_longer", "shift_mm"),
    [
        *((1202, False, 0), (1203, True, 0), (1249, True, 0), (1250, True, 50)),
        *((1151, False, 0), (1150, False, 50)),
    ],
)
def test_a_shaft_over_2_mm_longer_and_an_axle_moved_50_mm_are_noticed(
    world, length_mm, is_longer, shift_mm
):
    job = world.job(State.INSPECT, before=level_shaft(1200), proposed=level_shaft(length_mm))
    dossier = Dossier(job)
    assert (dossier.has_longer_shaft, dossier.axle_shift_mm) == (is_longer, shift_mm)


def test_a_job_is_started_only_in_a_capacity_that_the_member_holds(world):
    for membership, own_work in ((world.cast.modifier, False), (world.cast.examiner, True)):
        with pytest.raises(PermissionDenied):
            start_job(membership=membership, own_work=own_work, vehicle={}, details={})


def test_a_chassis_number_names_the_same_vehicle_only_under_the_same_make(world):
    def vehicle(**details):
        return world.walk(vehicle={"vin": "", "chassis_number": "A1"} | details).job.vehicle

    with_a_vin = vehicle(vin="6F5000000MA123456")
    first = vehicle()
    assert first != with_a_vin
    assert vehicle(make="SAMPLE") == first
    assert vehicle(make="Other sample") != first
    assert vehicle(chassis_number="A2") != first


def test_a_blank_on_a_new_job_leaves_the_register_as_it_was(world):
    world.walk(serial=1)
    vehicle = world.walk(serial=1, vehicle={"operator": "", "body_type": "Tray"}).job.vehicle
    assert (vehicle.operator, vehicle.body_type) == ("Sample Haulage", "Tray")


def test_a_vehicle_edit_touches_no_closed_job_and_an_empty_edit_touches_nothing(world):
    issued, opened = world.job(State.ISSUED, serial=1), world.walk(serial=1).job

    def versions_after(**details):
        vehicle = opened.vehicle
        update_vehicle(vehicle=vehicle, actor=world.modifier, seen_version=None, details=details)
        for row in (vehicle, opened, issued):
            row.refresh_from_db()
        return vehicle.version, opened.version, issued.version

    start = versions_after()
    assert versions_after(body_type="Tipper") == start
    changed = versions_after(body_type="Tray")
    assert [now > was for now, was in zip(changed, start, strict=True)] == [True, True, False]


def test_a_vehicle_that_was_inspected_stays_although_its_job_is_cancelled(world):
    walk = world.walk()
    walk.to(State.INSPECT)
    walk.inspect()
    walk.move(world.modifier, "cancel", "Sample")
    with pytest.raises(Refused, match="has been inspected"):
        delete_vehicle(vehicle=walk.job.vehicle)
    assert Vehicle.objects.exists()


def test_a_file_is_kept_once_and_a_job_holds_a_hundred(world):
    job = world.walk().job
    attach(job, world.modifier, 0, 0)
    version = job.version
    attach(job, world.modifier, 0)
    assert (job.evidence.count(), job.version) == (1, version)
    attach(job, world.modifier, *range(100))
    with pytest.raises(Refused, match="up to 100 files"):
        attach(job, world.modifier, 100)
    assert job.evidence.count() == 100


def test_only_the_chosen_file_is_removed_and_the_history_names_it(world):
    job = world.walk().job
    attach(job, world.modifier, 1, 2)
    chosen = list(job.evidence.filter(file_name="1.pdf"))
    remove_evidence(job=job, actor=world.modifier, seen_version=job.version, files=chosen)
    assert [item.file_name for item in job.evidence.all()] == ["2.pdf"]
    assert job.events.last().summary == "Removed 1.pdf"


def test_a_fleet_copy_shares_the_manufacturers_document_and_no_other_file(world):
    first = world.walk(serial=1).job
    for number, kind in enumerate(EvidenceKind):
        attach(first, world.modifier, number, kind=kind)
    vehicle = {"vin": first.vehicle.vin}
    copy = start_job(
        membership=world.cast.modifier, own_work=True, vehicle=vehicle, details={}, like=first
    )
    assert [item.kind for item in copy.evidence.all()] == [EvidenceKind.MANUFACTURER]
    assert first.evidence.count() == len(EvidenceKind)
