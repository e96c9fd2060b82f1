"""A token's life: made once, limited to its scopes, and ended with whatever it rested on."""

import hashlib
import re
from datetime import timedelta

import pytest
from django.apps import apps
from django.core import serializers
from django.utils import timezone

from certification.accounts import organisations, people, policy, recovery
from certification.accounts.tokens import MOST_PER_PERSON, make_token
from certification.models import AccessToken, Scope, User
from certification.refusals import Refused
from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, sign_in
from tests.certification.accounts.helpers import PASSWORD, client_of, turn_on_two_factor, url
from tests.certification.api.programs import Program, program_of, refusal, token_for

FORM = {"name": "CAD <b>", "scopes": ["jobs:write"], "days": 30, "secret": PASSWORD}
REVOKED = (401, "token_revoked")


def secret_in(response):
    return next(iter(re.findall("tailshaft_[0-9a-f]{64}", response.text)), None)


def test_a_token_is_shown_once_and_stored_only_as_its_hash(cast):
    browser = client_of(cast.modifier)
    made = browser.post(url("token-new"), FORM)
    secret = secret_in(made)
    assert "no-store" in made["Cache-Control"]
    me = Program(secret).ask("/me").json()
    assert (me["name"], me["scopes"]) == (cast.modifier.name, ["jobs:read", "jobs:write"])
    token = AccessToken.objects.get()
    assert token.sha256 == hashlib.sha256(secret.encode()).hexdigest()
    assert token.expires_at - token.created_at == pytest.approx(timedelta(30), abs=timedelta(0, 60))
    rows = [row for model in apps.get_models() for row in model.objects.all()]
    assert secret[10:] not in serializers.serialize("json", rows)
    listed = browser.get(url("tokens"))
    assert "CAD &lt;b&gt;" in listed.text and "Last used" in listed.text and not secret_in(listed)
    reloaded = browser.post(url("token-new"), FORM)
    assert "already have a token" in reloaded.text and not secret_in(reloaded)


@pytest.mark.parametrize(
    "change", [{"secret": "wrong"}, {"scopes": []}, {"scopes": ["ledger:read"]}, {"days": 9999}]
)
def test_no_token_without_the_password_a_scope_of_ones_own_and_an_end(cast, change):
    assert not secret_in(client_of(cast.modifier).post(url("token-new"), FORM | change))
    assert not AccessToken.objects.exists()


def test_the_command_limits_their_life_and_number(cast):
    with pytest.raises(Refused, match="1 to 365 days"):
        make_token(user=cast.modifier, name="Long", scopes=["calculate"], days=366)
    for _ in range(MOST_PER_PERSON):
        token_for(cast.modifier)
    with pytest.raises(Refused, match="the limit"):
        token_for(cast.modifier)


def test_only_its_owner_revokes_it(cast):
    program = program_of(cast.modifier)
    revoking = {"revoke": AccessToken.objects.get().pk}
    client_of(cast.manager).post(url("tokens"), revoking)
    assert program.ask("/me").status_code == 200
    client_of(cast.modifier).post(url("tokens"), revoking)
    assert refusal(program.ask("/me")) == REVOKED
    assert cast.modifier.account_events.first().summary == "Revoked the token “Sample 1”."


def test_each_bad_token_has_its_code(cast):
    secret = token_for(cast.modifier)
    missing = Program().ask("/me")
    assert refusal(missing) == (401, "token_missing") and missing["WWW-Authenticate"] == "Bearer"
    assert refusal(Program(secret[:-1]).ask("/me")) == (401, "token_unknown")
    assert refusal(Program(AccessToken.objects.get().sha256).ask("/me")) == (401, "token_unknown")
    AccessToken.objects.update(expires_at=timezone.now())
    assert refusal(Program(secret).ask("/me")) == (401, "token_expired")


