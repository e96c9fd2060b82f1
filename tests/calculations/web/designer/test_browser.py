"""The public designer in Chromium."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, until
from tests.designer import PATIENCE_MS, Designer


@pytest.fixture
def designer(page, live_server, settings):
    settings.PUBLIC_CHECKS_PER_MINUTE = 10_000
    page.goto(f"{live_server.url}/calculator/")
    designer = Designer(page)
    designer.settle()  # The drawing is fitted to the page as it opens.
    return designer


def test_the_standards_example_is_typed_cautioned_fixed_and_passes(designer, page):
    designer.press("Clear the samples")
    designer.expect_verdict("No result yet")
    designer.type_standard_example(vehicle=True)
    designer.expect_verdict("Caution")
    cautions = designer.findings.locator(".finding-caution")
    expect(cautions).to_contain_text(["Joint B, unladen", "Joint C, laden"])
    expect(cautions).to_contain_text(["0.18°", "4.42°"])

    designer.press("Propose a fix")
    expect(page.locator("#proposals")).to_contain_text("Raise centre bearing 1 by 10 mm")
    expect(page.locator("#proposals")).to_contain_text("323.1 to 324.8 mm")
    assert_accessible(page)
    designer.press("Apply")
    designer.expect_verdict("Pass")
    with page.expect_download() as download:
        designer.unfold("Files")
        designer.press("Download the layout")
    layout = json.loads(download.value.path().read_text())
    assert 323.1 <= layout["runs"][0]["joints"][1]["z_mm"] <= 324.8

    designer.press("Undo")
    designer.expect_verdict("Caution")
    expect(designer.field("Joint B Drop")).to_have_value("335")


def test_typing_keeps_its_place_and_what_is_unfolded(designer, page):
    designer.unfold("Vibration advice")
    expect(designer.findings).to_contain_text("Torsional acceleration")
    field = designer.field("Joint B Drop")
    field.fill("")
    designer.expect_verdict("No result yet")
    field.press_sequentially("32.4 cm", delay=160)
    designer.expect_verdict("Pass")
    expect(field).to_be_focused()
    expect(page.locator("#note_r0-j1-z_mm")).to_have_text("324 mm")
    expect(designer.findings.get_by_text("Torsional acceleration").first).to_be_visible()
    field.press("Enter")
    expect(designer.field("Joint C Distance")).to_be_focused()


def test_an_old_answer_is_never_shown_as_current(designer, page):
    held = []
    page.route("**/live/", lambda route: held.append(route))
    for drop in ("324", "450"):
        designer.field("Joint B Drop").fill(drop)
        until(page, lambda drop=drop: any(f"z_mm={drop}&" in r.request.post_data for r in held))
        expect(designer.form).to_have_attribute("data-state", "stale")
    # The answer to the first figure, a pass, arrives last.
    for route in reversed(held):
        route.fulfill(response=route.fetch())
    page.unroute("**/live/")
    designer.expect_verdict("Fail")

    page.context.set_offline(True)
    designer.field("Joint B Drop").fill("324")
    expect(designer.summary).to_have_text("Not checked")
    expect(designer.findings).to_contain_text("No connection")
    page.context.set_offline(False)
    designer.expect_verdict("Pass")


def test_readings_on_a_phone_survive_a_reload(designer, page):
    page.set_viewport_size(PHONE)
    designer.press("Tape and inclinometer")
    designer.press("Add a shaft")
    designer.reading("Transmission", 87, "Face: top leans rearward")
    designer.type({"Shaft 2 Length": "oops"})
    expect(designer.field("Shaft 2 Length")).to_have_attribute("aria-invalid", "true")
    page.reload()
    expect(designer.field("Shaft 2 Length")).to_have_value("oops")
    designer.type({"Shaft 2 Length": "28 in"})
    expect(page.locator("#note_r0-input_reading")).to_have_text("3°, falling to the rear")
    page.evaluate(
        "() => document.querySelectorAll('.workbench details').forEach(d => d.open = true)"
    )
    designer.unfold("Start from")
    expect(designer.findings).to_contain_text("Torsional acceleration")
    assert_no_sideways_scroll(page)
    assert_accessible(page)

    with page.expect_popup() as popup:
        page.get_by_role("button", name="Measuring sheet").click()
    popup.value.set_viewport_size(PHONE)
    expect(popup.value.get_by_text("Shaft 3 length")).to_be_visible()
    assert_no_sideways_scroll(popup.value)
    assert_accessible(popup.value)


def test_a_finding_leads_to_its_folded_field(designer):
    designer.form.get_by_label("Same parts and torque").uncheck()
    designer.findings.get_by_role("link", name="Joint B rating").click()
    expect(designer.field("Joint B Rating")).to_be_focused()


def test_somebody_who_types_on_while_a_button_is_answered_stays_in_their_field(designer, page):
    held = []
    page.route("**/calculator/", lambda route: held.append(route), times=1)
    designer.form.get_by_role("button", name="Pinion slope").click()
    until(page, lambda: held)
    field = designer.field("Joint B Drop")
    field.fill("34")
    field.press("ArrowLeft")
    held[0].continue_()
    expect(designer.field("Pinion Slope, laden")).to_be_visible(timeout=PATIENCE_MS)
    page.keyboard.type("2")
    expect(field).to_have_value("324")
    designer.expect_verdict("Pass")


def test_starting_a_job_leads_to_the_first_sample_figure(designer, page):
    designer.type({"Transmission Slope": 2.5})
    with page.expect_navigation():
        page.get_by_role("button", name="Start a job").click()
    expect(designer.field("Joint A Distance")).to_be_focused()
