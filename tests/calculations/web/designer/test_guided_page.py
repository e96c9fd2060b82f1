"""Guided measuring on its pages: which form opens, switching, drafts and the phone's sensors."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calculations.design.form.entry import Entry
from calculations.design.form.readings import layout_to_keep
from tests.browser import assert_accessible
from tests.calculations.design import truck
from tests.designer import Designer, fields_in, press
from tests.guided import FALLS, Guided

_NOTE_THE_TILT = """addEventListener("deviceorientation", ({ alpha }) => {
    document.documentElement.dataset.alpha = Math.round(alpha);
})"""


@pytest.mark.parametrize(
    ("query", "headers", "is_guided"),
    [
        ("", {}, False),
        ("?guided", {}, True),
        ("", {"User-Agent": "Mozilla/5.0 (iPhone) Mobile/15E148"}, True),
        ("", {"Cookie": "narrow=yes"}, True),
        ("", {"Cookie": "narrow=yes; layout_form=full"}, False),
        ("?full", {"Cookie": "narrow=yes"}, False),
    ],
)
def test_it_is_the_default_on_a_phone(db, client, query, headers, is_guided):
    page = client.get(reverse("calculator") + query, headers=headers)
    assert (b'id="guided"' in page.content, b'id="designer"' in page.content) == (
        is_guided,
        not is_guided,
    )


@pytest.mark.parametrize("changes", [{}, truck.INTER_AXLE, {"r0-s0-reading-derived": "2.6"}])
def test_switching_between_the_forms_changes_nothing(db, client, changes):
    page = client.post(reverse("calculator"), truck.entry(changes).to_fields())
    for action, form in (("guided", b"guided"), ("back", b"guided"), ("full", b"designer")):
        page = press(client, page, action)
        assert b'<form id="%s"' % form in page.content
        assert layout_to_keep(Entry.from_fields(fields_in(page))) == truck.layout(changes)


def test_the_phone_reads_a_slope_and_nothing_typed_is_lost(page, live_server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{live_server.url}{reverse('calculator')}?guided")
    guided, sensors = Guided(page), page.context.new_cdp_session(page)
    guided.screen("Which driveline?", {}, "Single", then="1 shaft")
    guided.screen("Vehicle", {"GVM": "16 t"}, "Truck")
    guided.screen("Suspension", {})
    guided.screen("Chassis rail", {"Slope": 0})

    page.get_by_role("button", name="Use this phone").click()
    assert_accessible(page)
    page.evaluate(_NOTE_THE_TILT)
    for alpha, beta, words in ((20, 4.1, "FRONT"), (200, -2.9, "REAR")):
        expect(page.get_by_role("dialog")).to_contain_text(
            words, use_inner_text=True, timeout=30_000
        )
        tilt = {"alpha": alpha, "beta": beta, "gamma": 0}
        sensors.send("DeviceOrientation.setDeviceOrientationOverride", tilt)
        expect(page.locator("html")).to_have_attribute("data-alpha", str(alpha))
        page.get_by_role("button", name="Read", exact=True).click()
    expect(guided.form).to_contain_text("3.5°, falling to the rear (by phone)", timeout=30_000)

    guided.press("Next")
    guided.type({"Slope": "2 up"})
    # The bar at the foot covers part of a long screen until it is scrolled.
    page.evaluate("scrollTo({ top: document.body.scrollHeight, behavior: 'instant' })")
    assert_accessible(page)
    guided.press(FALLS)
    page.reload()
    guided.is_at("Shaft 1, A to B")
    expect(guided.form).to_contain_text("Joint A 1.50°")

    with page.expect_navigation():
        page.get_by_role("button", name="Use the full form").click()
    designer = Designer(page)
    expect(designer.findings).to_contain_text("1.50°")
    designer.type({"Pinion Reading": "3 down"})
    designer.press("Rises to the rear Front end down")
    expect(designer.findings).to_contain_text("5.00°")
    way = designer.form.get_by_label("Pinion direction").locator(":checked")
    expect(way).to_have_text("Nose down (rises to the rear)")
    designer.unfold("Name, ends and ratios")
    designer.choose("Power flows", "Forward")
    expect(way).to_have_text("Nose up (rises to the rear)")
