"""Reading ledger entries, their files and backups back from the second place."""

from contextlib import suppress
from dataclasses import dataclass
from typing import IO, Any

from certification.models import LedgerEntry
from certification.records.backups import archive
from certification.records.backups.place import Place, Stored
from certification.records.chain import link_hash, read_body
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
