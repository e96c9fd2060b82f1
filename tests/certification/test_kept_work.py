"""What is kept between requests for speed is never stale, and never another user's."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.sessions.models import Session
from django.utils import timezone

from certification import permissions
from certification.accounts.sessions import FIRST_RELEASES_BACKEND
from certification.models import Membership, Modification, Part, Record, State, User
from certification.prepared import Prepared, numbered
from certification.records import search
from certification.views.job_lists import JobList
from tests.certification.records.helpers import seal
from tests.factories import World, member
from tests.visitors import form_values

pytestmark = pytest.mark.django_db


@pytest.fixture
def world():
    return World()


def layout_page(job):
    return f"/jobs/{job.pk}/layout/proposed/"


def test_a_prepared_query_asks_the_database_each_time_with_its_own_values():
    named = Prepared(lambda name, least: User.objects.filter(pk__gte=least, name=name))
    first = User.objects.create_user("a@example.com", name="100% O'Sample")
    second = User.objects.create_user("b@example.com", name="Other")
    assert named.objects("100% O'Sample", 0) == [first]
    assert named.objects("Other", second.pk + 1) == []
    User.objects.filter(pk=first.pk).update(name="Other")
    assert set(named.objects("Other", 0)) == {first, second}


def test_a_prepared_row_is_the_one_that_django_reads(world):
    job = world.job(State.BOOK)
    expected, found = Modification.objects.get(pk=job.pk), numbered(Modification, job.pk)
    for field in Modification._meta.concrete_fields:
        value = getattr(found, field.attname)
        assert (value, type(value)) == (own := getattr(expected, field.attname), type(own))
    assert numbered(Modification, 10**30) is numbered(Modification, None) is None


@pytest.mark.parametrize("role", ["modifier", "examiner", "manager"])
@pytest.mark.parametrize("where", ["shop", "practice"])
@pytest.mark.parametrize("is_active", [True, False])
def test_each_way_of_asking_who_sees_a_job_agrees(world, role, where, is_active):
    job = world.job(State.INSPECT)
    user = User.objects.create_user("new@example.com", name="Sample", is_active=is_active)
    organisation = job.modifier if where == "shop" else job.practice
    Membership.objects.create(user=user, organisation=organisation, **{f"is_{role}": True})
    sees = is_active and (where, role) in (("shop", "modifier"), ("practice", "examiner"))
    assert permissions.may_see_job(user, job) is sees
    assert (job in permissions.visible_jobs(user)) is sees
    assert (job in permissions.visible_jobs_in_sql(user)) is sees
    assert JobList(user)[:5] == [job] * sees


def test_jobs_of_several_roles_are_listed_once_each_and_latest_first(world):
    user = User.objects.create_user("new@example.com", name="Sample")
    model = world.job(State.INSPECT)
    shop, practice, other = model.modifier, model.practice, member("other").organisation
    Membership.objects.create(user=user, organisation=shop, is_modifier=True)
    Membership.objects.create(user=user, organisation=practice, is_examiner=True)
    sides = [(shop, None), (None, practice), (shop, other), (other, shop), (shop, practice)] * 2
    jobs = [
        Modification.objects.create(vehicle=model.vehicle, modifier=modifier, practice=examining)
        for modifier, examining in sides
    ]
    expected = [job for job in [model, *jobs] if job.modifier != other][::-1]
    listed = JobList(user)
    assert (listed.count(), listed[:4] + listed[4:20]) == (9, expected)


def test_a_session_of_the_first_release_stays_signed_in_until_it_expires(world, client):
    client.force_login(world.examiner, FIRST_RELEASES_BACKEND)
    assert Session.objects.get().get_decoded()[BACKEND_SESSION_KEY] == FIRST_RELEASES_BACKEND
    assert client.get("/jobs/").status_code == 200
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    assert client.get("/jobs/").status_code == 302


def test_the_layout_page_follows_each_save_and_each_users_own_parts(world, client):
    own, other = (member(name, modifier=True) for name in ("own", "other"))
    jobs = [world.job(State.CONSULT, by=each) for each in (own, other)]
    Part.objects.create(
        organisation=own.organisation, kind="joint", name="Own joint", torque_rating_nm=9000
    )
    client.force_login(own.user)
    page = client.get(layout_page(jobs[0])).text
    assert "From your parts list" in page and "verdict-fail" not in page
    client.post(layout_page(jobs[0]), form_values(page) | {"r0-j1-z_mm": 520, "action": "finish"})
    page = client.get(layout_page(jobs[0])).text
    assert form_values(page)["r0-j1-z_mm"] == "520" and "verdict-fail" in page

    client.force_login(other.user)
    page = client.get(layout_page(jobs[1])).text
    assert not re.search(f"From your parts list|Own joint|verdict-fail|{jobs[0].reference}", page)


def test_a_broad_search_still_finds_an_old_record_behind_many_newer_matches(world, monkeypatch):
    monkeypatch.setattr(search, "COUNT_AHEAD", 1)
    monkeypatch.setattr(search, "ROWS_PER_PAGE", 1)
    records = [seal(world) for _ in range(5)]
    everything, oldest = Record.objects.all(), Record.objects.filter(pk=records[0].pk)
    asked = search.Search(text="sample", examiner="sample")
    assert [asked.page(everything, n).records for n in range(1, 6)] == [[r] for r in records[::-1]]
    assert asked.page(oldest, 1).records == asked.page(oldest, 3).records == records[:1]
