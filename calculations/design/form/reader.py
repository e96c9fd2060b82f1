"""Reads single fields, keeping a note for each of what was understood or what is wrong."""

from functools import lru_cache
from typing import Any, Literal, NamedTuple

from calculations.design.form import specs as inputs
from calculations.design.form.entry import ASKED, WAY, Entry, Values
from calculations.design.form.specs import NOSE_WAYS, Kind, Spec
from calculations.design.measuring import Way, slope_from_reading
from calculations.errors import InputError
from calculations.units import ANGLE, LENGTH, format_value, parse_tube, parse_tyre, parse_value
from calculations.units.directions import DirectionNeeded, direction_in
from calculations.units.text import tidy
from calculations.units.values import parse_slope

Nose = Literal["front", "rear"] | None

_MOST_KEPT_TEXT = 100
_WHICH_WAY = "Makers use “up” and “down” in opposite senses. Which way does it slope?"


class Note(NamedTuple):
    """`ask` is an error that the page answers with a picture of the two ways a part can slope.

    `differs` is a figure that was understood, and is further from its design than the tolerance.
    """

    kind: Literal["understood", "differs", "sample", "error", "ask"]
    text: str


class Reader:
    def __init__(self, entry: Entry) -> None:
        self.conditions = [" ".join(name.split()) for name in entry.conditions]
        self.notes: dict[str, Note] = {}
        self.needed: list[str] = []
        self.errors: list[str] = []
        # The prefixes of the runs whose power flows forward.
        self.forward = {f"r{i}-" for i in range(len(entry.runs)) if self._is_forward(entry, i)}

    def _is_forward(self, entry: Entry, index: int) -> bool:
        run = entry.runs[index]
        if not run.measured:
            x_mm = [self.read_in("", run.joints[end], inputs.X, 0) for end in (0, -1)]
            if None not in x_mm:
                return bool(x_mm[1] < x_mm[0])
        return run.values.get(inputs.FLOW.key) == "forward"

    def _nose(self, prefix: str, spec: Spec) -> Nose:
        if not (prefix and spec.key.startswith(("input_", "output_")) and prefix in self.forward):
            return "front"
        return "rear" if spec.key.startswith("output_") else None

    def read_in(self, prefix: str, values: Values, spec: Spec, load: int) -> Any:
        """The value in one load condition, or None. Nothing is noted."""
        key = f"{spec.key}-{load}" if values.is_by_load(spec) else spec.key
        try:
            text, way = values.get(key, "").strip(), values.get(key + WAY, "")
            return _parse(spec, text, way, self._nose(prefix, spec))[0] if text else None
        except InputError:
            return None

    def refuse(self, name: str, message: str) -> None:
        """Only a field's first fault is shown."""
        if name not in self.errors and name not in self.needed:
            self.errors.append(name)
            self.notes[name] = Note("error", message)

    def read_all(self, prefix: str, values: Values, specs: tuple[Spec, ...]) -> dict[str, Any]:
        """A group's part of a layout file."""
        data: dict[str, Any] = {}
        filled = {key.partition("-")[0] for key, text in values.items() if text}
        for spec in specs:
            value = self.read(prefix, values, spec) if spec.required or spec.key in filled else None
            if value is None:
                continue
            parent, _, key = spec.key.rpartition(".")
            target = data.setdefault(parent, {}) if parent else data
            if spec.kind is Kind.TUBE:
                target |= {"outside_diameter_mm": value.outside_diameter_mm}
                target |= {"wall_mm": value.wall_mm}
            elif spec.kind is Kind.TYRE:
                target |= {key: value.circumference_mm, "tyre_size": value.size}
            else:
                target[key] = value
        return data

    def read(self, prefix: str, values: Values, spec: Spec) -> Any:
        """One value, or one for each load condition; None if it is blank or at fault."""
        if not values.is_by_load(spec):
            return self._read_field(prefix, values, spec, spec.key)
        keys = values.keys_of(spec, len(self.conditions))
        each = [self._read_field(prefix, values, spec, key) for key in keys]
        # Filled in for one load, it is not taken as nothing for another.
        if any(value is not None for value in each):
            blank = [prefix + key for key in keys if not values.get(key, "").strip()]
            self.needed += [name for name in blank if name not in self.needed]
        return None if None in each else dict(zip(self.conditions, each, strict=True))

    def _read_field(self, prefix: str, values: Values, spec: Spec, key: str) -> Any:
        text = values.get(key, "").strip()
        if not text:
            if spec.required or values.get(key + ASKED):
                self.needed.append(prefix + key)
            return None
        try:
            way = values.get(key + WAY, "")
            value, understood = _parse(spec, text, way, self._nose(prefix, spec))
        except InputError as error:
            self.refuse(prefix + key, error.problems[0].message)
            if isinstance(error, DirectionNeeded) and is_slope(spec):
                self.notes[prefix + key] = Note("ask", _WHICH_WAY)
            return None
        if value is None:
            self.needed.append(prefix + key)
        if values.is_sample(key):
            self.notes[prefix + key] = Note("sample", "Sample")
        elif understood:
            if values.is_derived(key):
                understood += " (derived)"
            elif values.is_copied(key):
                understood += " (from another vehicle)"
            elif values.phone_deg(key):
                understood += " (by phone)"
            self.notes[prefix + key] = Note("understood", understood)
        return value


