"""Keeps a document's text to what its bundled font can print, as PDF/A requires."""

import re
from functools import cache
from pathlib import Path

from django.conf import settings

FONTS = ("vendor/dejavu/DejaVuSans.ttf", "vendor/dejavu/DejaVuSans-Bold.ttf")

# Control characters have no glyph, and direction overrides would reverse the text beside them.
_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
# They print as one, and WeasyPrint takes quadratic time over a long run of them.
_SPACES = re.compile("[ \t]{2,}")
_BEYOND_ASCII = re.compile("[^\x00-\x7f]")


@cache
def _code_points() -> frozenset[int]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    def of(font: str) -> frozenset[int]:
        with TTFont(Path(settings.STATICFILES_DIRS[0]) / font, lazy=True) as opened:
            return frozenset(opened.getBestCmap())

    return frozenset.intersection(*map(of, FONTS))


def printable(text: str) -> str:
    """A character that the font lacks prints as its code, which says more than an empty box.

    >>> printable("Nguyễn    日")
    'Nguyễn [U+65E5]'
    """

    def spelled(match: re.Match[str]) -> str:
        code_point = ord(match[0])
        return match[0] if code_point in _code_points() else f"[U+{code_point:04X}]"

    return _BEYOND_ASCII.sub(spelled, _SPACES.sub(" ", _INVISIBLE.sub("", text)))
