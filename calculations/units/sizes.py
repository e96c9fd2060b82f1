"""Tube and tyre sizes, as they are written on the part."""

import math
import re
from dataclasses import astuple, dataclass

from calculations.errors import InputError
from calculations.units.quantities import LENGTH, NUMBER
from calculations.units.text import quoted, tidy
from calculations.units.values import format_value, parse_value

# No tail shaft is this small in millimetres, so bare numbers below it may be inches.
_SMALLEST_BARE_TUBE_MM = 12
_THINNEST_BARE_WALL_MM = 0.5

_OUTSIDE, _INSIDE = r"o[./]?d\.?|outside|outer", r"i[./]?d\.?|inside|inner|bore"
_TUBE_WORDS = re.compile(
    rf"[ø⌀∅φ]|(?<![a-z])(?:{_OUTSIDE}|{_INSIDE}|dia(?:meter|\.)?|wall|wt|thick|tube|solid|bar|shaft)"
    r"(?![a-z])[:=]?"
)
_BORE = re.compile(rf"(?<![a-z])(?:{_INSIDE})(?![a-z])")
_NAMED_SIZE = re.compile(rf"(?<![a-z])(?:{_OUTSIDE}|{_INSIDE}|wall)(?![a-z])")
_TUBE_SEPARATOR = re.compile(r"[x×*]|\bby\b")
_TRAILING_UNIT = re.compile(r"""[a-z"']+\.?(?= ?\(.*\)$|$)""")
_TUBE_TWICE = re.compile(r"([^()]*[x×][^()]*)\(([^()]*[x×][^()]*)\)")
_TWO_DIAMETERS = re.compile(
    r"""step|swag|taper|^[^x×]*?(?:[0-9]{2}|\.[0-9]|") ?(?:mm)? ?(?:/|-|to|and|&) ?"""
    r"""(?:[0-9]{2}(?![0-9]*")|[0-9]\.|[0-9]")[^x×/]*[x×]"""
)
_SAME_TUBE_SHARE = 0.03

# No truck or bus tyre is this high, and none rolls so short a way.
LEAST_CIRCUMFERENCE_MM = 1500
_MILE_MM = 1_609_344
_REVOLUTIONS = re.compile(
    r"(.*?) ?(?:rev(?:olution)?s?|r|turns)\.? ?(?:/|per) ?(miles?|mi|km|kilomet(?:re|er))"
)
_DIAMETER = re.compile(r"[ø⌀∅]|(?<![a-z])(?:(?:overall )?dia(?:meter|\.)?|od)(?![a-z])")

# A loaded radial rolls about 3 % short of its free circumference.
_ROLLING_FACTOR = 0.97
# Section height over width where the size does not state it: tubeless sizes (half-inch rims)
# are lower than tube-type ones.
_TUBELESS_ASPECT, _TUBE_TYPE_ASPECT = 0.86, 0.97

# Ply rating, load and speed index, load range and the like say nothing of the size.
_MARKS = r"(?:[ ,(-]+(?:[0-9]{1,2}[ -]?(?:pr|ply)|[0-9/]+ ?[a-z]|(?:lr ?)?[b-n]|tl|tt|m\+s)\)?)*"
_RIM = rf" ?(?:z?r|[-/x× ]) ?(?P<rim>[12][0-9](?:[.,]5)?)(?: ?(?:c|lt))?{_MARKS}"
_METRIC_TYRE = re.compile(
    rf"(?:lt ?|p)?(?P<width>[1-4][0-9]{{2}}) ?[/x× -] ?(?P<aspect>[3-9][0-9]){_RIM}"
)
# 10.00 is also written 1000.
_INCH_TYRE = re.compile(
    rf"(?P<width>[6-9]|1[0-8])(?:[.,](?P<part>[0-9]{{1,2}})|(?P<run_on>00|25|50))?{_RIM}"
)


