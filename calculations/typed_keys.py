"""Text in a layout file whose meaning depends on the keys beside it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from calculations.errors import InputError
from calculations.units import LENGTH, parse_tyre, parse_value, to_value
from calculations.units.values import parse_slope

Value = TypeVar("Value")


def with_tyre_size(powertrain: Any) -> Any:
    """A size in place of the circumference gives an estimate, which `tyre_size` then marks."""
    if not isinstance(powertrain, dict):
        return powertrain
    given, size = powertrain.get("tyre_circumference_mm"), powertrain.get("tyre_size")
    if given is None and isinstance(size, str):
        with suppress(InputError):  # It has always been free text.
            if (tyre := parse_tyre(size)).estimated:
                return powertrain | {"tyre_circumference_mm": tyre.circumference_mm}
    if not isinstance(given, str) or _is_a_long_length(given):
        return powertrain
    tyre = _at("tyre_circumference_mm", parse_tyre, given)
    return powertrain | {
        "tyre_circumference_mm": tyre.circumference_mm,
        "tyre_size": tyre.size or size,
    }


def with_solid_wall(shaft: Any) -> Any:
    wall = shaft.get("wall_mm") if isinstance(shaft, dict) else None
    if not isinstance(wall, str) or wall.strip().lower() != "solid":
        return shaft
    length = partial(to_value, quantity=LENGTH)
    return shaft | {
        "wall_mm": _at("outside_diameter_mm", length, shaft.get("outside_diameter_mm")) / 2
    }


def with_noses_turned(run: Any) -> Any:
    """Where the power flows forward, the pinion's nose is at the rear."""
    keys = ("input_slope_deg", "output_slope_deg")
    text = str([*map(run.get, keys)]).lower() if isinstance(run, dict) else ""
    if not (("nose" in text or "tail" in text) and _points_forward(run.get("joints"))):
        return run
    readers = (partial(parse_slope, nose=None), partial(parse_slope, nose="rear"))
    return run | {
        key: _at(key, partial(_each_text, read), run.get(key))
        for key, read in zip(keys, readers, strict=True)
    }


def _is_a_long_length(text: str) -> bool:
    """One that is too short for a tyre is a finding, since layouts with it have been accepted."""
    try:
        return parse_value(text, LENGTH) >= 1000
    except InputError:
        return False


def _points_forward(joints: Any) -> bool:
    try:
        ends = [joints[place]["x_mm"] for place in (0, -1)]
        first, last = (to_value(x[min(x)] if isinstance(x, dict) else x, LENGTH) for x in ends)
    except (ValueError, LookupError, TypeError):
        return False  # The joints' own validation names the fault.
    return last < first


def _each_text(read: Callable[[str], float], value: object) -> object:
    if isinstance(value, dict):
        return {name: read(each) if isinstance(each, str) else each for name, each in value.items()}
    return read(value) if isinstance(value, str) else value


def _at(key: str, read: Callable[[Any], Value], given: object) -> Value:
    try:
        return read(given)
    except InputError as error:
        raise InputError(str(error), path=(key,)) from None
