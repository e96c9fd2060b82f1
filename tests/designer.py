"""Driving the layout form as a person would: in Chromium, or by posting what a page holds."""

from html.parser import HTMLParser

from playwright.sync_api import expect

# A busy machine can take seconds over the first solve, which loads scipy.
PATIENCE_MS = 30_000


class Designer:
    """Labels read as "Joint B Drop z", "Shaft 2 Reading, laden" or "Run 2 Pinion Slope"."""

    def __init__(self, page):
        self.page = page
        self.form = page.locator("#designer")
        self.summary = page.locator("[data-region=summary]")
        self.findings = page.locator("#findings")

    def field(self, label):
        return self.form.get_by_role("textbox", name=label)

    def type(self, texts):
        for label, text in texts.items():
            self.field(label).fill(str(text))
        self.settle()

    def choose(self, question, answer):
        self.form.get_by_role("group", name=question).get_by_label(answer, exact=True).click()

    def reading(self, part, degrees, way, load=""):
        """As ("Shaft 2", 1.4, "Rises to the rear", "laden"). With no load, for every load."""
        load = f", {load}" if load else ""
        fields = self.field(f"{part} Reading{load}")
        ways = self.form.get_by_label(f"{part} direction{load}")
        fields.first.wait_for()
        for field, choice in zip(fields.all(), ways.all(), strict=True):
            field.fill(str(degrees))
            choice.select_option(label=way)

    def _within(self, run):
        return self.form.get_by_role("region", name=run) if run else self.form

    def unfold(self, title, run=""):
        self.settle()
        summary = self._within(run).locator("summary", has_text=title).first
        if not summary.evaluate("summary => summary.parentElement.open"):
            summary.click()

    def press(self, name, run=""):
        """Any button but "Save layout" and "Start a job", which leave the page."""
        self.settle()
        self._within(run).get_by_role("button", name=name).first.click()
        self.settle()

    def upload(self, label, path):
        """ "Read a points file" or "Open a layout file"."""
        self.unfold("Files")
        self.form.get_by_label(label).set_input_files(path)
        self.settle()

    def change_wheelbase(self, change, take_up="In the last shaft"):
        self.unfold("Wheelbase")
        self.field("Change the wheelbase by").fill(str(change))
        self.form.get_by_label("Take it up").select_option(label=take_up)
        self.press("Move the axle")

    def apply_proposal(self):
        self.press("Propose a fix")
        self.press("Apply")

    def save(self):
        with self.page.expect_navigation():
            self.form.get_by_role("button", name="Save layout").click()

    def settle(self):
        settled = self.page.locator("#designer[data-state=current]:not(.is-working, [data-asking])")
        expect(settled).to_have_count(1, timeout=PATIENCE_MS)

    def expect_verdict(self, word):
        expect(self.summary.locator(".status")).to_have_text(word, timeout=PATIENCE_MS)

    def type_standard_example(self, *, vehicle=False):
        """VSB6's worked example, into a blank two-shaft form. A job knows its own vehicle."""
        if vehicle:
            self.field("GVM").fill("22.5 t")
            self.choose("Dangerous goods", "No")
            self.choose("Original guards", "No")
        self.choose("Shaft 1 Guard fitted", "No")
        self.choose("Shaft 2 Guard fitted", "No")
        self.unfold("Rate each part")
        self.type(STANDARD_EXAMPLE)
        self.press("Fill the blanks from the first of each")


STANDARD_EXAMPLE = {
    "Transmission Slope": "2.5",
    "Joint A Distance": "2080",
    "Joint A Drop": "305",
    "Joint B Distance": "3010",
    "Joint B Drop": "335",
    "Joint C Distance": "4425",
    "Joint C Drop z, unladen": "385",
    "Joint C Drop z, laden": "300",
    "Pinion Slope": "3",
    "Shaft 1 Tube": "89x1.65",
    "Shaft 1 Bearing to joint": "120",
    "Shaft 2 Tube": "89x1.65",
    "Shaft 2 Spline diameter": "45",
    "Shaft 2 Engagement": "80",
    "Shaft 2 End clearance": "50",
    "Joint A Rating": "9000",
    "Shaft 1 Rating": "9000",
    "Centre bearing 1 Rating": "9000",
    "Engine speed": "2400",
    "Top gear ratio": "0.85",
    "Final drive ratio": "3.7",
    "Tyre": "3200",
    "Engine torque": "700",
    "Lowest gear ratio": "7.2",
}


class _Controls(HTMLParser):
    def __init__(self):
        super().__init__()
        self.fields, self.open = {}, None

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        name, kind = attributes.get("name"), attributes.get("type")
        if tag == "input" and name and kind != "file":
            if kind not in ("radio", "checkbox"):
                self.fields[name] = attributes.get("value") or ""
            elif "checked" in attributes:
                self.fields[name] = attributes.get("value", "on")
        elif tag in ("select", "textarea") and name:
            self.open = (tag, name)
            self.fields.pop(name, None)
        elif tag == "option" and self.open:
            is_chosen = self.open[1] not in self.fields or "selected" in attributes
            if is_chosen:
                self.fields[self.open[1]] = attributes["value"]

    def handle_data(self, text):
        if self.open and self.open[0] == "textarea":
            self.fields[self.open[1]] = text.replace("\n", "\r\n")

    def handle_endtag(self, tag):
        if self.open and tag == self.open[0]:
            self.open = None


def fields_in(response):
    """What a browser would post from a page."""
    controls = _Controls()
    controls.feed(response.content.decode())
    return controls.fields


def press(client, response, action, typed=None):
    """Post a page's form back with one of its buttons, after typing into some fields by name."""
    fields = fields_in(response) | (typed or {})
    return client.post(response.wsgi_request.path, fields | {"action": action})
