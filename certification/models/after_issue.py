"""Rows that go with a sealed record but are no part of it."""

from django.db import models

from certification.models.mail import OutgoingMail
from certification.models.modifications import Modification
from certification.models.people import User
from certification.models.records import Record


class OperatorContact(models.Model):
    """How to reach the vehicle's operator or owner."""

    modification = models.OneToOneField(
        Modification, models.CASCADE, related_name="operator_contact"
    )
    name = models.CharField(max_length=160)
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=30, blank=True)

    def __str__(self) -> str:
        return self.name


class MailedCopy(models.Model):
    """Documents in the outbox. Once the mail server takes them, this becomes a ledger entry."""

    mail = models.OneToOneField(OutgoingMail, models.CASCADE, related_name="+")
    # A plain number, as the row belongs with the outbox and not in a copy of the job.
    record_number = models.BigIntegerField(db_index=True)
    sender = models.ForeignKey(User, models.PROTECT, related_name="+")
    recipient_name = models.CharField(max_length=160)

    def __str__(self) -> str:
        return f"Record {self.record_number} to {self.recipient_name}"


class RecordReview(models.Model):
    """What a version's rules make of a record. It can always be worked out again."""

    record = models.OneToOneField(Record, models.CASCADE, primary_key=True, related_name="review")
    rules = models.CharField(max_length=60)
    has_objections = models.BooleanField()
    objections = models.JSONField(default=list)

    class Meta:
        indexes = [
            models.Index(fields=["rules", "record"], name="review_by_rules"),
            models.Index(
                fields=["record"], condition=models.Q(has_objections=True), name="review_objected"
            ),
        ]

    def __str__(self) -> str:
        return f"Review of record {self.pk}"
