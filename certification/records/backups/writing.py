"""Writes a backup while the server runs."""

import io
import json
import os
import tempfile
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import IO

from django.core.files.storage import storages
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records.backups import archive, tables
from certification.records.chain import Kind
from certification.records.files import FILES, KEYS, names_in, sync_folder
from certification.records.reading import consistent_read
from certification.records.report import Progress, Report, no_progress
from certification.records.verification import verify_store

FOLDERS = {"keys": KEYS, "files": FILES}


@dataclass(frozen=True)
class Backup:
    path: Path
    sha256: str
    report: Report | None  # None where the database awaits an upgrade, and so was not verified


def write_backup(*, path: Path, progress: Progress = no_progress) -> Backup:
    """The file appears under its name only when it is whole, readable by its owner alone."""
    _refuse_to_replace_other_files(path)
    descriptor, partial = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name[:100]}.")
    try:
        with os.fdopen(descriptor, "wb") as target:
            sha256, report = _write(target, scratch=path.parent, progress=progress)
            target.flush()
            os.fsync(target.fileno())
        # A copy of a damaged store is worth having, but not in place of a sound one.
        if report and not report.is_intact and path.exists():
            path = path.with_name(f"{path.name}.damaged")
        Path(partial).replace(path)
    finally:
        Path(partial).unlink(missing_ok=True)
    sync_folder(path.parent)
    return Backup(path, sha256, report)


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
    # A file is stored before any row names it, so all that those rows need is there by now.
    _copy_files(writer, progress)
    if disposals.count() != disposals_before:
        raise InputError("A record was disposed of during the backup. Run it again.")
    return writer.finish(), report


def _copy_files(writer: archive.ArchiveWriter, progress: Progress) -> None:
    total = sum(1 for store in FOLDERS.values() for _ in names_in(store))
    done = 0
    for folder, store in FOLDERS.items():
        for name in names_in(store):
            if archive.MEMBER_NAME.fullmatch(f"{folder}/{name}"):
                with storages[store].open(name, "rb") as file:
                    writer.add(f"{folder}/{name}", file)
            done += 1
            progress("Copying files", done, max(done, total))
