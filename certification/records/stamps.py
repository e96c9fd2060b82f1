"""Having the ledger and its checkpoints stamped by the installation's time-stamping authority."""

import base64
import logging
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

from django.conf import settings
from django.db import transaction

from certification.models import LedgerEntry
from certification.records import ledger
from certification.records.chain import Checkpoint, Kind, read_stamp, stamped_hash

if TYPE_CHECKING:
    from certification.documents.timestamps import Stamp

logger = logging.getLogger(__name__)

TRIES = 3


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


def unstamped_since() -> datetime | None:
    """When the oldest entry that no stamp covers was written."""
    last = LedgerEntry.objects.filter(kind=Kind.STAMPED, record=None).last()
    oldest = LedgerEntry.objects.filter(sequence__gt=last.sequence if last else 0).first()
    return datetime.fromisoformat(oldest.read()["at"]) if oldest else None
