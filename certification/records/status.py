"""How the keeping of records stands, and what the administrator should do about it."""

from datetime import datetime, timedelta
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from calculations.errors import InputError
from certification.models import TaskRun
from certification.records import clock, disk
from certification.records.backups.feeding import VERIFY_TASK
from certification.records.backups.place import Place
from certification.records.backups.writing import LAST_BACKUP
from certification.records.files import FILES, KEYS, SECOND, clear_unfinished
from certification.records.gaps import Outcome, all_gaps, number_mark
from certification.records.health import Health, moment_text
from certification.records.verification import verify_store

SECOND_COPY = "Second copy"
NIGHTLY_IS_LATE = timedelta(hours=36)
COPY_IS_LATE = timedelta(minutes=2)
LOW_DISK_BYTES = 10**9
_SET_A_PLACE = (
    "Set TAILSHAFT_SECOND_PLACE to a folder on another disk, or to a bucket, and restart Tailshaft."
)


def verify_nightly() -> None:
    for store in (FILES, KEYS):
        clear_unfinished(store)
    report = verify_store()
    if not report.is_intact:
        more = f" And {report.problem_count - 1:,} more." if report.problem_count > 1 else ""
        raise InputError(report.problems[0] + more)


def keeping_health() -> list[Health]:
    """From the database alone, so that it opens while a bucket is down."""
    runs = TaskRun.objects.in_bulk()
    lines = [
        restore_health(),
        _file_store(runs.get("rollback")),
        _second_copy(runs.get("second-copy")),
        _backup(runs.get(LAST_BACKUP), runs.get("backup")),
        _verification(runs.get(VERIFY_TASK)),
        _disk(),
        _clock(),
    ]
    return [line for line in lines if line]


def warnings_at_start() -> list[str]:
    """None of these stops the server: records must be served all the same."""
    lines = [restore_health(), _clock(), None if settings.SECOND_PLACE else _second_copy(None)]
    warnings = [f"{line.summary} {line.advice}" for line in lines if line and line.level != "good"]
    if settings.SECOND_PLACE:
        try:
            Place.for_writing()
        except (InputError, OSError) as error:
            warnings.append(f"No second copy is being kept. {error}")
    return warnings


def restore_health() -> Health | None:
    gaps = all_gaps()
    if waiting := [gap for gap in gaps if gap.is_open]:
        missing = sum(len(gap.missing) for gap in waiting)
        known = f" Ledger entries known to be missing: {missing:,}." if missing else ""
        return Health(
            "Restore",
            "bad",
            f"Changes after {moment_text(min(gap.since for gap in waiting))} may be missing, "
            f"and roadside pages say so.{known}",
            "Bring in the second copy, audit packs or checkpoints. Then confirm that nothing more "
            "is missing, or accept the loss.",
        )
    unsettled = [g for g in gaps if g.may_hide_numbers and Outcome.LOSS_ACCEPTED not in g.outcomes]
    if unsettled:
        return Health(
            "Restore",
            "warn",
            "Everything in the second copy is back. A certificate issued in the lost machine’s "
            f"last moments would not be in it, so new numbers end in {number_mark()}.",
            "Ask examiners and regulators to look for the last things that they did. If all are "
            "here, confirm that nothing more is missing, and numbers are plain again.",
        )
    return None


def _is_late(moment: datetime | None, limit: timedelta) -> bool:
    return moment is None or abs(timezone.now() - moment) > limit


def _file_store(watch: TaskRun | None) -> Health | None:
    """The watch for a rollback reads the store every few seconds."""
    if watch is None or not watch.failure:
        return None
    advice = "Put that right. Until then, documents may not open and nothing can be issued."
    return Health("File store", "bad", f"{watch.failure.rstrip('.')}.", advice)


