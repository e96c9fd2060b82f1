"""Room to write, and the upkeep of SQLite's log."""

import errno
import secrets
import shutil
from pathlib import Path

from django.conf import settings
from django.db import DatabaseError, connection
from django.utils import timezone

from certification.models import TaskRun

FULL_BELOW_BYTES = 20 * 10**6
_POSTGRESQL_DISK_FULL = "53100"


def free_bytes() -> int | None:
    """Under the data folder; None where everything is kept on other machines."""
    is_used = (
        connection.vendor == "sqlite" or "bucket_name" not in settings.STORAGES["keys"]["OPTIONS"]
    )
    return (
        shutil.disk_usage(settings.DATA_DIR).free
        if is_used and Path(settings.DATA_DIR).is_dir()
        else None
    )


def is_nearly_full() -> bool:
    free = free_bytes()
    return free is not None and free < FULL_BELOW_BYTES


def is_from_full_disk(error: BaseException | None) -> bool:
    while error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
            return True
        code = getattr(error, "sqlstate", None) or getattr(error, "sqlite_errorname", "")
        if code in (_POSTGRESQL_DISK_FULL, "SQLITE_FULL"):
            return True
        # SQLite has no better word for a quota, or for a full disk under its shared memory.
        if code in ("SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE"):
            return True
        error = error.__cause__ or error.__context__
    return False


def try_a_write() -> None:
    """Raises whatever stops the database from growing by a few pages."""
    probe = TaskRun.objects.create(
        name=f"probe {secrets.token_hex(8)}",
        tried_at=timezone.now(),
        failure=secrets.token_hex(8192),
    )
    probe.delete()


def is_full() -> bool:
    if is_nearly_full():
        return True
    try:
        try_a_write()
    except DatabaseError as error:
        if not is_from_full_disk(error):
            raise
        return True
    return False


def fold_sqlite_log() -> None:
    """Checkpoints with every writer held off, as SQLite's WAL-reset fault needs the two to meet."""
    holder = connection.copy()
    try:
        with holder.cursor() as holding, connection.cursor() as cursor:
            holding.execute("BEGIN IMMEDIATE")
            cursor.execute("PRAGMA wal_checkpoint(PASSIVE)")
    finally:
        holder.close()
