"""Rate limits, on the cache that a real installation uses."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.core.management import call_command
from django.db import connection
from django.test import Client

from calculations.web import limits
from config.settings import CACHES


@pytest.fixture(autouse=True)
def clock(transactional_db, sample_site, settings, monkeypatch):
    settings.CACHES = CACHES
    settings.PUBLIC_CHECKS_PER_MINUTE = 5
    call_command("createcachetable")
    cache.clear()
    clock = SimpleNamespace(now=615, time=lambda: clock.now)
    monkeypatch.setattr(limits, "time", clock)
    return clock


def status(path="/sample/check/", address="192.0.2.1"):
    return Client().get(path, REMOTE_ADDR=address).status_code


def test_a_visitor_is_stopped_at_the_limit_until_the_next_minute(client, clock):
    assert [client.get("/sample/check/").status_code for _ in range(5)] == [200] * 5
    refused = client.get("/sample/check/")
    assert (refused.status_code, refused["Retry-After"]) == (429, "45")
    assert "Wait 45 seconds" in refused.text
    assert status(address="192.0.2.2") == 200
    clock.now += 45
    assert client.get("/sample/check/").status_code == 200


def test_costly_views_use_more_of_the_same_allowance():
    paths = ["solve", "solve", "check", "check"]
    assert [status(f"/sample/{path}/") for path in paths] == [200, 429, 200, 429]


def test_another_scope_has_its_own_allowance_and_ignores_the_calculator_switch(settings):
    assert status("/sample/solve/") == 200
    settings.PUBLIC_CALCULATOR = False
    assert [status("/sample/roadside/") for _ in range(3)] == [200, 200, 429]


def test_one_ipv6_subscriber_is_one_visitor():
    addresses = ["2001:db8::1", "2001:db8::2", "2001:db8:0:1::1"]
    assert [status("/sample/solve/", address) for address in addresses] == [200, 429, 200]


def test_members_pass_freely_even_with_the_calculator_off(client, member, settings):
    settings.PUBLIC_CALCULATOR = False
    assert status() == 404
    client.force_login(member)
    assert {client.get("/sample/solve/").status_code for _ in range(3)} == {200}


def test_requests_arriving_together_are_all_counted(settings):
    settings.PUBLIC_CHECKS_PER_MINUTE = 25

    def visit(_):
        try:
            return status()
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        assert sorted(pool.map(visit, range(40))) == [200] * 25 + [429] * 15
