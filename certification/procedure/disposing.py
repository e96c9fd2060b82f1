"""Disposing of a record whose retention has ended, and of its job. Nothing else deletes one."""

from functools import partial

from django.db import transaction
from django.utils import timezone

from calculations.errors import InputError
from certification.models import (
    Modification,
    Record,
    User,
    Vehicle,
)
from certification.records import clock, ledger
from certification.records.afterwards import locked_standing, required_reason
from certification.records.chain import Kind
from certification.records.disposal import delete_unshared
from certification.records.gaps import missing_since
from certification.records.verification import verify_record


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
    transaction.on_commit(partial(delete_unshared, hashes - {""}))