def test_each_scope_opens_only_its_own_routes(cast):
    for scope in Scope:
        program = program_of(cast.examiner, scope)
        answers = {
            "calculate": program.send("/check", {}),
            "jobs:read": program.ask("/jobs"),
            "jobs:write": program.send("/jobs", {}),
            "records:read": program.ask("/records"),
            "ledger:read": program.ask("/ledger"),
        }
        opened = {name for name, each in answers.items() if b"scope_missing" not in each.content}
        assert opened == ({scope, "jobs:read"} if scope == "jobs:write" else {scope})


def change_password(cast):
    new = dict.fromkeys(("password1", "password2"), "quite another sample phrase")
    client_of(cast.modifier).post(url("account_change_password"), {"oldpassword": PASSWORD, **new})


def reset_password(cast):
    browser, new = Program(), "quite another sample phrase"
    browser.handler.enforce_csrf_checks = False
    link = recovery.password_reset_path(actor=cast.administrator, person=cast.modifier)
    browser.post(browser.get(link)["Location"], {"password1": new, "password2": new})


def close_and_reopen(cast):
    people.close_account(actor=cast.administrator, person=cast.modifier)
    User.objects.update(is_active=True)


ENDINGS = {
    "deactivated": lambda cast: User.objects.filter(pk=cast.modifier.pk).update(is_active=False),
    "closed and reopened": close_and_reopen,
    "left": lambda cast: organisations.remove_member(
        actor=cast.manager, membership=cast.modifier.memberships.get()
    ),
    "made a regulator": lambda cast: people.set_installation_roles(
        actor=cast.administrator, person=cast.modifier, administrator=False, regulator=True
    ),
    "password changed": change_password,
    "password reset": reset_password,
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_it_ends_with_what_it_rested_on(cast, ending):
    program, colleagues = program_of(cast.modifier), program_of(cast.manager)
    ENDINGS[ending](cast)
    assert refusal(program.ask("/me")) == REVOKED
    assert colleagues.ask("/me").status_code == 200


def test_it_does_not_get_round_the_two_factor_policy(cast):
    stopped = (403, "two_factor_required")
    on_a_password, modifiers = program_of(cast.examiner), program_of(cast.modifier)
    policy.set_policy(actor=cast.administrator, two_factor="privileged", sign_up_is_open=True)
    assert refusal(on_a_password.ask("/me")) == stopped
    assert modifiers.ask("/me").status_code == 200
    assert client_of(cast.examiner).get(url("token-new")).url == url("mfa_activate_totp")

    turn_on_two_factor(cast.examiner)
    with_two_factor = program_of(cast.examiner)
    assert with_two_factor.ask("/me").status_code == 200
    assert refusal(on_a_password.ask("/me")) == stopped
    assert client_of(cast.examiner).get(url("tokens")).text.count("Stopped") == 1
    recovery.clear_two_factor(actor=cast.administrator, person=cast.examiner)
    assert refusal(with_two_factor.ask("/me")) == stopped


def test_making_and_revoking_one_on_a_phone(page, live_server, cast):
    page.set_viewport_size(PHONE)
    sign_in(page, live_server, cast.modifier)
    page.goto(live_server.url + url("profile"))
    page.get_by_role("link", name="Tokens for programs").click()
    page.get_by_role("link", name="Make a token").click()
    page.get_by_label("Program").fill("Drawing office")
    page.get_by_label("Read jobs").check()
    page.get_by_label("Your password").fill(PASSWORD)
    assert_accessible(page)
    page.get_by_role("button", name="Make the token").click()
    program = Program(page.get_by_label("Drawing office").input_value())
    assert program.ask("/jobs").status_code == 200
    assert_no_sideways_scroll(page)
    page.get_by_role("link", name="Back to your tokens").click()
    assert_accessible(page)
    page.get_by_role("button", name="Revoke Drawing office").click()
    page.get_by_text("You have no tokens.").wait_for()
    assert refusal(program.ask("/jobs")) == REVOKED
