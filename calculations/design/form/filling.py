"""From a layout to the text of the form."""

from collections.abc import Iterator, Mapping, Sequence
from math import dist
from typing import Any

from calculations.design.form import samples, specs
from calculations.design.form.entry import SAMPLE, WAY, Entry, RunEntry, Values
from calculations.design.form.interpret import interpret
from calculations.design.form.positions import ByLoad, Positions, texts_by_load, write_positions
from calculations.design.form.readings import coordinates, put_readings
from calculations.design.form.restructuring import derive_loads, switch_method
from calculations.design.form.specs import Kind, Spec
from calculations.design.starting_points import StartingPoint
from calculations.errors import InputError
from calculations.geometry import pose_of
from calculations.layout import Layout, Run
from calculations.readings import Travel
from calculations.units import Tyre, format_number, parse_tyre

_READINGS = (specs.INPUT_READING, specs.OUTPUT_READING, specs.SHAFT_LENGTH, specs.SHAFT_READING)
_COORDINATES = (specs.INPUT_SLOPE, specs.OUTPUT_SLOPE, specs.X, specs.Z)
_SAME_MM, _SAME_DEG = 0.011, 0.0011


def entry_from(layout: Layout, *, as_measured: bool = True) -> Entry:
    """The way that it was measured, as far as its record of that still gives its coordinates."""
    if as_measured and any(run.measuring for run in layout.runs):
        for with_readings in (True, False):
            entry = _as_measured(layout, with_readings=with_readings)
            if _same_shape(interpret(entry).layout, layout):
                return _with_lost_readings_marked(entry, layout)
        return _with_lost_readings_marked(_as_coordinates(layout), layout)
    return _as_coordinates(layout)


def _with_lost_readings_marked(entry: Entry, layout: Layout) -> Entry:
    """Coordinates that their readings no longer give have been moved, as by the solver."""
    for run, typed in zip(layout.runs, entry.runs, strict=True):
        for _, values, spec in coordinates(typed):
            if run.measuring and run.measuring.readings:
                values.mark_derived(spec)
    return entry


def _as_measured(layout: Layout, *, with_readings: bool) -> Entry:
    entry = _as_coordinates(layout)
    if any(run.measuring and run.measuring.travel for run in layout.runs):
        derive_loads(entry)
    for run, typed in zip(layout.runs, entry.runs, strict=True):
        if run.measuring and run.measuring.readings and with_readings:
            put_readings(entry, typed, run.measuring.readings)
        if run.measuring and run.measuring.travel:
            typed.values |= _travel_texts(entry, run, run.measuring.travel)
    return entry


def _travel_texts(entry: Entry, run: Run, travel: Travel) -> dict[str, str]:
    texts = {key: format_number(value) for key, value in travel if value is not None}
    if entry.is_self_levelling and not (travel.rise_mm or travel.turn_deg):
        return texts | {specs.RISE.key: "", specs.TURN.key: ""}
    is_nose_up = (travel.turn_deg > 0) == pose_of(run, "unladen").points_rearward
    way = "" if not travel.turn_deg else "nose-up" if is_nose_up else "nose-down"
    return texts | {specs.TURN.key: format_number(abs(travel.turn_deg)), specs.TURN.key + WAY: way}


def _same_shape(found: Layout | None, wanted: Layout) -> bool:
    if found is None or set(found.conditions) != set(wanted.conditions):
        return False
    for one, other in zip(found.runs, wanted.runs, strict=True):
        tubes = ([(s.outside_diameter_mm, s.wall_mm) for s in run.shafts] for run in (one, other))
        if next(tubes) != next(tubes):
            return False
        for condition in wanted.conditions:
            a, b = pose_of(one, condition), pose_of(other, condition)
            if max(map(dist, a.points, b.points)) > _SAME_MM or any(
                abs(a.slopes_deg[end] - b.slopes_deg[end]) > _SAME_DEG for end in (0, -1)
            ):
                return False
    return True


def _as_coordinates(layout: Layout) -> Entry:
    data = layout.to_json()
    top = values_from(data, specs.TOP)
    _fold_tyre(top, layout)
    runs = [_run_entry(run, layout.conditions) for run in layout.runs]
    for run, typed in zip(layout.runs, runs, strict=True):
        unread = (run.measuring and run.measuring.unread) or ()
        for path, values, spec in coordinates(typed) if unread else ():
            if path in unread:
                values.mark_derived(spec)
    return Entry(top, list(layout.conditions), runs)


