"""The ways in for a newcomer: signing up, and where they may accept an invitation."""

from dataclasses import asdict, dataclass, field

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet

from certification import permissions
from certification.accounts import organisations, people
from certification.accounts.changes import one_at_a_time
from certification.models import Invitation, Organisation, SignInPolicy, User

Kind = Invitation.Kind


@dataclass(frozen=True)
class Newcomer:
    email: str
    name: str
    time_zone: str
    password: str = field(repr=False)


def sign_up(*, newcomer: Newcomer, business_name: str) -> User:
    """Where there is no mail server to confirm the address first."""
    with one_at_a_time():
        if not SignInPolicy.current().sign_up_is_open:
            raise PermissionDenied
        person = people.create_account(**asdict(newcomer))
        if business_name:
            organisations.create_organisation(actor=person, name=business_name)
    return person


def eligible_organisations(invitation: Invitation, person: User) -> QuerySet[Organisation]:
    if invitation.kind == Kind.JOB_MODIFIER:
        memberships = person.memberships.filter(is_modifier=True)
    elif invitation.kind == Kind.JOB_EXAMINER and permissions.current_accreditations(person):
        memberships = person.memberships.filter(is_examiner=True)
    else:
        return Organisation.objects.none()
    return Organisation.objects.filter(pk__in=memberships.values("organisation")).order_by("name")
