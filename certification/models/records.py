"""Sealed records and their ledger. Database triggers refuse any change to these rows."""

from typing import Any, Self

from django.db import models
from django.urls import reverse
from django.utils import timezone

from certification.ledger_entries import GENESIS_HASH, Kind, read_body
from certification.models.modifications import Modification


class RecordStatus(models.TextChoices):
    CURRENT = "current", "Current"
    SUPERSEDED = "superseded", "Superseded"
    WITHDRAWN = "withdrawn", "Withdrawn"


def has_entry(*kinds: Kind) -> models.Exists:
    return models.Exists(LedgerEntry.objects.filter(record=models.OuterRef("pk"), kind__in=kinds))


def among_entries(kind: Kind) -> models.Q:
    """Quicker than `has_entry` for a rare kind, as it starts from the few entries."""
    return models.Q(pk__in=LedgerEntry.objects.filter(kind=kind).values("record"))


class RecordQuerySet(models.QuerySet["Record"]):
    """A record never changes, so what became of it is always read from the ledger."""

    def current(self) -> Self:
        return self.filter(~has_entry(Kind.SUPERSEDED, Kind.WITHDRAWN))

    def withdrawn(self) -> Self:
        return self.filter(among_entries(Kind.WITHDRAWN))

    def superseded(self) -> Self:
        return self.filter(among_entries(Kind.SUPERSEDED), ~has_entry(Kind.WITHDRAWN))

    def current_without(self, kind: Kind) -> Self:
        return self.filter(~has_entry(kind)).current()

    def not_lodged(self) -> Self:
        return self.current_without(Kind.LODGED)

    def not_handed_over(self) -> Self:
        return self.current_without(Kind.HANDED_OVER)

    def with_status(self) -> Self:
        """Adds `status` and `lodged` to each record."""
        status = models.Case(
            models.When(has_entry(Kind.WITHDRAWN), then=models.Value(RecordStatus.WITHDRAWN)),
            models.When(has_entry(Kind.SUPERSEDED), then=models.Value(RecordStatus.SUPERSEDED)),
            default=models.Value(RecordStatus.CURRENT),
            output_field=models.TextField(),
        )
        return self.annotate(status=status, lodged=has_entry(Kind.LODGED))


class Record(models.Model):
    """An index to one snapshot. Its number is that of the ledger entry that issued it."""

    modification = models.ForeignKey(Modification, models.PROTECT, related_name="records")
    # No constraint, here or below: an expired record can go while what refers to it stays.
    supersedes = models.OneToOneField(
        "self", models.DO_NOTHING, null=True, db_constraint=False, related_name="successor"
    )
    snapshot_sha256 = models.CharField(max_length=64)
    roadside_token = models.CharField(max_length=64, unique=True)

    certificate_number = models.TextField()
    plate_number = models.TextField()
    vin = models.TextField("VIN")
    chassis_number = models.TextField()
    registration = models.TextField()
    vehicle = models.TextField()
    examiner_name = models.TextField()
    ave_number = models.TextField("AVE number")
    modifier_name = models.TextField()
    state = models.TextField()
    issued_on = models.DateField()
    # As known at issue. A later date or a hold is a ledger entry: see records.standing.
    commissioned_on = models.DateField(null=True)
    retain_until = models.DateField(null=True)

    self_certified = models.BooleanField()
    accepted_cautions = models.PositiveIntegerField()
    least_margin_percent = models.FloatField(null=True)

    find_numbers = models.TextField()
    find_examiner = models.TextField()
    find_modifier = models.TextField()

    objects = RecordQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]
        indexes = [
            models.Index(fields=["issued_on"], name="record_by_date"),
            models.Index(fields=["state", "issued_on"], name="record_by_state"),
        ]

    def __str__(self) -> str:
        return f"Certificate {self.certificate_number}"

    def get_absolute_url(self) -> str:
        return reverse("record", args=[self.pk])

    @property
    def identifier(self) -> str:
        return self.vin or self.chassis_number


class RecordFile(models.Model):
    """Says which records need a stored file, as two can share one."""

    record = models.ForeignKey(Record, models.CASCADE, related_name="files")
    role = models.CharField(max_length=10)
    name = models.TextField()
    sha256 = models.CharField(max_length=64, db_index=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name


class LedgerEntry(models.Model):
    sequence = models.BigIntegerField(primary_key=True)
    kind = models.CharField(max_length=12)
    record = models.ForeignKey(
        Record,
        models.DO_NOTHING,
        null=True,
        db_constraint=False,
        db_index=False,
        related_name="entries",
    )
    previous_hash = models.CharField(max_length=64, unique=True)
    digest = models.CharField(max_length=64)  # of the body
    entry_hash = models.CharField(max_length=64)
    body = models.TextField()  # ASCII, so that any database returns the very bytes hashed
    signature = models.TextField()  # makes each entry a checkpoint

    class Meta:
        ordering = ["sequence"]
        indexes = [
            models.Index(fields=["record", "kind"], name="ledger_by_record"),
            models.Index(fields=["kind", "record"], name="ledger_by_kind"),
        ]

    def __str__(self) -> str:
        return f"Ledger entry {self.sequence}"

    def read(self) -> dict[str, Any]:
        return read_body(self.body)


class LedgerHead(models.Model):
    """The one row that every writer locks before appending."""

    sequence = models.BigIntegerField(default=0)
    entry_hash = models.CharField(max_length=64, default=GENESIS_HASH)

    def __str__(self) -> str:
        return f"Ledger head at entry {self.sequence}"


class AccessKind(models.TextChoices):
    OPENED = "opened", "Opened the record"
    DOWNLOADED = "downloaded", "Downloaded"
    RECALCULATED = "recalculated", "Recalculated it"
    FETCHED = "fetched", "Read its details with a program"
    LISTED = "listed", "Exported it in a spreadsheet"
    EXPORTED = "exported", "Exported it in an audit pack"


class RecordAccess(models.Model):
    """Who opened or exported a record. Names are copied, so it outlives the account."""

    record = models.ForeignKey(
        Record, models.DO_NOTHING, db_constraint=False, related_name="accesses"
    )
    kind = models.CharField(max_length=12, choices=AccessKind)
    detail = models.TextField(blank=True)
    user_number = models.BigIntegerField(null=True)
    user_name = models.TextField()
    capacity = models.CharField(max_length=20)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.user_name}: {self.get_kind_display()}"
