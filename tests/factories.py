"""People and jobs for tests, made through the real procedure."""

from datetime import timedelta
from itertools import count

from django.utils import timezone

from certification.models import Accreditation, Membership, Organisation, State, User
from certification.samples import layouts
from certification.samples.people import add_people
from certification.samples.walk import Walk

PASSWORD = "a long sample password"
_serials = count(100)


def member(name, *, organisation=None, examiner=False, modifier=False, scheme="VIC"):
    """A new user in an organisation of their own, unless one is given."""
    user = User.objects.create_user(f"{name}@sample.invalid", PASSWORD, name=f"Sample {name}")
    if examiner:
        Accreditation.objects.create(
            user=user,
            ave_number=f"SAMPLE-{name}",
            scheme=scheme,
            codes=["C1"],
            expires_on=timezone.localdate() + timedelta(days=365),
        )
    return Membership.objects.create(
        user=user,
        organisation=organisation or Organisation.objects.create(name=f"Sample {name} Pty Ltd"),
        is_examiner=examiner,
        is_modifier=modifier,
        is_manager=organisation is None,
    )


class World:
    """A shop, a practice, a regulator and an administrator, all with PASSWORD."""

    def __init__(self):
        self.cast = add_people()
        self.modifier = self.cast.modifier.user
        self.examiner = self.cast.examiner.user
        self.regulator = self.cast.regulator
        self.administrator = self.cast.administrator
        self.shop = self.cast.modifier.organisation
        self.practice = self.cast.examiner.organisation
        for user in (self.modifier, self.examiner, self.regulator, self.administrator):
            user.set_password(PASSWORD)
            user.save()

    def walk(self, *, alone=False, **options):
        """A job at step 1. Options: proposed, before, vehicle, and any of the job's own fields."""
        defaults = {
            "by": self.cast.examiner if alone else self.cast.modifier,
            "examiner": self.cast.examiner,
            "serial": next(_serials),
            "proposed": layouts.two_shafts(),
        }
        return Walk.start(**defaults | options)

    def job(self, state=State.ISSUE, **options):
        return self.walk(**options).to(state)

    def record(self, **options):
        return self.job(State.ISSUED, **options).records.get()
