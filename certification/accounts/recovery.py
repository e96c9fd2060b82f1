"""Letting someone back in without mail. `actor` is None on the server's command line."""

from contextlib import AbstractContextManager

from allauth.account.forms import default_token_generator
from allauth.account.utils import user_pk_to_url_str
from allauth.mfa.models import Authenticator
from django.urls import reverse

from certification.accounts.account_mail import notify_account_change
from certification.accounts.changes import as_administrator, log, one_at_a_time
from certification.accounts.people import require_open
from certification.models import User


def password_reset_path(*, actor: User | None, person: User) -> str:
    """Works once, for a day. It does not get past two-factor sign-in."""
    with _authority(actor):
        require_open(person)
        summary = f"Made a password reset link for {person}."
        log(actor=actor, action="recovery", summary=summary, person=person)
        notify_account_change(person=person, what="An administrator made a password reset link")
        key = default_token_generator.make_token(person)
    return reverse("account_reset_password_from_key", args=[user_pk_to_url_str(person), key])


def clear_two_factor(*, actor: User | None, person: User) -> None:
    with _authority(actor):
        removed, _ = Authenticator.objects.filter(user=person).delete()
        if removed:
            summary = f"Turned off {person}’s two-factor sign-in."
            log(actor=actor, action="recovery", summary=summary, person=person)
            what = "An administrator turned off two-factor sign-in"
            notify_account_change(person=person, what=what)


def _authority(actor: User | None) -> AbstractContextManager[None]:
    return as_administrator(actor) if actor else one_at_a_time()