def _second_copy(run: TaskRun | None) -> Health:
    title, place = SECOND_COPY, settings.SECOND_PLACE
    if not place:
        summary = "No second place is set: losing this machine would lose every new record."
        return Health(title, "bad", summary, _SET_A_PLACE)
    last = (
        f" It was last up to date on {moment_text(run.succeeded_at)}."
        if run and run.succeeded_at
        else ""
    )
    if run and run.failure:
        advice = "Put that right. What is waiting is then sent by itself."
        return Health(title, "bad", f"{run.failure.rstrip('.')}.{last}", advice)
    if run is None or _is_late(run.succeeded_at, COPY_IS_LATE):
        advice = "A first copy takes a while. If this stays, restart Tailshaft and read its log."
        return Health(title, "warn", f"Waiting to copy to {place}.{last}", advice)
    secrecy = "encrypted" if settings.BACKUP_PASSPHRASE else "not encrypted"
    summary = f"Kept in {place}, {secrecy}.{last}"
    if where := _shared_with_the_records(place):
        advice = f"It is {where} as the records, and would be lost with them. Move it."
        return Health(title, "warn", summary, advice)
    advice = (
        "It holds the signing key. To encrypt it, set TAILSHAFT_BACKUP_PASSPHRASE "
        "and name an empty place."
    )
    return Health(title, "good", summary, "" if settings.BACKUP_PASSPHRASE else advice)


def _shared_with_the_records(place: str) -> str:
    own, second = (settings.STORAGES[store]["OPTIONS"] for store in (FILES, SECOND))
    if "bucket_name" in second:
        is_same = all(own.get(name) == second[name] for name in ("bucket_name", "endpoint_url"))
        return "in the same bucket" if is_same else ""
    is_local = disk.free_bytes() is not None and Path(place).is_dir()
    is_same = is_local and Path(place).stat().st_dev == Path(settings.DATA_DIR).stat().st_dev
    return "on the same disk" if is_same else ""


def _backup(last: TaskRun | None, nightly: TaskRun | None) -> Health:
    title = "Backup"
    summary = f"Last made on {moment_text(last.tried_at)}." if last else "None has been made here."
    if not settings.SECOND_PLACE:
        advice = "A second place gets one nightly. Until then, run `tailshaft backup FILE`."
    elif nightly and nightly.failure:
        advice = "Put that right. It is tried again every quarter of an hour."
        return Health(title, "bad", f"{summary} The nightly one failed: {nightly.failure}", advice)
    else:
        advice = "The server makes one at 2 am, or when it next starts. Check the second copy."
    if _is_late(last.tried_at if last else None, NIGHTLY_IS_LATE):
        return Health(title, "warn", summary, advice)
    return Health(title, "good", summary)


def _verification(run: TaskRun | None) -> Health:
    title = "Verification"
    if run is None:
        return Health(
            title, "warn", "It has not finished yet.", "It begins when the server starts."
        )
    when = moment_text(run.tried_at)
    if run.failure:
        advice = "Run `tailshaft verify` for the whole list, and keep every backup."
        if settings.SECOND_PLACE:
            advice += " `tailshaft recover --mend` puts files back from the second copy."
        return Health(title, "bad", f"Failed on {when}. {run.failure}", advice)
    summary = f"Every record, file and ledger entry was intact on {when}."
    if _is_late(run.tried_at, NIGHTLY_IS_LATE):
        return Health(title, "warn", summary, "It should run nightly. Restart Tailshaft.")
    return Health(title, "good", summary)


def _disk() -> Health:
    free = disk.free_bytes()
    if free is None:
        return Health(
            "Disk", "good", "Nothing is kept on this machine.", "Watch the database’s own disk."
        )
    summary = f"{free / 10**9:,.1f} GB free under the data folder."
    if free < LOW_DISK_BYTES:
        level = "bad" if free < disk.FULL_BELOW_BYTES else "warn"
        return Health("Disk", level, summary, "Make room, but delete nothing in the data folder.")
    return Health("Disk", "good", summary)


def _clock() -> Health:
    advice = (
        "If the clock is wrong, correct it. If it is right, confirm the date on the Status page."
    )
    if doubt := clock.doubt():
        return Health("Clock", "bad", f"{doubt} Nothing can be issued or withdrawn.", advice)
    if doubt := clock.doubt(leap=clock.SMALL_LEAP):
        return Health("Clock", "warn", f"{doubt} Nothing can be disposed of.", advice)
    return Health(
        "Clock", "good", f"It reads {moment_text(timezone.now())}, which fits the ledger."
    )
