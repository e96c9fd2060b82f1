"""Chromium as a phone: 390 × 844, a profile that outlasts the browser, and a signal to lose.

The signal is a real connection, so the browser believes itself online throughout, as a phone
with one bar does. Set JOURNEY_SCREENSHOTS to a folder to keep a picture of each page.
"""

import time

from django.conf import settings
from django.test import Client
from playwright.sync_api import expect

from tests.browser import until
from tests.journeys.person import PATIENCE_MS, Person
from tests.phone.relay import Relay

_HELD = """async (name) => {
    const { database } = await import("/static/phone/store.js");
    return (await database()).getAll(name);
}"""


class Handset:
    def __init__(self, browser_type, launch_arguments, profile, live_server):
        self.signal = Relay(live_server.thread.port)
        self.errors, self.person = [], None
        self._launch = lambda: browser_type.launch_persistent_context(
            profile,
            **launch_arguments,
            viewport={"width": 390, "height": 844},
            has_touch=True,
            locale="en-AU",
            timezone_id="Australia/Sydney",
            reduced_motion="reduce",
        )
        self._switch_on()

    def _switch_on(self):
        self.context = self._launch()
        self.context.on("weberror", lambda failure: self.errors.append(str(failure.error)))
        self.context.on("console", self._on_console)
        self.page, pictures = self.context.pages[0], self.person.pictures if self.person else 0
        self.person = Person(self.page, f"phone-{id(self) % 9973}")
        self.person.pictures = pictures

    def _on_console(self, message):
        is_the_signal = "Failed to load resource" in message.text
        if message.type in ("error", "warning") and not is_the_signal:
            self.errors.append(message.text)

    def restart(self):
        self.context.close()
        self._switch_on()

    def put_away(self):
        self.context.close()
        self.signal.shutdown()
        self.signal.server_close()

    def sign_in(self, user):
        client, name = Client(), settings.SESSION_COOKIE_NAME
        client.force_login(user)
        cookie = {"name": name, "value": client.cookies[name].value, "url": self.signal.url}
        self.context.add_cookies([cookie | {"expires": time.time() + 86400}])
        self.open("/")
        self.until(lambda: self.page.evaluate("!!navigator.serviceWorker.controller"))
        self.until(lambda: any(job["user"] == str(user.pk) for job in self.held("jobs")))

    def open(self, path):
        self.page.goto(self.signal.url + path)
        self.started()

    def started(self):
        self.page.locator("body[data-started]").wait_for(state="attached")

    def submit(self, name):
        self.person.submit(name)
        self.started()

    def save(self, name):
        """As `submit`, without the look at the page that a whole job's test has had already."""
        with self.page.expect_navigation():
            self.person.press(name)
        self.started()

    def keep(self, job):
        self.open(job.get_absolute_url())
        self.until(lambda: any(each["number"] == job.pk for each in self.held("jobs")))

    def make_ready(self):
        self.open("/phone/")
        self.person.press("Make this phone ready")
        self.person.sees("Ready")

    def photograph(self, shot, path):
        with self.page.expect_file_chooser() as camera:
            self.person.press(shot)
        camera.value.set_files(path)

    def says(self, text):
        expect(self.page.locator(".unsent")).to_contain_text(text, timeout=PATIENCE_MS)

    def regain_signal(self):
        self.signal.is_up = True
        # A retry may get through first and reload the page, which only a locator outlasts.
        self.page.locator("html").dispatch_event("online")

    def until_all_is_sent(self):
        """Also waits for the reload with which an untouched page shows the server's answer."""
        at_rest = self.page.locator("body[data-started]:not([data-sending])")
        live = at_rest.and_(self.page.locator("body:not([data-kept])"))
        said = at_rest.get_by_text("Everything is sent")
        live.locator(".unsent[hidden]").or_(said).wait_for(state="attached")

    def held(self, store):
        return self.page.evaluate(_HELD, store)

    def until(self, holds):
        until(self.page, holds, PATIENCE_MS)
