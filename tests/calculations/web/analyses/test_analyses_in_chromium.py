import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll
from tests.designer import PATIENCE_MS


@pytest.mark.parametrize(
    ("kind", "example"), [("modes", "propshaft"), ("resonance", "propshaft"), ("axle", "truck")]
)
def test_each_example_fits_a_phone_and_is_accessible(page, live_server, kind, example):
    page.set_viewport_size(PHONE)
    page.goto(f"{live_server.url}{reverse('analysis', args=[kind])}?example={example}")
    page.get_by_text("Inputs as understood").click()
    assert_no_sideways_scroll(page)
    assert_accessible(page)


def test_enter_calculates_and_a_later_change_marks_the_result_as_old(page, live_server):
    page.goto(live_server.url + reverse("analysis", args=["modes"]))
    page.get_by_label("Length").fill("1.5 m")
    page.get_by_label("Outside").fill("60")
    expect(page.get_by_label("Include shear")).to_be_checked()
    page.get_by_label("Include shear").uncheck()
    page.get_by_role("button", name="Add a mass").click()
    expect(page.get_by_label("Position")).to_be_focused(timeout=PATIENCE_MS)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    # 1.21 × 10⁸ × 60 ÷ 1500² is 3,227 rpm.
    expect(page.locator("#result h2")).to_contain_text("53.8")
    changed = page.get_by_text("The form has changed since this result")
    expect(changed).to_be_hidden()
    page.get_by_label("Length").fill("1.6 m")
    expect(changed).to_be_visible()
