"""A spectrum or a recording, from a table's columns."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

import numpy as np

from calculations.errors import InputError
from calculations.tables import Heading, Table
from calculations.tables.reader import only_table, read_tables
from calculations.tables.table import is_numeric
from calculations.units import ANGLE, FREQUENCY, NUMBER, Quantity, quoted
from calculations.vibration.beam import Array
from calculations.vibration.resonance.headings import (
    UNHEADED,
    bare_headings,
    has_unit,
    in_decibels,
    is_header,
    meaning,
    title_says_decibels,
    with_headings,
)
from calculations.vibration.resonance.measured import Measured
from calculations.vibration.resonance.response import MAX_CHANNELS, MIN_POINTS

WINDOW_NOTE = "window_decay_per_s"

_EXPECTED = (
    "frequency_hz with real and imaginary, with amplitude and phase_deg, or with amplitude alone; "
    "or time_s with what was recorded"
)
# A little over 2π; and what the unwrapped radians of several modes could add up to.
_LEAST_TURN_DEG = 7
_LEAST_UNLABELLED_TURN_DEG = 30
# Not before exactly three digits, where it might be parting thousands.
_DECIMAL_MARK = re.compile(r"([.,])(?:\d\d?|\d{4,})(?![\d.,])")
_ZERO = r"0[.,0]*(?:[eE][-+]?0+)?"
_PER_FORCE = re.compile(r"\w+/\w+")
_ORDER = re.compile(r"(?<![\w.])(\d)\s?[x×](?![a-z0-9])|order\s?(\d)\b", re.IGNORECASE)
_POWER = re.compile(r"psd|power(?! take)|[²2]\)?\s*/\s*\(?hz", re.IGNORECASE)
_CLOCK = re.compile(r"(?:.*[T ])?(?:(\d\d?):)?(\d\d?):(\d\d)(?:[.,:](\d{1,9}))?(?:Z|[-+][\d:]+)?")
# What a sensor's log calls its motion or sound, as against its position, light or battery.
_MOTION = re.compile(
    r"acc|vib|mic|ampl|gf|m/s|(?<![a-z])(?:[al]?[xyz]|g|ch|channel)(?![a-z])", re.I
)
_SECONDS = {
    word: factor
    for factor, words in {
        1.0: "s sec secs second seconds",
        1e-3: "ms msec millis millisecond milliseconds",
        1e-6: "us μs usec micros microseconds",
        1e-9: "ns nanos nanoseconds",
    }.items()
    for word in words.split()
}

Columns = dict[str | None, list[Heading]]


def read_columns(content: bytes, most_bytes: int) -> Measured:
    sheets = read_tables(
        content, is_header, expected=_EXPECTED, arrange=with_headings, most_bytes=most_bytes
    )
    # An app's workbook has short sheets too, such as of when it started and stopped.
    long = {name: each for name, each in sheets.items() if len(each[0].rows) >= MIN_POINTS}
    table = only_table(long or sheets)
    doubts = []
    if table.headings[0].text.startswith(UNHEADED):
        names = bare_headings([_numbers(table, each) for each in table.headings])
        indexes = (each.index for each in table.headings)
        table = replace(table, headings=tuple(map(Heading, indexes, names)))
        doubts.append(
            f"The columns have no headings, and were read as {', '.join(names[:4])}. "
            "If they are something else, put a row of headings on top."
        )
    columns: Columns = defaultdict(list)
    for heading in table.headings:
        if meaning(heading) or any(is_numeric(row.text(heading)) for row in table.rows[:20]):
            columns[meaning(heading)].append(heading)
    measured = _spectrum(table, columns) if columns["frequency"] else _recording(table, columns)
    measured.doubts += doubts
    return measured


def _numbers(table: Table, heading: Heading, quantity: Quantity = NUMBER) -> Array:
    """Plain numbers are read all at once. Anything else is left to the table, cell by cell."""
    if not heading.unit(quantity):
        with suppress(ValueError, IndexError):
            cells = [row.cells[heading.index] for row in table.rows]
            marks = {match[1] for cell in cells[:200] if (match := _DECIMAL_MARK.search(str(cell)))}
            if marks == {","} and not any("." in str(cell) for cell in cells):
                cells = [str(cell).replace(",", ".") for cell in cells]
            values = np.array(cells, dtype=np.float64)
            if (marks or table.separator != ";") and np.abs(values).max() < 1e30:
                return values
    return np.array(table.column(heading, quantity))


def _spectrum(table: Table, columns: Columns) -> Measured:
    # A response at 0 Hz is of no use, and is often written as -inf or NaN.
    if table.rows[1:] and re.fullmatch(_ZERO, table.rows[0].text(columns["frequency"][0])):
        table = replace(table, rows=table.rows[1:])
    measured = Measured("spectrum", _frequencies_hz(table, columns["frequency"]), [])
    if columns["real"] or columns["imaginary"]:
        for parts in _pairs(table, columns, "real", "imaginary"):
            _check_one_unit(table, parts)
            values = _numbers(table, parts[0]) + 1j * _numbers(table, parts[1])
            measured.channels.append((parts[0].text, values))
    else:
        columns["amplitude"] = columns["amplitude"] or columns[None]
        _keep_lowest_order(measured, columns)
        if not columns["amplitude"]:
            raise table.header.refusal(f"there is no response. The table needs {_EXPECTED}.")
        linear = [each for each in columns["amplitude"] if not in_decibels(each.text)]
        if linear and len(linear) == len(columns["phase"]):
            columns["amplitude"] = linear  # Any others are the same again, in decibels.
        if columns["phase"]:
            measured.channels = [
                (
                    size.text,
                    _amplitudes(table, size, measured) * np.exp(1j * _phases_rad(table, at)),
                )
                for size, at in _pairs(table, columns, "amplitude", "phase")
            ]
        else:
            sizes = columns["amplitude"]
            measured.channels = [(each.text, _amplitudes(table, each, measured)) for each in sizes]
    if note := re.search(rf"{WINDOW_NOTE}\W+(\d{{1,4}}\.\d+)", _notes(table)):
        measured.window_decay_per_s = float(note[1])
    return measured


def _notes(table: Table) -> str:
    return " ".join(str(cell) for row in table.notes[:100] for cell in row.cells)


def _frequencies_hz(table: Table, headings: list[Heading]) -> Array:
    """A second column of the same frequencies, as another channel's or in rpm, does no harm."""
    first, *others = (_in_hertz(table, heading) for heading in headings)
    for heading, other in zip(headings[1:], others, strict=True):
        if not np.allclose(other, first, rtol=0.01):
            raise _ambiguous(table, headings[0], heading, "frequency")
    if (first < 0).any():
        raise table.rows[first.argmin()].refusal("a frequency cannot be negative.", headings[0])
    return first


