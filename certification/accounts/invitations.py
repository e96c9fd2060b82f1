"""Sending and cancelling invitations. None of them makes anyone an examiner or a regulator."""

from datetime import timedelta

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from certification import permissions
from certification.accounts.changes import as_administrator, as_manager, log, one_at_a_time
from certification.accounts.links import close_invitations, link_to, open_invitations
from certification.accounts.outbox import absolute_url, queue_mail
from certification.models import Invitation, Modification, Organisation, User
from certification.refusals import Refused

Kind = Invitation.Kind
LIFETIME = timedelta(days=14)


def invite_to_organisation(
    *, actor: User, organisation: Organisation, email: str, modifier: bool, manager: bool
) -> Invitation:
    with as_manager(actor, organisation):
        if organisation.memberships.filter(user__email=email).exists():
            raise Refused(f"{email} is already a member of {organisation}.")
        invitation = Invitation(
            kind=Kind.ORGANISATION,
            email=email,
            invited_by=actor,
            organisation=organisation,
            as_modifier=modifier,
            as_manager=manager,
        )
        return _send(invitation)


def vacancy(job: Modification) -> Invitation.Kind | None:
    """The side of a job that nobody with an account has taken yet."""
    if job.is_open and job.modifier_id is None:
        return Kind.JOB_MODIFIER
    if job.is_open and job.practice_id is None:
        return Kind.JOB_EXAMINER
    return None


def invite_to_job(*, actor: User, job: Modification, email: str) -> Invitation:
    with one_at_a_time():
        job = permissions.get_job(actor, job.pk)
        kind = vacancy(job)
        if kind is None:
            raise Refused("This job is closed, or already has its modifier and its examiner.")
        return _send(Invitation(kind=kind, email=email, invited_by=actor, job=job))


def invite_to_account(*, actor: User, person: User) -> Invitation:
    """Ask someone to choose the password of an account made for them, reopening it if closed."""
    with as_administrator(actor):
        person.refresh_from_db()
        if not person.is_active:
            person.is_active = True
            person.set_unusable_password()
            person.save(update_fields=["is_active", "password"])
            summary = f"Reopened {person}’s account."
            log(actor=actor, action="account", summary=summary, person=person)
        if person.has_usable_password():
            raise Refused(f"{person} has already chosen a password.")
        return _send(Invitation(kind=Kind.ACCOUNT, email=person.email, invited_by=actor))


def request_sign_up(*, email: str) -> None:
    """Mail the next step either way, so that the page does not tell who has an account."""
    with one_at_a_time():
        if User.objects.filter(email=email).exists():
            queue_mail(
                to=email,
                subject="You already have a Tailshaft account",
                template="already_registered",
                context={"link": absolute_url(reverse("account_reset_password"))},
            )
        else:
            _send(Invitation(kind=Kind.SIGN_UP, email=email))


def show_link(*, actor: User, invitation: Invitation) -> None:
    """Let the sender copy a link that was mailed, as when the mail did not arrive."""
    if invitation.invited_by != actor:
        raise PermissionDenied
    Invitation.objects.filter(pk=invitation.pk).update(link_was_shown=True)


def cancel(*, actor: User, invitation: Invitation) -> None:
    with one_at_a_time():
        if not permissions.may_see_invitation(actor, invitation):
            raise PermissionDenied
        close_invitations(open_invitations().filter(pk=invitation.pk))
        _log(actor, invitation, f"Cancelled the invitation of {invitation.email}")


def _send(invitation: Invitation) -> Invitation:
    close_invitations(
        open_invitations().filter(
            kind=invitation.kind,
            email=invitation.email,
            organisation=invitation.organisation,
            job=invitation.job,
        )
    )
    invitation.expires_at = timezone.now() + LIFETIME
    invitation.link_was_shown = not settings.MAIL_CONFIGURED
    invitation.save()
    sender = invitation.invited_by
    subject = "Finish making your Tailshaft account"
    if sender:
        subject = f"{sender} invites you to {invitation.purpose}"
        _log(sender, invitation, f"Invited {invitation.email}")
    queue_mail(
        to=invitation.email,
        subject=subject,
        template="invitation",
        context={"invitation": invitation, "link": link_to(invitation)},
        lifetime=LIFETIME,
    )
    return invitation


def _log(actor: User, invitation: Invitation, what: str) -> None:
    summary = f"{what} to {invitation.purpose}."
    log(actor=actor, action="invitation", summary=summary, organisation=invitation.organisation)
