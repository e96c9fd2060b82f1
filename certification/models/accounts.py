"""The installation's sign-in rules, invitations, and the log of who was granted what."""

import secrets

from django.db import models
from django.urls import reverse
from django.utils import timezone

from certification.models.modifications import Modification
from certification.models.people import Organisation, User


class SignInPolicy(models.Model):
    """At most one row. Every change of account or role takes its lock."""

    class TwoFactor(models.TextChoices):
        OPTIONAL = "optional", "Nobody: it is each person’s choice"
        PRIVILEGED = "privileged", "Examiners, regulators and administrators"
        EVERYONE = "everyone", "Everyone"

    two_factor = models.CharField(max_length=10, choices=TwoFactor, default=TwoFactor.OPTIONAL)
    sign_up_is_open = models.BooleanField(default=True)

    def __str__(self) -> str:
        return "Sign-in rules"

    @classmethod
    def current(cls) -> "SignInPolicy":
        return cls.objects.first() or cls(pk=1)


def new_nonce() -> str:
    return secrets.token_hex(12)


class Invitation(models.Model):
    class Kind(models.TextChoices):
        SIGN_UP = "sign_up"  # asked for by the invitee, to prove their address
        ACCOUNT = "account"  # an account that an administrator made, awaiting its password
        ORGANISATION = "organisation"
        JOB_MODIFIER = "job_modifier"
        JOB_EXAMINER = "job_examiner"

    kind = models.CharField(max_length=12, choices=Kind)
    email = models.EmailField(db_index=True)
    # The link is this with a signature, so a copy of the database alone opens nothing.
    nonce = models.CharField(max_length=24, unique=True, default=new_nonce)
    invited_by = models.ForeignKey(User, models.CASCADE, null=True, blank=True, related_name="+")
    organisation = models.ForeignKey(
        Organisation, models.CASCADE, null=True, blank=True, related_name="invitations"
    )
    job = models.ForeignKey(
        Modification, models.CASCADE, null=True, blank=True, related_name="invitations"
    )
    as_modifier = models.BooleanField(default=False)
    as_manager = models.BooleanField(default=False)
    # A link that its sender has seen no longer proves who holds the address.
    link_was_shown = models.BooleanField(default=False)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    closed_at = models.DateTimeField(null=True, blank=True)  # accepted, cancelled or replaced

    def __str__(self) -> str:
        return f"Invitation to {self.email}"

    def get_absolute_url(self) -> str:
        return reverse("invitation-detail", args=[self.pk])

    @property
    def purpose(self) -> str:
        """Completes "invited to …"."""
        if self.job:
            role = "modifier" if self.kind == self.Kind.JOB_MODIFIER else "examiner"
            return f"be the {role} on job {self.job.reference}, {self.job.vehicle}"
        return f"join {self.organisation}" if self.organisation else "use Tailshaft"


class AccountEvent(models.Model):
    """One change of account, role or accreditation, written in the transaction that made it."""

    at = models.DateTimeField(default=timezone.now)
    action = models.CharField(max_length=30)
    summary = models.TextField()
    actor = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    actor_name = models.CharField(max_length=400)
    person = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="account_events"
    )
    organisation = models.ForeignKey(
        Organisation, models.PROTECT, null=True, blank=True, related_name="account_events"
    )

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.summary
