"""Setting a value against its limit, and showing both so that they agree with the outcome."""

from functools import lru_cache
from typing import NamedTuple

from calculations.units.figures import FINEST_PLACES, format_figure
from calculations.units.figures import rounded as rounded

_MOST_KEPT_FIGURES = 256


class _Printed(dict[float, str]):
    """Figures by value, printed when first asked for. A check shows most of them several times."""

    def __init__(self, places: int, symbol: str, *, trim: bool) -> None:
        self.places, self.symbol, self.trim = places, symbol, trim

    def __missing__(self, value: float) -> str:
        if len(self) > _MOST_KEPT_FIGURES:
            self.clear()
        text = self[value] = format_figure(value, self.places, self.symbol, trim=self.trim)
        return text


class Unit:
    """How a quantity is shown. One that is `as_printed` is also compared at that precision."""

    def __init__(self, symbol: str, places: int, *, as_printed: bool = False) -> None:
        self.symbol = symbol
        self.places = places
        self.as_printed = as_printed
        self._compared_places = places if as_printed else FINEST_PLACES
        self._numbers = _Printed(places, "", trim=not as_printed)
        self._figures = _Printed(places, symbol, trim=not as_printed)

    def finer(self) -> "Unit":
        """The same, shown to one more decimal place."""
        return Unit(self.symbol, self.places + 1, as_printed=self.as_printed)

    def compared(self, value: float) -> float:
        return rounded(value, self._compared_places)

    def number(self, value: float) -> str:
        return self._numbers[value]

    def show(self, value: float) -> str:
        """
        >>> DEGREES.show(-0.176), MM.show(1500.0), RPM.show(3388.24)
        ('−0.18°', '1500 mm', '3388 rpm')
        """
        return self._figures[value]


DEGREES = Unit("°", 2, as_printed=True)
NON_UNIFORMITY = Unit("", 5, as_printed=True)
MM = Unit("mm", 1)
RPM = Unit("rpm", 0)
NM = Unit("N·m", 0)
KG = Unit("kg", 0)
KMH = Unit("km/h", 1)
MPA = Unit("MPa", 0)
RATIO = Unit("", 3)
# A tape does not give a shaft's length to better than this.
WHOLE_MM = Unit("mm", 0)
RAD_S2 = Unit("rad/s²", 0)
# For the numbers put into a formula, so that the line adds up as it is read.
FINE_DEGREES = DEGREES.finer()
FINE_MM = MM.finer()


class Comparison(NamedTuple):
    value: float
    limit: float
    margin: float
    symbol: str
    value_text: str
    limit_text: str
    margin_text: str

    @property
    def within(self) -> bool:
        return self.margin >= 0


def exceeds(value: float, limit: float, unit: Unit) -> bool:
    return value > limit and unit.compared(value) > unit.compared(limit)


def at_most(value: float, limit: float, unit: Unit) -> Comparison:
    """
    >>> at_most(1500.04, 1500, MM)[-3:]
    ('1500.04 mm', '1500 mm', '−0.04 mm')
    """
    return _compare(value, limit, unit, side=1)


def at_least(value: float, limit: float, unit: Unit) -> Comparison:
    return _compare(value, limit, unit, side=-1)


def _compare(value: float, limit: float, unit: Unit, side: int) -> Comparison:
    margin, texts = _margin_and_texts(unit.compared(value), limit, unit, side)
    return Comparison(value, limit, margin, unit.symbol, *texts)


@lru_cache(maxsize=512)  # Like parts meet like limits.
def _margin_and_texts(
    compared_value: float, limit: float, unit: Unit, side: int
) -> tuple[float, tuple[str, str, str]]:
    compared_limit = unit.compared(limit)
    gap = margin = unit.compared(side * (compared_limit - compared_value))
    shown = unit
    while not unit.as_printed:
        gap = side * (rounded(compared_limit, shown.places) - rounded(compared_value, shown.places))
        if gap or margin >= 0:
            break
        # A value just beyond its limit gets as many decimals as it takes to look different.
        shown = shown.finer()
    return margin, (shown.show(compared_value), shown.show(compared_limit), shown.show(gap))
