"""The server's periodic work. Every web process offers to do it, and a lock lets one at a time."""

import fcntl
import logging
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection, connections
from django.utils import timezone
from django.utils.module_loading import import_string

from calculations.errors import InputError
from certification.models import TaskRun

logger = logging.getLogger(__name__)

POLL_S = 5
RETRY_AFTER = timedelta(minutes=15)
OFTEN = timedelta(seconds=10)
NIGHTLY = timedelta(days=1)  # and at NIGHT_HOUR, if the server is running then
NIGHT_HOUR = 2


@dataclass(frozen=True)
class Task:
    """`function` takes no arguments. What it raises is logged, and shown on the status page."""

    name: str
    function: str  # its dotted path
    every: timedelta
    setting: str = ""  # the task runs only where this Django setting has a value

    @property
    def is_wanted(self) -> bool:
        return not self.setting or bool(getattr(settings, self.setting))


TASKS = [
    Task("reviews", "certification.procedure.reviewing.review_records", every=timedelta(minutes=1)),
    Task(
        "stamps",
        "certification.records.stamps.stamp_ledger",
        every=timedelta(minutes=1),
        setting="TIMESTAMP_URL",
    ),
    Task(
        "key-reminders",
        "certification.procedure.signing_mail.remind_of_key",
        every=timedelta(hours=6),
        setting="MAIL_CONFIGURED",
    ),
    Task(
        "handovers",
        "certification.procedure.handing_over.enter_mailed_copies",
        every=timedelta(seconds=15),
        setting="MAIL_CONFIGURED",
    ),
    Task(
        "status-mail",
        "certification.procedure.status_mail.mail_urgent_faults",
        every=timedelta(minutes=15),
        setting="MAIL_CONFIGURED",
    ),
    Task("clock", "certification.records.clock.watch", every=timedelta(hours=1)),
    Task("sqlite-log", "certification.records.disk.fold_sqlite_log", OFTEN, "FOLD_SQLITE_LOG"),
    Task("rollback", "certification.records.backups.resuming.watch_for_rollback", OFTEN),
    Task("second-copy", "certification.records.backups.feeding.feed", OFTEN, "SECOND_PLACE"),
    Task("backup", "certification.records.backups.feeding.back_up", NIGHTLY, "SECOND_PLACE"),
    Task("verify", "certification.records.status.verify_nightly", NIGHTLY),
]


def start_background_work() -> None:
    """A thread for each task, so that a slow one holds up no other."""
    running = {thread.name for thread in threading.enumerate()}
    for task in TASKS:
        name = f"tailshaft-{task.name}"
        if task.is_wanted and name not in running:
            threading.Thread(target=_work, args=[task], name=name, daemon=True).start()


def _work(task: Task) -> None:
    time.sleep(POLL_S)
    while True:
        try:
            run_if_due(task)
        except Exception:  # A database restart must not end the task for the life of the process.
            logger.exception("The task %s could not be started or noted.", task.name)
            time.sleep(min(task.every, RETRY_AFTER).total_seconds())
        finally:
            connections.close_all()
        time.sleep(min(max(task.every.total_seconds() / 10, POLL_S), 60))


def run_if_due(task: Task) -> None:
    if _is_due(task):
        with _sole_turn(task.name) as has_turn:
            if has_turn and _is_due(task):
                _run(task)


def _is_due(task: Task) -> bool:
    last = TaskRun.objects.filter(name=task.name).first()
    if last is None:
        return True
    night = timezone.localtime().replace(hour=NIGHT_HOUR, minute=0, second=0, microsecond=0)
    if task.every == NIGHTLY and last.tried_at < night <= timezone.now():
        return True
    wait = min(task.every, RETRY_AFTER) if last.failure else task.every
    # A last try that lies ahead was noted by a wrong clock, and must not put the task off.
    return not timedelta(0) <= timezone.now() - last.tried_at < wait


def _run(task: Task) -> None:
    now = timezone.now()
    outcome: dict[str, object] = {"failure": "", "succeeded_at": now}
    try:
        import_string(task.function)()
    except Exception as error:
        failure = str(error)[:1000] or type(error).__name__
        if not TaskRun.objects.filter(name=task.name, failure=failure).exists():
            is_foreseen = isinstance(error, InputError | OSError)
            logger.error("The task %s failed: %s", task.name, failure, exc_info=not is_foreseen)
        outcome = {"failure": failure}
    TaskRun.objects.update_or_create(name=task.name, defaults={"tried_at": now, **outcome})


@contextmanager
def _sole_turn(name: str) -> Iterator[bool]:
    """Either lock ends with its holder, so a killed server leaves none behind."""
    if connection.vendor == "postgresql":
        holder = connection.copy()
        try:
            with holder.cursor() as cursor:
                cursor.execute("SELECT pg_try_advisory_lock(%s)", [zlib.crc32(name.encode())])
                yield cursor.fetchone()[0]
        finally:
            holder.close()
        return
    with (Path(settings.DATA_DIR) / f".{name}.lock").open("w") as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            yield False
        else:
            yield True
