"""The kinds of ledger entry, and the shape of an entry's body. Needs no database."""

import json
from datetime import datetime
from enum import StrEnum
from typing import Any

LEDGER_FORMAT = 1
GENESIS_HASH = "0" * 64


class Kind(StrEnum):
    """At most 12 letters. One about a record needs its wording in `records.standing`.

    An entry about a record goes into that record's packs, and one about no record into every
    pack. The second copy and restoring carry any kind.
    """

    KEY = "key"
    ISSUED = "issued"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    LODGED = "lodged"
    COMMISSIONED = "commissioned"
    HELD = "held"
    RELEASED = "released"
    DISPOSED = "disposed"
    SUSPENDED = "suspended"
    REINSTATED = "reinstated"
    HANDED_OVER = "handed_over"
    STAMPED = "stamped"

    RESTORED = "restored"
    RECOVERED = "recovered"
    CLOCK = "clock"


# Details that give an earlier entry's sequence, which changes if that is lost and brought back.
ENTRY_REFERENCES = ("hold", "suspension")


def read_body(body: str) -> dict[str, Any]:
    """An entry's body; ValueError if it has not the shape of one."""
    try:
        entry = json.loads(body)
    except RecursionError:
        raise ValueError("nested too deeply") from None
    if not isinstance(entry, dict) or entry.get("format") != LEDGER_FORMAT:
        raise ValueError("unknown format")
    shape = {"sequence": int, "kind": str, "at": str, "actor": str, "details": dict}
    if any(not isinstance(entry.get(key), kind) for key, kind in shape.items()):
        raise ValueError("incomplete")
    if not isinstance(entry.get("record", ""), int | None):
        raise ValueError("names no record")
    Kind(entry["kind"])
    datetime.fromisoformat(entry["at"])
    return entry
