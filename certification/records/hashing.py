"""The one way to turn a value into bytes, and bytes into a hash."""

import hashlib
import json
import re
from typing import IO, Any

CHUNK_BYTES = 256 * 1024
SHA256 = re.compile(r"[0-9a-f]{64}")


def canonical_json(value: object) -> bytes:
    r"""Sorted keys, no spaces and ASCII only, so that equal values give equal bytes.

    >>> canonical_json({"b": [1.5, None], "a": "°"})
    b'{"a":"\\u00b0","b":[1.5,null]}'
    """
    return json.dumps(value, sort_keys=True, separators=(",", ":"), allow_nan=False).encode()


def json_object(content: bytes | str) -> dict[str, Any]:
    """The object in some JSON of unknown origin; ValueError for anything else."""
    try:
        value = json.loads(content)
    except RecursionError:
        raise ValueError("nested too deeply") from None
    if not isinstance(value, dict):
        raise ValueError("not a JSON object")
    return value


def sha256_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def stream_sha256(file: IO[bytes]) -> str:
    digest = hashlib.sha256()
    while chunk := file.read(CHUNK_BYTES):
        digest.update(chunk)
    return digest.hexdigest()
