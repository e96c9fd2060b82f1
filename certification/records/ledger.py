"""Appending to the ledger, and reading its key and latest checkpoint."""

import secrets
from datetime import date
from functools import lru_cache
from typing import Any

from django.core.files.storage import storages
from django.db import connection, transaction
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry, LedgerHead, TaskRun, User
from certification.prepared import Prepared
from certification.records import clock
from certification.records.chain import (
    LEDGER_FORMAT,
    Checkpoint,
    Kind,
    checkpoint_statement,
    key_in,
    link_hash,
)
from certification.records.files import KEYS, DamagedFileError
from certification.records.hashing import canonical_json, sha256_of
from certification.records.health import day_text
from certification.records.signatures import SigningKey

HEAD_ID = 1


class LostKeyError(InputError, OSError):
    """Nothing can be entered in the ledger until the key is back, or replaced."""


def lock_head() -> LedgerHead:
    """Makes every other writer wait until this transaction ends.

    Locking the newest entry would not do: a waiting writer would wake holding a stale one.
    """
    if not connection.in_atomic_block:
        raise RuntimeError("The ledger is written only inside a transaction.")
    locked = LedgerHead.objects.select_for_update().filter(pk=HEAD_ID)
    if head := locked.first():
        return head
    LedgerHead.objects.bulk_create([LedgerHead(pk=HEAD_ID)], ignore_conflicts=True)
    return locked.get()


def append(
    *,
    kind: Kind,
    record_id: int | None,
    actor: User | None,
    details: dict[str, Any],
    key: SigningKey | None = None,
) -> LedgerEntry:
    """ClockError if the date is in doubt."""
    said = {"kind": kind, "record": record_id, "actor": actor.name if actor else ""}
    return append_body({**said, "details": details}, key=key)


def append_body(said: dict[str, Any], *, key: SigningKey | None = None) -> LedgerEntry:
    """`said` has at least the entry's kind, record, actor and details."""
    head = lock_head()
    if said["kind"] not in (Kind.CLOCK, Kind.RESTORED):
        clock.require_sound()
    sequence = head.sequence + 1
    body = canonical_json(
        {
            **said,
            "format": LEDGER_FORMAT,
            "sequence": sequence,
            "at": timezone.now().isoformat(timespec="seconds"),
            # Other people's audit packs carry this entry's digest, which must not be guessable.
            "salt": secrets.token_hex(16),
        }
    )
    digest = sha256_of(body)
    entry_hash = link_hash(head.entry_hash, digest)
    entry = LedgerEntry.objects.create(
        sequence=sequence,
        kind=said["kind"],
        record_id=said["record"],
        previous_hash=head.entry_hash,
        digest=digest,
        entry_hash=entry_hash,
        body=body.decode(),
        signature=(key or current_key()).sign_as_text(checkpoint_statement(sequence, entry_hash)),
    )
    LedgerHead.objects.filter(pk=HEAD_ID).update(sequence=sequence, entry_hash=entry_hash)
    return entry


@transaction.atomic
def confirm_clock(*, today: date, actor: User | None) -> None:
    """An administrator's word that the clock is now right, whatever the ledger's last date."""
    if today != timezone.localdate():
        raise InputError(
            f"The server’s clock says that it is {day_text(timezone.now())}. Correct the clock.",
            path=("today",),
        )
    append(kind=Kind.CLOCK, record_id=None, actor=actor, details={"today": today.isoformat()})
    TaskRun.objects.filter(name=clock.WATCH).delete()


# Naming the record, which a key entry never has, steers the database to the small index.
_key_entries = Prepared(lambda: LedgerEntry.objects.filter(kind=Kind.KEY, record=None).order_by())


def key_entry(*, at_sequence: int | None = None) -> LedgerEntry | None:
    """The entry that brought in the key in use now, or at an earlier place in the ledger."""
    entries = _key_entries.objects()
    known = [e for e in entries if at_sequence is None or e.sequence <= at_sequence]
    return max(known, key=lambda entry: entry.sequence, default=None)


def current_fingerprint() -> str:
    """Blank if there is no key, or its entry is damaged."""
    entry = key_entry()
    try:
        return str(entry.read()["details"]["fingerprint"]) if entry else ""
    except (ValueError, KeyError):
        return ""


def key_file_name(fingerprint: str) -> str:
    return f"signing-{fingerprint}.pem"


def current_key() -> SigningKey:
    entry = key_entry()
    if entry is None:
        raise FileNotFoundError("The installation has no signing key yet.")
    return private_key_of(entry)


def private_key_of(entry: LedgerEntry) -> SigningKey:
    details = entry.read()["details"]
    try:
        return _load_key(details["fingerprint"], details["file_sha256"])
    except (FileNotFoundError, DamagedFileError) as error:
        raise LostKeyError(
            "The signing key is missing or damaged, so nothing can be signed or added to a "
            "record. Tell the administrator."
        ) from error


@lru_cache(maxsize=4)
def _load_key(fingerprint: str, file_sha256: str) -> SigningKey:
    with storages[KEYS].open(key_file_name(fingerprint), "rb") as file:
        pem = file.read()
    if sha256_of(pem) != file_sha256:
        raise DamagedFileError(f"keys/{key_file_name(fingerprint)} has been altered.")
    return SigningKey.from_own_pem(pem)


def latest_checkpoint() -> Checkpoint | None:
    last = LedgerEntry.objects.last()
    if last is None or (keyed := key_entry(at_sequence=last.sequence)) is None:
        return None
    return Checkpoint(last.sequence, last.entry_hash, key_in(keyed.read()), last.signature)
