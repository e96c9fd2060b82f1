"""The ledger's format: entries, the hashes that chain them, and checkpoints. Needs no database."""

import base64
import hashlib
import json
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from calculations.errors import InputError
from certification.ledger_entries import GENESIS_HASH as GENESIS_HASH
from certification.ledger_entries import LEDGER_FORMAT as LEDGER_FORMAT
from certification.ledger_entries import Kind as Kind
from certification.ledger_entries import read_body as read_body
from certification.records.hashing import SHA256, json_object, sha256_of
from certification.records.signatures import PublicKey

if TYPE_CHECKING:
    from certification.documents.timestamps import Stamp


def link_hash(previous_hash: str, digest: str) -> str:
    """Chains the digest of a body, not the body, so that a proof can leave an entry unread."""
    return sha256_of(f"{previous_hash}{digest}".encode(errors="replace"))


def checkpoint_statement(sequence: int, entry_hash: str) -> bytes:
    return f"tailshaft ledger checkpoint {LEDGER_FORMAT}\n{sequence}\n{entry_hash}\n".encode()


def stamped_hash(sequence: int, entry_hash: str) -> bytes:
    """What a time-stamping authority is shown of a checkpoint."""
    return hashlib.sha256(checkpoint_statement(sequence, entry_hash)).digest()


def read_stamp(token: str, sequence: int, entry_hash: str) -> "Stamp":
    """ValueError unless this Base64 is a sound RFC 3161 stamp of that checkpoint."""
    from certification.documents.timestamps import read_token  # Slow to load, and seldom needed.

    return read_token(base64.b64decode(token), stamped_hash(sequence, entry_hash))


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
    timestamp: str = ""  # an RFC 3161 token, in Base64

    def to_bytes(self) -> bytes:
        fields = {
            "format": LEDGER_FORMAT,
            "sequence": self.sequence,
            "hash": self.entry_hash,
            "certificate": self.key.pem,
            "signature": self.signature,
        }
        if self.timestamp:
            fields["timestamp"] = self.timestamp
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
            if token := str(fields.get("timestamp", "")):
                read_stamp(token, sequence, entry_hash)
            checkpoint = cls(sequence, entry_hash, key, str(fields["signature"]), token)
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
