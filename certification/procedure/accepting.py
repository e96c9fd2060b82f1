"""Accepting an invitation: to an account, an organisation or a side of a job."""

from dataclasses import asdict

from django.core.exceptions import PermissionDenied

from certification.accounts import organisations, people
from certification.accounts.changes import log, one_at_a_time
from certification.accounts.joining import Newcomer, eligible_organisations
from certification.accounts.links import close_invitations, open_invitations, still_stands
from certification.models import Invitation, Modification, Organisation, User
from certification.procedure import editing
from certification.refusals import Refused

Kind = Invitation.Kind


def accept_as_newcomer(*, invitation: Invitation, newcomer: Newcomer, business_name: str) -> User:
    with one_at_a_time():
        invitation = _still_open(invitation)
        confirmed = not invitation.link_was_shown
        if invitation.kind == Kind.ACCOUNT:
            person = _claim_account(newcomer, email_is_confirmed=confirmed)
        else:
            person = people.create_account(**asdict(newcomer), email_is_confirmed=confirmed)
        # An invited examiner's link stays good while an administrator records their accreditation.
        if invitation.kind != Kind.JOB_EXAMINER:
            accept(invitation=invitation, person=person, business_name=business_name)
    return person


def accept(
    *,
    invitation: Invitation,
    person: User,
    organisation: Organisation | None = None,
    business_name: str = "",
) -> None:
    """A job is joined as `organisation`, one of `eligible_organisations`, or as a new business."""
    with one_at_a_time():
        if person.email != invitation.email:
            raise PermissionDenied
        if invitation.kind != Kind.ACCOUNT:  # lapses by itself once there is a password
            invitation = _still_open(invitation)
        close_invitations(open_invitations().filter(pk=invitation.pk))
        if not invitation.link_was_shown:
            User.objects.filter(pk=person.pk).update(email_is_confirmed=True)
        if business_name and organisation is None:
            organisation = organisations.create_organisation(actor=person, name=business_name)
        if invitation.organisation and invitation.invited_by:
            organisations.admit(
                actor=invitation.invited_by,
                person=person,
                organisation=invitation.organisation,
                modifier=invitation.as_modifier,
                manager=invitation.as_manager,
            )
        if invitation.job:
            if organisation is None or organisation not in eligible_organisations(
                invitation, person
            ):
                raise Refused("Choose the organisation that you are joining this job for.")
            _join_job(invitation.job, invitation.kind, person, organisation)


def _still_open(invitation: Invitation) -> Invitation:
    fresh = open_invitations().filter(pk=invitation.pk).first()
    if fresh is None or not still_stands(fresh):
        raise Refused("This invitation is no longer open. Ask for a new one.")
    return fresh


def _claim_account(newcomer: Newcomer, *, email_is_confirmed: bool) -> User:
    person = User.objects.get(email=newcomer.email)
    people.update_profile(person=person, name=newcomer.name, time_zone=newcomer.time_zone)
    person.set_password(newcomer.password)
    person.email_is_confirmed = email_is_confirmed
    person.save()
    log(actor=person, action="account", summary="Chose their first password.", person=person)
    return person


def _join_job(job: Modification, kind: str, person: User, organisation: Organisation) -> None:
    job = Modification.objects.select_for_update().get(pk=job.pk)
    editing.require_open(job)
    if kind == Kind.JOB_MODIFIER and job.modifier_id is None:
        job.modifier = organisation
        summary = f"Joined as the modifier, for {organisation}"
        if job.modifier_name and job.modifier_name != organisation.name:
            summary += f" (entered until now as {job.modifier_name})"
    elif kind == Kind.JOB_EXAMINER and job.practice_id is None:
        job.practice, job.examiner = organisation, person
        summary = f"Joined as the examiner, for {organisation}"
    else:
        raise Refused("Someone else has just taken this place on the job.")
    editing.log(job=job, actor=person, action="joined", summary=summary)
