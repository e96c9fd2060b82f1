"""What each column of a measurement holds, going by its heading or, with none, by its values."""

import re
from collections.abc import Sequence

import numpy as np

from calculations.errors import InputError
from calculations.tables import Heading, Row
from calculations.tables.table import is_numeric
from calculations.vibration.beam import Array

UNHEADED = "unheaded column"

_NAMES = {
    "frequency": "frequency frequencies frecuencia freq frq f hz khz rpm cpm omega",
    "speed": "speed tach tacho drehzahl",
    "time": "time t timestamp seconds elapsed sec secs millis micros zeit temps tiempo",
    "real": "real re",
    "imaginary": "imaginary imag im quadrature",
    "amplitude": "amplitude amp ampl magnitude mag modulus level spl gain abs psd power",
    "phase": "phase angle ph lag",
    "other": "coherence coh index no sample gyro gyroscope magnetic temperature temp pressure note "
    "accuracy",
}
_MEANINGS = {word: meaning for meaning, words in _NAMES.items() for word in words.split()}
# Not a figure in decibels, such as an amplifier's gain in a title.
_DECIBELS_IN_TITLE = re.compile(
    r"(?<!\d)(?<!\d )(?:dB|(?i:decibel|\bspl\b|(?:\bin |[(\[]|units?\W+)db))|20 ?\*? ?log"
)
_DECIBELS = re.compile(r"dB|(?i:(?:(?<![a-z])|mag|amp)db|\bspl\b|decibel|log ?mag|20 ?\*? ?log)")
_LINEAR = re.compile(r"\blin(?:ear)?\b(?! acc)", re.IGNORECASE)
_COMMENT_MARK = re.compile(r"^[*#%;!/]+\s*")
# A spectrum is seldom in steps so fine, and a recording in coarser ones shows no shaft's modes.
_LONGEST_TIME_STEP_S = 0.021
_LOW_LEVEL_DB = -3


def meaning(heading: Heading) -> str | None:
    """The first telling word decides: "Amplitude at each frequency" is an amplitude.

    >>> [meaning(Heading(0, text)) for text in ("Imag2", "Ch 1 (dBV)", "FRF (g/Hz)", "RPM")]
    ['imaginary', 'amplitude', None, 'frequency']
    """
    words = [word.rstrip("0123456789") for word in heading.words]
    if re.search(r"/\s*\(?(√|sqrt|rt)?\(?hz", heading.text, re.IGNORECASE):
        words = [word for word in words if word != "hz"]
    if "re" in words[1:] and in_decibels(heading.text):
        words.remove("re")
    # Frequenz, fréquence and the like.
    words = ["frequency" if re.match("fr[eé]qu", word) else word for word in words]
    found = [_MEANINGS[word] for word in words if word in _MEANINGS]
    if found == ["speed"]:
        return "frequency"
    found = [each for each in found if each != "speed"]
    return next(iter(found), "amplitude" if in_decibels(heading.text) else None)


def in_decibels(heading: str) -> bool:
    """
    >>> [in_decibels(text) for text in ("Ch 1 dBV", "MAGDB", "Feedback", "Linear, not dB")]
    [True, True, False, False]
    """
    return bool(_DECIBELS.search(heading[:400])) and not re.search(r"(?i)\bnot (in )?db", heading)


def title_says_decibels(text: str) -> bool:
    return bool(_DECIBELS_IN_TITLE.search(text[:4000]))


def has_unit(heading: str) -> bool:
    return bool(re.search(r"[(\[/]", heading) or _LINEAR.search(heading))


def is_header(headings: Sequence[Heading]) -> bool:
    found = set(map(meaning, headings))
    if any(
        is_numeric(each.text) and not re.search("[a-df-z]", each.text, re.I) for each in headings
    ):
        return False
    return headings[0].text.startswith(UNHEADED) or bool(found & {"frequency", "time"})


