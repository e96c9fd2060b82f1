"""Numbers as people write them: separators, fractions and exponents."""

import re
from typing import Literal

DecimalMark = Literal[".", ","]

_FRACTION = re.compile(r"(?:([0-9]+)[ -]+)?([0-9]+) ?/ ?([0-9]+)")
_EXPONENT = re.compile(r"(.*?)(e[+-]?[0-9]+)?")


def _written_with(mark: str, separators: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?P<gap>[{separators}])[0-9]{{3}}(?:(?P=gap)[0-9]{{3}})*"
    return re.compile(rf"(?=.*[0-9])(?P<whole>{grouped}|[0-9]*)(?:[{mark}](?P<part>[0-9]*))?")


_NOTATIONS: dict[DecimalMark, re.Pattern[str]] = {
    ".": _written_with(".", ", '"),
    ",": _written_with(",", ". '"),
}


def decimal_readings(numeral: str) -> dict[DecimalMark, float]:
    """What an unsigned numeral means under each decimal mark that it can be read with.

    >>> decimal_readings("1,500"), decimal_readings("1,65")
    ({'.': 1500.0, ',': 1.5}, {',': 1.65})
    """
    split = _EXPONENT.fullmatch(numeral)
    if split is None:
        return {}
    readings = {}
    for mark, notation in _NOTATIONS.items():
        match = notation.fullmatch(split[1])
        if match and not (match["gap"] and split[2]):
            whole = re.sub("[^0-9]", "", match["whole"])
            readings[mark] = float(f"0{whole}.{match['part'] or 0}{split[2] or ''}")
    return readings


def fraction_readings(numeral: str) -> list[float]:
    """What a fraction means. An improper one may be a mixed number that has lost its space.

    >>> fraction_readings("3 1/2"), fraction_readings("31/2")
    ([3.5], [15.5, 3.5])
    """
    match = _FRACTION.fullmatch(numeral)
    if match is None or int(match[3]) == 0:
        return []
    whole, top, bottom = match[1], match[2], int(match[3])
    if int(top) < bottom:
        return [int(whole or 0) + int(top) / bottom]
    if whole:
        return []
    splits = [(int(top[:cut]), int(top[cut:])) for cut in range(1, len(top))]
    mixed = [units + rest / bottom for units, rest in splits if 0 < rest < bottom]
    return [int(top) / bottom, *mixed[:1]]


def format_number(value: float) -> str:
    """A stored value for an input box, without the noise that converting units leaves.

    >>> format_number(3.5 * 25.4), format_number(1500.0)
    ('88.9', '1500')
    """
    return f"{value + 0.0:.12g}"
