"""Which records may be disposed of, and which of their files nothing else needs."""

from datetime import date

from django.core.files.storage import storages
from django.db.models import Q
from django.utils import timezone

from certification.models import (
    Evidence,
    Record,
    RecordFile,
    StandardCopy,
)
from certification.models.records import has_entry
from certification.records.chain import Kind
from certification.records.files import FILES, stored_name
from certification.records.reading import in_batches, standings_of
from certification.records.retention import RETENTION_YEARS
from certification.records.standing import Standing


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


def is_needed(sha256: str) -> bool:
    as_evidence = Evidence.objects.filter(Q(sha256=sha256) | Q(preview_sha256=sha256))
    holders = (RecordFile.objects, StandardCopy.objects)
    return any(each.filter(sha256=sha256).exists() for each in holders) or as_evidence.exists()


def delete_unshared(hashes: set[str]) -> None:
    for sha256 in hashes:
        if not is_needed(sha256):
            storages[FILES].delete(stored_name(sha256))
