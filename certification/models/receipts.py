"""What the server remembers of each thing that a phone or a program sent, so it acts only once."""

from django.db import models
from django.utils import timezone

from certification.models.people import User


class Receipt(models.Model):
    sender = models.ForeignKey(User, models.CASCADE, related_name="+")
    submission_id = models.CharField(max_length=32)  # made up by the phone
    request_sha256 = models.CharField(max_length=64, blank=True)  # of what a program sent
    # Not a foreign key: a receipt is no part of the job's record.
    job_id = models.PositiveBigIntegerField(null=True)
    versions = models.JSONField(default=list)  # those of the job that this submission made
    next_address = models.CharField(max_length=200, blank=True)  # blank unless it was all done
    received_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["sender", "submission_id"], name="submission_once")
        ]

    def __str__(self) -> str:
        return self.submission_id
