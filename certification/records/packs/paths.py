"""Where everything lies in a pack. The writer and the verifier both go by this."""

import re
import unicodedata
from typing import Any

from certification.documents.snapshot import SnapshotSource
from certification.records.contents import Role, sealed_files

PACK_FORMAT = 1

ABOUT = "pack.json"
INDEX = "index.html"
STYLESHEET = "index.css"
LEDGER = "ledger.jsonl"
CHECKPOINT = "checkpoint.json"
CERTIFICATE = "signing-certificate.pem"
SUMS = "SHA256SUMS"
SUMS_SIGNATURE = "SHA256SUMS.sig"


def safe_name(text: str) -> str:
    """Users' text as a file name that every system takes, and that needs no escape in SUMS.

    >>> safe_name("../Côté gauche (2).JPG")
    'Cote-gauche-2-.JPG'
    """
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return re.sub(r"[^A-Za-z0-9._]+", "-", plain)[-60:].strip(".-") or "file"


def folder_of(number: int, details: dict[str, Any]) -> str:
    return f"records/{number}-{safe_name(details['certificate_number'])}"


def paths_of(
    number: int, details: dict[str, Any], snapshot: SnapshotSource | None
) -> dict[str, str]:
    """Each file of a record, as its path in the pack → the hash that it was sealed with."""
    folder = folder_of(number, details)
    paths = {}
    position = 0
    for file in sealed_files(details, snapshot):
        if file.role == Role.EVIDENCE:
            position += 1
            name = f"evidence/{position:02d}-{safe_name(file.name)}"
        elif file.role == Role.PREVIEW:
            name = f"evidence/previews/{position:02d}.jpg"
        else:
            name = file.title
        paths[f"{folder}/{name}"] = file.sha256
    return paths
