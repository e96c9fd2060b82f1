"""Typed text, as keyboards, phones and word processors deliver it."""

import re
import unicodedata

from calculations.errors import InputError

MAX_TYPED_CHARACTERS = 80
_QUOTED_CHARACTERS = 40

_LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("”“″", '"'),
        **dict.fromkeys("’‘′´`", "'"),
        **dict.fromkeys("º˚", "°"),
        **dict.fromkeys("⁄∕", "/"),
        **dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"),
    }
)
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_RAISED_DIGIT = re.compile(r"(?<=[\d\s.,])[⁰¹²³⁴-⁹₀-₉]")


def quoted(text: str) -> str:
    r"""Somebody's text, made short and printable enough to stand in a message.

    >>> print(quoted("12\x00"))
    ‘12\x00’
    """
    shown = text if len(text) <= _QUOTED_CHARACTERS else text[:_QUOTED_CHARACTERS] + "…"
    return "‘" + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in shown) + "’"


def tidy(text: str) -> str:
    """Lower case, with single spaces and one spelling of each sign.

    >>> tidy(" −3½” ")
    '-3 1/2"'
    """
    text = text.strip()
    if len(text) > MAX_TYPED_CHARACTERS:
        raise InputError(f"{quoted(text)} is too long to be a value.")
    if not text.isascii():
        # Normalising alone would turn 3½ into 31/2, and 10² into 102.
        text = _VULGAR_FRACTION.sub(r" \g<0>", text)
        text = _RAISED_DIGIT.sub(r"^\g<0>", text).translate(_LOOKALIKES)
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.lower().replace("''", '"').split())
