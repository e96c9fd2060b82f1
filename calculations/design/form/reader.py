"""Reads single fields, keeping a note for each of what was understood or what is wrong."""

from typing import Any, Literal, NamedTuple

from calculations.design.form.entry import WAY, Entry, Values
from calculations.design.form.specs import Kind, Spec
from calculations.design.measuring import Way, slope_from_reading
from calculations.errors import InputError
from calculations.units import ANGLE, LENGTH, format_value, parse_tube, parse_tyre, parse_value


class Note(NamedTuple):
    kind: Literal["understood", "sample", "error"]
    text: str


class Reader:
    def __init__(self, entry: Entry) -> None:
        self.conditions = [" ".join(name.split()) for name in entry.conditions]
        self.notes: dict[str, Note] = {}
        self.needed: list[str] = []
        self.errors: list[str] = []

    def refuse(self, name: str, message: str) -> None:
        """Only a field's first fault is shown."""
        if name not in self.errors and name not in self.needed:
            self.errors.append(name)
            self.notes[name] = Note("error", message)

    def read_all(self, prefix: str, values: Values, specs: tuple[Spec, ...]) -> dict[str, Any]:
        """A group's part of a layout file."""
        data: dict[str, Any] = {}
        for spec in specs:
            value = self.read(prefix, values, spec)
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
            if spec.required:
                self.needed.append(prefix + key)
            return None
        try:
            value, understood = _parse(spec, text, values.get(key + WAY, ""))
        except InputError as error:
            self.refuse(prefix + key, error.problems[0].message)
            return None
        if value is None:
            self.needed.append(prefix + key)
        if values.is_sample(key):
            self.notes[prefix + key] = Note("sample", "Sample")
        elif understood:
            self.notes[prefix + key] = Note("understood", understood)
        return value


def _parse(spec: Spec, text: str, way: str) -> tuple[Any, str]:
    """The value, and how to say it back."""
    match spec.kind:
        case Kind.NUMBER:
            number = parse_value(text, spec.quantity)
            if spec.key.endswith("put_slope_deg") and not spec.key.startswith("adjustable"):
                return number, _said_slope(number)
            return number, format_value(number, spec.quantity)
        case Kind.NUMBERS:
            numbers = [parse_value(part, LENGTH) for part in _items(text)]
            return numbers, "; ".join(format_value(number, LENGTH) for number in numbers)
        case Kind.READING:
            return _parse_reading(spec, text, way)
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
        case Kind.YES_NO | Kind.TICK if text in ("yes", "no"):
            return text == "yes", ""
    raise InputError("Choose one of the answers shown.")


def _items(text: str) -> list[str]:
    """A comma parts two values only before a space, since 2,900 is one."""
    return [part for part in text.replace(", ", ";").split(";") if part.strip()]


def _parse_reading(spec: Spec, text: str, way: str) -> tuple[float | None, str]:
    reading_deg = parse_value(text, ANGLE)
    if way in dict(spec.choices):
        slope_deg = slope_from_reading(reading_deg, Way(way))
    elif reading_deg == 0:
        slope_deg = 0
    else:
        return None, f"{format_value(reading_deg, ANGLE)}: now choose which way"
    return slope_deg, _said_slope(slope_deg)


def _said_slope(slope_deg: float) -> str:
    if slope_deg == 0:
        return "0°, level"
    way = "falling" if slope_deg > 0 else "rising"
    return f"{format_value(abs(slope_deg), ANGLE)}, {way} to the rear"
