"""What a job's pages say of a new sender, and of an examiner who has left."""

import pytest
from django.urls import reverse

from certification.accounts.people import close_account
from certification.models import OutgoingMail, State
from tests.certification.records.helpers import seal, small_documents
from tests.factories import World, member
from tests.jobs import post


def page(client, user, address):
    client.force_login(user)
    return client.get(address, follow=True).text


def test_a_sender_is_new_until_the_practice_has_certified_for_them(
    db, client, settings, monkeypatch
):
    monkeypatch.setattr("certification.documents.rendering.render_documents", small_documents)
    settings.MAIL_CONFIGURED = True
    world = World()
    world.job(State.ADVICE)
    address = world.job(State.ADVICE).get_absolute_url()

    shown = page(client, world.examiner, address)
    assert "New to your practice" in shown and world.modifier.email in shown
    assert world.modifier.email in OutgoingMail.objects.last().body
    assert "New to your practice" not in page(client, world.modifier, address)

    seal(world)
    assert "New to your practice" not in page(client, world.examiner, address)

    imitator = member("imitator", modifier=True)
    imitator.organisation.name = world.shop.name
    imitator.organisation.save()
    shown = page(client, world.examiner, world.job(State.ADVICE, by=imitator).get_absolute_url())
    assert "imitator@sample.invalid</a> (not confirmed)" in shown


def test_an_examiners_own_job_has_no_sender(db, client):
    world = World()
    job = world.job(State.INSPECT, alone=True)
    assert "New to your practice" not in page(client, world.examiner, job.get_absolute_url())


@pytest.mark.parametrize(
    ("state", "route", "action"),
    [(State.ADVICE, "job-consult", "ask_advice"), (State.INSPECT, "job-book", "return")],
)
def test_a_job_whose_examiner_has_left_says_so_and_can_go_elsewhere(
    db, client, state, route, action
):
    world, rival = World(), member("rival", examiner=True)
    job = world.job(state)
    assert "no longer examines" not in page(client, world.modifier, job.get_absolute_url())
    close_account(actor=world.administrator, person=world.examiner)

    shown = page(client, world.modifier, job.get_absolute_url())
    assert f"{world.examiner} no longer examines" in shown and "no examiner left" in shown
    assert f'{reverse(route, args=[job.pk])}">choose another examiner' in shown
    assert f"{world.examiner} has left" in page(client, world.modifier, "/")

    booking = {"booked_for": job.booked_for or "", "booked_place": job.booked_place}
    post(client, world.modifier, route, job, action=action, examiner=rival.pk, **booking)
    assert job.examiner == rival.user
    assert "no longer examines" not in page(client, world.modifier, job.get_absolute_url())


def test_a_colleague_is_told_that_they_can_take_it_on(db, client):
    world = World()
    colleague = member("colleague", organisation=world.practice, examiner=True).user
    address = world.job(State.ADVICE).get_absolute_url()
    world.examiner.memberships.all().delete()

    assert "You can take this job on" in page(client, colleague, address)
    assert f"Waiting for {world.practice}" in page(client, world.modifier, address)
