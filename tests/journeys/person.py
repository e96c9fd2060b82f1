"""Someone at a browser, who finds things by their labels and whose effort is counted.

Every page is checked as it is left, when it is fullest; a test calls `look` on the last one.
Set JOURNEY_SCREENSHOTS to a folder to keep a picture of each, and the PDFs that are read.
"""

import functools
import os
import re
from pathlib import Path
from typing import NamedTuple

import pytest
from playwright.sync_api import Locator, expect

from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll
from tests.designer import Designer

# The browser does the counting, so that no helper can act uncounted.
_TALLY = """(() => {
    if (!location.protocol.startsWith("http")) return;
    const add = (name) => (sessionStorage[name] = Number(sessionStorage[name] ?? 0) + 1);
    const TEXT = "textarea, input:not([type=radio], [type=checkbox], [type=file], [type=submit])";
    add("pages");
    addEventListener("click", ({ isTrusted, target }) => {
        if (isTrusted && target.closest("a, button, summary")) add("clicks");
        if (isTrusted && !target.matches(TEXT)) add("taps");
    }, true);
    let last = null;
    addEventListener("input", ({ isTrusted, target }) => {
        // Playwright's choices in a list or a file dialogue do not count as trusted.
        const byHand = isTrusted || target.matches("select, [type=file]");
        if (byHand && target !== last) add("fields");
        if (byHand && target !== last && target.matches(TEXT)) add("typed");
        // One tap opens a list or the camera, and another chooses or shoots.
        if (target.matches("select, [type=file]")) ["taps", "taps"].forEach(add);
        if (byHand) last = target;
    }, true);
})()"""

PATIENCE_MS = 120_000  # Signing makes three PDFs and a key, perhaps on a busy machine.
_TYPED_ROLES = ("textbox", "searchbox", "combobox")
_INTERNAL = re.compile(r"\b[a-z]+(?:_[a-z]+)+\b|\{['\"]|\[object |None mm|\bnull\b")


class Effort(NamedTuple):
    typed: int
    taps: int
    screens: float


class Person:
    def __init__(self, page, name):
        self.page, self.name, self.pictures = page, name, 0
        self.screens_by_page, self.misses = {}, []
        self.main = page.get_by_role("main")
        self.designer = Designer(page)
        page.set_default_timeout(PATIENCE_MS)
        page.add_init_script(_TALLY)

    def type(self, texts):
        for label, text in texts.items():
            self.field(label).fill(str(text))

    def field(self, label):
        """By its whole label, less any unit."""
        name = re.compile(rf"^{re.escape(label)}( \(.+\))?$")
        boxes = (self.main.get_by_role(role, name=name) for role in _TYPED_ROLES)
        return functools.reduce(Locator.or_, boxes)

    def answer(self, answers):
        for question, answer in answers.items():
            self.group(question).get_by_label(answer).check()

    def group(self, name):
        return self.main.get_by_role("group", name=name)

    def tick(self, *labels):
        for label in labels:
            self.main.get_by_role("checkbox", name=label).check()

    def choose(self, label, option):
        choices, start = self.field(label), re.compile(f"^{option}")
        choices.select_option(label=choices.locator("option", has_text=start).text_content())

    def attach(self, label, *paths):
        self.main.get_by_label(label).set_input_files(paths)

    def unfold(self, title):
        self.main.locator("summary", has_text=title).click()

    def press(self, name):
        """A button that stays on the page."""
        self.main.get_by_role("button", name=name).click()

    def submit(self, name):
        self._leave_by(self.main.get_by_role("button", name=name))

    def follow(self, name):
        self._leave_by(self.page.get_by_role("link", name=name).first)

    def _leave_by(self, control):
        self.look()
        with self.page.expect_navigation():
            control.click()

    def download(self, name):
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=name).click()
        return Path(started.value.path())

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text, use_inner_text=True, timeout=PATIENCE_MS)

    def look(self):
        page, size = self.page, self.page.viewport_size
        if folder := os.environ.get("JOURNEY_SCREENSHOTS"):
            self.pictures += 1
            page.screenshot(path=f"{folder}/{self.name}-{self.pictures:02}.png", full_page=True)
        screens = page.evaluate("document.documentElement.scrollHeight / innerHeight")
        self.screens_by_page[page.url] = max(screens, self.screens_by_page.get(page.url, 0))
        # At the page's end a bar that sticks to the bottom is in its own place, and covers nothing.
        page.evaluate("scrollTo({ top: document.body.scrollHeight, behavior: 'instant' })")
        assert_accessible(page)
        assert not _INTERNAL.findall(self.main.inner_text()), page.url
        page.set_viewport_size(PHONE)
        assert_no_sideways_scroll(page)
        page.set_viewport_size(size)

    def effort(self):
        """Fields typed into, all other taps, and the longest page in screens, since last asked.

        The tap that puts the cursor in a field belongs to that field. Scrolling is not a tap.
        """
        typed, taps = self.page.evaluate("""() => ["typed", "taps"].map((name) => {
            const count = Number(sessionStorage[name] ?? 0);
            sessionStorage[name] = 0;
            return count;
        })""")
        effort = Effort(typed, taps, round(max(self.screens_by_page.values()), 2))
        print(self.name, effort, self.screens_by_page)
        self.screens_by_page = {}
        return effort

    def needed_at_most(self, *, pages, fields, clicks, missed_with=None):
        """Pages loaded; fields typed, ticked or chosen; clicks on links, buttons and folds.

        The count then starts again. Run pytest with -s to see it. `missed_with` gives the exact
        counts that are known to be over their limits, for `report_misses`.
        """
        counts = self.page.evaluate("""() => {
            const counts = { ...sessionStorage };
            for (const name of ["pages", "fields", "clicks"]) sessionStorage[name] = 0;
            return counts;
        }""")
        limits = {"pages": pages, "fields": fields, "clicks": clicks}
        counted = {name: int(counts.get(name, 0)) for name in limits}
        print(self.name, counted)
        over = {name: count for name, count in counted.items() if count > limits[name]}
        assert all(counted.values()), counted
        assert over == (missed_with or {}), counted
        self.misses += [f"{count} {name} against {limits[name]}" for name, count in over.items()]

    def report_misses(self, reason):
        """Call it last: it ends the test as an expected failure, so that the miss stays in view."""
        pytest.xfail(f"{', '.join(self.misses)}: {reason}")
