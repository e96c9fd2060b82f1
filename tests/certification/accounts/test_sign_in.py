from io import StringIO

import pytest
from django.contrib.sessions.models import Session
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.test import Client

from certification.accounts.identity import confirm_identity, has_two_factor
from certification.accounts.policy import set_policy
from tests.certification.accounts.helpers import (
    NEW_PASSWORD,
    PASSWORD,
    client_of,
    current_code,
    is_signed_in,
    link_in,
    try_sign_in,
    turn_on_two_factor,
    url,
)


def choose_new_password(client, link):
    form_page = client.get(link).url
    return client.post(form_page, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})


def test_an_address_signs_in_in_any_case(cast, client):
    try_sign_in(client, " Modifier@EXAMPLE.com ")
    assert is_signed_in(client)


def test_five_wrong_passwords_pause_that_account_from_any_address_or_host(cast, client):
    for n in range(5):
        elsewhere = {"REMOTE_ADDR": f"192.0.2.{n}", "HTTP_HOST": f"localhost:{8000 + n}"}
        assert "do not match" in try_sign_in(client, cast.modifier.email, "no", **elsewhere).text

    assert "Too many wrong attempts" in try_sign_in(client, cast.modifier.email).text
    assert try_sign_in(client, cast.manager.email).status_code == 302


def test_a_mailed_reset_works_once_and_ends_other_sessions(cast, client, deliver):
    old_session = client_of(cast.modifier)
    for email in (cast.modifier.email, "unknown@example.com"):
        response = client.post(url("account_reset_password"), {"email": email})
        assert response.url == url("account_reset_password_done")
    (mail,) = deliver()

    choose_new_password(client, link_in(mail.body))

    assert "https://tailshaft.example.com/accounts/" in mail.body
    assert is_signed_in(client) and not is_signed_in(old_session)
    assert "does not work" in Client().get(link_in(mail.body)).text
    assert deliver()[0].subject.startswith("The password was reset")


def test_without_mail_an_administrator_makes_the_reset_link(cast, client):
    assert "Ask its administrator" in client.get(url("account_reset_password")).text
    admin, page = client_of(cast.administrator), url("person-reset-link", cast.modifier)
    assert not admin.post(page, {"secret": "wrong"}).context["link"]

    choose_new_password(client, link_in(admin.post(page, {"secret": PASSWORD}).text))

    assert try_sign_in(Client(), cast.modifier.email, NEW_PASSWORD).status_code == 302
    assert "Made a password reset link for Sample Modifier" in client.get(url("profile")).text


@pytest.mark.parametrize("flags", [[], ["--clear-two-factor"]])
def test_a_locked_out_administrator_has_a_command(cast, client, flags):
    turn_on_two_factor(cast.administrator)
    printed = StringIO()
    call_command("reset_link", "Administrator@example.com", *flags, stdout=printed)

    response = choose_new_password(client, link_in(printed.getvalue()))

    assert response.url == ("/" if flags else url("mfa_authenticate"))
    assert is_signed_in(client) == bool(flags)
    with pytest.raises(CommandError, match="No open account"):
        call_command("reset_link", "unknown@example.com")


def test_two_factor_needs_a_fresh_code(cast, client):
    turn_on_two_factor(cast.examiner)
    code = current_code()
    try_sign_in(client, cast.examiner.email)
    client.post(url("mfa_authenticate"), {"code": current_code(steps_ahead=5)})
    assert not is_signed_in(client)
    client.post(url("mfa_authenticate"), {"code": code})
    assert is_signed_in(client)

    onlooker = Client()
    try_sign_in(onlooker, cast.examiner.email)
    onlooker.post(url("mfa_authenticate"), {"code": code})
    assert not is_signed_in(onlooker)


