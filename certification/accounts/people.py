"""Making, changing and closing accounts. An account is closed, never deleted."""

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from django.core.exceptions import PermissionDenied

from certification import permissions
from certification.accounts import organisations
from certification.accounts.changes import able_to_sign_in, as_administrator, log, one_at_a_time
from certification.accounts.links import close_invitations, open_invitations
from certification.accounts.tokens import revoke, tokens_of
from certification.models import User
from certification.refusals import Refused


def create_account(
    *,
    email: str,
    name: str,
    password: str | None,
    time_zone: str,
    email_is_confirmed: bool = False,
    actor: User | None = None,
) -> User:
    """An account with no role. `actor` is the administrator, when its owner did not make it."""
    with one_at_a_time():
        _require_unused(email)
        person = User.objects.create_user(
            email, password, name=name, time_zone=time_zone, email_is_confirmed=email_is_confirmed
        )
        summary = f"Created the account of {name} ({person.email})."
        log(actor=actor or person, action="account", summary=summary, person=person)
    return person


def update_profile(*, person: User, name: str, time_zone: str) -> None:
    with one_at_a_time():
        person.refresh_from_db(fields=["name"])
        if name != person.name:
            summary = f"Changed their name from {person.name} to {name}."
            if held := ", ".join(map(str, person.accreditations.all())):
                summary += f" They sign certificates as AVE {held}."
            log(actor=person, action="account", summary=summary, person=person)
        person.name, person.time_zone = name, time_zone
        person.save(update_fields=["name", "time_zone"])


def change_email(*, actor: User, person: User, email: str) -> None:
    with as_administrator(actor):
        person.refresh_from_db()
        if email == person.email:
            return
        _require_unused(email)
        summary = f"Changed {person}’s email address from {person.email} to {email}."
        log(actor=actor, action="account", summary=summary, person=person)
        close_invitations(open_invitations().filter(email=person.email))
        # allauth keeps its own copy, which would let the old address still sign in.
        EmailAddress.objects.filter(user=person).delete()
        person.email, person.email_is_confirmed = email, False
        person.save(update_fields=["email", "email_is_confirmed"])


def set_installation_roles(
    *, actor: User, person: User, administrator: bool, regulator: bool
) -> None:
    with as_administrator(actor):
        person.refresh_from_db()
        require_open(person)
        _save_installation_roles(actor, person, administrator=administrator, regulator=regulator)


def close_account(*, actor: User, person: User) -> None:
    """Ends every role and session. Jobs, records and the log keep the person's name."""
    with one_at_a_time():
        if actor != person and not permissions.is_administrator(actor):
            raise PermissionDenied
        person.refresh_from_db()
        require_open(person)
        revoke(tokens_of(person), actor=actor, because="the account was closed")
        _save_installation_roles(actor, person, administrator=False, regulator=False)
        for membership in person.memberships.all():
            if membership.organisation.memberships.count() > 1:
                organisations.require_another_manager(membership)
            organisations.end_membership(actor=actor, membership=membership)
        close_invitations(open_invitations().filter(email=person.email))
        close_invitations(open_invitations().filter(invited_by=person))
        Authenticator.objects.filter(user=person).delete()
        person.is_active = False
        person.set_unusable_password()
        person.save(update_fields=["is_active", "password"])
        log(actor=actor, action="account", summary=f"Closed {person}’s account.", person=person)


def require_open(person: User) -> None:
    if not person.is_active:
        raise Refused(f"{person}’s account is closed.")


def _require_unused(email: str) -> None:
    if User.objects.filter(email__iexact=email).exists():
        raise Refused(f"{email} already has an account.")


def _save_installation_roles(
    actor: User, person: User, *, administrator: bool, regulator: bool
) -> None:
    others = able_to_sign_in().filter(is_administrator=True).exclude(pk=person.pk)
    if person.is_administrator and not administrator and not others.exists():
        raise Refused(
            f"{person} is the only administrator. Make someone else an administrator first."
        )
    if regulator != person.is_regulator:  # A token made for one job's records would read them all.
        revoke(tokens_of(person), actor=actor, because="the regulator role changed")
    for role, wanted in {"administrator": administrator, "regulator": regulator}.items():
        if getattr(person, f"is_{role}") != wanted:
            setattr(person, f"is_{role}", wanted)
            person.save(update_fields=[f"is_{role}"])
            summary = f"{'Granted' if wanted else 'Removed'} the {role} role of {person}."
            log(actor=actor, action="role", summary=summary, person=person)
