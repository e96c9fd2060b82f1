"""Organisations and the roles that people hold in them."""

from collections.abc import Mapping

from django.core.exceptions import PermissionDenied

from certification import permissions
from certification.accounts.changes import able_to_sign_in, as_manager, log, one_at_a_time
from certification.accounts.links import close_invitations, open_invitations
from certification.accounts.tokens import revoke, tokens_of
from certification.models import Membership, Organisation, User
from certification.refusals import Refused


def create_organisation(
    *, actor: User, name: str, abn: str = "", address: str = ""
) -> Organisation:
    """A modifier's business, which anyone may start. Its founder manages it."""
    with one_at_a_time():
        organisation = register(actor=actor, name=name, abn=abn, address=address)
        admit(actor=actor, person=actor, organisation=organisation, modifier=True, manager=True)
    return organisation


def register(*, actor: User, name: str, abn: str = "", address: str = "") -> Organisation:
    organisation = Organisation.objects.create(name=name, abn=abn, address=address)
    log(actor=actor, action="organisation", summary=f"Created {name}.", organisation=organisation)
    return organisation


def update_organisation(
    *, actor: User, organisation: Organisation, values: Mapping[str, object]
) -> None:
    with as_manager(actor, organisation):
        organisation.refresh_from_db()
        changed = {
            name: value for name, value in values.items() if getattr(organisation, name) != value
        }
        if not changed:
            return
        details = "; ".join(
            f"{'ABN' if name == 'abn' else name.replace('_', ' ')} from "
            f"“{getattr(organisation, name)}” to “{value}”"
            for name, value in changed.items()
        )
        summary = f"Changed {organisation}: {details}."
        log(actor=actor, action="organisation", summary=summary, organisation=organisation)
        # Only what changed is written, as issuing advances the number sequences on this row.
        Organisation.objects.filter(pk=organisation.pk).update(**changed)


def admit(
    *,
    actor: User,
    person: User,
    organisation: Organisation,
    modifier: bool = False,
    examiner: bool = False,
    manager: bool = False,
) -> Membership:
    """Add roles to any already held. The caller has the lock and has checked the authority."""
    membership, _ = Membership.objects.get_or_create(user=person, organisation=organisation)
    _save_roles(
        actor,
        membership,
        modifier=modifier or membership.is_modifier,
        examiner=examiner or membership.is_examiner,
        manager=manager or membership.is_manager,
    )
    return membership


def set_roles(
    *,
    actor: User,
    membership: Membership,
    modifier: bool,
    manager: bool,
    examiner: bool | None = None,
) -> None:
    """`examiner` is None to leave that role as it is; only an administrator may set it."""
    with as_manager(actor, membership.organisation):
        held = _afresh(membership)
        if examiner is None:
            examiner = held.is_examiner
        elif not permissions.is_administrator(actor):
            raise PermissionDenied
        if not (modifier or manager or examiner):
            raise Refused("Choose at least one role, or remove them from the organisation.")
        if not manager:
            require_another_manager(held)
        _save_roles(actor, held, modifier=modifier, examiner=examiner, manager=manager)


def remove_member(*, actor: User, membership: Membership) -> None:
    """By a manager, or by the member. The organisation keeps its jobs and records."""
    with one_at_a_time():
        held = _afresh(membership)
        if held.user != actor and not permissions.may_manage(actor, held.organisation):
            raise PermissionDenied
        require_another_manager(held)
        end_membership(actor=actor, membership=held)


def end_membership(*, actor: User, membership: Membership) -> None:
    person, organisation = membership.user, membership.organisation
    log(
        actor=actor,
        action="membership",
        summary=f"Removed {person} ({', '.join(membership.roles)}) from {organisation}.",
        person=person,
        organisation=organisation,
    )
    membership.delete()
    # A token left behind in the old firm's systems would open the next firm's jobs.
    revoke(tokens_of(person), actor=actor, because=f"{person} left {organisation}")
    # An invitation that they never used must not be a way back in.
    close_invitations(open_invitations().filter(organisation=organisation, email=person.email))


def require_another_manager(membership: Membership) -> None:
    managers = membership.organisation.memberships.filter(
        is_manager=True, user__in=able_to_sign_in()
    )
    if membership.is_manager and not managers.exclude(pk=membership.pk).exists():
        raise Refused(
            f"{membership.user} is the only manager of {membership.organisation}. "
            "Make someone else a manager first."
        )


def _afresh(membership: Membership) -> Membership:
    held = Membership.objects.filter(pk=membership.pk).first()
    if held is None:
        raise Refused(f"{membership.user} has already left {membership.organisation}.")
    return held


def _save_roles(
    actor: User, membership: Membership, *, modifier: bool, examiner: bool, manager: bool
) -> None:
    before = membership.roles
    membership.is_modifier = modifier
    membership.is_examiner = examiner
    membership.is_manager = manager
    if membership.roles == before:
        return
    membership.save()
    person, organisation = membership.user, membership.organisation
    roles = ", ".join(membership.roles)
    summary = f"Added {person} to {organisation} as {roles}."
    if before:
        summary = f"Changed {person}’s roles in {organisation} from {', '.join(before)} to {roles}."
    log(actor=actor, action="membership", summary=summary, person=person, organisation=organisation)
