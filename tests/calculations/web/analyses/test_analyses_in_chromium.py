import re

import numpy as np
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll
from tests.calculations.vibration.responses import ringing, wav_bytes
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


def test_the_page_records_taps_and_shows_trace_spectrum_and_prediction(
    browser_type, browser_type_launch_args, live_server, tmp_path
):
    sound = ringing(np.arange(96_000) / 48_000, [(310, 0.005, 0.5)], [0.5])
    (tmp_path / "taps.wav").write_bytes(wav_bytes(48_000, (30_000 * sound).astype(np.int16)))
    microphone = [
        "--use-fake-ui-for-media-stream",
        "--use-fake-device-for-media-stream",
        f"--use-file-for-fake-audio-capture={tmp_path / 'taps.wav'}",
    ]
    with browser_type.launch(**browser_type_launch_args | {"args": microphone}) as browser:
        page = browser.new_page(viewport=PHONE)
        page.goto(f"{live_server.url}{reverse('analysis', args=['resonance'])}?predicted=300")
        page.get_by_role("button", name="Record the taps").click()
        expect(page.locator("[data-clock]")).to_have_text(
            re.compile(r"[4-9] s|\d\d s"), timeout=60_000
        )
        page.get_by_role("button", name="Stop and calculate").click()
        expect(page.locator("#result h2")).to_contain_text(re.compile(r"3(09|10)"), timeout=60_000)
        for caption in ("Trace", "Spectrum", "Measured beside predicted"):
            expect(page.locator("figcaption, caption").filter(has_text=caption)).to_be_visible()
        assert_no_sideways_scroll(page)
        assert_accessible(page)
