"""Unpacks a backup's tables and files into an empty database and store."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import IO

from django.core.files.storage import storages

from calculations.errors import InputError
from certification.records.backups import archive, tables
from certification.records.backups.archive import DamagedBackupError
from certification.records.backups.writing import FOLDERS
from certification.records.files import KEYS, file_fault, write_whole
from certification.records.hashing import json_object, stream_sha256
from certification.records.report import Progress, no_progress

MAX_ABOUT_BYTES = 1024 * 1024


def read_made_at(file: IO[bytes]) -> datetime:
    _, content = next(archive.members(file))
    try:
        return datetime.fromisoformat(json_object(content.read(MAX_ABOUT_BYTES))["made_at"])
    except (ValueError, KeyError, TypeError):
        raise DamagedBackupError(f"The backup's {archive.ABOUT} gives no date.") from None


def read_migrations(file: IO[bytes]) -> list[tables.MigrationName]:
    name, content = next(archive.members(file), ("", None))
    try:
        if name != archive.ABOUT or content is None:
            raise ValueError
        about = json_object(content.read(MAX_ABOUT_BYTES))
        is_known = about["format"] == archive.BACKUP_FORMAT
        migrations = [(str(app), str(step)) for app, step in about["migrations"] if is_known]
    except (ValueError, KeyError, TypeError):
        raise DamagedBackupError(f"The backup's {archive.ABOUT} is missing or damaged.") from None
    if not is_known:
        raise InputError("The backup is from a later version of Tailshaft. Upgrade, then restore.")
    if "certification" not in dict(migrations):
        raise DamagedBackupError("The backup holds no Tailshaft database.")
    return migrations


def unpack(
    file: IO[bytes],
    migrations: list[tables.MigrationName],
    *,
    written: IO[str],
    progress: Progress = no_progress,
) -> None:
    """Loads every table and stores every file, noting each new one in `written`."""
    models = tables.models_at(migrations)
    awaited = dict(models)
    total_mb = file.seek(0, os.SEEK_END) // 10**6
    tables.start_loading()
    for name, content in archive.members(file):
        folder, _, inner = name.partition("/")
        if folder in FOLDERS:
            store_member(folder, inner, content, written=written)
        elif folder == "tables":
            model = awaited.pop(inner.removesuffix(".jsonl"), None)
            if model is None:
                raise DamagedBackupError(f"The backup's {name} is unknown, or comes twice.")
            tables.load(model, content)
        progress("Restoring (MB)", min(file.tell() // 10**6, total_mb), total_mb)
    if awaited:
        raise DamagedBackupError(f"The backup lacks the table {min(awaited)}.")
    tables.finish_loading(models.values())


def store_member(folder: str, name: str, content: IO[bytes], *, written: IO[str]) -> None:
    """A bucket can outlive its database, so what is already there is kept if it is the same."""
    store = FOLDERS[folder]
    if not storages[store].exists(name):
        written.write(f"{store} {name}\n")
    elif file_fault(stream_sha256(content), store=store, name=name) is None:
        return
    elif store == KEYS:
        raise InputError(f"The storage already holds another installation's keys/{name}.")
    elif file_fault(name[3:], store=store, name=name) is None:
        return  # The backup's copy is the damaged one.
    content.seek(0)
    write_whole(store, name, content)


@contextmanager
def removing_on_failure() -> Iterator[IO[str]]:
    with tempfile.TemporaryFile("w+") as written:
        try:
            yield written
        except BaseException:
            written.seek(0)
            for line in written:
                store, name = line.split()
                storages[store].delete(name)
            raise
