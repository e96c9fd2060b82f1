"""Making, recognising and revoking the tokens of the HTTP interface."""

import hashlib
import secrets
from collections.abc import Collection
from contextlib import suppress
from datetime import timedelta

from django.db import OperationalError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from certification import permissions
from certification.accounts.account_mail import notify_account_change
from certification.accounts.changes import log, one_at_a_time
from certification.accounts.identity import has_two_factor
from certification.accounts.policy import must_use_two_factor
from certification.models import AccessToken, Scope, User
from certification.refusals import Refused

PREFIX = "tailshaft_"  # so that a scanner for leaked secrets can know one
LONGEST_DAYS = 365
MOST_PER_PERSON = 20
_USE_NOTED_EVERY = timedelta(minutes=5)


def scopes_open_to(user: User) -> list[Scope]:
    works = permissions.has_working_role(user)
    is_of_use = {
        Scope.CALCULATE: True,
        Scope.READ_JOBS: works,
        Scope.WRITE_JOBS: works,
        Scope.READ_RECORDS: works or permissions.reads_every_record(user),
        Scope.READ_LEDGER: permissions.may_take_checkpoint(user),
    }
    return [scope for scope in Scope if is_of_use[scope]]


def tokens_of(user: User) -> QuerySet[AccessToken]:
    """Those not revoked, whether or not they have expired."""
    return AccessToken.objects.filter(user=user, revoked_at=None)


def make_token(*, user: User, name: str, scopes: Collection[str], days: int) -> str:
    """The token itself, which is kept nowhere."""
    if not 1 <= days <= LONGEST_DAYS:
        raise Refused(f"A token lasts from 1 to {LONGEST_DAYS} days.")
    # No revision can be made without reading the version that it replaces.
    wanted = {*scopes, *([Scope.READ_JOBS] if Scope.WRITE_JOBS in scopes else [])}
    secret, now = PREFIX + secrets.token_hex(32), timezone.now()
    with one_at_a_time():
        live = tokens_of(user).filter(expires_at__gt=now)
        if live.filter(name=name).exists():
            raise Refused(f"You already have a token named “{name}”. Revoke it, or rename this.")
        if live.count() >= MOST_PER_PERSON:
            raise Refused(f"You have {MOST_PER_PERSON} tokens, which is the limit. Revoke one.")
        token = AccessToken.objects.create(
            user=user,
            name=name,
            sha256=_digest(secret),
            ending=secret[-4:],
            scopes=[scope.value for scope in Scope if scope in wanted],
            made_with_two_factor=has_two_factor(user),
            expires_at=now + timedelta(days=days),
        )
        summary = f"Made the token “{name}” ({', '.join(token.scopes)})."
        log(actor=user, action="security", summary=summary, person=user)
        notify_account_change(person=user, what="A token for programs was made")
    return secret


@transaction.atomic
def revoke(tokens: QuerySet[AccessToken], *, actor: User, because: str = "") -> int:
    """Returns how many it revoked."""
    ending = list(tokens.filter(revoked_at=None).select_related("user"))
    for token in ending:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])
        summary = f"Revoked the token “{token}”{f', as {because}' if because else ''}."
        log(actor=actor, action="security", summary=summary, person=token.user)
    return len(ending)


def find_token(secret: str) -> AccessToken | None:
    return AccessToken.objects.select_related("user").filter(sha256=_digest(secret)).first()


def lacks_two_factor(token: AccessToken) -> bool:
    """One made on a password alone is no better for two-factor being turned on later."""
    user = token.user
    return must_use_two_factor(user) and not (token.made_with_two_factor and has_two_factor(user))


def note_use(token: AccessToken) -> None:
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > _USE_NOTED_EVERY:
        with suppress(OperationalError):  # A full disk need not stop a check.
            AccessToken.objects.filter(pk=token.pk).update(last_used_at=now)


def _digest(secret: str) -> str:
    """256 random bits cannot be guessed, so they need neither a salt nor a slow hash."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
