"""Restores a backup into an empty database and store, and verifies the result."""

from contextlib import nullcontext, suppress
from datetime import datetime
from typing import IO

from django.conf import settings
from django.core.files.storage import storages
from django.core.management import call_command
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.procedure.recovering import recovery
from certification.procedure.recovering.replaying import replay
from certification.records import clock
from certification.records.backups import archive, copied, tables
from certification.records.backups.archive import DamagedBackupError
from certification.records.backups.freshness import (
    LONGEST_SILENCE,
    UpToDate,
    last_up_to_date,
    silence_note,
)
from certification.records.backups.place import Place, is_in_ledger
from certification.records.backups.restoring import (
    read_made_at,
    read_migrations,
    removing_on_failure,
    store_member,
    unpack,
)
from certification.records.backups.resuming import note_restore
from certification.records.backups.writing import FOLDERS
from certification.records.files import KEYS, DamagedFileError
from certification.records.gaps import Outcome, all_gaps
from certification.records.health import moment_text
from certification.records.report import Progress, Report, VerificationError, no_progress
from certification.records.verification import verify_store


def restore_backup(
    file: IO[bytes],
    *,
    accept_damage: bool = False,
    progress: Progress = no_progress,
    files_in: Place | None = None,
    nothing_lost: bool = False,
) -> Report:
    """`file` has passed `archive.check_whole`. After a failure, discard the SQLite file, if any.

    PostgreSQL can create its tables inside the transaction, so there a failure leaves nothing.
    `files_in` is the second place, if the backup is one of its own, which hold no files.
    """
    migrations, made_at = read_migrations(file), read_made_at(file)
    if connection.introspection.table_names():
        raise InputError("The database already has tables. A backup goes only into an empty one.")
    whole = transaction.atomic() if connection.vendor == "postgresql" else nullcontext()
    with removing_on_failure() as written, whole:
        tables.migrate_to(migrations)
        with transaction.atomic():
            unpack(file, migrations, written=written, progress=progress)
        call_command("migrate", interactive=False, verbosity=0)
        call_command("createcachetable", verbosity=0)
        place, notes = (files_in, []) if files_in else _own_place()
        if place:
            for folder in FOLDERS if files_in else ["keys"]:
                _fetch(place, folder, written=written, progress=progress)
            replay(place)
            notes += [] if files_in else _later_backup_notes(place, made_at)
        report = verify_store(progress=progress)
        if not (report.is_intact or accept_damage):
            raise VerificationError(report)
        report.notes += [f"The backup was made on {moment_text(made_at)}.", *notes]
        try:
            report.notes += resume(made_at, place, nothing_lost=nothing_lost)
        except IntegrityError:
            if report.is_intact:
                raise
            report.problem("The ledger is too damaged to take an entry for this restore.")
    return report


def _own_place() -> tuple[Place | None, list[str]]:
    """A second place that cannot be read must not stop a restore from a file."""
    try:
        return (Place.own() if settings.SECOND_PLACE else None), []
    except (InputError, OSError) as error:
        return None, [f"Nothing was taken from the second place. {error}"]


def _fetch(place: Place, folder: str, *, written: IO[str], progress: Progress) -> None:
    total = sum(1 for _ in place.names(f"{folder}/"))
    for done, name in enumerate(place.names(f"{folder}/"), start=1):
        inner = name.partition("/")[2]
        is_here = folder == "keys" and storages[KEYS].exists(inner)
        if archive.MEMBER_NAME.fullmatch(name) and not is_here:
            with suppress(DamagedFileError), place.get(name) as content:  # Verifying names it.
                store_member(folder, inner, content, written=written)
        progress(f"Fetching {folder}", done, max(done, total))


def resume(made_at: datetime, place: Place | None, *, nothing_lost: bool) -> list[str]:
    """Enters the restore in the ledger, and brings in any other branch that the place holds."""
    outcome = Outcome.COMPLETE if nothing_lost else None
    since, has_more, notes = max(made_at, clock.last_believed() or made_at), False, []
    if place:
        end, gaps, backups = LedgerEntry.objects.count(), all_gaps(), place.backups()
        stored = [*backups, *place.entries_from(min([end, *(gap.sequence for gap in gaps)]))]
        seen = last_up_to_date(place, after=gaps) or UpToDate(since, 0)
        has_more = seen.sequence > end or not all(map(is_in_ledger, stored))
        if seen.sequence == end:
            since = max(since, seen.at)
        # A place that stops short of the backup says nothing of what came after it.
        if not outcome and any(each.sequence == end for each in stored):
            if timezone.now() - since > LONGEST_SILENCE:
                notes.append(silence_note(since))
            elif not has_more:
                outcome = Outcome.SECOND_COPY
    note_restore(since=since, outcome=outcome, backup_made_at=made_at.isoformat())
    try:
        return recovery.from_second_copy(actor=None).notes if has_more else notes
    except InputError as error:
        return [*notes, f"The second place holds more, which was not brought in. {error}"]


def _later_backup_notes(place: Place, made_at: datetime) -> list[str]:
    """Accounts and unissued jobs reach the place only in its backups."""
    with suppress(DamagedBackupError), copied.newest_backup(place) as file:
        if (later := read_made_at(file)) > made_at:
            return [
                f"The second place has a later backup, of {moment_text(later)}. To have its "
                "accounts and unissued jobs too, start again and restore with no file named."
            ]
    return []