def is_slope(spec: Spec) -> bool:
    is_reading = spec.kind is Kind.READING and spec is not inputs.TURN
    return is_reading or spec in (inputs.INPUT_SLOPE, inputs.OUTPUT_SLOPE)


def _parse(spec: Spec, text: str, way: str, nose: Nose) -> tuple[Any, str]:
    """The value, and how to say it back."""
    is_small = len(text) + len(way) < _MOST_KEPT_TEXT
    return (_kept_parse if is_small else _parse_afresh)(spec, text, way, nose)


def _parse_afresh(spec: Spec, text: str, way: str, nose: Nose) -> tuple[Any, str]:
    match spec.kind:
        case Kind.NUMBER if is_slope(spec):
            slope_deg = parse_slope(text, nose=nose)
            return slope_deg, said_slope(slope_deg)
        case Kind.NUMBER:
            number = parse_value(text, spec.quantity)
            return number, format_value(number, spec.quantity)
        case Kind.NUMBERS:
            numbers = tuple(parse_value(part, LENGTH) for part in _items(text))
            return numbers, "; ".join(format_value(number, LENGTH) for number in numbers)
        case Kind.READING:
            return _parse_reading(spec, text, way, nose)
        case Kind.TUBE:
            tube = parse_tube(text)
            return tube, str(tube)
        case Kind.TYRE:
            tyre = parse_tyre(text)
            return tyre, str(tyre)
        case Kind.TEXT | Kind.PARAGRAPH:
            return text, ""
        case Kind.CHOICE if text in dict(spec.choices):
            return text, ""
        case Kind.COUNT if text.isascii() and text.isdecimal() and len(text) < 6:
            return int(text), ""
        case Kind.YES_NO | Kind.TICK if text in ("yes", "no"):
            return text == "yes", ""
    raise InputError("Choose one of the answers shown.")


# Each keystroke sends the whole form, and changes one field of it.
_kept_parse = lru_cache(maxsize=8192)(_parse_afresh)


def _items(text: str) -> list[str]:
    """A comma parts two values only before a space, since 2,900 is one."""
    return [part for part in text.replace(", ", ";").split(";") if part.strip()]


def _parse_reading(spec: Spec, text: str, way: str, nose: Nose) -> tuple[float | None, str]:
    said = said_turn if spec is inputs.TURN else said_slope
    reading_deg = parse_slope(text, nose=nose)
    chosen = Way(NOSE_WAYS.get(way, way)) if way in dict(spec.choices) else None
    if direction_in(tidy(text)):
        sign = -1 if reading_deg < 0 else 1
        slope_deg = sign * slope_from_reading(abs(reading_deg), Way.FALLS)
        if chosen and slope_from_reading(abs(reading_deg), chosen) != slope_deg:
            raise InputError(f"That means {said(slope_deg)}, but the other way is chosen.")
    elif chosen:
        slope_deg = slope_from_reading(reading_deg, chosen)
    elif reading_deg == 0:
        slope_deg = 0
    else:
        return None, f"{format_value(reading_deg, ANGLE)}: now choose which way"
    return slope_deg, said(slope_deg)


def said_slope(slope_deg: float) -> str:
    if slope_deg == 0:
        return "0°, level"
    way = "falling" if slope_deg > 0 else "rising"
    return f"{format_value(abs(slope_deg), ANGLE)}, {way} to the rear"


def said_turn(nose_up_deg: float) -> str:
    if nose_up_deg == 0:
        return "0°, no turn"
    return f"{format_value(abs(nose_up_deg), ANGLE)} nose {'up' if nose_up_deg > 0 else 'down'}"
