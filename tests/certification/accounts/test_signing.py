"""What changes of account do to a job that is ready to issue, and to a sealed record."""

import pytest

from certification.accounts import accreditations, organisations, people
from certification.models import Record
from tests.certification.accounts.helpers import client_of, current_code, turn_on_two_factor, url
from tests.factories import PASSWORD, World, member


@pytest.fixture
def world(db):
    return World()


def sign(client, job, secret):
    typed = {"certificate_number": "SAMPLE-C", "plate_number": "SAMPLE-P", "plate_position": "Door"}
    typed |= {"action": "issue", "version": job.version, "secret": secret}
    return client.post(url("job-issue", job), typed)


def test_a_certificate_signed_with_a_code_outlives_its_signer_s_account(world):
    job, client = world.job(), client_of(world.examiner)
    turn_on_two_factor(world.examiner)
    assert "That is not your password" in sign(client, job, "a wrong password").text
    assert not Record.objects.exists()
    record_page = sign(client, job, current_code()).url
    name = world.examiner.name

    people.update_profile(person=world.examiner, name="Renamed", time_zone="Australia/Perth")
    held = world.examiner.accreditations.get()
    accreditations.remove_accreditation(actor=world.administrator, accreditation=held)
    people.close_account(actor=world.examiner, person=world.examiner)

    page = client_of(world.regulator).get(record_page).text
    assert name in page and held.ave_number in page and "Renamed" not in page


@pytest.mark.parametrize("removed", ["accreditation", "membership"])
def test_a_removal_stops_a_signature_from_a_page_already_open(world, removed):
    job, client = world.job(), client_of(world.examiner)
    assert client.get(url("job-issue", job)).status_code == 200
    if removed == "accreditation":
        held = world.examiner.accreditations.get()
        accreditations.remove_accreditation(actor=world.administrator, accreditation=held)
    else:
        successor = member("successor", organisation=world.practice, examiner=True)
        successor.is_manager = True
        successor.save()
        organisations.remove_member(actor=successor.user, membership=world.cast.examiner)

    response = sign(client, job, PASSWORD)

    assert response.status_code == 404 or "no current C1 accreditation" in response.text
    assert not Record.objects.exists()