@dataclass(frozen=True)
class Tube:
    outside_diameter_mm: float
    wall_mm: float

    def __str__(self) -> str:
        if self.wall_mm == self.outside_diameter_mm / 2:
            return f"{self.outside_diameter_mm:.5g} mm solid"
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
    body, shown = tidy(text), quoted(text.strip())
    if twice := _TUBE_TWICE.fullmatch(body):
        return _agreed(parse_tube(twice[1]), parse_tube(twice[2]), shown)
    if _TWO_DIAMETERS.search(body) and not _BORE.search(body):
        raise InputError(
            f"{shown} has two diameters. Enter the smaller diameter with the thinner wall, as if "
            "for the whole length, and measure clearance at the larger."
        )
    named = _tube_parts(body)
    has_bore = any(map(_BORE.search, named))
    if has_bore:
        named.sort(key=lambda part: bool(_BORE.search(part)))
    parts = [_TUBE_WORDS.sub("", part).strip(" ,;/") for part in named]
    is_solid = len(parts) == 1 and "solid" in body
    parts *= 2 if is_solid else 1
    if len(parts) != 2 or not all(parts) or ("solid" in body and not is_solid):
        raise InputError(
            f"{shown} cannot be read as a tube. Give the outside diameter and the wall, "
            'like 89 x 1.65 or 3.5" x .083"; or 89 OD x 85.7 ID; or 50 solid.'
        )
    diameter, second = _tube_sizes_mm(parts, shown, is_bore=has_bore)
    if is_solid:
        return Tube(diameter, diameter / 2)
    if has_bore and second >= diameter:
        raise InputError(f"{shown}: the inside diameter must be less than the outside.")
    if has_bore:
        return Tube(diameter, round((diameter - second) / 2, 9))
    if second > diameter / 2:
        bore = f"If {second:g} is the inside diameter, write ID after it."
        raise InputError(
            f"{shown} has a wall of {second:g} mm, thicker than the radius of a {diameter:g} mm "
            f"tube. {bore if second < diameter else 'The diameter comes first.'}"
        )
    return Tube(diameter, second)


def _tube_parts(body: str) -> list[str]:
    """Parted by a sign, or else by their names, which stand all before or all after."""
    parts, names = _TUBE_SEPARATOR.split(body), list(_NAMED_SIZE.finditer(body))
    if len(parts) > 1 or len(names) != 2:
        return parts
    names_lead = not re.search("[0-9]", body[: names[0].start()])
    cut = names[1].start() if names_lead else names[0].end()
    return [body[:cut], body[cut:]]


def _agreed(one: Tube, other: Tube, shown: str) -> Tube:
    pairs = zip(astuple(one), astuple(other), strict=True)
    if not all(math.isclose(*pair, rel_tol=_SAME_TUBE_SHARE) for pair in pairs):
        raise InputError(f"{shown} could mean {one} or {other}. Give the right one.")
    return one


def _tube_sizes_mm(parts: list[str], shown: str, *, is_bore: bool) -> tuple[float, float]:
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
    least_bare_mm = _SMALLEST_BARE_TUBE_MM if is_bore else _THINNEST_BARE_WALL_MM
    if diameter_unit and not wall_unit and wall < least_bare_mm:
        wall = parse_value(parts[1], LENGTH, unit=diameter_unit[0])
    return diameter, wall


def parse_tyre(text: str) -> Tyre:
    """A rolling circumference: measured, or estimated to the nearest 10 mm from a tyre size.

    >>> print(parse_tyre("295/80R22.5"))
    about 3,180 mm, estimated from the size 295/80R22.5
    """
    body = tidy(text)
    match = _METRIC_TYRE.fullmatch(body) or _INCH_TYRE.fullmatch(body)
    if match is None:
        return _measured_tyre(body, quoted(text.strip()))
    width, rim = match["width"], match["rim"].replace(",", ".")
    if match.re is _METRIC_TYRE:
        size = f"{width}/{match['aspect']}R{rim}"
        section_mm = int(width) * int(match["aspect"]) / 100
    else:
        width = ".".join(filter(None, (width, match["part"] or match["run_on"])))
        size = f"{width}R{rim}"
        aspect = _TUBELESS_ASPECT if rim.endswith(".5") else _TUBE_TYPE_ASPECT
        section_mm = parse_value(width, LENGTH, unit="in") * aspect
    return _estimated(parse_value(rim, LENGTH, unit="in") + 2 * section_mm, size)


def _estimated(diameter_mm: float, size: str) -> Tyre:
    return Tyre(round(math.pi * diameter_mm * _ROLLING_FACTOR, -1), size)


def _measured_tyre(body: str, shown: str) -> Tyre:
    if counted := _REVOLUTIONS.fullmatch(body):
        turns = parse_value(counted[1], NUMBER)
        if turns < 1:
            raise InputError(f"{shown}: a tyre turns more often than that.")
        return Tyre(round((1e6 if counted[2].startswith("k") else _MILE_MM) / turns, 1))
    if _DIAMETER.search(body):
        diameter_mm = parse_value(_DIAMETER.sub("", body), LENGTH)
        return _estimated(diameter_mm, f"{diameter_mm:g} mm diameter")
    if re.search(r"[0-9] ?[r/x] ?[0-9]{2}", body) or not re.search("[0-9]", body):
        raise InputError(
            f"{shown} cannot be read as a tyre. Give a size like 11R22.5 or 295/80R22.5, the "
            "rolling circumference, like 3200 mm, or 500 rev/mile."
        )
    length_mm = parse_value(body, LENGTH)
    if LEAST_CIRCUMFERENCE_MM / 5 <= length_mm < LEAST_CIRCUMFERENCE_MM:
        raise InputError(
            f"{shown} is too short for a tyre’s circumference. Was the diameter meant? Write "
            f"“{length_mm:g} diameter”, or give the size or the rolling circumference."
        )
    return Tyre(length_mm)
