"""The account journeys in Chromium on a phone, with axe on every page."""

import re

import pytest
from playwright.sync_api import expect

from certification.accounts import outbox
from certification.accounts.account_mail import send_test_mail
from certification.accounts.setup import setup_path
from certification.models import User
from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, sign_in
from tests.certification.accounts.helpers import NEW_PASSWORD, PASSWORD, Cast, current_code, url


@pytest.fixture
def page(page):
    page.set_viewport_size(PHONE)
    return page


def check(page, heading):
    expect(page.get_by_role("heading", level=1)).to_contain_text(heading)
    assert_accessible(page)
    assert_no_sideways_scroll(page)


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    with page.expect_navigation():
        page.get_by_role("main").get_by_role("link", name=name).first.click()


def type_accreditation(page, expiry):
    page.get_by_label("AVE number").fill("SAMPLE-9")
    page.get_by_label("Scheme").select_option(label="Western Australia")
    page.get_by_label("Expiry date").fill(expiry)


def test_a_sole_trader_s_first_visit(page, live_server):
    page.goto(live_server.url + url("account_login"))
    expect(page.get_by_text("link printed in the terminal")).to_be_visible()
    check(page, "Sign in")

    page.goto(live_server.url + setup_path())
    check(page, "Welcome")
    expect(page.locator("[name=time_zone]")).to_have_value("Australia/Sydney")
    page.get_by_label("Your name").fill("Sample Owner")
    page.get_by_label("Email address").fill("owner@example.com")
    page.get_by_label("Choose a password").fill(PASSWORD)
    page.get_by_label("I only run this site").check()
    expect(page.get_by_label("AVE number")).to_be_hidden()
    page.get_by_label("I am an examiner").check()
    type_accreditation(page, "31/6/40")
    press(page, "Create my account")
    expect(page.get_by_label("Expiry date")).to_be_focused()
    check(page, "Welcome")
    page.get_by_label("Expiry date").fill("30/6/2040")
    press(page, "Create my account")

    expect(page).to_have_url(live_server.url + url("job-new"))
    expect(page.get_by_text("Tailshaft is ready")).to_be_visible()
    assert User.objects.get().accreditations.get().scheme == "WA"


def test_an_examiner_is_added_by_a_copied_link_and_must_use_two_factor(page, live_server):
    cast = Cast()
    sign_in(page, live_server, cast.administrator)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(live_server.url + url("administration"))
    check(page, "Administration")
    follow(page, "Add a person")
    check(page, "Add a person")
    page.locator("#id_name").fill("Sample New")
    page.get_by_label("Email address").fill("new@example.com")
    type_accreditation(page, "30 Jun 2040")
    press(page, "Add and invite")
    check(page, "Invitation")
    page.get_by_role("button", name="Copy the link").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    link = page.evaluate("() => navigator.clipboard.readText()")
    page.goto(live_server.url + url("administration"))
    page.get_by_label("Examiners, regulators and administrators").check()
    press(page, "Save the rules")
    check(page, "Confirm that it is you")

    page.context.clear_cookies()
    page.goto(link)
    check(page, "You are invited")
    page.get_by_label("Choose a password").fill(PASSWORD)
    press(page, "Create my account")
    check(page, "Turn on two-factor")
    assert page.get_by_alt_text("QR code").evaluate("image => image.naturalWidth") > 0
    page.get_by_role("textbox", name="Code").fill(current_code(page.text_content("#key")))
    press(page, "Turn on")
    check(page, "Recovery codes")
    recovery_code = page.locator(".recovery-codes li").first.inner_text()

    page.context.clear_cookies()
    page.goto(live_server.url + url("profile"))
    page.get_by_label("Email address").fill("new@example.com")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    check(page, "Enter your code")
    page.get_by_label("Code").fill(recovery_code)
    press(page, "Sign in")
    check(page, "Your profile")
    expect(page.get_by_text("9 recovery codes left")).to_be_visible()
    follow(page, "Turn off, or change phone")
    check(page, "Turn off two-factor")


def test_a_modifier_signs_up_invites_a_colleague_and_is_let_back_in(page, live_server):
    cast = Cast()
    page.goto(live_server.url + url("account_login"))
    follow(page, "Create an account")
    check(page, "Create an account")
    page.get_by_label("Your name").fill("<b>Sample</b> New")
    page.get_by_label("Email address").fill(f"{'long' * 15}@example.com")
    page.get_by_label("Choose a password").fill(PASSWORD)
    page.get_by_label("Business name").fill("<i>Sample</i> Works")
    press(page, "Create my account")
    expect(page).to_have_url(live_server.url + "/")
    page.goto(live_server.url + url("organisation"))
    check(page, "<i>Sample</i> Works")
    follow(page, "Invite a colleague")
    check(page, "Invite a colleague")
    page.get_by_label("Their email address").fill("colleague@example.com")
    press(page, "Invite")
    expect(page.get_by_label("Send them this link")).to_have_value(re.compile("/invitation/"))

    sign_in(page, live_server, cast.administrator)
    page.goto(live_server.url + url("administration-people"))
    check(page, "Administration")
    follow(page, "<b>Sample</b> New")
    check(page, "<b>Sample</b> New")
    follow(page, "Password reset link")
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Make the link")
    link = page.get_by_label("Send them this link").input_value()
    page.context.clear_cookies()
    page.goto(link)
    check(page, "Choose a new password")
    for field in page.get_by_label("New password").all():
        field.fill(NEW_PASSWORD)
    press(page, "Save and sign in")
    expect(page.get_by_text("Your password is changed")).to_be_visible()


def test_the_remaining_pages_fit_a_phone(page, live_server, smtp):
    cast = Cast()
    cast.administrator.memberships.create(organisation=cast.practice, is_examiner=True)
    smtp.is_down = True
    send_test_mail(person=cast.administrator)
    outbox.send_due_mail()
    sign_in(page, live_server, cast.administrator)
    for path, heading in {
        url("administration-mail"): "Administration",
        url("administration-organisations"): "Administration",
        url("accreditation", cast.accreditation): "accreditation",
        url("person-place", cast.modifier): "Add a role",
        url("membership", cast.manager.memberships.get()): "Sample Manager",
        url("organisation-numbering", cast.practice): "plate numbers",
        url("job-invite", cast.new_job(practice=cast.practice)): "Invite the modifier",
        url("account_change_password"): "Change password",
        url("profile-close"): "Close your account",
    }.items():
        page.goto(live_server.url + path)
        check(page, heading)
