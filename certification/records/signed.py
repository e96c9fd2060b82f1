"""Which entries concern which record, by the signed chain and not by the rows' own columns.

Only a whole reading of the chain shows that nothing is hidden. So each process reads it once,
remembers the few entries that change a record's standing, and afterwards reads only what is new.
"""

import threading
import time
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from django.db import OperationalError, connection

from certification.models import LedgerEntry, LedgerHead
from certification.prepared import Prepared
from certification.records.awaiting import Awaiting
from certification.records.chain import (
    GENESIS_HASH,
    Kind,
    checkpoint_statement,
    key_in,
    link_hash,
    read_body,
)
from certification.records.hashing import sha256_of
from certification.records.signatures import PublicKey

BATCH_ROWS = 1000
READ_DAMAGE_AGAIN_S = 60  # It may have been mended.
# Nearly every record has these, and hiding one cannot make a record look better than it is.
COMMON_KINDS = (Kind.ISSUED, Kind.LODGED, Kind.HANDED_OVER)
_AWAITED = (Kind.LODGED, Kind.HANDED_OVER)
_ENDINGS = (Kind.SUPERSEDED, Kind.WITHDRAWN, Kind.DISPOSED)
_REMEMBERED_WHOLE = (Kind.KEY, Kind.RESTORED, Kind.RECOVERED, Kind.CLOCK)

Body = dict[str, Any]


class Signed(NamedTuple):
    sequence: int
    kind: str
    digest: str


@dataclass
class SignedIndex:
    sequence: int = 0
    entry_hash: str = GENESIS_HASH
    signature: str = ""
    key: PublicKey | None = None
    latest: Body | None = None
    by_record: dict[int, tuple[Signed, ...]] = field(default_factory=dict)
    installation: tuple[Body, ...] = ()  # keys, restores, and settings of the clock
    recovered: dict[str, int] = field(default_factory=dict)  # a lost entry's digest → its new place
    awaiting: dict[Kind, Awaiting] = field(
        default_factory=lambda: {kind: Awaiting() for kind in _AWAITED}
    )
    damaged_at: int = 0  # the last entry that is missing or cannot be trusted
    read_at_s: float = field(default_factory=time.monotonic)

    def of_kind(self, *kinds: Kind) -> list[Body]:
        return [body for body in self.installation if body["kind"] in kinds]

    def records_with(self, kind: Kind) -> set[int]:
        return {n for n, each in self.by_record.items() if any(e.kind == kind for e in each)}

    def _take(self, entry: dict[str, Any]) -> None:
        sequence, digest = entry["sequence"], sha256_of(str(entry["body"]).encode())
        try:
            body = read_body(entry["body"])
            expected = (self.sequence + 1, link_hash(self.entry_hash, digest))
            if body["sequence"] != sequence or (sequence, entry["entry_hash"]) != expected:
                raise ValueError
            if body["kind"] == Kind.KEY:
                self._check_signature()
                self.key = key_in(body)
        except (ValueError, TypeError):
            self.damaged_at = sequence
        else:
            self._remember(body, digest, (entry["kind"], entry["record"]))
        self.sequence, self.entry_hash = sequence, entry["entry_hash"]
        self.signature = entry["signature"]

    def _remember(self, body: Body, digest: str, filed_as: tuple[str, int | None]) -> None:
        kind, number = body["kind"], body["record"]
        self.latest = body
        if "recovered" in body:
            self.recovered[body["recovered"]["digest"]] = body["sequence"]
        for awaited, awaiting in self.awaiting.items():
            if kind == Kind.ISSUED and number is not None:
                awaiting.add(number)
            elif kind in (awaited, *_ENDINGS):
                awaiting.discard(number)
        if kind in _REMEMBERED_WHOLE:
            self.installation += (body,)
        elif number is not None and (kind not in COMMON_KINDS or filed_as != (kind, number)):
            signed = Signed(body["sequence"], kind, digest)
            self.by_record[number] = (*self.by_record.get(number, ()), signed)

    def _check_signature(self) -> None:
        """The hashes chain, so a key's last signature answers for every entry before it."""
        statement = checkpoint_statement(self.sequence, self.entry_hash)
        if self.sequence and not (self.key and self.key.signed_as_text(statement, self.signature)):
            self.damaged_at = self.sequence


_COLUMNS = ("sequence", "kind", "record", "entry_hash", "body", "signature")
_head = Prepared(lambda: LedgerHead.objects.order_by("pk").values_list("sequence")[:1])
_batch = Prepared(
    lambda n: LedgerEntry.objects.filter(pk__gte=n).values_list(*_COLUMNS)[:BATCH_ROWS]
)
_shared = SignedIndex()
_in_transaction = threading.local()  # What a transaction sees may yet be rolled back.


def signed_index() -> SignedIndex:
    """The ledger as it stands now. Threads share the result, so it must not be changed."""
    global _shared
    head = next((sequence for (sequence,) in _head.rows()), 0)
    own = getattr(_in_transaction, "index", _shared) if connection.in_atomic_block else _shared
    starts = [own, _shared] if own.sequence > _shared.sequence else [_shared]
    index = next(filter(None, map(_brought_up_to_date, [*starts, SignedIndex()])))
    if not connection.in_atomic_block:
        _shared = index
    elif not index.damaged_at:
        _in_transaction.index = index
    return replace(index, damaged_at=head) if head > index.sequence else index


def _brought_up_to_date(known: SignedIndex) -> SignedIndex | None:
    """None if the ledger no longer holds the entry at which `known` ends."""
    if known.damaged_at and time.monotonic() - known.read_at_s > READ_DAMAGE_AGAIN_S:
        return None
    batch = _entries_from(known.sequence)
    if known.sequence:
        if not batch or batch[0]["entry_hash"] != known.entry_hash:
            return None
        if len(batch) == 1:
            return known
    index = replace(known, by_record=dict(known.by_record), recovered=dict(known.recovered))
    index.awaiting = {kind: each.copy() for kind, each in known.awaiting.items()}
    while batch:
        for entry in batch:
            if entry["sequence"] > known.sequence:
                index._take(entry)
        batch = _entries_from(batch[-1]["sequence"] + 1) if len(batch) == BATCH_ROWS else []
    index._check_signature()
    return index


def _entries_from(sequence: int) -> list[Any]:
    try:
        return [dict(zip(_COLUMNS, row, strict=True)) for row in _batch.rows(sequence)]
    except OperationalError as error:
        if "Could not decode" not in str(error):  # SQLite, for text with a flipped bit
            raise
        return []  # Stopping short of the head counts as damage.
