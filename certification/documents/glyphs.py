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
# soft hyphens, zero-width marks and variation selectors. A joiner stays in scripts that use it.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\xad\u034f\u061c\u180b-\u180f\u200b\u200e\u200f\u202a-\u202e"
    "\u2060-\u206f\ufe00-\ufe0f\ufeff\ufff9-\ufffc\U000e0000-\U000e01ef]"
    "|(?<![\u0600-\u1dff])\u200d"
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
    lacking = [each for each in beyond if ord(each) not in _bundled() or _may_be_emoji(each)]
    spans = _installed() if lacking and installed_fonts else []
    return [c for c in lacking if _may_be_emoji(c) or not any(ord(c) in span for span in spans)]


def _may_be_emoji(character: str) -> bool:
    """Pango draws these from a colour font if the server has one, and the PDF then fails PDF/A."""
    code = ord(character)
    if code < 0x2E80 and unicodedata.category(character) in ("So", "Sm", "Me"):
        is_wide = unicodedata.east_asian_width(character) == "W"
        return is_wide or character in "☝✌✍" or code not in _bundled()
    return 0x1F000 <= code < 0x20000


def printable(text: str, *, installed_fonts: bool = True) -> str:
    """A character that no font has prints as its code, which says more than an empty box.

    >>> printable("Nguyễn    日", installed_fonts=False)
    'Nguyễn [U+65E5]'
    >>> printable("✓ 😀 ☕")
    '✓ [U+1F600] [U+2615]'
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


def warning_about(text: str) -> str:
    """What to tell someone before they sign this text; blank if it will print as written."""
    if not (lacking := unprintable(text)):
        return ""
    shown = " ".join(lacking[:8]).encode(errors="replace").decode()
    warning = (
        f"No font on this server has {shown}, so each would print as a code, such as "
        f"[U+{ord(lacking[0]):04X}]."
    )
    if packages := packages_for(lacking):
        return (
            f"{warning} Before signing, ask the administrator to install {' and '.join(packages)}."
        )
    return f"{warning} Take them out before signing."
