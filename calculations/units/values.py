"""A number with its unit, read from text and written back."""

import math
import re
from dataclasses import dataclass

from calculations.errors import InputError
from calculations.units.numerals import DecimalMark, decimal_readings, fraction_readings
from calculations.units.quantities import ANGLE, LENGTH, RATIO, Quantity, Unit, unit_key
from calculations.units.text import quoted, tidy

# Beyond these nothing is physical, and products and quotients of values would overflow.
LARGEST_VALUE = 1e15
SMALLEST_VALUE = 1e-30

_AMOUNT = re.compile(r"([0-9.,](?:[0-9.,/ '-]*[0-9])?\.?(?:e[+-]?[0-9]+)?) ?(.*)")
_FEET_AND_INCHES = re.compile(
    r"""([0-9]+) ?(?:'|ft|feet|foot)[ -]*(?![0-9]{3})([0-9][0-9.,/ -]*?) ?(?:"|in|inch|inches)?"""
)
_DEGREES_AND_MINUTES = re.compile(
    r"""([0-9]+) ?(?:°|\*|deg) ?([0-9][0-9.,]*) ?(?:('|min) ?(?:([0-9][0-9.,]*) ?(?:"|sec))?)?"""
)
_RATIO = re.compile(r"([^:/]+?) ?(?::|/|to) ?([^:/]+)")


def parse_value(
    text: str,
    quantity: Quantity,
    *,
    unit: str | None = None,
    decimal_mark: DecimalMark | None = None,
) -> float:
    """Typed text as a number in the quantity's own unit.

    A table may say what `unit` its bare numbers are in, and which `decimal_mark` it uses.

    >>> parse_value("1.5m", LENGTH), parse_value("4°30'", ANGLE), parse_value("4.11:1", RATIO)
    (1500.0, 4.5, 4.11)
    """
    body = tidy(text)
    if not body:
        raise InputError(f"Enter a value, such as {quantity.example}.")
    bare_unit = quantity.find_unit(unit) if unit else quantity.units[0]
    if bare_unit is None:
        raise InputError(f"{quoted(unit or '')} is not a unit of {quantity.name}.")
    reader = _Reader(text.strip(), quantity, bare_unit, decimal_mark)
    if body[0] == "(" and body[-1] == ")":
        value = reader.magnitude(body[1:-1].strip())
        raise reader.ambiguous(-value, value, "Leave out the brackets.")
    magnitude = reader.magnitude(body[1:].strip() if body[0] in "+-" else body)
    # Twelve figures drop the binary noise of a conversion, so that 3.5" is exactly 88.9 mm.
    return _physical(float(f"{-magnitude if body[0] == '-' else magnitude:.12g}"))


def to_value(raw: object, quantity: Quantity) -> float:
    """A value from a JSON file, which may be a number or typed text."""
    if isinstance(raw, str):
        return parse_value(raw, quantity)
    if isinstance(raw, bool) or not isinstance(raw, int | float):
        raise InputError(f"Enter a number, such as {quantity.example}.")
    return _physical(raw)


def format_value(value: float, quantity: Quantity) -> str:
    """A value as it was understood, to six figures.

    >>> format_value(1524, LENGTH), format_value(-1.4, ANGLE), format_value(4.11, RATIO)
    ('1,524 mm', '−1.4°', '4.11:1')
    """
    grouping = "," if quantity.units[0].runs_to_thousands else ""
    number = f"{float(f'{value:.6g}') + 0.0:{grouping}.15g}"
    if number.startswith("-"):
        number = "−" + number[1:]
    if quantity is RATIO:
        return f"{number}:1"
    return f"{number}{quantity.unit}" if quantity is ANGLE else f"{number} {quantity.unit}".strip()


def _physical(value: float) -> float:
    if abs(value) > LARGEST_VALUE:
        raise InputError("This number is too large.")
    if math.isnan(value):
        raise InputError("NaN is not a number. Enter a value.")
    return float(value) if abs(value) >= SMALLEST_VALUE else 0.0


