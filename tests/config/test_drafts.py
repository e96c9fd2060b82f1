"""static/js/drafts.js and its middleware, in Chromium."""

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from tests.browser import sign_in

# As the designer's buttons do.
REDRAW_IN_PLACE = """addEventListener("click", async ({ target }) => {
    if (!target.matches("[data-add]")) return;
    const body = new FormData(target.form);
    body.set("add", "1");
    const html = await (await fetch("", { method: "POST", body })).text();
    const page = new DOMParser().parseFromString(html, "text/html");
    target.form.replaceWith(page.querySelector("form[data-draft]"));
    document.dispatchEvent(new Event("draft:changed"));
})"""


@pytest.fixture
def form(page, live_server, sample_site, member):
    sign_in(page, live_server, member)
    page.goto(live_server.url + "/sample/notes/")
    return page


def stored(page):
    return page.evaluate("() => Object.values(localStorage).join()")


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()


def test_every_kind_of_field_comes_back_but_no_secret(form):
    form.get_by_label("Title").fill("<b>3½”</b>")
    form.get_by_label("Detail").fill("one\ntwo")
    form.get_by_label("Guard").check()
    form.get_by_label("Slip").select_option("inboard")
    for label in ["Password", "Code", "Skipped"]:
        form.get_by_label(label).fill("secret")
    assert "secret" not in stored(form) and "csrf" not in stored(form)
    form.reload()
    expect(form.get_by_label("Title")).to_have_value("<b>3½”</b>")
    expect(form.get_by_label("Detail")).to_have_value("one\ntwo")
    expect(form.get_by_label("Guard")).to_be_checked()
    expect(form.get_by_label("Slip")).to_have_value("inboard")
    expect(form.get_by_role("status")).to_contain_text("unsaved changes")
    press(form, "Discard them")
    expect(form.get_by_label("Title")).to_have_value("")
    assert not stored(form)


def test_a_dropped_connection_loses_nothing_and_saving_clears_the_draft(form, sample_site):
    address = form.url
    form.get_by_label("Title").fill("Rear shaft")
    form.context.set_offline(True)
    with form.expect_event("framenavigated"):
        form.get_by_role("button", name="Save").click()
    assert not sample_site.saved
    form.context.set_offline(False)
    page = form.context.new_page()
    form.close()
    page.goto(address)
    expect(page.get_by_label("Title")).to_have_value("Rear shaft")
    press(page, "Save")
    assert sample_site.saved["title"] == "Rear shaft"
    assert not stored(page) and "draft-" not in page.evaluate("() => document.cookie")


def test_an_expired_sign_in_loses_nothing(form, member, sample_site):
    form.get_by_label("Title").fill("Rear shaft")
    Session.objects.all().delete()
    member.set_password("a sample password")
    member.save()
    press(form, "Save")
    expect(form.get_by_text("what you typed is waiting")).to_be_visible()
    form.locator("[name=login]").fill(member.email)
    form.locator("[name=password]").fill("a sample password")
    press(form, "Sign in")
    expect(form.get_by_label("Title")).to_have_value("Rear shaft")
    assert not sample_site.saved


def test_a_refused_form_is_still_a_draft(form):
    form.get_by_label("Detail").fill("No title yet")
    press(form, "Save")
    expect(form.get_by_text("Give a title.")).to_be_visible()
    expect(form.get_by_role("status")).to_have_count(0)
    form.goto(form.url)
    expect(form.get_by_label("Detail")).to_have_value("No title yet")


def test_added_fields_come_back_and_still_work(form, sample_site):
    form.add_init_script(REDRAW_IN_PLACE)
    form.reload()
    for row in ["Row 1", "Row 2"]:
        form.get_by_role("button", name="Add a row").click()
        form.get_by_label(row).fill(f"In {row}")
    form.reload()
    expect(form.get_by_label("Row 2")).to_have_value("In Row 2")
    form.get_by_role("button", name="Add a row").click()
    form.get_by_label("Row 3").fill("Third")
    form.get_by_label("Title").fill("Three rows")
    press(form, "Save")
    assert [sample_site.saved[f"row-{n}"] for n in range(3)] == ["In Row 1", "In Row 2", "Third"]
    assert not stored(form)


def test_a_draft_never_silently_covers_a_colleagues_change(form, sample_site):
    form.get_by_label("Title").fill("Mine")
    sample_site.saved.update(title="Theirs")
    for _ in range(2):
        form.reload()
        expect(form.get_by_role("status")).to_contain_text("has changed since")
        expect(form.get_by_label("Title")).to_have_value("Theirs")
    form.get_by_role("button", name="Use my changes").click()
    expect(form.get_by_label("Title")).to_have_value("Mine")


def test_a_draft_belongs_to_its_user_and_lapses(form, live_server, member, django_user_model):
    form.get_by_label("Title").fill("Mine")
    sign_in(form, live_server, django_user_model.objects.create(email="other@example.org"))
    form.reload()
    expect(form.get_by_label("Title")).to_have_value("")
    sign_in(form, live_server, member)
    form.reload()
    expect(form.get_by_label("Title")).to_have_value("Mine")
    form.clock.set_system_time(form.evaluate("() => Date.now()") / 1000 + 15 * 24 * 3600)
    form.reload()
    assert not stored(form)


def test_the_form_works_with_storage_switched_off(form, sample_site):
    form.add_init_script("Object.defineProperty(window, 'localStorage', {get() { throw 'off' }})")
    form.reload()
    form.get_by_label("Title").fill("Rear shaft")
    press(form, "Save")
    assert sample_site.saved["title"] == "Rear shaft"