def _in_hertz(table: Table, heading: Heading) -> Array:
    if heading.unit(FREQUENCY):
        return _numbers(table, heading, FREQUENCY)
    if {"speed", "tach", "tacho", "omega"} & set(heading.words) and "rpm" not in heading.words:
        raise table.header.refusal("put the unit in the heading: Hz, rpm or rad/s.", heading)
    # A table does not take a heading's first word for its unit.
    return _numbers(table, Heading(heading.index, f"in {heading.text}"), FREQUENCY)


def _ambiguous(table: Table, first: Heading, second: Heading, name: str) -> InputError:
    return table.header.refusal(
        f"both {quoted(first.text)} and {quoted(second.text)} could be the {name} column. Keep one."
    )


def _pairs(table: Table, columns: Columns, one: str, other: str) -> list[tuple[Heading, Heading]]:
    for name, partner in ((one, other), (other, one)):
        if not columns[partner]:
            raise table.header.refusal(f"there is a {name} column, but no {partner} one.")
        if len(columns[name]) > len(columns[partner]):
            raise _ambiguous(table, columns[name][0], columns[name][-1], name)
    return list(zip(columns[one], columns[other], strict=True))


def _keep_lowest_order(measured: Measured, columns: Columns) -> None:
    """In a run-up, the 2X amplitude is of shaking at twice the shaft's speed."""

    def order(heading: Heading) -> int:
        match = _ORDER.search(heading.text)
        return int(match[1] or match[2]) if match else 0

    if lowest := min(filter(None, map(order, columns["amplitude"])), default=0):
        for name in ("amplitude", "phase"):
            columns[name] = [h for h in columns[name] if order(h) == lowest] or columns[name]
        measured.along = np.asarray(measured.along) * lowest
        measured.remarks.append(f"This is a run-up: {lowest}X was used, at {lowest} × the speed.")


def _amplitudes(table: Table, heading: Heading, measured: Measured) -> Array:
    values, name = _numbers(table, heading), quoted(heading.text)
    is_bare, in_title = not has_unit(heading.text), title_says_decibels(_notes(table))
    is_said = in_decibels(heading.text) or (is_bare and in_title)
    # A peak in anything linear stands many times higher than its lowest point.
    is_flat = 20 < values.max() < min(200, 5 * values.min())
    is_negative = np.median(values) < -3 or values.min() < -max(10, 0.1 * values.max())
    is_level = bool({"level", "gain"} & set(heading.words))
    if is_said or ((is_bare or in_title) and (is_negative or (is_flat and (is_level or in_title)))):
        if np.abs(values).max() > 500:
            row = table.rows[np.abs(values).argmax()]
            raise row.refusal("this is too large to be in decibels.", heading)
        if is_said:
            measured.remarks[MAX_CHANNELS:] = []
            measured.remarks.append(f"{name} was read as decibels.")
        elif not measured.doubts:
            measured.doubts.append(
                f"{name} was read as decibels, going by its values. If it is not, put its unit in "
                "the heading: the damping here is then far too low."
            )
        return 10 ** (values / 20)
    if values.min() < -0.1 * values.max():
        # A little below zero is only noise on a small reading.
        raise table.rows[values.argmin()].refusal(
            "an amplitude cannot be negative. If these are decibels, put dB in the heading.",
            heading,
        )
    if not measured.doubts and is_bare and is_flat:
        measured.doubts.append(
            f"{name} was read as linear, but its values look like decibels. If they are, put dB "
            "in the heading: the damping here is then far too high."
        )
    return np.sqrt(np.abs(values)) if _POWER.search(heading.text) else values


