"""Every account route, for every role and for a stranger."""

import pytest
from django.test import Client
from django.urls import URLResolver

from certification.accounts.invitations import invite_to_organisation
from certification.accounts.links import link_to
from certification.models import AccountEvent
from certification.urls.accounts import urlpatterns
from tests.certification.accounts.helpers import client_of, url

SIGNED_IN = {"modifier", "manager", "examiner", "outsider", "regulator", "administrator"}
ANYONE = SIGNED_IN | {"stranger"}
ADMINISTRATOR = {"administrator"}
MANAGERS = {"manager", "administrator"}

# Route: what it is about, who is let in, and what they get. Others are refused or asked to sign in.
ROUTES = {
    "setup": ("token", set(), 404),
    "invitation": ("token", ANYONE, 200),
    "invitation-detail": ("invitation", MANAGERS, 200),
    "job-invite": ("job", {"modifier", "manager", "examiner"}, 200),
    "profile": (None, SIGNED_IN, 200),
    "profile-close": (None, SIGNED_IN, 200),
    "tokens": (None, SIGNED_IN, 200),
    "token-new": (None, SIGNED_IN, 200),
    "organisation": (None, SIGNED_IN, 200),
    "organisation-new": (None, SIGNED_IN, 200),
    "organisation-detail": ("shop", MANAGERS | {"modifier"}, 200),
    "organisation-edit": ("shop", MANAGERS, 200),
    "organisation-numbering": ("shop", MANAGERS, 200),
    "organisation-letterhead": ("shop", MANAGERS, 200),
    "organisation-standards": ("shop", MANAGERS, 200),
    "organisation-invite": ("shop", MANAGERS, 200),
    "membership": ("membership", MANAGERS, 200),
    "administration": (None, ADMINISTRATOR, 200),
    "administration-people": (None, ADMINISTRATOR, 200),
    "administration-organisations": (None, ADMINISTRATOR, 200),
    "administration-mail": (None, ADMINISTRATOR, 200),
    "administration-status": (None, ADMINISTRATOR, 200),
    "administration-log": (None, ADMINISTRATOR, 200),
    "person-new": (None, ADMINISTRATOR, 200),
    "person": ("examiner", ADMINISTRATOR, 200),
    "person-place": ("examiner", ADMINISTRATOR, 200),
    "person-invite": ("examiner", ADMINISTRATOR, 405),
    "person-reset-link": ("examiner", ADMINISTRATOR, 200),
    "person-two-factor": ("examiner", ADMINISTRATOR, 200),
    "person-email": ("examiner", ADMINISTRATOR, 200),
    "person-close": ("examiner", ADMINISTRATOR, 200),
    "accreditation-new": ("examiner", ADMINISTRATOR, 200),
    "accreditation": ("accreditation", ADMINISTRATOR, 200),
    "account_login": (None, ANYONE, 200),
    "account_logout": (None, SIGNED_IN, 200),
    "account_signup": (None, ANYONE, 200),
    "account_inactive": (None, ANYONE, 200),
    "account_reauthenticate": (None, SIGNED_IN, 200),
    "account_change_password": (None, SIGNED_IN, 200),
    "account_reset_password": (None, ANYONE, 200),
    "account_reset_password_done": (None, ANYONE, 200),
    "account_reset_password_from_key": ("reset", ANYONE, 200),
    "mfa_index": (None, SIGNED_IN, 200),
    "mfa_authenticate": (None, SIGNED_IN, 200),  # sent home; a stranger needs the password first
    "mfa_reauthenticate": (None, SIGNED_IN, 200),
    "mfa_activate_totp": (None, SIGNED_IN, 200),
    "mfa_deactivate_totp": (None, set(), 404),  # nobody here has two-factor on
    "mfa_view_recovery_codes": (None, set(), 404),
    "mfa_generate_recovery_codes": (None, SIGNED_IN, 200),
    "mfa_download_recovery_codes": (None, set(), 404),
}


def names(patterns):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from names(pattern.url_patterns)
        else:
            yield pattern.name


def test_every_route_has_a_row():
    assert sorted(names(urlpatterns)) == sorted(ROUTES)


def is_refusal(response):
    asked_to_sign_in = response.get("Location", "").startswith(url("account_login"))
    return response.status_code in (403, 404, 405) or asked_to_sign_in


@pytest.mark.parametrize("route", ROUTES)
def test_who_is_let_in(cast, route):
    about, allowed, status = ROUTES[route]
    invitation = invite_to_organisation(
        actor=cast.manager, organisation=cast.shop, email="n@example.com", modifier=1, manager=0
    )
    arguments = {
        None: [],
        "token": [link_to(invitation).split("/")[-2]],
        "reset": ["1", "not-a-key"],
        "invitation": [invitation],
        "membership": [cast.manager.memberships.get()],
    }
    page = url(route, *(arguments[about] if about in arguments else [getattr(cast, about)]))
    logged = AccountEvent.objects.count()

    for role in sorted(ANYONE):
        client = Client() if role == "stranger" else client_of(getattr(cast, role))
        if role in allowed:
            assert client.get(page, follow=True).status_code == status, role
            assert client.post(page, {"name": "\0", "email": "\0"}).status_code < 500, role
            logged = AccountEvent.objects.count()
        else:
            assert is_refusal(client.get(page)), role
            assert is_refusal(client.post(page, {"remove": "", "cancel": ""})), role
            assert AccountEvent.objects.count() == logged