def values_from(
    data: Mapping[str, Any], inputs: Sequence[Spec], conditions: Sequence[str] = ()
) -> Values:
    values = Values()
    for spec in inputs:
        parent, _, key = spec.key.rpartition(".")
        value = (data.get(parent, {}) if parent else data).get(key)
        if spec.kind is Kind.TUBE:
            sizes = (format_number(data[size]) for size in ("outside_diameter_mm", "wall_mm"))
            values[key] = " x ".join(sizes)
        elif spec.kind is Kind.COUNT and value is not None:
            values[spec.key] = str(value)
        elif value is None or value == spec.default:
            continue
        elif isinstance(value, bool):
            values[spec.key] = "yes" if value else "no"
        elif isinstance(value, str):
            # A one-line input would run the lines together.
            values[spec.key] = value if spec.kind is Kind.PARAGRAPH else " ".join(value.split("\n"))
        elif isinstance(value, list):
            values[spec.key] = "; ".join(map(format_number, value))
        else:
            values |= texts_by_load(spec, value, conditions)
    return values


def _fold_tyre(top: Values, layout: Layout) -> None:
    """A size stands alone in the tyre's field when it gives back the same circumference."""
    size, circumference_mm = layout.powertrain.tyre_size, layout.powertrain.tyre_circumference_mm
    try:
        if size and circumference_mm and parse_tyre(size) == Tyre(circumference_mm, size):
            top[specs.TYRE.key] = top.pop(specs.TYRE_SIZE.key)
    except InputError:
        return


def _run_entry(
    run: Run,
    conditions: Sequence[str],
    *,
    measured: bool = False,
    chassis_deg: ByLoad = 0,
    unladen_only: bool = False,
) -> RunEntry:
    data = run.model_dump(mode="json", exclude_none=True)
    entry = RunEntry(
        values_from(data, specs.RUN, conditions),
        [values_from(joint, specs.JOINT, conditions) for joint in data["joints"]],
        [values_from(shaft, specs.SHAFT) for shaft in data["shafts"]],
        measured,
    )
    positions = Positions.of(run).unladen() if unladen_only else Positions.of(run)
    write_positions(entry, positions, conditions, chassis_deg, for_tape=True)
    return entry


def revise(
    entry: Entry,
    old: Layout,
    new: Layout,
    chassis_deg: ByLoad | None,
    *,
    new_chassis_deg: ByLoad | None = None,
) -> None:
    """Bring the runs in line with `new`, keeping as typed whatever has not changed from `old`.

    A reading or coordinate that changes is marked as derived, since nobody has read it.
    """
    rails_deg = (chassis_deg, chassis_deg if new_chassis_deg is None else new_chassis_deg)
    for index, typed in enumerate(entry.runs):
        was, now = (
            _run_entry(
                layout.runs[index],
                layout.conditions,
                measured=typed.measured,
                chassis_deg=rail_deg or 0,
                unladen_only=entry.derives_loads,
            )
            for layout, rail_deg in zip((old, new), rails_deg, strict=True)
        )
        samples.inherit(typed, now)
        pairs = [
            (typed.values, was.values, now.values, "run"),
            *((*each, "j") for each in _paired(typed.joints, was.joints, now.joints)),
            *((*each, "s") for each in _paired(typed.shafts, was.shafts, now.shafts)),
        ]
        for as_typed, before, after, group in pairs:
            for spec in specs.of_group(group):
                texts = {k: v for k, v in after.of(spec).items() if not k.endswith(SAMPLE)}
                if texts == before.of(spec):
                    after.put(spec, as_typed.of(spec))
                elif spec in (_READINGS if typed.measured else _COORDINATES):
                    after.mark_derived(spec)
        entry.runs[index] = now


def _paired(
    typed: list[Values], was: list[Values], now: list[Values]
) -> Iterator[tuple[Values, Values, Values]]:
    """The last part stays the last. A new one has only the tube of the one ahead to go by."""
    for index, part in enumerate(now[:-1]):
        if index < len(was) - 1:
            yield typed[index], was[index], part
        else:
            like = max(len(was) - 2, 0)
            yield Values(typed[like].of(specs.TUBE)), Values(was[like].of(specs.TUBE)), part
    yield typed[-1], was[-1], now[-1]


def sample_entry(point: StartingPoint, *, measured: bool = False) -> Entry:
    entry = entry_from(point.layout)
    samples.mark_all(entry)
    return _typed_as(entry, measured=measured)


def blank_entry(point: StartingPoint, *, measured: bool = False) -> Entry:
    """A configuration's shafts and runs, with every figure still to be typed."""
    entry = sample_entry(point)
    samples.clear(entry)
    return _typed_as(entry, measured=measured)


def _typed_as(entry: Entry, *, measured: bool) -> Entry:
    for index in range(len(entry.runs)):
        switch_method(entry, index, measured=measured)
    return entry


def keep_typed_facts(old: Entry, new: Entry) -> None:
    """Carry over what the user has said of the vehicle, which a new driveline does not change."""
    for spec in specs.TOP:
        # The kind of vehicle is the user's once its mass is.
        telling = "vehicle.gvm_kg" if spec.key == "vehicle.kind" else spec.key
        if old.values.get(telling, "").strip() and not old.values.is_sample(telling):
            new.values.put(spec, old.values.of(spec))
