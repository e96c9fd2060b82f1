"""What every request meets: the policy, proxies, screening, error pages and the health check."""

from ipaddress import ip_network

import pytest
from django.db import OperationalError, connection
from django.test import Client

from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("sample_site")]

FORM = "application/x-www-form-urlencoded"


@pytest.fixture
def visitor():
    return Client(raise_request_exception=False, enforce_csrf_checks=True)


def database_down(*_):
    raise OperationalError("down")


@pytest.mark.parametrize("path", ["/accounts/sign-in/", "/nowhere/", "/sample/broken/", "/a%00/"])
def test_every_page_has_the_strict_policy(visitor, path):
    response = visitor.get(path)
    policy = response["Content-Security-Policy"]
    directives = dict(part.strip().split(" ", 1) for part in policy.split(";"))
    assert directives["script-src"] == directives["style-src"] == "'self'"
    assert directives["default-src"] == directives["frame-ancestors"] == "'none'"
    assert "unsafe" not in policy and "*" not in policy
    assert response["Referrer-Policy"] == "same-origin"
    assert "private" in response["Cache-Control"]


@pytest.mark.parametrize(
    ("peer", "forwarded_for", "address", "secure"),
    [
        ("192.0.2.9", "198.51.100.1", "192.0.2.9", False),
        ("10.0.0.1", "198.51.100.1", "198.51.100.1", True),
        ("10.0.0.1", "203.0.113.7, 198.51.100.1, 10.0.0.2", "198.51.100.1", True),
        ("::ffff:10.0.0.1", "198.51.100.1:5000", "198.51.100.1", True),
        ("10.0.0.1", "[2001:db8::1]:5000", "2001:db8::1", True),
        ("10.0.0.1", "203.0.113.7, unknown", "10.0.0.1", True),
        ("10.0.0.1", "", "10.0.0.1", True),
    ],
)
def test_only_a_trusted_proxy_is_believed(client, settings, peer, forwarded_for, address, secure):
    settings.TRUSTED_PROXIES = [ip_network("10.0.0.0/24")]
    headers = {"X-Forwarded-For": forwarded_for, "X-Forwarded-Proto": "https"}
    response = client.get("/sample/caller/", REMOTE_ADDR=peer, headers=headers)
    assert response.json() == {"address": address, "secure": secure}


def test_health_follows_the_database_and_ignores_host_and_scheme(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert client.get("/healthz", headers={"Host": "10.0.0.5"}).status_code == 200
    with connection.execute_wrapper(database_down):
        assert client.get("/healthz").status_code == 503


def test_nul_is_never_a_server_error(visitor):
    assert visitor.get("/invitation/a%00b/").status_code == 400
    assert visitor.get("/sample/lookup/?name=a%00b").status_code in {200, 400}


def test_nul_in_a_cookie_is_ignored(visitor):
    response = visitor.get("/sample/notes/", headers={"Cookie": r'sessionid="abcdefgh\000ijk"'})
    assert response.status_code == 302


def test_an_encoding_that_can_spell_half_a_character_is_refused(client):
    response = client.generic("GET", "/sample/lookup/?name=%2B2AA-", b"x", f"{FORM}; charset=utf-7")
    assert response.status_code == 400


@pytest.mark.parametrize(
    ("body", "content_type", "extra", "status"),
    [
        ("a=" + "x" * 3_000_000, FORM, {}, 413),
        ("a=1&" * 5001, FORM, {}, 413),
        ("a=1", FORM, {"CONTENT_LENGTH": str(2**40)}, 413),
        ("a=1", FORM, {"CONTENT_LENGTH": "-1"}, 400),
        ("--", "multipart/form-data", {}, 400),
    ],
    ids=["long text", "many fields", "huge", "bad length", "no boundary"],
)
def test_oversized_and_malformed_bodies_get_a_page(client, body, content_type, extra, status):
    response = client.generic("POST", "/sample/caller/", body, content_type, **extra)
    assert response.status_code == status
    assert "Go to the home page" in response.text


def test_an_unknown_host_is_told_of_the_setting(client):
    response = client.get("/", headers={"Host": "elsewhere.example"})
    assert response.status_code == 400 and "TAILSHAFT_URL" in response.text


def test_the_server_error_page_needs_no_database_and_shows_no_detail(visitor, member):
    visitor.force_login(member)
    with connection.execute_wrapper(database_down):
        response = visitor.get("/sample/notes/")
    assert response.status_code == 500
    assert "went wrong on our side" in response.text and "OperationalError" not in response.text


@pytest.mark.parametrize(
    ("referrer", "linked"),
    [("http://testserver/sample/notes/", True), ("http://elsewhere.example/", False)],
)
def test_an_out_of_date_form_links_back_only_to_this_site(visitor, referrer, linked):
    response = visitor.post("/sample/notes/", headers={"Referer": referrer})
    assert response.status_code == 403 and "out of date" in response.text
    assert (referrer in response.text) is linked


def test_an_expired_sign_in_returns_to_the_page_with_the_form(client):
    headers = {"Referer": "http://testserver/jobs/4/work/?round=2"}
    sign_in = "/accounts/sign-in/?next=/jobs/4/work/%3Fround%3D2"
    assert client.post("/sample/notes/", headers=headers)["Location"] == sign_in
    followed_link = client.get("/sample/notes/", headers=headers)
    assert followed_link["Location"] == "/accounts/sign-in/?next=/sample/notes/"


def test_error_pages_are_accessible_on_a_phone(page, live_server, browser_errors):
    page.set_viewport_size(PHONE)
    pages = {"/a%00/": 400, "/sample/forbidden/": 403, "/nowhere/": 404, "/sample/broken/": 500}
    for path, status in pages.items():
        assert page.goto(live_server.url + path).status == status
        assert_accessible(page)
        assert_no_sideways_scroll(page)
    assert len(browser_errors) == 1 and "status of 500" in browser_errors.pop()


def test_the_browser_refuses_inline_script(page, live_server, browser_errors):
    page.goto(live_server.url + "/nowhere/")
    with page.expect_console_message(lambda message: "Content Security" in message.text):
        page.evaluate("""() => document.body.append(
            Object.assign(document.createElement("script"), {text: "window.ran = true"}))""")
    assert page.evaluate("() => window.ran") is None
    assert "script-src" in browser_errors.pop()
