"""Having the ledger and its checkpoints stamped by the installation's time-stamping authority."""

import base64
import logging
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from certification.models import LedgerEntry, TaskRun
from certification.records import ledger
from certification.records.chain import Checkpoint, Kind, read_stamp, stamped_hash
from certification.records.health import Health, moment_text
from certification.records.stamp_history import CLOCK_TOLERANCE

if TYPE_CHECKING:
    from certification.documents.timestamps import Stamp

logger = logging.getLogger(__name__)

TRIES = 3
TASK = "stamps"
OVERDUE = timedelta(minutes=15)


def stamp_ledger() -> None:
    """One stamp of the last entry dates all before it. OSError if the authority gives none."""
    for _ in range(TRIES):
        last = LedgerEntry.objects.last()
        if last is None or last.kind == Kind.STAMPED:
            return
        token = _token_for(last.sequence, last.entry_hash)  # Slow, so no lock is held.
        with transaction.atomic():
            if ledger.lock_head().entry_hash == last.entry_hash:
                details = {"sequence": last.sequence, "hash": last.entry_hash, "token": token}
                ledger.append(kind=Kind.STAMPED, record_id=None, actor=None, details=details)
                return


def with_stamp(checkpoint: Checkpoint) -> Checkpoint:
    """As it is, if no authority is set or it gives no stamp."""
    if not settings.TIMESTAMP_URL:
        return checkpoint
    try:
        return replace(checkpoint, timestamp=_token_for(checkpoint.sequence, checkpoint.entry_hash))
    except OSError as error:
        logger.warning("The checkpoint carries no time stamp. %s", error)
        return checkpoint


def _token_for(sequence: int, entry_hash: str) -> str:
    from certification.documents.timestamps import Authority  # Slow to load.

    token = Authority(settings.TIMESTAMP_URL).token_for(stamped_hash(sequence, entry_hash))
    return base64.b64encode(token).decode()


def first_stamp_after(sequence: int) -> "Stamp | None":
    """The earliest outside proof that this entry existed."""
    later = LedgerEntry.objects.filter(kind=Kind.STAMPED, record=None, sequence__gt=sequence)
    for entry in later[:TRIES]:
        with suppress(ValueError, KeyError, TypeError):  # `verify` names a damaged one.
            token = entry.read()["details"]["token"]
            return read_stamp(token, entry.sequence - 1, entry.previous_hash)
    return None


def stamp_status() -> Health:
    title = "Time stamps"
    if not settings.TIMESTAMP_URL:
        return Health(
            title,
            "warn",
            "No time-stamping authority is set, so dates rest on this server’s clock, and a PDF "
            "stops validating when its certificate expires.",
            "Set TAILSHAFT_TIMESTAMP_URL on the server and restart it.",
        )
    last = LedgerEntry.objects.filter(kind=Kind.STAMPED, record=None).last()
    oldest = LedgerEntry.objects.filter(sequence__gt=last.sequence if last else 0).first()
    try:
        waiting_since, stamped_at = (_written_at(entry) for entry in (oldest, last))
    except ValueError:
        return Health(title, "bad", "A ledger entry is damaged.", "Run `tailshaft verify`.")
    failure = TaskRun.objects.filter(name=TASK).values_list("failure", flat=True).first()
    if waiting_since and (failure or timezone.now() - waiting_since > OVERDUE):
        return Health(
            title,
            "bad" if timezone.now() - waiting_since > OVERDUE else "warn",
            f"Entries since {moment_text(waiting_since)} are not stamped. {failure or ''}".strip(),
            "Check TAILSHAFT_TIMESTAMP_URL. Issuing goes on, and the ledger is stamped later.",
        )
    stamp = first_stamp_after(last.sequence - 1) if last else None
    if stamp is None or stamped_at is None:
        return Health(title, "good", "The ledger awaits its first stamp.")
    summary = f"The ledger was last stamped on {moment_text(stamp.at)}, by {stamp.authority}."
    if abs(stamp.at - stamped_at) > CLOCK_TOLERANCE:
        wrong = f"This server’s clock then read {moment_text(stamped_at)}."
        return Health(title, "warn", f"{summary} {wrong}", "Check the server’s clock.")
    return Health(title, "good", summary)


def _written_at(entry: LedgerEntry | None) -> datetime | None:
    return datetime.fromisoformat(entry.read()["at"]) if entry else None
