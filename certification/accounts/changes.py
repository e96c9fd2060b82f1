"""What every change of account or role shares: one lock, a check of authority, and the log."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import QuerySet

from certification import permissions
from certification.models import AccountEvent, Organisation, SignInPolicy, User


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """A transaction that waits its turn, so that two administrators cannot remove each other."""
    with transaction.atomic():
        SignInPolicy.objects.get_or_create(pk=1)
        SignInPolicy.objects.select_for_update().get(pk=1)
        yield


@contextmanager
def as_administrator(actor: User) -> Iterator[None]:
    with one_at_a_time():
        if not permissions.is_administrator(actor):
            raise PermissionDenied
        yield


@contextmanager
def as_manager(actor: User, organisation: Organisation) -> Iterator[None]:
    with one_at_a_time():
        if not permissions.may_manage(actor, organisation):
            raise PermissionDenied
        yield


def able_to_sign_in() -> QuerySet[User]:
    """Leaves out closed accounts, and those whose owner has yet to choose a password."""
    active = User.objects.filter(is_active=True)
    return active.exclude(password__startswith=UNUSABLE_PASSWORD_PREFIX)


def log(
    *,
    actor: User | None,
    action: str,
    summary: str,
    person: User | None = None,
    organisation: Organisation | None = None,
) -> None:
    AccountEvent.objects.create(
        actor=actor,
        actor_name=f"{actor} ({actor.email})" if actor else "The server’s command line",
        action=action,
        summary=summary,
        person=person,
        organisation=organisation,
    )
