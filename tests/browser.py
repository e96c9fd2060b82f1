"""Chromium for the tests: its fixtures, and the checks that every page should pass."""

import os
import shutil
import threading
import time

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.db import connections
from django.test import Client
from playwright.sync_api import expect

PHONE = {"width": 360, "height": 740}
DESKTOP = {"width": 1280, "height": 800}
# How long a page may take to answer, as for Playwright's own actions. No test times anything by it.
WAIT_MS = 30_000
expect.set_options(timeout=WAIT_MS)

# Playwright keeps an event loop running, which Django mistakes for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
# Inside that loop Django would also open a second connection, and leave the first for a forked
# test process to inherit and hold locks on.
connections._connections = threading.local()


@pytest.fixture(scope="session")
def browser_type_launch_args(browser_type_launch_args):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.fail("These tests need Chromium on PATH: sudo apt-get install chromium")
    flags = ["--disable-quic", "--disable-gpu"]  # An emulated GPU costs as much as the pages do.
    return {**browser_type_launch_args, "executable_path": chromium, "args": flags}


@pytest.fixture(scope="session")
def browser_context_args(browser_context_args):
    return {
        **browser_context_args,
        "viewport": DESKTOP,
        "locale": "en-AU",
        "timezone_id": "Australia/Sydney",
        "reduced_motion": "reduce",
        "service_workers": "block",  # tests/phone lets them run; elsewhere they only cost time.
    }


@pytest.fixture
def browser_errors():
    """Script errors, policy violations and server errors. Any left at the end fail the test."""
    errors = []
    yield errors
    assert not errors, "\n".join(errors)


@pytest.fixture
def new_context(transactional_db, browser_errors, new_context):
    """Watches every browser context, and closes it before the database is emptied."""

    def on_console(message):
        # A refusal such as 404 is often what a test is after; a missing asset never is.
        refusal = "status of 4" in message.text or "Status Error Code 4" in message.text
        source = message.location["url"]
        missing_asset = "Failed to load" in message.text and settings.STATIC_URL in source
        # Only a test takes the network away, and the browser may still be fetching an icon.
        if "ERR_INTERNET_DISCONNECTED" in message.text:
            return
        if message.type == "error" and (missing_asset or not refusal):
            browser_errors.append(f"{message.text} ({source})")

    def watched_context(**options):
        context = new_context(**options)
        context.on("console", on_console)
        context.on("weberror", lambda failure: browser_errors.append(str(failure.error)))
        return context

    return watched_context


def sign_in(page, live_server, user):
    client = Client()
    client.force_login(user)
    name = settings.SESSION_COOKIE_NAME
    cookie = {"name": name, "value": client.cookies[name].value, "url": live_server.url}
    page.context.add_cookies([cookie])


def until(page, holds, wait_ms=WAIT_MS):
    """For what `expect` cannot see. The browser's events reach the test only while it waits."""
    deadline = time.monotonic() + wait_ms / 1000
    while not holds():
        assert time.monotonic() < deadline
        page.wait_for_timeout(50)


# Findings fade in as they become current, and half way they lack contrast.
_END_FADES_AND_FIND_AXE = """() => {
    for (const each of document.getAnimations()) if (each instanceof CSSTransition) each.finish();
    return "axe" in window;
}"""


def assert_accessible(page):
    """axe finds nothing against WCAG 2.2 AA."""
    tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
    # Without preload axe would fetch stylesheets in a way that the security policy refuses.
    options = {"runOnly": tags, "resultTypes": ["violations"], "preload": False}
    page.wait_for_load_state()
    if not page.evaluate(_END_FADES_AND_FIND_AXE):
        page.evaluate(Axe().axe_script)
    violations = page.evaluate("options => axe.run(options)", options)["violations"]
    assert not violations, f"{page.url}\n" + "\n".join(
        f"{violation['id']}: {node['html'][:200]}\n{node['failureSummary']}"
        for violation in violations
        for node in violation["nodes"][:3]
    )


def assert_no_sideways_scroll(page):
    page.wait_for_load_state()
    overflow_px, widest = page.evaluate("""() => {
        const root = document.documentElement;
        const beyond = [...document.body.querySelectorAll("*")]
            .filter(element => element.getBoundingClientRect().right > root.clientWidth);
        const tags = beyond.slice(0, 5).map(element => element.cloneNode().outerHTML);
        return [root.scrollWidth - root.clientWidth, tags];
    }""")
    assert overflow_px <= 0, f"{page.url} scrolls sideways by {overflow_px} px: {widest}"
