"""A measured frequency response, and the table that it is read from."""

import re
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from calculations.errors import InputError
from calculations.reading import InputModel, validate
from calculations.tables import Heading, Table, read_table
from calculations.units import ANGLE, FREQUENCY, NUMBER, FrequencyHz, quoted
from calculations.vibration.beam import Array
from calculations.vibration.frequencies import MAX_MODES

ComplexArray = NDArray[np.complex128]

MIN_POINTS = 12
MAX_POINTS = 20_000

# A little over 2π; and what the unwrapped radians of several modes could add up to.
_LEAST_TURN_DEG = 7
_LEAST_UNLABELLED_TURN_DEG = 30
_PER_FORCE = re.compile(r"\w+/\w+")
_EXPECTED = "frequency_hz with either real and imaginary, or amplitude and phase_deg"
_NAMES = {
    "frequency": {"frequency", "freq", "f", "hz"},
    "real": {"real", "re"},
    "imaginary": {"imaginary", "imag", "im", "quadrature"},
    "amplitude": {"amplitude", "amp", "ampl", "magnitude", "mag", "modulus"},
    "phase": {"phase", "angle"},
}

Column = Annotated[tuple[float, ...], Field(min_length=MIN_POINTS, max_length=MAX_POINTS)]


class ResonanceTest(InputModel):
    """Receptance, in any one unit, at ascending frequencies; and any that were predicted."""

    format: Literal[1] = 1
    source: Annotated[str, Field(max_length=200)] = ""
    frequency_hz: Column
    real: Column
    imaginary: Column
    predicted_hz: Annotated[
        tuple[Annotated[FrequencyHz, Field(ge=1e-3, le=1e7)], ...], Field(max_length=MAX_MODES)
    ] = ()

    @model_validator(mode="after")
    def _one_sweep(self) -> Self:
        if not len(self.frequency_hz) == len(self.real) == len(self.imaginary):
            raise ValueError("Each frequency needs one real and one imaginary part.")
        if not 1e-6 <= self.frequency_hz[0] <= self.frequency_hz[-1] <= 1e9:
            raise ValueError("Frequencies must be above zero and below 1 GHz.")
        if np.diff(self.frequency_hz).min() <= 0:
            raise ValueError("Frequencies must be in ascending order.")
        if not 1e-30 < np.abs([self.real, self.imaginary]).max() < 1e30:
            raise ValueError("No resonance found: the response is zero, or out of all range.")
        return self

    @property
    def receptance(self) -> ComplexArray:
        return _complex(self.real, self.imaginary)

    def to_json(self) -> dict[str, Any]:
        return self.model_dump(mode="json")


def read_response(content: bytes) -> dict[str, list[float]]:
    """A table's columns as a `ResonanceTest` holds them.

    Rows may be in any order. Repeats of a frequency are averaged, and a row at 0 Hz is left out.
    """
    table = read_table(content, _is_header, expected=_EXPECTED)
    if len(table.rows) > MAX_POINTS:
        raise InputError(f"The table has {len(table.rows):,} rows; the limit is {MAX_POINTS:,}.")
    heading = _only(table, "frequency")
    frequencies = np.array(table.column(heading, FREQUENCY))
    if (frequencies < 0).any():
        raise table.rows[frequencies.argmin()].refusal("a frequency cannot be negative.", heading)
    values = _receptance(table)[frequencies > 0]
    distinct, groups = np.unique(frequencies[frequencies > 0], return_inverse=True)
    if len(distinct) < MIN_POINTS:
        raise InputError(
            f"The table has {len(distinct)} frequencies, and a resonance needs at least "
            f"{MIN_POINTS} to be seen."
        )
    repeats = np.bincount(groups)
    return {
        "frequency_hz": distinct.tolist(),
        "real": (np.bincount(groups, values.real) / repeats).tolist(),
        "imaginary": (np.bincount(groups, values.imag) / repeats).tolist(),
    }


def parse_test(data: object) -> ResonanceTest:
    return validate(ResonanceTest, data)


def _complex(real: Sequence[float], imaginary: Sequence[float]) -> ComplexArray:
    return np.asarray(np.array(real) + 1j * np.array(imaginary), dtype=np.complex128)


def _meaning(heading: Heading) -> str | None:
    """The first telling word decides: "Amplitude at each frequency" is an amplitude."""
    meanings = (name for word in heading.words for name in _NAMES if word in _NAMES[name])
    return next(meanings, None)


def _is_header(headings: Sequence[Heading]) -> bool:
    found = set(map(_meaning, headings))
    return {"frequency", "real", "imaginary"} <= found or {
        "frequency",
        "amplitude",
        "phase",
    } <= found


def _only(table: Table, meaning: str) -> Heading:
    first, *others = (heading for heading in table.headings if _meaning(heading) == meaning)
    if others:
        raise table.header.refusal(
            f"both {quoted(first.text)} and {quoted(others[0].text)} could be the {meaning} "
            "column. Keep one."
        )
    return first


def _receptance(table: Table) -> ComplexArray:
    if {"real", "imaginary"} <= set(map(_meaning, table.headings)):
        parts = _only(table, "real"), _only(table, "imaginary")
        _check_one_unit(table, parts)
        real, imaginary = (table.column(part, NUMBER) for part in parts)
        return _complex(real, imaginary)
    heading = _only(table, "amplitude")
    amplitudes = np.array(table.column(heading, NUMBER))
    if "db" in heading.words:
        if np.abs(amplitudes).max() > 500:
            row = table.rows[np.abs(amplitudes).argmax()]
            raise row.refusal("this is too large to be in decibels.", heading)
        amplitudes = 10 ** (amplitudes / 20)
    elif amplitudes.min() < -0.1 * amplitudes.max():
        # A little below zero is only noise on a small reading.
        raise table.rows[amplitudes.argmin()].refusal(
            "an amplitude cannot be negative. If these are decibels, put dB in the heading.",
            heading,
        )
    return np.asarray(amplitudes * np.exp(1j * _phases_rad(table)), dtype=np.complex128)


def _check_one_unit(table: Table, parts: Sequence[Heading]) -> None:
    units = {unit.casefold() for part in parts for unit in _PER_FORCE.findall(part.text)}
    if len(units) > 1:
        raise table.header.refusal(
            f"{quoted(parts[0].text)} and {quoted(parts[1].text)} must be in the same unit."
        )


def _phases_rad(table: Table) -> Array:
    """Radians read as degrees would flatten every circle, and give frequencies that are wrong."""
    heading = _only(table, "phase")
    degrees = np.array(table.column(heading, ANGLE))
    least = _LEAST_TURN_DEG if heading.unit(ANGLE) else _LEAST_UNLABELLED_TURN_DEG
    if (turn := np.ptp(degrees)) < least:
        raise InputError(
            f"No resonance found: {quoted(heading.text)} changes by only {turn:.1f}°, and a "
            "resonance turns the phase by about 180°. If it is in radians, put rad in the heading."
        )
    return np.asarray(np.radians(degrees), dtype=np.float64)
