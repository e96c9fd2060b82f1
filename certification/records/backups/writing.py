"""Writes a backup while the server runs."""

import fcntl
import io
import json
import os
import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import IO

from django.core.files.storage import storages
from django.db import DatabaseError, transaction
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry, TaskRun
from certification.records.backups import archive, tables
from certification.records.chain import Kind
from certification.records.files import FILES, KEYS, names_in, sync, sync_folder
from certification.records.reading import consistent_read
from certification.records.report import Progress, Report, no_progress
from certification.records.verification import verify_store

FOLDERS = {"keys": KEYS, "files": FILES}
LAST_BACKUP = "last backup"  # among the tasks' runs, whoever made it
_PARTIAL = ".tailshaft-partial"


@dataclass(frozen=True)
class Backup:
    path: Path
    sha256: str
    report: Report | None  # None where the database awaits an upgrade, and so was not verified


def write_backup(*, path: Path, progress: Progress = no_progress) -> Backup:
    """The file appears under its name only when it is whole, readable by its owner alone."""
    _refuse_to_replace_other_files(path)
    _clear_abandoned(path.parent)
    descriptor, partial = tempfile.mkstemp(_PARTIAL, f".{path.name[:100]}.", path.parent)
    try:
        with os.fdopen(descriptor, "wb") as target:
            fcntl.flock(target, fcntl.LOCK_EX)
            sha256, report = _write(target, scratch=path.parent, progress=progress)
            target.flush()
            sync(target.fileno())
            # A copy of a damaged store is worth having, but not in place of a sound one.
            if report and not report.is_intact and path.exists():
                path = path.with_name(f"{path.name}.damaged")
            elif path.exists():
                _refuse_to_replace_other_ledger(path)
            Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    sync_folder(path.parent)
    if report and report.is_intact:
        note_backup()
    return Backup(path, sha256, report)


def note_backup() -> None:
    now = timezone.now()
    with suppress(DatabaseError), transaction.atomic():  # The backup is good even if this fails.
        times = {"tried_at": now, "succeeded_at": now}
        TaskRun.objects.update_or_create(name=LAST_BACKUP, defaults=times)


def _clear_abandoned(folder: Path) -> None:
    """What a killed backup left, keys and all. A running one holds the lock on its own."""
    for path in folder.glob(".*"):
        # The first release's had no ending of their own.
        may_be_earlier = re.fullmatch(r"\..+\.[a-z0-9_]{8}", path.name)
        if path.is_file() and (path.name.endswith(_PARTIAL) or may_be_earlier):
            with suppress(OSError), path.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                if path.name.endswith(_PARTIAL) or _is_cut_short(file):
                    path.unlink()


def _is_cut_short(file: IO[bytes]) -> bool:
    if not archive.looks_like_backup(file):
        return False
    file.seek(max(file.seek(0, os.SEEK_END) - len(archive.trailer("0" * 64)), 0))
    return not file.read().startswith(archive.trailer("").rstrip())


def _refuse_to_replace_other_ledger(path: Path) -> None:
    """It may be the only copy of what a restore or a new start has lost."""
    end = None
    with path.open("rb") as file, suppress(archive.DamagedBackupError, ValueError):
        for name, content in archive.members(file):
            if name == "tables/certification_ledgerhead.jsonl":
                end = dict(zip(*map(json.loads, content.read(1000).splitlines()), strict=True))
                break
    if end and end["sequence"]:
        same = LedgerEntry.objects.filter(pk=end["sequence"], entry_hash=end["entry_hash"])
        if not same.exists():
            raise InputError(
                f"{path} holds ledger entries that this installation does not, so it has been "
                "left alone. Keep it, and give the new backup another name."
            )


def _refuse_to_replace_other_files(path: Path) -> None:
    if path.exists():
        if not path.is_file():
            raise InputError(f"{path} is not a file. Name the file that the backup should be.")
        with path.open("rb") as file:
            if file.read(1) and not archive.looks_like_backup(file):
                raise InputError(f"{path} exists and is not a backup, so it has been left alone.")


def _write(target: IO[bytes], *, scratch: Path, progress: Progress) -> tuple[str, Report | None]:
    if tables.has_unknown_migrations():
        raise InputError("The database is from a later version of Tailshaft. Back it up with that.")
    writer = archive.ArchiveWriter(target)
    disposals = LedgerEntry.objects.filter(kind=Kind.DISPOSED)
    with consistent_read():
        disposals_before = disposals.count()
        report = None if tables.has_pending_migrations() else verify_store(progress=progress)
        add_tables(writer, scratch=scratch, progress=progress)
    # A file is stored before any row names it, so all that those rows need is there by now.
    _copy_files(writer, progress)
    if disposals.count() != disposals_before:
        raise InputError("A record was disposed of during the backup. Run it again.")
    return writer.finish(), report


def add_tables(
    writer: archive.ArchiveWriter, *, scratch: Path, progress: Progress = no_progress
) -> None:
    """Call it first, inside `consistent_read`."""
    migrations = tables.applied_migrations()
    about = {
        "format": archive.BACKUP_FORMAT,
        "software_version": version("tailshaft"),
        "made_at": timezone.now().isoformat(timespec="seconds"),
        "migrations": migrations,
    }
    writer.add(archive.ABOUT, io.BytesIO(json.dumps(about).encode()))
    models = tables.models_at(migrations)
    for done, (table, model) in enumerate(sorted(models.items()), start=1):
        with tempfile.TemporaryFile(dir=scratch) as rows:
            tables.dump(model, rows)
            writer.add(f"tables/{table}.jsonl", rows)
        progress("Copying tables", done, len(models))


def _copy_files(writer: archive.ArchiveWriter, progress: Progress) -> None:
    for folder in FOLDERS:
        add_store(writer, folder, progress)


def add_store(writer: archive.ArchiveWriter, folder: str, progress: Progress = no_progress) -> None:
    store = FOLDERS[folder]
    total = sum(1 for _ in names_in(store))
    for done, name in enumerate(names_in(store), start=1):
        if archive.MEMBER_NAME.fullmatch(f"{folder}/{name}"):
            with storages[store].open(name, "rb") as file:
                writer.add(f"{folder}/{name}", file)
        progress(f"Copying {folder}", done, max(done, total))