def with_headings(rows: list[Row]) -> list[list[Row]]:
    """Unmark headings that were written as a comment, or make some up for bare numbers."""
    start = next((index for index, row in enumerate(rows[:100]) if _is_all_numbers(row)), None)
    if start is None:
        return [rows]
    full = max(rows[start : start + 3], key=_width)
    width = _width(full)
    # A row with one faulty value is no title. It is kept, to be refused by its number.
    while start and width > 2 and sum(map(is_numeric, rows[start - 1].cells)) == width - 1:
        if _could_head(rows[start - 1]):
            break
        start -= 1
    above = [_unmarked(row) for row in rows[:start]]
    # Headings in unknown words are not passed over: they may name a unit or another order.
    if not any(_width(row) == width for row in above[-2:]):
        cells = enumerate(full.cells)
        made_up = tuple(f"{UNHEADED} {index + 1}" if cell != "" else "" for index, cell in cells)
        if not any(map(_could_head, above)):
            above.append(Row(rows[start].number, made_up))
    if len(above) > 1 and _gives_units(above[-1], above[-2]):
        units, names = above.pop(), above.pop()
        pairs = zip(names.cells, units.cells, strict=True)
        above.append(Row(names.number, tuple(f"{a} ({b})" if b else a for a, b in pairs)))
    return [above + rows[start:]]


def bare_headings(columns: Sequence[Array]) -> list[str]:
    """What two or three columns with no headings most likely are; any number, if against time."""
    if len(columns[0]) > 1 and 0 < np.median(np.diff(columns[0])) < _LONGEST_TIME_STEP_S:
        return ["time (s)", *(f"channel {number}" for number in range(1, len(columns)))]
    if len(columns) > 3:
        raise InputError(
            f"The table has {len(columns)} columns and no headings. Put a row of them on top, "
            "such as frequency_hz, real, imaginary."
        )
    amplitude = _amplitude_heading(columns[1])
    if len(columns) == 2:
        return ["frequency (Hz)", amplitude]
    # A phase stays high away from its mode, where an imaginary part dies away.
    third = np.abs(columns[2])
    for unit, half_turn in (("degrees", 180), ("rad", np.pi)):
        turns_enough = np.ptp(columns[2]) > half_turn / 2 and third.max() < 2.01 * half_turn
        if turns_enough and np.quantile(third, 0.9) > 0.6 * third.max() and _is_smooth(columns[1]):
            return ["frequency (Hz)", amplitude, f"phase ({unit})"]
    # Round a circle, the parts span about as much as each other, and do not rise and fall together.
    spans = np.ptp(columns[1]), np.ptp(columns[2])
    if min(spans) > 0 and _is_smooth(columns[1]):
        is_lopsided = max(spans) > 5 * min(spans)
        if is_lopsided and columns[2].min() >= 0 and 0.7 < np.median(third) <= third.max() <= 1:
            return ["frequency (Hz)", amplitude, "coherence"]
        if is_lopsided and np.median(columns[2]) < -180:
            return ["frequency (Hz)", amplitude, "phase (degrees)"]
        if all(each.min() >= 0 or np.median(each) < _LOW_LEVEL_DB for each in columns[1:]) and (
            np.corrcoef(columns[1], columns[2])[0, 1] > 0.8
        ):
            return ["frequency (Hz)", f"1 {amplitude}", f"2 {_amplitude_heading(columns[2])}"]
    return ["frequency (Hz)", "real", "imaginary"]


def _amplitude_heading(values: Array) -> str:
    return "amplitude (dB)" if values.min() < 0 else "amplitude"


def _is_smooth(second: Array) -> bool:
    """An amplitude or a level peaks upward. A real part swings about as far each way from zero."""
    return not (
        second.min() < 0
        and 0.4 < second.max() / -second.min() < 2.5
        and abs(np.median(second)) < 0.05 * np.ptp(second)
    )


def _width(row: Row) -> int:
    return sum(cell != "" for cell in row.cells)


def _is_all_numbers(row: Row) -> bool:
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) > 1 and all(
        isinstance(cell, float) or re.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?", cell)
        for cell in filled
    )


def _could_head(row: Row) -> bool:
    headings = [
        Heading(i, cell) for i, cell in enumerate(row.cells) if cell and isinstance(cell, str)
    ]
    return len(headings) > 1 and is_header(headings)


def _gives_units(row: Row, names: Row) -> bool:
    first = str(row.cells[0]).strip("()[] ").lower()
    is_unit = first in {"s", "sec", "ms", "us", "µs", "ns", "hz", "khz", "rpm"} or (
        not first and any(in_decibels(str(cell)) for cell in row.cells)
    )
    return is_unit and len(row.cells) == len(names.cells) and _could_head(names)


def _unmarked(row: Row) -> Row:
    first = _COMMENT_MARK.sub("", str(row.cells[0]))
    if first == str(row.cells[0]):
        return row
    return Row(row.number, (first, *row.cells[1:]) if first else row.cells[1:] or ("",), row.place)