@dataclass(frozen=True)
class _Reader:
    typed: str
    quantity: Quantity
    bare_unit: Unit
    decimal_mark: DecimalMark | None

    def magnitude(self, body: str) -> float:
        if self.quantity is LENGTH and (match := _FEET_AND_INCHES.fullmatch(body)):
            inches = self._part(match[2], below=12)
            return self.magnitude(f"{match[1]} ft") + self.magnitude(f"{inches} in")
        if self.quantity is ANGLE and (match := _DEGREES_AND_MINUTES.fullmatch(body)):
            return self._sexagesimal(match)
        if self.quantity is RATIO and (match := _RATIO.fullmatch(body)):
            return self._ratio(match)
        match = _AMOUNT.fullmatch(body)
        if match is None:
            raise self._unreadable()
        return self._amount(match[1], self._unit(match[2]) if match[2] else self.bare_unit)

    def ambiguous(self, one: float, other: float, advice: str) -> InputError:
        first, second = (format_value(value, self.quantity) for value in (one, other))
        return InputError(f"{quoted(self.typed)} could mean {first} or {second}. {advice}")

    def _unreadable(self) -> InputError:
        article = "an" if self.quantity.name[0] in "aeiou" else "a"
        return InputError(
            f"{quoted(self.typed)} cannot be read as {article} {self.quantity.name}. "
            f"Write it like {self.quantity.example}."
        )

    def _unit(self, spelling: str) -> Unit:
        if unit := self.quantity.find_unit(spelling):
            return unit
        if meanings := self.quantity.ambiguous.get(unit_key(spelling)):
            raise InputError(f"{quoted(self.typed)} could mean {meanings}. Say which.")
        if self.quantity.unit and spelling.isalpha():
            known = ", ".join(unit.symbol for unit in self.quantity.units)
            raise InputError(
                f"{quoted(self.typed)}: {quoted(spelling)} is not a unit of "
                f"{self.quantity.name}. Use one of {known}."
            )
        raise self._unreadable()

    def _amount(self, numeral: str, unit: Unit) -> float:
        if "/" in numeral:
            values = [value * unit.factor for value in fraction_readings(numeral)]
            advice = "Put a space before the fraction, or use decimals."
        else:
            values = [value * unit.factor for value in self._decimals(numeral, unit)]
            advice = "Leave out the comma, or use a decimal point."
        if not values:
            raise self._unreadable()
        if len(values) > 1:
            raise self.ambiguous(values[0], values[1], advice)
        return values[0]

    def _decimals(self, numeral: str, unit: Unit) -> list[float]:
        readings = decimal_readings(numeral)
        if len(set(readings.values())) < 2:
            return list(readings.values())[:1]
        if self.decimal_mark:
            return [readings[self.decimal_mark]]
        # In Australia a point is always a decimal mark; only a comma can be either.
        if "." in numeral or unit.runs_to_thousands:
            return [readings["."]]
        return list(readings.values())

    def _part(self, numeral: str, *, below: float = math.inf) -> float:
        value = self._amount(numeral, Unit("", 1))
        if value >= below:
            raise self._unreadable()
        return value

    def _sexagesimal(self, match: re.Match[str]) -> float:
        degrees, minutes = int(match[1]), self._part(match[2], below=60)
        if not match[3]:
            if not match[2].isdecimal():
                raise self._unreadable()
            decimal = float(f"{degrees}.{match[2]}")
            raise self.ambiguous(degrees + minutes / 60, decimal, "Mark minutes with '.")
        return degrees + minutes / 60 + self._part(match[4] or "0", below=60) / 3600

    def _ratio(self, match: re.Match[str]) -> float:
        driving, driven = self._part(match[1]), self._part(match[2])
        if driven == 0:
            raise self._unreadable()
        if driving == 1 and driven != 1:
            # Data sheets print the same gear both as 0.85:1 and as 1:0.85.
            raise self.ambiguous(driven, 1 / driven, "Write it as a number to 1.")
        return driving / driven
