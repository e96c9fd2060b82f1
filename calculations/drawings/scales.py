"""Chart scales: from values to px, with ticks at round numbers."""

import math
from dataclasses import dataclass

from calculations.drawings.lettering import number

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@dataclass(frozen=True)
class Range:
    """The values that an axis spans."""

    low: float
    high: float
    log: bool = False

    def share(self, value: float) -> float:
        """How far along the axis a value lies, from 0 to 1; NaN where it has no place."""
        if not self.log:
            return (value - self.low) / (self.high - self.low)
        if not value > 0:
            return math.nan
        low = math.log10(self.low)
        return (math.log10(value) - low) / (math.log10(self.high) - low)

    def ticks(self, count: int) -> list[tuple[float, str]]:
        """At most about `count` round values, each with its label.

        >>> [label for _, label in Range(-0.1, 0.25).ticks(4)]
        ['−0.1', '0.0', '0.1', '0.2']
        >>> [label for _, label in Range(1e-7, 1e-5, log=True).ticks(4)]
        ['10⁻⁷', '10⁻⁶', '10⁻⁵']
        """
        if self.log and self.high >= 10 * self.low:
            return self._decade_ticks(count)
        step = round_step((self.high - self.low) / count)
        first, last = math.ceil(self.low / step - 1e-9), math.floor(self.high / step + 1e-9)
        largest = max(abs(self.low), abs(self.high))
        exponent = 0 if 1e-3 <= largest < 1e6 else math.floor(math.log10(largest))
        decimals = max(0, exponent - math.floor(math.log10(step) + 1e-9))
        power = "×" + _power_of_ten(exponent) if exponent else ""
        return [
            (
                n * step,
                number(n * step / 10.0**exponent, decimals) + power if n or not power else "0",
            )
            for n in range(first, last + 1)
        ]

    def _decade_ticks(self, count: int) -> list[tuple[float, str]]:
        first = math.ceil(math.log10(self.low) - 1e-9)
        last = math.floor(math.log10(self.high) + 1e-9)
        plain = first >= -3 and last <= 5
        return [
            (10.0**n, f"{10.0**n:g}" if plain else _power_of_ten(n))
            for n in range(first, last + 1, max(1, math.ceil((last - first) / count)))
        ]


def _power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(_SUPERSCRIPTS)


def round_step(least: float) -> float:
    """The smallest of 1, 2 and 5 times a power of ten that is at least `least`.

    >>> round_step(130), round_step(0.5)
    (200.0, 0.5)
    """
    power = 10.0 ** math.floor(math.log10(least))
    return next(m * power for m in (1, 2, 5, 10) if m * power >= least * (1 - 1e-9))


def fit_range(
    values: list[float], *, low: float | None, high: float | None, log: bool, padding: float
) -> Range:
    """A range that holds the values, with `padding` (a share of it) at each end not given."""

    def straighten(value: float) -> float:
        return math.log10(value) if log else value

    def usable(value: float) -> bool:
        return 1e-150 < value < 1e150 if log else abs(value) < 1e150

    start = straighten(low) if low is not None and usable(low) else None
    end = straighten(high) if high is not None and usable(high) else None
    known = [straighten(value) for value in values if usable(value)] or [0.0, 1.0]
    least = min(known) if start is None else start
    most = max(known) if end is None else end
    if most - least <= 1e-9 * max(abs(least), abs(most), 1e-140):
        spread = 0.5 if log or abs(least) < 1e-140 else abs(least) / 10
        least, most = least - (spread if start is None else 0), least + spread
    margin = (most - least) * padding
    if start is None and (log or least != 0):
        least -= margin
    if end is None:
        most += margin
    return Range(10**least, 10**most, log=True) if log else Range(least, most)
