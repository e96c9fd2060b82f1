"""Telling an answer from what people type to get past a field."""

import unicodedata

_PLACEHOLDERS = {
    *("", "NA", "NIL", "NO", "NONE", "NOTAPPLICABLE", "UNKNOWN"),
    *("TBA", "TBC", "TBD", "PENDING", "TOCOME", "TOFOLLOW"),
}


def normalise(text: str) -> str:
    """Letters and digits only: case, spaces and punctuation make no difference."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).upper()))


def is_stated(text: str) -> bool:
    return normalise(text) not in _PLACEHOLDERS


def has_a_digit(text: str) -> bool:
    return any(map(str.isdigit, normalise(text)))
