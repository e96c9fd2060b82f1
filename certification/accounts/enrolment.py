"""An administrator gives someone an account, a place in an organisation and an accreditation."""

from dataclasses import dataclass

from certification.accounts import invitations, organisations, people
from certification.accounts.accreditations import AccreditationDetails, record_accreditation
from certification.accounts.changes import as_administrator
from certification.models import Invitation, Organisation, User


@dataclass(frozen=True)
class Placement:
    """Where someone works. With no `organisation`, a new one is made from the details."""

    modifier: bool
    examiner: bool
    organisation: Organisation | None = None
    name: str = ""
    abn: str = ""
    address: str = ""
    accreditation: AccreditationDetails | None = None


def place(*, actor: User, person: User, placement: Placement) -> None:
    with as_administrator(actor):
        person.refresh_from_db()
        people.require_open(person)
        organisation = placement.organisation or organisations.register(
            actor=actor, name=placement.name, abn=placement.abn, address=placement.address
        )
        organisations.admit(
            actor=actor,
            person=person,
            organisation=organisation,
            modifier=placement.modifier,
            examiner=placement.examiner,
            manager=not organisation.memberships.filter(is_manager=True).exists(),
        )
        if placement.accreditation:
            record_accreditation(actor=actor, person=person, details=placement.accreditation)


def add_person(
    *,
    actor: User,
    email: str,
    name: str,
    placement: Placement | None = None,
    administrator: bool = False,
    regulator: bool = False,
) -> Invitation:
    """The account is ready but for its password, which its owner chooses through the invitation."""
    with as_administrator(actor):
        person = people.create_account(
            actor=actor, email=email, name=name, password=None, time_zone=actor.time_zone
        )
        people.set_installation_roles(
            actor=actor, person=person, administrator=administrator, regulator=regulator
        )
        if placement:
            place(actor=actor, person=person, placement=placement)
        return invitations.invite_to_account(actor=actor, person=person)
