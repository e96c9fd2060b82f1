"""How a layout was measured, in words for a page or a report."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from calculations.design.form import specs
from calculations.design.form.entry import Entry
from calculations.design.form.filling import entry_from
from calculations.design.form.reader import said_turn
from calculations.design.travel import LEAST_TELLING_RISE_MM
from calculations.geometry import pose_of
from calculations.layout import Layout
from calculations.readings import Reading, Travel
from calculations.units import ANGLE, LENGTH, format_figure, format_value

Row = tuple[str, str, str, str]

_KEYS = {
    "input": specs.INPUT_READING.key,
    "output": specs.OUTPUT_READING.key,
    "length": specs.SHAFT_LENGTH.key,
    "slope": specs.SHAFT_READING.key,
}
_FIGURES = {"length": "Length", "tube": "Tube"}
_HOW = {
    "tape": "Tape",
    "inclinometer": "Inclinometer",
    "derived": "Derived, not measured",
    "copied": "Read on another vehicle",
}


class Account(NamedTuple):
    """Each row is a part, its figure, the text as it was read, and how it was read."""

    statements: list[str]
    rows: list[Row]
    derived_conditions: tuple[str, ...]


def account(layout: Layout) -> Account:
    rows = [row for _, _, row in _readings(layout)]
    is_derived = any(run.measuring and run.measuring.travel for run in layout.runs)
    derived = tuple(name for name in layout.conditions if is_derived and name != "unladen")
    return Account(list(statements(layout)), list(dict.fromkeys(rows)), derived)


def has_unread_figures(layout: Layout) -> bool:
    """Whether any figure was worked out, as by a proposal, or taken on another vehicle."""
    records = [run.measuring for run in layout.runs if run.measuring]
    readings = [reading for record in records for reading in record.readings]
    if any(each.unread for each in records) or {"derived", "copied"} & {r.how for r in readings}:
        return True
    # Readings that no longer give the coordinates are of the layout before it was moved.
    return bool(readings) and len(list(_readings(layout))) < len(readings)


def after_the_work(
    layout: Layout, before: Layout | None, design: Layout | None, again: Mapping[str, str]
) -> tuple[list[Row], list[Row]]:
    """The rows that were read after the work, and those that were not, saying where each is from.

    `again` is what was typed at the inspection, by field. With none, the examiner has vouched for
    the design as a measurement of the finished vehicle.
    """
    old, designed = _taken(before), _taken(design if again else None)
    read: list[Row] = []
    unread: list[Row] = []
    for index, reading, row in _readings(layout):
        typed = " ".join(again.get(_field_of(index, reading), "").split())
        is_again = typed == reading.text and reading.condition in (None, "unladen")
        if reading.how in ("derived", "copied"):
            unread.append(row)
        elif is_again or reading.of == "tube":
            read.append(row)
        elif _anywhere(reading) in old:
            unread.append((*row[:3], "Carried from before the work"))
        elif _anywhere(reading) in designed:
            unread.append((*row[:3], "From the design"))
        else:
            read.append(row)
    return list(dict.fromkeys(read)), list(dict.fromkeys(unread))


def _readings(layout: Layout) -> Iterator[tuple[int, Reading, Row]]:
    """Each with its run. Those that no longer give the layout's coordinates are left out."""
    entry = entry_from(layout)
    for index, run in enumerate(layout.runs):
        if run.measuring and entry.runs[index].measured:
            for reading in run.measuring.readings:
                yield index, reading, _row(layout, entry, index, reading)


def _taken(layout: Layout | None) -> set[tuple[object, ...]]:
    records = (run.measuring for run in (layout.runs if layout else ()))
    return {_anywhere(reading) for each in records if each for reading in each.readings}


def _anywhere(reading: Reading) -> tuple[object, ...]:
    """Without its place, since adding a shaft or a run renumbers those behind it."""
    return reading.of, reading.text, reading.way, reading.how, reading.phone_deg


def _field_of(index: int, reading: Reading) -> str:
    if reading.of == "chassis":
        return specs.CHASSIS_READING.key
    shaft = f"s{reading.shaft - 1}-" if reading.shaft else ""
    return f"r{index}-{shaft}{_KEYS.get(reading.of, reading.of)}"


def statements(layout: Layout) -> Iterator[str]:
    if layout.ride_height_mm is not None:
        yield f"The ride height was {format_value(layout.ride_height_mm, LENGTH)}."
    for index, run in enumerate(layout.runs):
        if run.measuring and run.measuring.travel:
            yield from _travel_statements(layout, index, run.measuring.travel)
        if count := run.unaltered_inter_axle_shafts:
            shafts = "inter-axle shaft is" if count == 1 else "two inter-axle shafts are"
            yield f"The {shafts} unaltered, with no axle tilted, and not measured or checked."


def _travel_statements(layout: Layout, index: int, travel: Travel) -> Iterator[str]:
    joint = f"joint {layout.letter_of(index, len(layout.runs[index].shafts))}"
    if layout.vehicle.self_levelling_suspension and not (travel.rise_mm or travel.turn_deg):
        yield f"Laden figures are derived, not measured: the suspension holds {joint} in place."
    else:
        is_rearward = pose_of(layout.runs[index], "unladen").points_rearward
        turn = said_turn(travel.turn_deg if is_rearward else -travel.turn_deg)
        yield (
            f"Laden figures are derived, not measured: {joint} "
            f"{'drops' if travel.rise_mm < 0 else 'rises'} "
            f"{format_value(abs(travel.rise_mm), LENGTH)}, and its pinion "
            f"{f'turns {turn}' if travel.turn_deg else 'does not turn'}."
        )
    ends = [
        f"{name} is {format_value(travel_mm, LENGTH)} {side}"
        for name, travel_mm, side in (
            ("bump", travel.bump_mm, "above"),
            ("rebound", travel.rebound_mm, "below"),
        )
        if travel_mm is not None
    ]
    if ends:
        turns = travel.turn_deg and abs(travel.rise_mm) >= LEAST_TELLING_RISE_MM
        pinion = "turning in proportion" if turns else "turning no further"
        yield f"Derived too: {' and '.join(ends)} unladen at {joint}, with the pinion {pinion}."


def _row(layout: Layout, entry: Entry, index: int, reading: Reading) -> Row:
    if reading.of == "chassis":
        part = "Chassis rail"
    else:
        unit = entry.unit_titles(index)[reading.of == "output"]
        part = f"Shaft {reading.shaft}" if reading.shaft else unit
        part = f"Run {index + 1}, {part.lower()}" if len(layout.runs) > 1 else part
    figure = ", ".join(filter(None, (_FIGURES.get(reading.of, "Slope"), reading.condition)))
    text = reading.text
    if text.replace(".", "", 1).isdecimal():
        text += f" {LENGTH.unit}" if reading.of in _FIGURES else ANGLE.unit
    if way := dict(specs.INPUT_READING.choices).get(reading.way or ""):
        text += f", {way.lower()}"
    how = "As stated" if reading.of == "tube" else _HOW.get(reading.how, "Phone")
    if reading.how == "phone" and reading.phone_deg:
        first, second = (format_figure(each, 2, "°") for each in reading.phone_deg)
        how = f"Phone, turned end for end: {first} and {second}"
    return part, figure, text, how
