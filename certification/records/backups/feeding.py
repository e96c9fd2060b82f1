"""What the server sends to the second place: each ledger entry at once, and a backup nightly."""

import io
import json
import tempfile
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.files.storage import storages
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry, Record, TaskRun
from certification.records import clock
from certification.records.backups import archive, tables, writing
from certification.records.backups.freshness import note_up_to_date
from certification.records.backups.place import Place, entry_name, is_in_ledger, position_name
from certification.records.backups.rows import Rows
from certification.records.chain import Kind
from certification.records.contents import sealed_files
from certification.records.disposal import is_needed
from certification.records.files import FILES, KEYS, SECOND, clear_unfinished, names_in, stored_name
from certification.records.hashing import json_object, stream_sha256
from certification.records.reading import consistent_read, in_batches

BACKUPS_KEPT = 14
LOOK_AGAIN_S = 300  # at a place that was up to date, while the ledger stands still
READ_BACK_NIGHTS = 32  # Every file in the place is read once in this many backups.
VERIFY_TASK = "verify"

_up_to_date: dict[tuple[str, str], float] = {}


def feed() -> None:
    """Safe to repeat and to interrupt: the place itself says how far it has got."""
    last = LedgerEntry.objects.last()
    state = (settings.SECOND_PLACE, last.entry_hash if last else "")
    if last is None or time.monotonic() < _up_to_date.get(state, 0):
        return
    place = Place.for_writing()
    if not any(map(is_in_ledger, place.backups())):
        _back_up(place)
    _send_keys(place)
    for batch in in_batches(LedgerEntry.objects.filter(pk__gt=_fed_until(place))):
        for last in batch:
            _send_entry(place, last)
    if not clock.doubt():
        note_up_to_date(place, sequence=last.sequence)
    _up_to_date.clear()
    _up_to_date[state] = time.monotonic() + LOOK_AGAIN_S


def back_up() -> None:
    """The nightly task. The first backup is `feed`'s, which cannot begin without one."""
    place = Place.own()
    if place and any(map(is_in_ledger, place.backups())):
        _back_up(Place.for_writing())


def _fed_until(place: Place) -> int:
    for folder in reversed(place.ledger_folders()):
        if fed := next(filter(is_in_ledger, reversed(place.entries_in(folder))), None):
            return fed.sequence
    return min(each.sequence for each in place.backups() if is_in_ledger(each))


def _send_entry(place: Place, entry: LedgerEntry) -> None:
    """Its files go first, so that an entry in the place is always whole."""
    copied: dict[str, Any] = {"job": None, "files": []}
    with consistent_read():
        if record := Record.objects.filter(pk=entry.record_id or 0).first():
            actor = ""
            with suppress(ValueError):
                actor = entry.read()["actor"]
            rows = Rows(record.modification, actor=actor)
            hashes = rows.file_hashes() | set(record.files.values_list("sha256", flat=True))
            copied = {**rows.to_json(), "files": sorted(hashes)}
    for name in map(stored_name, copied["files"]):
        if not place.has(f"files/{name}"):
            _send_file(place, name)
    if entry.kind == Kind.KEY:
        _send_keys(place)
    _put_entry(place, entry, copied)
    if entry.kind == Kind.DISPOSED and not record:
        _forget(place, entry)


def _put_entry(place: Place, entry: LedgerEntry, copied: dict[str, Any]) -> None:
    signed = {name: getattr(entry, name) for name in ("previous_hash", "body", "signature")}
    content = json.dumps({**copied, "entry": signed}, default=tables.as_text)
    place.put(entry_name(entry), io.BytesIO(content.encode()))


def _send_file(place: Place, name: str) -> None:
    """One that is missing or altered is for `verify` to name, and must not hold up the rest."""
    try:
        file = storages[FILES].open(name, "rb")
    except FileNotFoundError:
        return
    with file:
        if stream_sha256(file) == name[3:]:
            place.put(f"files/{name}", file)


def _send_keys(place: Place) -> None:
    there = set(place.names("keys/"))
    for name in names_in(KEYS):
        if f"keys/{name}" not in there and archive.MEMBER_NAME.fullmatch(f"keys/{name}"):
            with storages[KEYS].open(name, "rb") as file:
                place.put(f"keys/{name}", file)


def _forget(place: Place, disposal: LedgerEntry) -> None:
    """Disposal reaches the copy: the record's files go, and the job's rows beside its entries."""
    hashes = set()
    for entry in LedgerEntry.objects.filter(record=disposal.record_id):
        with suppress(FileNotFoundError, ValueError), place.get(entry_name(entry)) as file:
            hashes.update(json_object(file.read())["files"])
            _put_entry(place, entry, {"job": None, "files": []})
        if entry.kind == Kind.ISSUED:
            details = entry.read()["details"]
            name = f"files/{stored_name(details['snapshot_sha256'])}"
            with suppress(FileNotFoundError, ValueError), place.get(name) as file:
                hashes.update(
                    each.sha256 for each in sealed_files(details, json_object(file.read()))
                )
    for sha256 in hashes:
        if not is_needed(sha256):
            place.delete(f"files/{stored_name(sha256)}")


def _back_up(place: Place) -> None:
    """The tables and keys in one archive. The files lie beside it, shared by every backup."""
    with tempfile.TemporaryFile(dir=settings.DATA_DIR) as tar:
        writer = archive.ArchiveWriter(tar)
        with consistent_read():
            last = LedgerEntry.objects.latest("sequence")
            writing.add_tables(writer, scratch=settings.DATA_DIR)
        writing.add_store(writer, "keys")
        writer.finish()
        earlier = place.backups()
        count = int(earlier[-1].name.removeprefix("backups/")[:6]) + 1 if earlier else 1
        _send_files(place, night=count)
        position = position_name(last.sequence, last.entry_hash)
        name = f"backups/{count:06d}-{timezone.localdate()}-{position}.tar"
        tar.seek(0)
        sha256 = stream_sha256(tar)
        place.put(name, tar)
    if not place.reads_back(name, sha256):
        place.delete(name)
        raise InputError("The backup did not read back as it was written. Check the second place.")
    writing.note_backup()
    clear_unfinished(SECOND)
    # Those of a lost ledger stay, and so do all of them while the store may be damaged.
    if not TaskRun.objects.filter(name=VERIFY_TASK).exclude(failure="").exists():
        for each in list(filter(is_in_ledger, earlier))[: 1 - BACKUPS_KEPT]:
            place.delete(each.name)


def _send_files(place: Place, *, night: int) -> None:
    """Those that the place lacks, and those of tonight's share that have gone bad there."""
    for folder in sorted({name[:3] for name in names_in(FILES)}):
        there = set(place.names(f"files/{folder}"))
        for name in names_in(FILES, folder):
            path = f"files/{name}"
            if archive.MEMBER_NAME.fullmatch(path):
                is_due = (int(name[:2], 16) - night) % READ_BACK_NIGHTS == 0
                if path not in there or (is_due and not place.reads_back(path, name[3:])):
                    _send_file(place, name)