def _check_one_unit(table: Table, parts: tuple[Heading, Heading]) -> None:
    units = {unit.casefold() for part in parts for unit in _PER_FORCE.findall(part.text)}
    if len(units) > 1:
        raise table.header.refusal(
            f"{quoted(parts[0].text)} and {quoted(parts[1].text)} must be in the same unit."
        )


def _phases_rad(table: Table, heading: Heading) -> Array:
    """Radians read as degrees would flatten every circle, and give frequencies that are wrong."""
    degrees = _numbers(table, heading, ANGLE)
    least = _LEAST_TURN_DEG if heading.unit(ANGLE) else _LEAST_UNLABELLED_TURN_DEG
    if (turn := np.ptp(degrees)) < least:
        raise InputError(
            f"No resonance found: {quoted(heading.text)} changes by only {turn:.1f}°, and a "
            "resonance turns the phase by about 180°. If it is in radians, put rad in the heading."
        )
    return np.asarray(np.radians(degrees), dtype=np.float64)


def _recording(table: Table, columns: Columns) -> Measured:
    clock = max(columns["time"], key=lambda each: bool(_SECONDS.keys() & set(each.words)))
    signals = sorted(columns[None] + columns["amplitude"], key=lambda each: each.index)
    signals = [each for each in signals if not _is_force(each)] or signals
    signals = [each for each in signals if _MOTION.search(each.text)] or signals
    if not 0 < len(signals) <= 2 * MAX_CHANNELS:
        raise table.header.refusal(
            f"a recording needs from 1 to {2 * MAX_CHANNELS} columns beside its time."
        )
    channels = [(each.text, _numbers(table, each)) for each in signals]
    measured = Measured("recording", _times_s(table, clock), channels)
    # The size of a vector has no sign, so it rings at twice the frequency of its parts.
    signed = [each for each in channels if not _is_resultant(each, channels)]
    measured.channels = signed or channels
    if not signed:
        measured.doubts.append(
            "The recording is of absolute acceleration, which can show a mode at twice its "
            "frequency. Export the x, y and z columns instead."
        )
    used = ", ".join(quoted(name) for name, _ in measured.channels[:MAX_CHANNELS])
    measured.remarks.append(f"The columns of the recording are {used}.")
    return measured


def _is_force(heading: Heading) -> bool:
    return bool({"force", "hammer"} & set(heading.words)) and "g" not in heading.words


def _is_resultant(channel: tuple[str, Array], channels: list[tuple[str, Array]]) -> bool:
    name, values = channel
    if values.min() < 0:
        return False
    others = np.sqrt(sum(each**2 for _, each in channels if each is not values))
    named = re.search(r"absolute|total|resultant|magnitude", name, re.IGNORECASE)
    return bool(named) or (len(channels) > 3 and np.allclose(others, values, 0.01, 0.002))


def _times_s(table: Table, heading: Heading) -> Array:
    if _CLOCK.fullmatch(table.rows[0].text(heading)):
        return _clock_times_s(table, heading)
    times = _numbers(table, heading)
    factor = next((_SECONDS[word] for word in reversed(heading.words) if word in _SECONDS), None)
    if factor is None and len(times) > 1:
        # A count since 1970 shows its unit by its size.
        factor = next((each for each in (1e-3, 1e-6, 1e-9) if 1e9 < times[0] * each < 5e9), None)
        if factor is None and np.ptp(times) / len(times) >= 0.2:
            raise table.header.refusal("put the unit in the heading: s, ms, us or ns.", heading)
    return np.asarray((times - times[0]) * (factor or 1))


def _clock_times_s(table: Table, heading: Heading) -> Array:
    times_s = []
    for row in table.rows:
        match = _CLOCK.fullmatch(row.text(heading))
        if match is None:
            raise row.refusal("this is not a time, as those above it are.", heading)
        hours, minutes, seconds, part = match.groups("0")
        times_s.append(3600 * int(hours) + 60 * int(minutes) + float(f"{seconds}.{part}"))
    return np.asarray((np.array(times_s) - times_s[0]) % 86_400)
