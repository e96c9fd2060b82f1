"""The sample accounts."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.utils import timezone

from certification.models import Accreditation, Membership, Organisation, Scheme, User
from certification.procedure.cross_checks import SAMPLE_DOMAIN

DOMAIN = SAMPLE_DOMAIN
ROLES = ("modifier", "examiner", "regulator", "administrator")


@dataclass(frozen=True)
class Cast:
    modifier: Membership
    examiner: Membership
    regulator: User
    administrator: User


def _user(role: str, **flags: Any) -> User:
    return User.objects.create_user(f"{role}@{DOMAIN}", name=f"Sample {role.title()}", **flags)


def add_people() -> Cast:
    """They have no passwords until one is set."""
    shop = Organisation.objects.create(name="Sample Driveline Shop", address="1 Sample Street")
    practice = Organisation.objects.create(
        name="Sample Examining Practice",
        address="2 Sample Street",
        certificate_prefix="SAMPLE-C-",
        plate_prefix="SAMPLE-P-",
    )
    examiner = _user("examiner")
    Accreditation.objects.create(
        user=examiner,
        ave_number="SAMPLE-001",
        scheme=Scheme.VIC,
        codes=["C1"],
        expires_on=timezone.localdate() + timedelta(days=365),
    )
    return Cast(
        modifier=Membership.objects.create(
            user=_user("modifier"), organisation=shop, is_modifier=True, is_manager=True
        ),
        examiner=Membership.objects.create(
            user=examiner, organisation=practice, is_examiner=True, is_manager=True
        ),
        regulator=_user("regulator", is_regulator=True),
        administrator=_user("administrator", is_administrator=True),
    )