@pytest.mark.parametrize(
    ("rule", "held_up"),
    [
        ("optional", []),
        ("privileged", ["examiner", "regulator", "administrator"]),
        ("everyone", ["modifier", "examiner", "regulator", "administrator"]),
    ],
)
def test_required_two_factor_stops_sessions_that_are_already_open(cast, rule, held_up):
    roles = ["modifier", "examiner", "regulator", "administrator"]
    sessions = {role: client_of(getattr(cast, role)) for role in roles}
    set_policy(actor=cast.administrator, two_factor=rule, sign_up_is_open=True)

    assert [role for role in roles if not is_signed_in(sessions[role])] == held_up
    turn_on_two_factor(cast.examiner)
    assert is_signed_in(sessions["examiner"])


def test_required_two_factor_also_stops_posts(cast):
    set_policy(actor=cast.administrator, two_factor="everyone", sign_up_is_open=True)
    client = client_of(cast.modifier)
    posted = client.post(url("organisation-new"), {"name": "Sample Other"})
    live = client.get(url("profile"))

    assert posted.url == live.url == url("mfa_activate_totp")
    assert cast.modifier.memberships.count() == 1
    assert client.post(url("account_logout")).url == url("account_login")


def test_signing_in_sweeps_away_expired_sessions_alone(cast, client):
    colleague = client_of(cast.modifier)
    Session.objects.create(session_key="old", expire_date="2020-01-01T00:00Z")
    try_sign_in(client, cast.examiner.email)
    assert not Session.objects.filter(session_key="old").exists()
    assert is_signed_in(client) and is_signed_in(colleague)


def test_an_administrator_helps_with_a_lost_phone(cast, deliver):
    turn_on_two_factor(cast.examiner)
    admin, page = client_of(cast.administrator), url("person-two-factor", cast.examiner)
    admin.post(page, {"secret": "wrong"})
    assert has_two_factor(cast.examiner)

    admin.post(page, {"secret": PASSWORD})

    assert not has_two_factor(cast.examiner)
    assert [mail.to for mail in deliver()] == [[cast.examiner.email]]


@pytest.fixture
def signing(cast, rf):
    request = rf.post("/")
    request.user = cast.examiner
    return request


def test_signing_takes_the_password_or_an_unused_code(cast, signing):
    with pytest.raises(ValidationError):
        confirm_identity(signing, current_code())
    turn_on_two_factor(cast.examiner)
    code = current_code()

    assert confirm_identity(signing, PASSWORD) == "password"
    assert confirm_identity(signing, f"{code[:3]} {code[3:]}") == "code"
    for wrong in (code, "", "\0", "\ud800", PASSWORD.upper()):
        with pytest.raises(ValidationError) as refusal:
            confirm_identity(signing, wrong)
        assert refusal.value.code == "incorrect"


def test_signing_is_throttled_by_failures_alone(signing):
    for _ in range(10):
        confirm_identity(signing, PASSWORD)
    codes = []
    for secret in ["wrong"] * 5 + [PASSWORD]:
        with pytest.raises(ValidationError) as refusal:
            confirm_identity(signing, secret)
        codes.append(refusal.value.code)

    assert codes == ["incorrect"] * 5 + ["throttled"]


def test_two_factor_pages_ask_for_the_password_unless_it_was_just_typed(cast, client):
    try_sign_in(client, cast.modifier.email)
    assert client.get(url("mfa_activate_totp")).status_code == 200

    session = client.session
    session["signed_in_at"] -= 301
    session.save()
    asked = client.get(url("mfa_activate_totp")).url
    assert asked.startswith(url("account_reauthenticate"))
    assert client.post(asked, {"password": PASSWORD}).url == url("mfa_activate_totp")


@pytest.mark.parametrize(
    ("who", "key"), [("z" * 13, "a-b"), ("z" * 99, "a"), ("1", "z" * 99 + "-1")]
)
def test_a_mangled_reset_link_says_so(cast, client, who, key):
    assert "does not work" in client.get(url("account_reset_password_from_key", who, key)).text
