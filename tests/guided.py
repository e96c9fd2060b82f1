"""Going through guided measuring in Chromium, as a person would."""

import re

from playwright.sync_api import expect

from tests.designer import PATIENCE_MS

FALLS = "Falls to the rear"


class Guided:
    """`look` is called on each screen as it is left, when it is fullest."""

    def __init__(self, page, look=lambda: None):
        self.page, self.look, self.form = page, look, page.locator("#guided")

    def field(self, label):
        return self.form.get_by_role("textbox", name=re.compile(rf"^{re.escape(label)}( \(.+\))?$"))

    def type(self, texts):
        for label, text in texts.items():
            self.field(label).fill(str(text))
        self.settle()

    def choose(self, answer):
        self.form.get_by_role("radio", name=answer, exact=True).check()
        self.settle()

    def press(self, name):
        self.look()
        self.form.get_by_role("button", name=re.compile(f"^{name}")).first.click()
        self.settle()

    def screen(self, title, texts, *answers, then="Next"):
        self.is_at(title)
        self.type(texts)
        for answer in answers:
            self.choose(answer)
        self.press(then)

    def is_at(self, title):
        expect(self.form.locator("#guided-title")).to_have_text(title, timeout=PATIENCE_MS)

    def settle(self):
        expect(self.form).to_have_attribute("data-state", "current", timeout=PATIENCE_MS)

    def measure_6x4(self):
        """A sample truck as it came in: two shafts to a tandem, read unladen."""
        self.screen("Which driveline?", {}, "Tandem", then="2 shafts")
        self.screen("Chassis rail", {"Slope": 0.5}, FALLS)
        place = {"Joint A distance x": 1900, "Joint A drop z": 280}
        self.screen("Transmission", {"Slope": 3.5} | place, FALLS)
        tube = {"Tube": '4" x .134"', "Bearing to joint": 120}
        self.screen("Shaft 1, A to B", {"Length": 1100, "Slope": 2.6} | tube)
        self.screen("Shaft 2, B to C", {"Length": 1307, "Slope": 6.2})
        spline = {"Spline diameter": 45, "Engagement": 80, "End clearance": 50}
        self.screen("Slip joint of shaft 2", spline)
        self.screen("Pinion", {"Slope": 2.5}, "Nose up (falls to the rear)")
        self.screen("Axle travel", {"Rise when laden": 40, "Turn when laden": 0})
        self.screen("Inter-axle shaft", {}, then="Unaltered")
        speeds = {"Engine speed": 2100, "Top gear ratio": 0.85, "Final drive ratio": 4.1}
        self.screen("Engine and gearing", speeds | {"Tyre": "11R22.5"})
        self.is_at("Result")
