"""The ledger's format: entries, the hashes that chain them, and checkpoints. Needs no database."""

import json
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from typing import Any

from calculations.errors import InputError
from certification.records.hashing import SHA256, json_object, sha256_of
from certification.records.signatures import PublicKey

LEDGER_FORMAT = 1
GENESIS_HASH = "0" * 64


class Kind(StrEnum):
    KEY = "key"
    ISSUED = "issued"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"
    LODGED = "lodged"
    COMMISSIONED = "commissioned"
    HELD = "held"
    RELEASED = "released"
    DISPOSED = "disposed"


def link_hash(previous_hash: str, digest: str) -> str:
    """Chains the digest of a body, not the body, so that a proof can leave an entry unread."""
    return sha256_of(f"{previous_hash}{digest}".encode(errors="replace"))


def checkpoint_statement(sequence: int, entry_hash: str) -> bytes:
    return f"tailshaft ledger checkpoint {LEDGER_FORMAT}\n{sequence}\n{entry_hash}\n".encode()


def read_body(body: str) -> dict[str, Any]:
    """An entry's body; ValueError if it has not the shape of one."""
    entry = json_object(body)
    if entry.get("format") != LEDGER_FORMAT:
        raise ValueError("unknown format")
    shape = {"sequence": int, "kind": str, "at": str, "actor": str, "details": dict}
    if any(not isinstance(entry.get(key), kind) for key, kind in shape.items()):
        raise ValueError("incomplete")
    if not isinstance(entry.get("record", ""), int | None):
        raise ValueError("names no record")
    Kind(entry["kind"])
    datetime.fromisoformat(entry["at"])
    return entry


def key_in(entry: dict[str, Any]) -> PublicKey:
    """The key that a key entry brings in; ValueError if it holds none."""
    return PublicKey.from_pem(str(entry["details"].get("certificate")))


@dataclass(frozen=True)
class Checkpoint:
    """A signed statement of the ledger's length and last hash, to be kept somewhere else."""

    sequence: int
    entry_hash: str
    key: PublicKey
    signature: str

    def to_bytes(self) -> bytes:
        fields = {
            "format": LEDGER_FORMAT,
            "sequence": self.sequence,
            "hash": self.entry_hash,
            "certificate": self.key.pem,
            "signature": self.signature,
        }
        return json.dumps(fields, indent=2).encode() + b"\n"

    @classmethod
    def from_bytes(cls, content: bytes) -> "Checkpoint":
        try:
            fields = json_object(content)
            sequence, entry_hash = fields["sequence"], fields["hash"]
            if type(fields["format"]) is not int:
                raise ValueError
            if fields["format"] != LEDGER_FORMAT:
                raise InputError("The checkpoint is from a later version of Tailshaft.")
            if type(sequence) is not int or sequence < 1 or not SHA256.fullmatch(entry_hash):
                raise ValueError
            key = PublicKey.from_pem(str(fields["certificate"]))
            checkpoint = cls(sequence, entry_hash, key, str(fields["signature"]))
        except InputError:
            raise
        except (ValueError, KeyError, TypeError):
            raise InputError(
                "This is not a Tailshaft checkpoint, or it has been edited. "
                "Give the file as it was saved."
            ) from None
        if not key.signed_as_text(checkpoint_statement(sequence, entry_hash), checkpoint.signature):
            raise InputError("The checkpoint has been altered: its signature does not match.")
        return checkpoint
