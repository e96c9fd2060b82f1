"""The first visit: a link from the terminal makes the first administrator, and then is dead."""

from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from certification.accounts import people
from certification.accounts.changes import log, one_at_a_time
from certification.accounts.enrolment import Placement, place
from certification.accounts.joining import Newcomer
from certification.models import User


def needs_setup() -> bool:
    """The last administrator cannot be removed, so this is true only once."""
    return not User.objects.filter(is_administrator=True).exists()


def setup_path() -> str | None:
    return reverse("setup", args=[_token()]) if needs_setup() else None


def opens_setup(token: str) -> bool:
    return constant_time_compare(token, _token()) and needs_setup()


def create_first_administrator(*, newcomer: Newcomer, placement: Placement | None) -> User:
    with one_at_a_time():
        if not needs_setup():
            raise PermissionDenied
        person = people.create_account(**asdict(newcomer))
        person.is_administrator = True
        person.save(update_fields=["is_administrator"])
        summary = "Became the first administrator, through the set-up link."
        log(actor=person, action="role", summary=summary, person=person)
        if placement:
            place(actor=person, person=person, placement=placement)
    return person


def _token() -> str:
    # From the secret key, so that every process and every restart agrees on it.
    return salted_hmac("tailshaft.setup", "first administrator", algorithm="sha256").hexdigest()[
        :32
    ]
