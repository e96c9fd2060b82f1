import logging
from io import StringIO

import pytest
from django.test import Client
from django.urls import reverse

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("sample_site")]

TOKEN = "k3Jx9QmZ-token_Vb7Lp2WnR5sT"


@pytest.fixture
def log(settings, monkeypatch):
    """What the configured handler writes."""
    settings.ACCESS_LOG = True
    handler = next(handler for handler in logging.root.handlers if handler.name == "stderr")
    text = StringIO()
    # Not setStream: it flushes the old stream, which may be an earlier test's closed capture.
    monkeypatch.setattr(handler, "stream", text)
    return text


@pytest.mark.parametrize(
    "path",
    [
        "/setup/{}/",
        "/invitation/{}/",
        "/accounts/password/reset/key/1-{}/",
        "/invitation/{}",
        "/mistyped/{}/",
        "/sample/forbidden/{}/",
        "/sample/broken/{}/",
        "/accounts/sign-in/?next=/invitation/{}/",
        "/invitation/{}%00/",
    ],
)
def test_tokens_in_addresses_stay_out_of_the_log(log, path):
    Client(raise_request_exception=False).get(path.format(TOKEN))
    assert f"GET /{path.split('/')[1]}/" in log.getvalue()
    assert TOKEN not in log.getvalue()


def test_the_roadside_token_stays_out_of_the_log(log, client):
    client.get(reverse("roadside", args=[TOKEN]))
    assert "Not Found" in log.getvalue() and TOKEN not in log.getvalue()


def test_a_server_error_keeps_its_traceback_but_not_the_password(log):
    Client(raise_request_exception=False).post(f"/sample/broken/{TOKEN}/", {"password": "hunter22"})
    assert "Traceback" in log.getvalue() and "Nothing matches [hidden]" in log.getvalue()
    assert "hunter22" not in log.getvalue()


def test_a_token_in_the_referrer_stays_out_of_the_log(log):
    visitor = Client(enforce_csrf_checks=True)
    referrer = f"https://elsewhere.example/invitation/{TOKEN}/"
    visitor.post("/sample/notes/", secure=True, headers={"Referer": referrer})
    assert "Referer checking failed" in log.getvalue() and TOKEN not in log.getvalue()


def test_configured_passwords_stay_out_of_the_log(log, settings):
    settings.EMAIL_HOST_PASSWORD = "mail-password"
    logging.getLogger("certification").error("Refused: mail-password")
    assert "Refused: [hidden]" in log.getvalue()


def test_an_address_cannot_add_a_line_to_the_log(log, client):
    client.get("/a%0Ab/")
    assert all(line[:4].isdigit() for line in log.getvalue().splitlines())
