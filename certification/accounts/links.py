"""The secret link of an invitation, and when it stops working."""

from django.core.signing import BadSignature, Signer
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from certification import permissions
from certification.accounts.changes import able_to_sign_in
from certification.accounts.outbox import absolute_url
from certification.models import Invitation, SignInPolicy

Kind = Invitation.Kind


def _signer() -> Signer:
    return Signer(salt="tailshaft.invitation", sep=".")


def link_to(invitation: Invitation) -> str:
    return absolute_url(reverse("invitation", args=[_signer().sign(invitation.nonce)]))


def find_invitation(token: str) -> Invitation | None:
    try:
        nonce = _signer().unsign(token)
    except BadSignature:
        return None
    invitation = open_invitations().filter(nonce=nonce).first()
    return invitation if invitation and still_stands(invitation) else None


def open_invitations() -> QuerySet[Invitation]:
    return Invitation.objects.filter(closed_at=None, expires_at__gt=timezone.now()).order_by("pk")


def close_invitations(invitations: QuerySet[Invitation]) -> None:
    invitations.update(closed_at=timezone.now())


def still_stands(invitation: Invitation) -> bool:
    """An invitation is worth only what its sender could grant today."""
    sender, job = invitation.invited_by, invitation.job
    if sender is None:
        return SignInPolicy.current().sign_up_is_open
    if invitation.organisation:
        return permissions.may_manage(sender, invitation.organisation)
    if job:
        filled = job.modifier_id if invitation.kind == Kind.JOB_MODIFIER else job.practice_id
        return filled is None and permissions.may_edit_job(sender, job)
    has_password = able_to_sign_in().filter(email=invitation.email).exists()
    return permissions.is_administrator(sender) and not has_password
