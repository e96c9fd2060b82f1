"""Setting a value against its limit, and showing both so that they agree with the outcome."""

from math import copysign, floor
from typing import NamedTuple

# Differences finer than this are floating-point noise: 700 × 7.2 must equal 5040.
_FINEST_PLACES = 6


def rounded(value: float, places: int) -> float:
    """Halves go away from zero, as on paper, and there is no negative zero.

    >>> rounded(4.005, 2), rounded(-0.001, 2)
    (4.01, 0.0)
    """
    scale = 10.0**places
    return copysign(floor(abs(value) * scale + 0.500001), value) / scale + 0.0


class Unit(NamedTuple):
    """How a quantity is shown. `as_printed` quantities are also compared at that precision."""

    symbol: str
    places: int
    as_printed: bool = False

    def compared(self, value: float) -> float:
        return rounded(value, self.places if self.as_printed else _FINEST_PLACES)

    def number(self, value: float, places: int | None = None) -> str:
        places = self.places if places is None else places
        text = f"{rounded(value, places):.{places}f}"
        if places and not self.as_printed:
            text = text.rstrip("0").removesuffix(".")
        return text.replace("-", "−")

    def show(self, value: float, places: int | None = None) -> str:
        """
        >>> DEGREES.show(-0.176), MM.show(1500.0), RPM.show(3388.24)
        ('−0.18°', '1500 mm', '3388 rpm')
        """
        space = "" if self.symbol in ("", "°") else " "
        return f"{self.number(value, places)}{space}{self.symbol}"


DEGREES = Unit("°", 2, as_printed=True)
NON_UNIFORMITY = Unit("", 5, as_printed=True)
MM = Unit("mm", 1)
RPM = Unit("rpm", 0)
NM = Unit("N·m", 0)
KG = Unit("kg", 0)
KMH = Unit("km/h", 1)
RAD_S2 = Unit("rad/s²", 0)


class Comparison(NamedTuple):
    value: float
    limit: float
    margin: float
    unit: Unit
    value_text: str
    limit_text: str
    margin_text: str

    @property
    def within(self) -> bool:
        return self.margin >= 0


def exceeds(value: float, limit: float, unit: Unit) -> bool:
    return unit.compared(value) > unit.compared(limit)


def at_most(value: float, limit: float, unit: Unit) -> Comparison:
    """
    >>> at_most(1500.04, 1500, MM)[-3:]
    ('1500.04 mm', '1500 mm', '−0.04 mm')
    """
    return _compare(value, limit, unit, side=1)


def at_least(value: float, limit: float, unit: Unit) -> Comparison:
    return _compare(value, limit, unit, side=-1)


def _compare(value: float, limit: float, unit: Unit, side: int) -> Comparison:
    compared_value, compared_limit = unit.compared(value), unit.compared(limit)
    margin = rounded(side * (compared_limit - compared_value), _FINEST_PLACES)
    places = unit.places
    # A value just beyond its limit gets as many decimals as it takes to look different from it.
    while not (gap := rounded(compared_limit, places) - rounded(compared_value, places)):
        if margin >= 0:
            break
        places += 1
    return Comparison(
        value,
        limit,
        margin,
        unit,
        unit.show(compared_value, places),
        unit.show(compared_limit, places),
        unit.show(side * gap, places),
    )
