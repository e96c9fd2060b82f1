"""Going on from an older database: the ledger says so, and no number can be given again."""

import io
import json
import secrets
from datetime import datetime
from typing import Any

from django.apps import apps
from django.core.files.storage import storages
from django.db import transaction
from django.db.models import Max, Model
from django.utils import timezone

from certification.models import AccessToken, LedgerEntry, Modification, Record
from certification.records import clock, keys, ledger
from certification.records.backups.tables import APPS_LEFT_OUT, number_beyond
from certification.records.chain import Kind
from certification.records.files import KEYS, DamagedFileError, write_whole
from certification.records.gaps import Outcome, all_gaps
from certification.records.hashing import json_object
from certification.records.signatures import make_key

WITNESS = ".ledger-end"  # in the key store; its dot keeps it out of backups
LEAST_LEAP = 10_000  # jobs or ledger entries; and one more for each minute that may be lost
MOST_LEAP = 1_000_000
ROWS_PER_JOB = 100
_MARK_LETTERS = "23456789ABCDEFGHJKMNPQSTUVWXYZ"


@transaction.atomic
def note_restore(*, since: datetime, outcome: Outcome | None = None, **about: str) -> None:
    """`since` is the last moment that the restored database is known to hold everything of."""
    now = timezone.now()
    since = max(since, clock.last_believed() or since)
    minutes = max(int((now - since).total_seconds() / 60), 0)
    leap = 0 if outcome == Outcome.COMPLETE else min(LEAST_LEAP + minutes, MOST_LEAP)
    others = [model for model in _counted_models() if model is not Modification]
    floors = [gap.restore["details"] for gap in all_gaps()]
    last_job = max([_last_id(Modification), *(each["last_job"] for each in floors)])
    last_row = max([*map(_last_id, others), *(each["last_row"] for each in floors)])
    details: dict[str, Any] = {
        **about,
        "complete_until": since.isoformat(timespec="seconds"),
        "outcome": outcome,
        "mark": "R" + "".join(secrets.choice(_MARK_LETTERS) for _ in range(3)),
        "leap": leap,
        "last_job": last_job + leap if leap else 0,
        "last_row": last_row + leap * ROWS_PER_JOB if leap else 0,
    }
    if not since - clock.SKEW <= now <= since + clock.GREAT_LEAP:
        details["last_believed"] = details["complete_until"]
    try:
        keys.ensure_signing_key()
    except (FileNotFoundError, DamagedFileError):
        keys.adopt_key(key=make_key())  # The backup was made after the key was lost.
    ledger.append(kind=Kind.RESTORED, record_id=None, actor=None, details=details)
    leave_room_for_lost_rows()
    if outcome != Outcome.COMPLETE:  # Any of them may have been revoked in the lost time.
        AccessToken.objects.filter(revoked_at=None).update(revoked_at=now)


def _counted_models() -> list[type[Model]]:
    return [
        model
        for model in apps.get_models()
        if model._meta.auto_field and model._meta.app_label not in APPS_LEFT_OUT
        if model is not Record and not model._meta.proxy
    ]


def _last_id(model: type[Model]) -> int:
    return int(model._base_manager.aggregate(last=Max("pk"))["last"] or 0)


def leave_room_for_lost_rows() -> None:
    """New rows are numbered beyond any that were lost. A migration on SQLite can undo this."""
    floors = [gap.restore["details"] for gap in all_gaps()]
    for model in _counted_models() if floors else ():
        which = "last_job" if model is Modification else "last_row"
        number_beyond(model, max(_last_id(model), *(each[which] for each in floors)))


def watch_for_rollback() -> None:
    """Notices a database put back by other means than `restore`, by the end kept with the keys."""
    try:
        with storages[KEYS].open(WITNESS, "rb") as file:
            seen = json_object(file.read())
    except (FileNotFoundError, ValueError):
        seen = {}
    if (
        seen
        and not LedgerEntry.objects.filter(pk=seen["sequence"], entry_hash=seen["hash"]).exists()
    ):
        _note_rollback(seen)
    last = LedgerEntry.objects.last()
    if last and last.entry_hash != seen.get("hash"):
        restores = [gap.restore["salt"] for gap in all_gaps()]
        end = {"sequence": last.sequence, "hash": last.entry_hash, "restores": restores}
        write_whole(KEYS, WITNESS, io.BytesIO(json.dumps(end).encode()))


@transaction.atomic
def _note_rollback(seen: dict[str, Any]) -> None:
    ledger.lock_head()
    gaps = all_gaps()
    if not gaps or gaps[-1].restore["salt"] in seen["restores"]:  # No `restore` explains it.
        note_restore(since=clock.last_believed() or timezone.now())
    gap = all_gaps()[-1]
    if not any(body["details"].get("hash") == seen["hash"] for body in gap.recoveries):
        found = {"outcome": Outcome.FOUND, "sequence": seen["sequence"], "hash": seen["hash"]}
        if not clock.doubt():
            details = {**found, "restore": gap.sequence}
            ledger.append(kind=Kind.RECOVERED, record_id=None, actor=None, details=details)
