"""Tube and tyre sizes, as they are written on the part."""

import math
import re
from dataclasses import dataclass

from calculations.errors import InputError
from calculations.units.quantities import LENGTH
from calculations.units.text import quoted, tidy
from calculations.units.values import format_value, parse_value

# No tail shaft is this small in millimetres, so bare numbers below it may be inches.
_SMALLEST_BARE_TUBE_MM = 12
_THINNEST_BARE_WALL_MM = 0.5

_TUBE_WORDS = re.compile(r"ø|⌀|\b(?:o\.?d\.?|dia\.?|wall|wt|tube)(?![a-z])")
_TUBE_SEPARATOR = re.compile(r"[x×*]|\bby\b")
_TRAILING_UNIT = re.compile(r"""[a-z"']+\.?$""")

# A loaded radial rolls about 3 % short of its free circumference.
_ROLLING_FACTOR = 0.97
# Section height over width where the size does not state it: tubeless sizes (half-inch rims)
# are lower than tube-type ones.
_TUBELESS_ASPECT, _TUBE_TYPE_ASPECT = 0.86, 0.97

_RIM = r" ?(?:z?r|-|/|x| ) ?(?P<rim>[12][0-9](?:[.,]5)?)(?: ?(?:c|lt))?(?: [0-9/]+[a-z])?"
_METRIC_TYRE = re.compile(rf"(?:lt ?)?(?P<width>[1-4][0-9]{{2}}) ?/ ?(?P<aspect>[3-9][0-9]){_RIM}")
_INCH_TYRE = re.compile(rf"(?P<width>(?:[6-9]|1[0-8])(?:[.,][0-9]{{1,2}})?){_RIM}")


@dataclass(frozen=True)
class Tube:
    outside_diameter_mm: float
    wall_mm: float

    def __str__(self) -> str:
        return f"{self.outside_diameter_mm:.5g} × {self.wall_mm:.4g} mm"


@dataclass(frozen=True)
class Tyre:
    circumference_mm: float
    size: str | None = None

    @property
    def estimated(self) -> bool:
        return self.size is not None

    def __str__(self) -> str:
        length = format_value(self.circumference_mm, LENGTH)
        return f"about {length}, estimated from the size {self.size}" if self.size else length


def parse_tube(text: str) -> Tube:
    """Outside diameter by wall. A unit given once serves both, where that makes sense.

    >>> print(parse_tube('3.5" x .083"'), parse_tube("89x1.65"), sep=" and ")
    88.9 × 2.108 mm and 89 × 1.65 mm
    """
    parts = [part.strip(" ,") for part in _TUBE_SEPARATOR.split(_TUBE_WORDS.sub("", tidy(text)))]
    shown = quoted(text.strip())
    if len(parts) != 2 or not all(parts):
        raise InputError(
            f"{shown} cannot be read as a tube. Give the outside diameter and the wall, "
            'like 89 x 1.65 or 3.5" x .083".'
        )
    diameter, wall = (parse_value(part, LENGTH) for part in parts)
    if min(diameter, wall) <= 0:
        raise InputError("A tube's diameter and wall must both be more than zero.")
    diameter_unit, wall_unit = (_TRAILING_UNIT.search(part) for part in parts)
    if not diameter_unit and diameter < _SMALLEST_BARE_TUBE_MM:
        inches = parse_value(parts[0], LENGTH, unit="in")
        if not wall_unit or LENGTH.find_unit(wall_unit[0]) is not LENGTH.find_unit("in"):
            raise InputError(
                f"{shown} could mean a {diameter:g} mm tube or a {diameter:g} inch one "
                f'({inches:g} mm). Add the units, like 3.5" x .083".'
            )
        diameter = inches
    if diameter_unit and not wall_unit and wall < _THINNEST_BARE_WALL_MM:
        wall = parse_value(parts[1], LENGTH, unit=diameter_unit[0])
    if wall > diameter / 2:
        raise InputError(
            f"{shown} has a wall of {wall:g} mm, thicker than the radius of a {diameter:g} mm "
            "tube. The diameter comes first."
        )
    return Tube(diameter, wall)


def parse_tyre(text: str) -> Tyre:
    """A rolling circumference: measured, or estimated to the nearest 10 mm from a tyre size.

    >>> print(parse_tyre("295/80R22.5"))
    about 3,180 mm, estimated from the size 295/80R22.5
    """
    body = tidy(text)
    match = _METRIC_TYRE.fullmatch(body) or _INCH_TYRE.fullmatch(body)
    if match is None:
        if re.search(r"[0-9] ?(?:r|/) ?[0-9]{2}", body) or not re.match("[0-9]", body):
            raise InputError(
                f"{quoted(text.strip())} cannot be read as a tyre. Give a size like 11R22.5 or "
                "295/80R22.5, or the rolling circumference, like 3200 mm."
            )
        return Tyre(parse_value(text, LENGTH))
    width, rim = (match[name].replace(",", ".") for name in ("width", "rim"))
    if match.re is _METRIC_TYRE:
        size = f"{width}/{match['aspect']}R{rim}"
        section_mm = int(width) * int(match["aspect"]) / 100
    else:
        size = f"{width}R{rim}"
        aspect = _TUBELESS_ASPECT if rim.endswith(".5") else _TUBE_TYPE_ASPECT
        section_mm = parse_value(width, LENGTH, unit="in") * aspect
    diameter_mm = parse_value(rim, LENGTH, unit="in") + 2 * section_mm
    return Tyre(round(math.pi * diameter_mm * _ROLLING_FACTOR, -1), size)
