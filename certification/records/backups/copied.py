"""Reading ledger entries back from the second place, and replaying them onto a backup."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby
from typing import IO, Any

from django.db import transaction

from certification.models import LedgerEntry, LedgerHead, Record
from certification.records import ledger
from certification.records.backups import archive, rows
from certification.records.backups.place import Place, Stored
from certification.records.backups.reinstating import reinstate
from certification.records.chain import Kind, link_hash, read_body
from certification.records.disposal import remove_disposed
from certification.records.files import DamagedFileError, file_fault, store_bytes, stored_name
from certification.records.hashing import json_object, sha256_of


@dataclass(frozen=True)
class CopiedEntry:
    entry: LedgerEntry  # not saved
    body: dict[str, Any]
    copied: dict[str, Any]  # its job's rows, and the hashes of its files


def read_entry(place: Place, stored: Stored) -> CopiedEntry | None:
    """None if it is damaged."""
    with suppress(DamagedFileError, ValueError, KeyError, TypeError, AttributeError):
        with place.get(stored.name) as file:
            copied = json_object(file.read())
        entry = LedgerEntry(**copied["entry"])
        body = read_body(entry.body)
        entry.sequence, entry.kind, entry.record_id = body["sequence"], body["kind"], body["record"]
        entry.digest = sha256_of(entry.body.encode())
        entry.entry_hash = link_hash(entry.previous_hash, entry.digest)
        if entry.entry_hash.startswith(stored.hash_start):
            return CopiedEntry(entry, body, copied)
    return None


def fetch_files(place: Place, hashes: list[str]) -> None:
    """One that the place lacks is for verification to name."""
    for sha256 in filter(file_fault, hashes):
        name = f"files/{stored_name(sha256)}"
        with suppress(FileNotFoundError, DamagedFileError), place.get(name) as file:
            store_bytes(file.read())


def newest_backup(place: Place) -> IO[bytes]:
    """The newest that is whole. The entries after an older one lead to the same records."""
    for stored in reversed(place.backups()):
        with suppress(DamagedFileError):
            file = place.get(stored.name)
            with suppress(archive.DamagedBackupError, ValueError):
                archive.check_whole(file)
                return file
            file.close()
    raise archive.DamagedBackupError("The second place holds no whole backup.")


@transaction.atomic
def replay(place: Place) -> None:
    """Continues the ledger with the very entries that followed, so old checkpoints still agree."""
    head = ledger.lock_head()
    for _, rivals in groupby(place.entries_from(head.sequence + 1), lambda each: each.sequence):
        read = filter(None, (read_entry(place, stored) for stored in rivals))
        following = [each for each in read if each.entry.previous_hash == head.entry_hash]
        if not following:
            return
        # Where an earlier restore forked the ledger, recovery brings in the other branch.
        found = min(following, key=lambda each: each.entry.kind == Kind.RESTORED)
        entry = found.entry
        fetch_files(place, found.copied["files"])
        if found.copied["job"]:
            rows.overwrite(found.copied)
        if entry.kind == Kind.ISSUED:
            with suppress(FileNotFoundError):  # It has since been disposed of, or verify names it.
                reinstate(found.body)
        entry.save(force_insert=True)
        head.sequence, head.entry_hash = entry.sequence, entry.entry_hash
        LedgerHead.objects.update(sequence=head.sequence, entry_hash=head.entry_hash)
        if entry.kind == Kind.DISPOSED:
            for record in Record.objects.filter(pk=entry.record_id or 0):
                remove_disposed(record)
