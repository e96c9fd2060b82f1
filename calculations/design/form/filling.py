"""From a layout to the text of the form."""

from collections.abc import Mapping, Sequence
from typing import Any

from calculations.design.form import samples, specs
from calculations.design.form.entry import SAMPLE, Entry, RunEntry, Values
from calculations.design.form.positions import ByLoad, Positions, texts_by_load, write_positions
from calculations.design.form.restructuring import switch_method
from calculations.design.form.specs import Kind, Spec
from calculations.design.starting_points import StartingPoint
from calculations.errors import InputError
from calculations.layout import Layout, Run
from calculations.units import Tyre, format_number, parse_tyre


def entry_from(layout: Layout) -> Entry:
    data = layout.to_json()
    top = values_from(data, specs.TOP)
    _fold_tyre(top, layout)
    runs = [_run_entry(run, layout.conditions) for run in layout.runs]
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
    run: Run, conditions: Sequence[str], *, measured: bool = False, chassis_deg: ByLoad = 0
) -> RunEntry:
    data = run.model_dump(mode="json", exclude_none=True)
    entry = RunEntry(
        values_from(data, specs.RUN, conditions),
        [values_from(joint, specs.JOINT, conditions) for joint in data["joints"]],
        [values_from(shaft, specs.SHAFT) for shaft in data["shafts"]],
        measured,
    )
    write_positions(entry, Positions.of(run), conditions, chassis_deg)
    return entry


def revise(entry: Entry, old: Layout, new: Layout, chassis_deg: ByLoad | None) -> None:
    """Bring the runs in line with `new`, keeping as typed whatever has not changed from `old`."""
    for index, typed in enumerate(entry.runs):
        was, now = (
            _run_entry(
                layout.runs[index],
                layout.conditions,
                measured=typed.measured,
                chassis_deg=chassis_deg or 0,
            )
            for layout in (old, new)
        )
        samples.inherit(typed, now)
        pairs = [
            (typed.values, was.values, now.values, "run"),
            *((*each, "j") for each in zip(typed.joints, was.joints, now.joints, strict=False)),
            *((*each, "s") for each in zip(typed.shafts, was.shafts, now.shafts, strict=False)),
        ]
        for as_typed, before, after, group in pairs:
            for spec in specs.of_group(group):
                texts = {k: v for k, v in after.of(spec).items() if not k.endswith(SAMPLE)}
                if texts == before.of(spec):
                    after.put(spec, as_typed.of(spec))
        entry.runs[index] = now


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
