"""`tailshaft restore`: a backup or the second copy into an empty folder, whole or not at all."""

import argparse
import fcntl
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from calculations.errors import InputError
from certification.records.backups.archive import DamagedBackupError, check_whole
from certification.records.console import print_report, showing_progress
from certification.records.files import sync
from certification.records.report import Progress, Report, VerificationError
from config import environment
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD
from config.commands._store import naming_outside_faults, open_input
from config.commands.recover import gap_lines
from config.startup import start_django

STAGING = ".restoring"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        nargs="?",
        metavar="SOURCE",
        help="a file from `tailshaft backup`, or a second place (default: TAILSHAFT_SECOND_PLACE)",
    )
    parser.add_argument(
        "--nothing-lost",
        action="store_true",
        help="the server was stopped before the backup and has not run since, as in a planned move",
    )
    parser.add_argument(
        "--accept-damage",
        action="store_true",
        help="keep the result even if records were already damaged when it was made",
    )


def run(arguments: argparse.Namespace) -> int:
    folder, source = environment.data_dir(), str(arguments.file or environment.second_place())
    if not source:
        raise InputError("Name a backup or a second place to restore from.")
    is_place = not arguments.file or source.startswith("s3://") or Path(source).is_dir()
    was_set = bool(environment.second_place())
    sha256 = ""
    try:
        with ExitStack() as stack:
            file = None if is_place else stack.enter_context(open_input(Path(source)))
            stack.enter_context(naming_outside_faults("restore"))
            progress = stack.enter_context(showing_progress())
            _require_empty(folder)
            if file:
                sha256 = check_whole(file, progress)
            elif arguments.file:
                is_bucket = source.startswith("s3://")
                os.environ["TAILSHAFT_SECOND_PLACE"] = (
                    source if is_bucket else str(Path(source).resolve())
                )
            with _staging(folder) as staging:
                report, to_do = _restore(file, staging, arguments, progress)
    except DamagedBackupError as error:
        print(f"{error} Nothing was restored.", file=sys.stderr)
        return EXIT_NOT_GOOD
    except VerificationError as error:
        print_report(error.report)
        print("Nothing was restored. With no sounder backup, add --accept-damage.", file=sys.stderr)
        return EXIT_NOT_GOOD
    print_report(report)
    if sha256:
        print(f"Backup hash (SHA-256): {sha256}")
    print(f"Restored into {folder}.", *to_do, sep="\n")
    if is_place and not was_set:
        print("Set TAILSHAFT_SECOND_PLACE before serving, or no copy will be kept.")
    return EXIT_GOOD if report.is_intact else EXIT_NOT_GOOD


def _restore(
    file: IO[bytes] | None, staging: Path, arguments: argparse.Namespace, progress: Progress
) -> tuple[Report, list[str]]:
    """With no file, from the second place. Also gives what is left to do."""
    os.environ["TAILSHAFT_DATA_DIR"] = str(staging)
    start_django()
    from django.conf import settings
    from django.db import connections

    from certification.procedure.recovering.restoring import restore_backup
    from certification.records import clock
    from certification.records.backups.copied import newest_backup
    from certification.records.backups.place import Place
    from config.installation import require_utf8

    if staging != settings.DATA_DIR:
        raise RuntimeError("Restoring needs a process in which Django has not yet started.")
    try:
        require_utf8()
        place = None
        if file is None:
            if (place := Place.find()) is None:
                raise InputError(
                    f"{settings.SECOND_PLACE} is not a backup, and holds no second copy."
                )
            file = newest_backup(place)
        report = restore_backup(
            file,
            accept_damage=arguments.accept_damage,
            progress=progress,
            files_in=place,
            nothing_lost=getattr(arguments, "nothing_lost", False),
        )
        doubt = clock.doubt()
        advice = f"{doubt} If it is right, run `tailshaft manage confirm_clock YYYY-MM-DD`."
        return report, [*gap_lines(), *([advice] if doubt else [])]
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
            sync(descriptor)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
            if not existed and not any(folder.iterdir()):
                folder.rmdir()
    finally:
        os.close(descriptor)
