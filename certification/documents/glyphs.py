"""Keeps a document's text to what some font can print, as PDF/A requires.

The bundled fonts have Latin, Greek, Cyrillic, Arabic and Hebrew. Other scripts come from fonts
that are installed on the server.
"""

import re
import subprocess
import unicodedata
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from django.conf import settings

# Each pair is one family's regular and bold, in the stylesheet's order.
FONTS = (
    *("vendor/inter/Inter-Regular.otf", "vendor/inter/Inter-SemiBold.otf"),
    *("vendor/dejavu/DejaVuSans.ttf", "vendor/dejavu/DejaVuSans-Bold.ttf"),
)

_LINE_BREAKS = re.compile("[\x0b\x0c\x85\u2028\u2029]")
# Controls have no glyph, and direction overrides would reverse the text beside them. The rest are
# soft hyphens, zero-width marks and variation selectors. The joiners stay: Persian needs them.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u034f\u061c\u180b-\u180f\u200b\u200e\u200f\u202a-\u202e"
    "\u2060-\u206f\ufe00-\ufe0f\ufeff\ufff9-\ufffc\U000e0000-\U000e01ef]"
)
# They print as one, and WeasyPrint takes quadratic time over a long run of them.
_SPACES = re.compile("[ \t]{2,}")
_BEYOND_ASCII = re.compile("[^\x00-\x7f]")
_EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC", "BOPOMOFO", "FULLWIDTH")


@cache
def _bundled() -> frozenset[int]:
    from fontTools.ttLib import TTFont  # type: ignore[import-untyped]

    def of(font: str) -> frozenset[int]:
        with TTFont(Path(settings.STATICFILES_DIRS[0]) / font, lazy=True) as opened:
            return frozenset(opened.getBestCmap())

    regular, bold, other_regular, other_bold = map(of, FONTS)
    return regular & bold | other_regular & other_bold


def _installed() -> list[range]:
    """Asked afresh each time, so that a font counts as soon as it is installed."""
    # Colour fonts are pictures, which PDF/A would not accept as they are embedded.
    command = ["fc-list", "--format", "%{charset}\n", ":color=false:outline=true"]
    try:
        listed = subprocess.run(command, capture_output=True, text=True, timeout=30, check=True)
    except (OSError, subprocess.SubprocessError):
        return []
    spans = (span.split("-") for span in set(listed.stdout.split()))
    return [range(int(span[0], 16), int(span[-1], 16) + 1) for span in spans]


def _tidied(text: str) -> str:
    text = _SPACES.sub(" ", _INVISIBLE.sub("", _LINE_BREAKS.sub("\n", text)))
    # One letter at a time, because composing "<" with an accent after it would alter the markup.
    return re.sub(
        r"[^\W\d_][\u0300-\u036f]+", lambda match: unicodedata.normalize("NFC", match[0]), text
    )


def unprintable(text: str, *, installed_fonts: bool = True) -> list[str]:
    """The characters that no font has, in the order that they first appear."""
    beyond = dict.fromkeys(_BEYOND_ASCII.findall(_tidied(text)))
    lacking = [each for each in beyond if ord(each) not in _bundled()]
    if lacking and installed_fonts:
        spans = _installed()
        lacking = [each for each in lacking if not any(ord(each) in span for span in spans)]
    return lacking


def printable(text: str, *, installed_fonts: bool = True) -> str:
    """A character that no font has prints as its code, which says more than an empty box.

    >>> printable("Nguyễn    日", installed_fonts=False)
    'Nguyễn [U+65E5]'
    """
    lacking = unprintable(text, installed_fonts=installed_fonts)
    text = _tidied(text)
    return text.translate({ord(c): f"[U+{ord(c):04X}]" for c in lacking}) if lacking else text


def packages_for(characters: Iterable[str]) -> list[str]:
    """The Debian and Ubuntu packages with these letters. None has a picture such as an emoji.

    >>> packages_for("李ก🚚")
    ['fonts-noto-cjk', 'fonts-noto-core']
    """
    packages = set()
    for character in characters:
        if unicodedata.name(character, "").startswith(_EAST_ASIAN):
            packages.add("fonts-noto-cjk")
        elif unicodedata.category(character)[0] in "LMN":
            packages.add("fonts-noto-core")
    return sorted(packages)
