"""`tailshaft restore`: a backup into an empty data folder, whole or not at all."""

import argparse
import fcntl
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from calculations.errors import InputError
from certification.records.backups.archive import DamagedBackupError, check_whole
from certification.records.console import print_report, showing_progress
from certification.records.report import Progress, Report, VerificationError
from config import environment
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, start_django
from config.commands._store import naming_outside_faults, open_input

STAGING = ".restoring"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a file from `tailshaft backup`")
    parser.add_argument(
        "--accept-damage",
        action="store_true",
        help="keep the result even if records were already damaged when it was made",
    )


def run(arguments: argparse.Namespace) -> int:
    folder = environment.data_dir()
    try:
        with (
            open_input(arguments.file) as file,
            naming_outside_faults("restore"),
            showing_progress() as progress,
        ):
            _require_empty(folder)
            sha256 = check_whole(file, progress)
            with _staging(folder) as staging:
                report = _restore(file, staging, arguments.accept_damage, progress)
    except DamagedBackupError as error:
        print(f"{error} Nothing was restored.", file=sys.stderr)
        return EXIT_NOT_GOOD
    except VerificationError as error:
        print_report(error.report)
        print("Nothing was restored. With no sounder backup, add --accept-damage.", file=sys.stderr)
        return EXIT_NOT_GOOD
    print_report(report)
    print(f"Backup hash (SHA-256): {sha256}")
    print(f"Restored into {folder}.")
    return EXIT_GOOD if report.is_intact else EXIT_NOT_GOOD


def _restore(file: IO[bytes], staging: Path, accept_damage: bool, progress: Progress) -> Report:
    os.environ["TAILSHAFT_DATA_DIR"] = str(staging)
    start_django()
    from django.conf import settings
    from django.db import connections

    from certification.records.backups.restoring import restore_backup
    from config.installation import require_utf8

    if staging != settings.DATA_DIR:
        raise RuntimeError("Restoring needs a process in which Django has not yet started.")
    try:
        require_utf8()
        return restore_backup(file, accept_damage=accept_damage, progress=progress)
    finally:
        connections.close_all()  # Folds SQLite's log into its one file, ready to be moved.


def _require_empty(folder: Path) -> None:
    if folder.exists() and {each.name for each in folder.iterdir()} - {STAGING, "lost+found"}:
        raise InputError(
            f"{folder} is not empty, and a backup never replaces anything. "
            "Name an empty folder with TAILSHAFT_DATA_DIR."
        )


@contextmanager
def _staging(folder: Path) -> Iterator[Path]:
    """A folder whose contents move into the data folder only if all goes well."""
    existed = folder.exists()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    staging = folder / STAGING
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)  # A server starting here waits on the same lock.
        _require_empty(folder)
        shutil.rmtree(staging, ignore_errors=True)  # Left by a restore that was killed.
        staging.mkdir(mode=0o700)
        try:
            yield staging
            # Folders first: the database is what makes this an installation.
            for each in sorted(staging.iterdir(), key=Path.is_file):
                each.rename(folder / each.name)
            os.fsync(descriptor)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
            if not existed and not any(folder.iterdir()):
                folder.rmdir()
    finally:
        os.close(descriptor)
