"""What a tube is made of, read from the trade's names for it."""

import re
import unicodedata
from enum import StrEnum
from functools import lru_cache


class Material(StrEnum):
    STEEL = "steel"
    STAINLESS = "stainless steel"
    ALUMINIUM = "aluminium"
    COMPOSITE = "composite"


def _any_of(*patterns: str) -> re.Pattern[str]:
    """Whole words, which a digit may touch: "al6061" holds both "al" and "6061"."""
    return re.compile(rf"(?<![a-z])(?:{'|'.join(patterns)})(?![a-z])")


def _grades(*numbers: str) -> re.Pattern[str]:
    """Whole numbers that are not a length or a strength."""
    return re.compile(rf"(?<![0-9.])(?:{'|'.join(numbers)})(?![0-9]|\.[0-9]| ?(?:mm|mpa|n ?m))")


_NAMES = {
    Material.STEEL: _any_of("steels?", "hsla", "chrom?e? ?moll?y(?:bdenum)?", "cro? ?mo(?:ly)?"),
    Material.STAINLESS: _any_of("stainless", "inox", "ss", "s s", "duplex"),
    Material.ALUMINIUM: _any_of("alumini?um", "alu", "alum", "ali", "al", "dural(?:umin)?"),
    Material.COMPOSITE: _any_of(
        "composites?", "(?:carbon|glass) ?fib(?:re|er)s?", "fib(?:re|er) ?glass", "[cg]frp", "frp",
        "grp", "kevlar", "aramid",
    ),
}  # fmt: skip
_GRADES = {
    Material.STEEL: _grades(
        "10(?:08|10|15|18|20|22|26|30|35|40|45)", "41[34]0", "43[34]0", "8620",
        "(?<=a)5(?:13|19)", "(?<=[esc])(?:235|250|275|350|355|450)", "(?<=st)(?:37|52)",
    ),
    Material.STAINLESS: _grades("30[34]", "316", "321", "2205"),
    Material.ALUMINIUM: _grades("20(?:14|24)", "50(?:52|83)", "60(?:05|60|61|63|82)", "70[07]5"),
}  # fmt: skip
# Ways of making a tube that the trade uses alone to mean steel, though other metals share them.
_STEEL_UNLESS_SAID = _any_of(
    "seamless", "cold drawn", "drawn over mandrel", "dom", "cds", "cdw", "cew", "erw"
)
# Beside one of these, "seamless" or "composite" does not say what carries the load.
_OTHER = _any_of(
    "titanium", "ti", "magnesium", "brass", "bronze", "copper", "plastic", "pvc", "nylon",
    "metal matrix", "mmc", "not", "non", "unknown",
)  # fmt: skip


@lru_cache(maxsize=256)
def read_material(name: str) -> Material | None:
    """None for a name that could be more than one material, or none of them.

    >>> [str(read_material(name)) for name in ("4130 DOM", "316 stainless steel", "alloy 7075")]
    ['steel', 'stainless steel', 'aluminium']
    >>> [read_material(name) for name in ("alloy", "tube", "carbon", "steel or aluminium")]
    [None, None, None, None]
    """
    text = re.sub("[^a-z0-9.]+", " ", unicodedata.normalize("NFKC", name).lower())
    text = re.sub(r"(?<![0-9])\.", "", text)
    if _OTHER.search(text):
        return None
    found = {material for material, pattern in _NAMES.items() if pattern.search(text)}
    if Material.STAINLESS in found and not re.search(r"\b(?:or|mild|carbon)\b", text):
        found.discard(Material.STEEL)
    graded = {material for material, pattern in _GRADES.items() if pattern.search(text)}
    if graded == {Material.STAINLESS}:
        found.discard(Material.STEEL)
    found |= graded
    if not found and _STEEL_UNLESS_SAID.search(text) and "alloy" not in text:
        return Material.STEEL
    return found.pop() if len(found) == 1 else None
