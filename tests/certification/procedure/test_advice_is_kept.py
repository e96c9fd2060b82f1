"""What an examiner advised or found is their record too, whatever the modifier does next."""

import pytest
from django.urls import reverse

from certification.models import State, Vehicle
from tests.certification.procedure import pages
from tests.factories import member

WARNING = "Do not drive this vehicle"


@pytest.mark.parametrize(
    ("state", "route", "action", "typed", "kept"),
    [
        (State.ADVICE, "job-consult", "ask_changes", {"advice": WARNING}, WARNING),
        (State.INSPECT, "job-inspect", "send_back", {"rework": WARNING}, WARNING),
        (State.INSPECT, "job-inspect", "save", {"road_test": "failed"}, "vibrates unacceptably"),
    ],
)
def test_cancelling_the_job_and_deleting_the_vehicle_erases_nothing(
    client, world, state, route, action, typed, kept
):
    job = world.job(state)
    assert pages.send(client, world.examiner, route, job, action, **typed).status_code == 302
    identifier = job.vehicle.identifier
    pages.send(client, world.modifier, "job-vehicle", job, vin="6F5000000MA999999")
    pages.send(client, world.modifier, "job-cancel", job, reason="Going elsewhere")
    assert job.state == State.CANCELLED
    refused = client.post(reverse("vehicle-delete", args=[job.vehicle_id]), follow=True)
    assert "so it stays" in refused.text and Vehicle.objects.exists()

    notes = reverse("examiner-notes-job", args=[job.pk])
    for reader in (world.examiner, world.regulator):
        client.force_login(reader)
        assert kept in client.get(notes).text
        assert notes in client.get(reverse("examiner-notes"), {"q": identifier}).text
    client.force_login(member("rival", examiner=True).user)
    assert client.get(notes).status_code == 404
