"""Disposing of a record whose retention has ended. Nothing else ever deletes one."""

from datetime import date
from functools import partial

from django.core.files.storage import storages
from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from calculations.errors import InputError
from certification.models import (
    Evidence,
    Modification,
    Record,
    RecordFile,
    StandardCopy,
    User,
    Vehicle,
)
from certification.models.records import has_entry
from certification.records import clock, ledger
from certification.records.afterwards import locked_standing, required_reason
from certification.records.chain import Kind
from certification.records.files import FILES, stored_name
from certification.records.gaps import missing_since
from certification.records.reading import in_batches, standings_of
from certification.records.retention import RETENTION_YEARS
from certification.records.standing import Standing
from certification.records.verification import verify_record


def expired_records(*, limit: int) -> list[tuple[Record, Standing]]:
    """The oldest records that may now be disposed of."""
    today = timezone.localdate()
    candidates = Record.objects.filter(
        Q(retain_until__lt=today) | has_entry(Kind.COMMISSIONED),
        issued_on__lte=date(today.year - RETENTION_YEARS, 12, 31),
    )
    expired = []
    for batch in in_batches(candidates):
        standings = standings_of(batch)
        expired += [(r, standings[r.pk]) for r in batch if standings[r.pk].has_expired(today)]
        if len(expired) >= limit:
            break
    return expired[:limit]


@transaction.atomic
def dispose(*, record: Record, actor: User, reason: str) -> None:
    """Delete the record and its files, and with a job's last record the job. The ledger stays."""
    standing = locked_standing(record)
    clock.require_sound(leap=clock.SMALL_LEAP)
    if missing_since():
        raise InputError(
            "A hold may have been lost in the restore. Settle that first, under Status."
        )
    # A damaged entry might have been a hold, and an edited date might not have passed.
    if not verify_record(record, with_files=False).is_intact:
        raise InputError("This record fails its integrity check. Run `tailshaft verify`.")
    if standing.holds:
        raise InputError("This record is under a hold.")
    if not standing.has_expired(timezone.localdate()):
        raise InputError("This record must still be kept.")
    job = Modification.objects.get(pk=record.modification_id)
    if job.is_open:
        raise InputError("The examiner is correcting this record. It must be kept until then.")
    if Record.objects.filter(pk=record.supersedes_id or 0).exists():
        raise InputError(f"Record {record.supersedes_id}, which this one corrects, must go first.")

    details = {"reason": required_reason(reason)}
    ledger.append(kind=Kind.DISPOSED, record_id=record.pk, actor=actor, details=details)
    remove_disposed(record)


def remove_disposed(record: Record) -> None:
    """Call it in the transaction that wrote the record's `disposed` entry."""
    job = Modification.objects.get(pk=record.modification_id)
    hashes = set(record.files.values_list("sha256", flat=True))
    Record.objects.filter(pk=record.pk).delete()
    if not job.records.exists():
        hashes.update(*job.evidence.values_list("sha256", "preview_sha256"))
        job.delete()
        Vehicle.objects.filter(pk=job.vehicle_id, modifications=None).delete()
    # Only once the rows are gone for good: a rollback must find its files.
    transaction.on_commit(partial(_delete_unshared, hashes - {""}))


def is_needed(sha256: str) -> bool:
    as_evidence = Evidence.objects.filter(Q(sha256=sha256) | Q(preview_sha256=sha256))
    holders = (RecordFile.objects, StandardCopy.objects)
    return any(each.filter(sha256=sha256).exists() for each in holders) or as_evidence.exists()


def _delete_unshared(hashes: set[str]) -> None:
    for sha256 in hashes:
        if not is_needed(sha256):
            storages[FILES].delete(stored_name(sha256))
