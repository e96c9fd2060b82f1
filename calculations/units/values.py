"""A number with its unit, read from text and written back."""

import math
import re
from dataclasses import dataclass
from typing import Literal

from calculations.errors import InputError
from calculations.units.directions import direction_in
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
_ROUGHLY = re.compile(
    r"^(?:approx(?:imately|\.)?|about|around|roughly|circa|ca\.?|[~≈]) ?|[ ,]+\(?approx\.?\)?$"
)
_DIAMETER_SIGN = re.compile("^[ø⌀∅φ] ?")
_TWO_UNITS = re.compile(
    r"""(.*[0-9].*?) ?[(\[](.*[0-9].*[a-z"'°%].?)[)\]]|(.*[0-9] ?[a-z"]+) ?/ ?([0-9.].*[a-z"])"""
)
_GRADIENT = re.compile(
    r"""(?P<rise>[0-9.,]+(?: ?(?:mm|cm|m|"|in(?= ?/)))?) ?(?P<mark>/|:|in|over|per) ?"""
    r"""(?P<run>[0-9][0-9., ]*(?:mm|cm|m|"|in|ft)?|m|metre|ft)(?P<degrees> ?(?:°|deg))?"""
)
_PER_CENT = re.compile(r"([0-9.,]+) ?(?:%|per ?cent)")
# People write 3/4 of a degree, and a rise over a run of more than 100 mm. Between, it is either.
_FRACTIONS_OF_A_DEGREE = ("2", "3", "4", "8")
_SHORTEST_PLAIN_RUN = 100
# However few digits two figures have, they are not the same figure beyond this share.
_ROUNDED_AT_MOST = 0.03
# 1620 lb-ft may have been rounded to tens, but 1500 mm is not 60 in.
_ZEROS_HIDE_AT_MOST = 0.005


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
    body = _ROUGHLY.sub("", tidy(text))
    if not body:
        raise InputError(f"Enter a value, such as {quantity.example}.")
    bare_unit = quantity.find_unit(unit) if unit else quantity.units[0]
    if bare_unit is None:
        raise InputError(f"{quoted(unit or '')} is not a unit of {quantity.name}.")
    reader = _Reader(text.strip(), quantity, bare_unit, decimal_mark)
    if quantity is ANGLE and (direction := direction_in(body)):
        value = direction.sign * reader.value(_ROUGHLY.sub("", direction.angle))
    else:
        value = reader.value(_DIAMETER_SIGN.sub("", body) if quantity is LENGTH else body)
    # Twelve figures drop the binary noise of a conversion, so that 3.5" is exactly 88.9 mm.
    return _physical(float(f"{value:.12g}"))


def parse_slope(text: str, *, nose: Literal["front", "rear"] | None = "front") -> float:
    """A slope in degrees, positive where it falls to the rear.

    A front axle's pinion has its `nose` at the rear. None is for a part with no plain nose.

    >>> parse_slope("3 nose up"), parse_slope("3 nose up", nose="rear"), parse_slope("3 rising")
    (3.0, -3.0, -3.0)
    """
    slope_deg, direction = parse_value(text, ANGLE), direction_in(tidy(text))
    if nose == "front" or not (direction and direction.of_nose):
        return slope_deg
    if nose is None:
        raise InputError(
            f"{quoted(text.strip())}: either end of this part could be its nose. Write “falling” "
            "or “rising” toward the vehicle’s rear."
        )
    return 0.0 - slope_deg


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


def _rounding_share(text: str, of_zeros: bool) -> float:
    """Half of a figure's last digit, as a share of the figure."""
    if fraction := re.search(r"(?:([0-9]+)[ -])?([0-9]+) ?/ ?([0-9]+)", text):
        steps = int(fraction[1] or 0) * int(fraction[3]) + int(fraction[2])
    else:
        digits = re.sub("[^0-9]", "", text)
        steps = int((digits.rstrip("0") if of_zeros and "." not in text else digits) or 0)
    return 0.5 / max(steps, 1)


@dataclass(frozen=True)
class _Reader:
    typed: str
    quantity: Quantity
    bare_unit: Unit
    decimal_mark: DecimalMark | None

    def value(self, body: str) -> float:
        if body.startswith("(") and body.endswith(")"):
            value = self.magnitude(body[1:-1].strip())
            raise self.ambiguous(-value, value, "Leave out the brackets.")
        is_gradient = self.quantity is ANGLE and "/" in body and body[-1] not in ")]"
        if not is_gradient and (match := _TWO_UNITS.fullmatch(body)):
            return self._in_two_units(*filter(None, match.groups()))
        return self._signed(body)

    def _signed(self, body: str) -> float:
        magnitude = self.magnitude(body[1:].strip() if body.startswith(("+", "-")) else body)
        return -magnitude if body.startswith("-") else magnitude

    def _in_two_units(self, first: str, second: str) -> float:
        """As makers print it: 735.5 mm (28.96 in). The two must agree to their last digits."""
        one, other = self._signed(first), self._signed(second.strip())
        digits, zeros = (
            abs(one) * _rounding_share(first, of_zeros)
            + abs(other) * _rounding_share(second, of_zeros)
            for of_zeros in (False, True)
        )
        size = max(abs(one), abs(other))
        allowed = max(min(digits, _ROUNDED_AT_MOST * size), min(zeros, _ZEROS_HIDE_AT_MOST * size))
        if abs(one - other) > allowed:
            raise self.ambiguous(one, other, "The two figures disagree: give the right one.")
        return one

    def magnitude(self, body: str) -> float:
        if self.quantity is ANGLE and (gradient_deg := self._gradient_deg(body)) is not None:
            return gradient_deg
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

    def _gradient_deg(self, body: str) -> float | None:
        """A rise over a run: 5%, 1 in 20 or 100/1285."""
        if match := _PER_CENT.fullmatch(body):
            return math.degrees(math.atan(self._part(match[1], below=100) / 100))
        match = _GRADIENT.fullmatch(body)
        if match is None:
            return None
        texts = [match["rise"], match["run"] if match["run"][0].isdigit() else f"1 {match['run']}"]
        is_fraction = match["mark"] == "/" and all(map(str.isdecimal, texts))
        if is_fraction and texts[1] in _FRACTIONS_OF_A_DEGREE:
            return None
        lengths = _Reader(self.typed, LENGTH, LENGTH.units[0], self.decimal_mark)
        rise, run = (lengths.magnitude(text.strip()) for text in texts)
        if rise >= run or len({text[-1].isdigit() for text in texts}) > 1:
            raise self._unreadable()
        gradient_deg = math.degrees(math.atan(rise / run))
        advice = "Write it in degrees, or a rise over a run like 1 in 20."
        if match["mark"] == ":" and rise != 1 and run < 60:
            raise self.ambiguous(gradient_deg, rise + run / 60, advice)
        if is_fraction and match["degrees"] and run <= _SHORTEST_PLAIN_RUN:
            return None
        if match["degrees"] or (is_fraction and run <= _SHORTEST_PLAIN_RUN):
            raise self.ambiguous(gradient_deg, rise / run, advice)
        return gradient_deg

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
