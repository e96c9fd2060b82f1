"""Users, the organisations they belong to, and examiners' accreditations."""

from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.strip().lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user


class User(AbstractBaseUser):
    email = models.EmailField(unique=True)
    email_is_confirmed = models.BooleanField(default=False)
    name = models.CharField(max_length=120)
    time_zone = models.CharField(max_length=60, default="Australia/Sydney")
    is_active = models.BooleanField(default=True)
    is_administrator = models.BooleanField(default=False)
    is_regulator = models.BooleanField(default=False)
    date_joined = models.DateTimeField(default=timezone.now)

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"
    EMAIL_FIELD = "email"
    REQUIRED_FIELDS: ClassVar[list[str]] = ["name"]

    class Meta:
        constraints = [models.UniqueConstraint(Lower("email"), name="user_email_any_case")]

    def __str__(self) -> str:
        return self.name or self.email


class Organisation(models.Model):
    """A modifier's shop, an examiner's practice, or both."""

    name = models.CharField(max_length=160)
    abn = models.CharField("ABN", max_length=14, blank=True)
    address = models.CharField(max_length=240, blank=True)
    certificate_prefix = models.CharField(max_length=20, blank=True)
    next_certificate_number = models.PositiveIntegerField(default=1)
    plate_prefix = models.CharField(max_length=20, blank=True)
    next_plate_number = models.PositiveIntegerField(default=1)

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    organisation = models.ForeignKey(Organisation, models.CASCADE, related_name="memberships")
    is_modifier = models.BooleanField(default=False)
    is_examiner = models.BooleanField(default=False)
    is_manager = models.BooleanField(default=False)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["user", "organisation"], name="one_membership_each")
        ]

    def __str__(self) -> str:
        return f"{self.user}, {self.organisation}"

    @property
    def roles(self) -> list[str]:
        held = {
            "examiner": self.is_examiner,
            "modifier": self.is_modifier,
            "manager": self.is_manager,
        }
        return [role for role, is_held in held.items() if is_held]


class Scheme(models.TextChoices):
    """Who accredits the examiner. Certificate and plate numbers are unique within one."""

    ACT = "ACT", "Australian Capital Territory"
    NSW = "NSW", "New South Wales"
    NT = "NT", "Northern Territory"
    QLD = "QLD", "Queensland"
    SA = "SA", "South Australia"
    TAS = "TAS", "Tasmania"
    VIC = "VIC", "Victoria"
    WA = "WA", "Western Australia"
    NATIONAL = "NATIONAL", "National"


_ZONE_OF_SCHEME: dict[str, str] = {
    Scheme.ACT: "Australia/Sydney",
    Scheme.NSW: "Australia/Sydney",
    Scheme.NT: "Australia/Darwin",
    Scheme.QLD: "Australia/Brisbane",
    Scheme.SA: "Australia/Adelaide",
    Scheme.TAS: "Australia/Hobart",
    Scheme.VIC: "Australia/Melbourne",
    Scheme.WA: "Australia/Perth",
    Scheme.NATIONAL: "Australia/Sydney",
}


class Accreditation(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="accreditations")
    ave_number = models.CharField("AVE number", max_length=40)
    scheme = models.CharField(max_length=10, choices=Scheme)
    codes = models.JSONField(default=list)  # such as ["C1", "H1"]
    expires_on = models.DateField()

    def __str__(self) -> str:
        return f"{self.ave_number} ({self.get_scheme_display()})"

    def covers(self, code: str) -> bool:
        """It holds until its last day ends, for the scheme or for the user."""
        in_scheme = timezone.localdate(timezone=ZoneInfo(_ZONE_OF_SCHEME[self.scheme]))
        return code in self.codes and max(in_scheme, timezone.localdate()) <= self.expires_on
