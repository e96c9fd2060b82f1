"""Readings as they were taken, between the form's fields and a layout's record of them."""

from collections.abc import Iterator
from typing import Any

from calculations.design.form import specs
from calculations.design.form.entry import COPIED, DERIVED, PHONE, WAY, Entry, RunEntry, Values
from calculations.design.form.interpret import Interpretation, interpret
from calculations.design.form.specs import Kind, Spec
from calculations.driveline import driveline_of
from calculations.layout import Layout, parse_layout
from calculations.readings import Reading


def layout_to_keep(entry: Entry, typed: Interpretation | None = None) -> Layout | None:
    """The layout as it is saved or downloaded: with its connections, and how it was measured."""
    typed = typed or interpret(entry)
    if typed.layout is None:
        return None
    data = with_connections(typed.layout)
    for index, run in enumerate(entry.runs):
        readings = list(_readings_of(entry, run)) if run.measured else []
        travel = typed.travels.get(index)
        unread = [path for path, values, spec in coordinates(run) if values.is_unread(spec)]
        if readings or travel or unread:
            record = {"readings": readings, "travel": travel, "unread": unread or None}
            data["runs"][index]["measuring"] = record
    return parse_layout(data)


def with_connections(layout: Layout) -> dict[str, Any]:
    """A layout's data with each run's `driven_by` and `ends_at` written out."""
    driveline, data = driveline_of(layout), layout.to_json()
    for index, run in enumerate(data["runs"]):
        run.setdefault("driven_by", driveline.driven_by[index])
        run.setdefault("ends_at", driveline.ends_at[index])
    return data


def as_copied(layout: Layout) -> Layout:
    """For another vehicle: the same readings, with no claim that they were taken on it."""
    data = layout.to_json()
    for run in data["runs"]:
        for reading in run.get("measuring", {}).get("readings", ()):
            if reading["how"] != "derived" and reading["of"] != "tube":
                reading |= {"how": "copied", "phone_deg": None}
    return parse_layout(data)


def mark_copied(entry: Entry) -> None:
    """As `as_copied`, for the form."""
    for run in entry.runs:
        for of, _, values, spec in places(entry, run) if run.measured else ():
            for key in values.keys_of(spec, len(entry.conditions)) if of != "tube" else ():
                values.pop(key + PHONE, None)
                values[key + COPIED] = values.get(key, "")
        for _, values, spec in coordinates(run):
            for key in values.keys_of(spec, len(entry.conditions)):
                values[key + COPIED] = values.get(key, "")


def coordinates(run: RunEntry) -> Iterator[tuple[str, Values, Spec]]:
    """Where the form holds each position of a run that has no readings, and its path in the run."""
    if run.measured:
        return
    for spec in (specs.INPUT_SLOPE, specs.OUTPUT_SLOPE):
        yield spec.key, run.values, spec
    for index, joint in enumerate(run.joints):
        yield from ((f"joints.{index}.{spec.key}", joint, spec) for spec in (specs.X, specs.Z))


def places(entry: Entry, run: RunEntry) -> Iterator[tuple[str, int | None, Values, Spec]]:
    """Where the form holds each reading: what it is of, its shaft's number, and its input."""
    yield "chassis", None, entry.values, specs.CHASSIS_READING
    yield "input", None, run.values, specs.INPUT_READING
    for number, shaft in enumerate(run.shafts, start=1):
        yield "length", number, shaft, specs.SHAFT_LENGTH
        yield "slope", number, shaft, specs.SHAFT_READING
        yield "tube", number, shaft, specs.TUBE
    yield "output", None, run.values, specs.OUTPUT_READING


def _readings_of(entry: Entry, run: RunEntry) -> Iterator[dict[str, Any]]:
    for of, shaft, values, spec in places(entry, run):
        keys = values.keys_of(spec, len(entry.conditions))
        for key, condition in zip(keys, entry.conditions, strict=False):
            phone_deg = values.phone_deg(key)
            how = "phone" if phone_deg else "inclinometer" if spec.kind is Kind.READING else "tape"
            yield {
                "of": of,
                "shaft": shaft,
                "condition": " ".join(condition.split()) if key != spec.key else None,
                "text": " ".join(values[key].split()),
                "way": way if (way := values.get(key + WAY)) in dict(spec.choices) else None,
                "how": "derived"
                if values.is_derived(key)
                else "copied"
                if values.is_copied(key)
                else how,
                "phone_deg": phone_deg,
            }


def put_readings(entry: Entry, run: RunEntry, readings: tuple[Reading, ...]) -> None:
    """Retype a run as it was measured. What is absent from the record is left blank."""
    for values, spec in list(run.geometry()):
        if values is not run.joints[0] and spec is not specs.FLOW:
            values.put(spec, {})
    run.measured = True
    for of, shaft, values, spec in places(entry, run):
        values.put(spec, {})
        for reading in readings:
            if (reading.of, reading.shaft) == (of, shaft):
                _put_reading(entry, values, spec, reading)


def _put_reading(entry: Entry, values: Values, spec: Spec, reading: Reading) -> None:
    key = spec.key
    if reading.condition in entry.conditions:
        key += f"-{entry.conditions.index(reading.condition)}"
    values[key] = reading.text
    if reading.way:
        values[key + WAY] = reading.way
    if reading.how == "derived":
        values[key + DERIVED] = reading.text
    elif reading.how == "copied":
        values[key + COPIED] = reading.text
    elif reading.how == "phone" and reading.phone_deg:
        values[key + PHONE] = values.phone_mark(key, *reading.phone_deg)
