"""One page corrects what is printed, and only what was inspected reopens the inspection."""

import pytest
from django.urls import reverse

from certification.models import State
from certification.records.reading import load_snapshot
from tests.certification.procedure import pages
from tests.designer import press


def correcting(client, world, **options):
    walk = world.walk(alone=True, **options)
    walk.declare({"H1": ("Sample Chasis", "H-510")})
    job = walk.to(State.ISSUED)
    pages.send(client, job.examiner, "job-correct", job, reason="Spelling")
    return job


def correct(client, job, **typed):
    return pages.send(client, job.examiner, "job-details", job, **typed)


def test_every_printed_word_is_corrected_and_signed_without_inspecting_again(client, world):
    job = correcting(client, world)
    issue_page = pages.page(client, job.examiner, "job-issue", job)
    assert reverse("job-details", args=[job.pk]) in issue_page.text
    vehicle = {"make": "Example", "model": "6x4 tray", "registration": "AB12CD", "operator": "Op"}
    saved = correct(
        client,
        job,
        **vehicle,
        manufactured="04/2021",
        modifier_name="Sample Bodies",
        description="Sample stretch.",
        workshop="Shed 2",
        booked_place="Shed 3",
        examiner_H1="Sample Chassis",
        certificate_H1="H-501",
        plate_number="P-12",
    )
    assert saved.url == job.get_absolute_url()
    assert pages.sign(client, job).status_code == 302
    sealed = load_snapshot(job.records.current().get())
    assert sealed["vehicle"] == sealed["vehicle"] | vehicle | {"manufactured": "2021-04"}
    assert (sealed["modifier"]["name"], sealed["job"]["description"]) == (
        "Sample Bodies",
        "Sample stretch.",
    )
    assert (sealed["work"]["workshop"], sealed["inspection"]["place"]) == ("Shed 2", "Shed 3")
    (other,) = sealed["other_codes"]
    assert (other["examiner"], other["certificate_number"]) == ("Sample Chassis", "H-501")
    assert sealed["certificate"]["plate_number"] == "P-12"


NO_VIN = {"vehicle": {"vin": "", "chassis_number": "A1"}}


@pytest.mark.parametrize(
    ("options", "typed", "part"),
    [
        ({}, {"vin": "6F5000000MA999999"}, "the vehicle"),
        ({}, {"gvm_kg": "26 t"}, "the vehicle"),
        ({}, {"balancing": "Another report"}, "the record of the work"),
        (NO_VIN, {"make": "Another"}, "the vehicle"),
    ],
)
def test_a_change_to_something_inspected_reopens_the_inspection(
    client, world, options, typed, part
):
    job = correcting(client, world, **options)
    saved = correct(client, job, model="6x4 tray", **typed)
    assert f"Changed since this inspection was passed: {part}" in client.get(saved.url).text
    pages.sign(client, job)
    assert job.records.count() == 1


def test_correcting_a_word_does_not_hide_an_earlier_change(client, world):
    job = correcting(client, world)
    pages.send(client, job.examiner, "job-vehicle", job, advanced_braking="ABS")
    assert correct(client, job, model="6x4 tray").url == reverse("job-inspect", args=[job.pk])


def test_a_remark_or_a_clash_saves_nothing_and_keeps_what_was_typed(client, world):
    job = correcting(client, world)
    stale = pages.page(client, job.examiner, "job-details", job)
    refused = correct(client, job, certificate_H1="pending", model="6x4 tray")
    assert "own number" in refused.text and "6x4 tray" in refused.text
    correct(client, job, workshop="Shed 2")
    clash = press(client, stale, "", {"model": "6x4 tray"})
    assert clash.status_code == 409 and "6x4 tray" in clash.text
    job.vehicle.refresh_from_db()
    assert job.vehicle.model == "6x4 tipper"
