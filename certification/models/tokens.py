"""The tokens with which a person's programs use the HTTP interface."""

from django.db import models
from django.utils import timezone

from certification.models.people import User


class Scope(models.TextChoices):
    CALCULATE = "calculate", "Check and solve layouts"
    READ_JOBS = "jobs:read", "Read jobs"
    WRITE_JOBS = "jobs:write", "Start jobs and revise their layouts"
    READ_RECORDS = "records:read", "Search and download records"
    READ_LEDGER = "ledger:read", "Follow the ledger"


class AccessToken(models.Model):
    # A hidden relation, so that no token goes into the second copy with its owner's rows.
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)
    sha256 = models.CharField(max_length=64, unique=True)
    ending = models.CharField(max_length=4)  # to tell which token a program holds
    scopes = models.JSONField(default=list)
    made_with_two_factor = models.BooleanField()
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    last_used_at = models.DateTimeField(null=True, blank=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def scope_labels(self) -> list[str]:
        return [scope.label for scope in Scope if scope in self.scopes]
