"""Measuring again, at the inspection, the few figures that the work changed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from calculations.design.form import restructuring, specs
from calculations.design.form.changes import TUBE_DIAMETER, Changed, changed_figures, changed_tubes
from calculations.design.form.entry import PHONE, WAY, Entry, Values, spec_of
from calculations.design.form.filling import entry_from, revise
from calculations.design.form.interpret import interpret
from calculations.design.form.positions import ByLoad, Positions, read_positions
from calculations.design.form.reader import Note, Reader, said_slope
from calculations.design.form.readings import layout_to_keep
from calculations.design.form.specs import Kind, Spec
from calculations.design.measuring import Way
from calculations.design.travel import Movement, carried
from calculations.driveline import driveline_of
from calculations.errors import InputError
from calculations.geometry import at
from calculations.layout import Layout, Tolerance, parse_layout
from calculations.units import format_figure


class Figure(NamedTuple):
    """A thing to measure unladen. A slope has `ways`, and its design value is against the rail."""

    name: str
    label: str
    hint: str
    unit: str
    design_text: str
    design_way: str
    ways: tuple[tuple[str, str], ...]
    design_deg: float | None = None

    @property
    def label_with_unit(self) -> str:
        return f"{self.label} ({'degrees' if self.ways else self.unit})"


class AsBuilt(NamedTuple):
    """There is a layout if every figure can be read, and no field that they need is `needed`."""

    layout: Layout | None
    notes: dict[str, Note]
    needed: tuple[str, ...] = ()

    def faults(self) -> dict[str, str]:
        """By field name."""
        faults = {
            name: note.text for name, note in self.notes.items() if note.kind in ("error", "ask")
        }
        for name in self.needed:
            need = (
                "Choose which way it slopes." if name.endswith(WAY) else "The others need this one."
            )
            faults.setdefault(name.removesuffix(WAY), need)
        return faults

    def differences(self, figures: list[Figure]) -> list[str]:
        """Each figure that is further from the design than the measuring tolerance."""
        return [
            f"{each.label}: {note.text}."
            for each in figures
            if (note := self.notes.get(each.name)) and note.kind == "differs"
        ]


def figures_to_measure(design: Layout, before: Layout | None) -> list[Figure]:
    """In the order of a walk along. Without the old layout, any figure may have changed."""
    entry = _unladen_readings(design)
    tubes = changed_tubes(design, before) if before else ()
    return [
        Figure(
            name,
            f"{entry.owner_of(name)} {spec.label.lower()}"
            if spec is TUBE_DIAMETER
            else entry.label_of(name).replace("reading", "slope"),
            spec.hint,
            spec.quantity.unit,
            "" if value is None else _said(spec, value),
            "" if not (spec.choices and value) else Way.FALLS if value > 0 else Way.RISES,
            entry.ways_of(name),
            round(value, 2) if spec.choices and value is not None else None,
        )
        for name, spec, value in (*changed_figures(design, before), *tubes)
    ]


def hints(figures: list[Figure], notes: Mapping[str, Note]) -> dict[str, str]:
    """By name: the design's figure, then how the reading compares or, once, where to take it."""
    said, explained = {}, set()
    for figure in figures:
        datum = ", against the rail" if figure.ways else ""
        design = f"Design: {figure.design_text}{datum}." if figure.design_text else ""
        found = f"{notes[figure.name].text}." if figure.name in notes else ""
        said[figure.name] = f"{design} {found or ('' if figure.hint in explained else figure.hint)}"
        explained.add(figure.hint)
    return said


def as_built(design: Layout, typed: Mapping[str, str]) -> AsBuilt:
    """The design with the measured figures in it; the other loads keep their designed movement.

    `typed` holds each figure by its name, and a slope's way by that name and "-way". One that
    is blank stays as designed, but any slope needs the rail's.
    """
    chassis, *others = changed_figures(design, None)
    asked = [each for each in others if typed.get(each.name, "").strip()]
    if any(each.spec.kind is Kind.READING for each in asked):
        asked.insert(0, chassis)
    entry = _unladen_readings(design)
    reader = Reader(entry)
    read = {name: _read(reader, typed, name, spec) for name, spec, _ in asked}
    chassis_deg = read.get(chassis.name)
    notes = _compared(reader, asked, read, chassis_deg, design.tolerance)
    notes |= _compared_tubes(reader, design, typed)
    if reader.errors or reader.needed:
        return AsBuilt(None, notes, tuple(reader.needed))
    if _is_recorded(design, typed, asked):
        return AsBuilt(design, notes)
    try:
        built = _rebuilt(design, entry, read, chassis_deg or 0)
    except InputError as error:
        return AsBuilt(None, notes | {asked[-1].name: Note("error", error.problems[0].message)})
    return AsBuilt(_recorded(design, built, typed, asked, chassis_deg), notes)


def _is_recorded(design: Layout, typed: Mapping[str, str], asked: list[Changed]) -> bool:
    """Whether these are the readings that the layout was made from, so that nothing changes."""
    entry = entry_from(design)
    for name, spec, _ in asked:
        values, key = _unladen_field(entry, name, spec)
        ends = ("", WAY) if spec.choices else ("",)
        held = [values.get(key + end, "") for end in ends]
        is_own = not (values.is_derived(key) or values.is_copied(key))
        if not is_own or held != [typed.get(name + end, "").strip() for end in ends]:
            return False
    return True


def _unladen_field(entry: Entry, name: str, spec: Spec) -> tuple[Values, str]:
    values, key = entry.locate(name) or (Values(), name)
    return values, f"{key}-{entry.unladen}" if values.is_by_load(spec) else key


def _unladen_readings(design: Layout) -> Entry:
    """The design as it would be read unladen, with the rail level."""
    entry = entry_from(design, as_measured=False)
    for values, spec in entry.by_load_inputs():
        restructuring.keep_unladen(entry, values, spec)
    entry.conditions = ["unladen", "laden"]
    for index in range(len(entry.runs)):
        restructuring.switch_method(entry, index, measured=True)
    return entry


def _read(reader: Reader, typed: Mapping[str, str], name: str, spec: Spec) -> float | None:
    values = Values({spec.key + end: typed.get(name + end, "")[:200] for end in ("", WAY)})
    value: float | None = reader.read(
        name.removesuffix(spec.key), values, replace(spec, required=True)
    )
    return value


def _said(spec: Spec, value: float) -> str:
    if spec.kind is Kind.READING:
        return said_slope(round(value, 2))
    return format_figure(value, 0, "mm", grouped=True)


def _compared(
    reader: Reader,
    asked: list[Changed],
    read: dict[str, float | None],
    chassis_deg: float | None,
    tolerance: Tolerance,
) -> dict[str, Note]:
    notes = dict(reader.notes)
    for name, spec, design in asked:
        value, is_slope = read[name], spec.kind is Kind.READING
        if value is None or design is None or (is_slope and chassis_deg is None):
            continue
        value -= (chassis_deg or 0) if is_slope else 0
        places, allowed = (2, tolerance.angle_deg) if is_slope else (0, tolerance.length_mm)
        gap = round(abs(value - design), places)
        said = _said(spec, value) + (" against the rail" if is_slope else "")
        off = f"{format_figure(gap, places, spec.quantity.unit, trim=True)} from the design"
        if gap > allowed:
            within = format_figure(allowed, 2, spec.quantity.unit, trim=True)
            notes[name] = Note("differs", f"{said}: {off}, beyond the tolerance of ±{within}")
        else:
            notes[name] = Note("understood", f"{said}: {off if gap else 'as designed'}")
    return notes


def _compared_tubes(reader: Reader, design: Layout, typed: Mapping[str, str]) -> dict[str, Note]:
    """Another size is another part, whose wall and rating only the layout's own form can take."""
    asked = [each for each in changed_tubes(design, None) if typed.get(each.name, "").strip()]
    read = {name: _read(reader, typed, name, spec) for name, spec, _ in asked}
    notes = _compared(reader, asked, read, None, design.tolerance)
    for name in read:
        if name in notes and notes[name].kind == "differs":
            reader.refuse(
                name,
                "This is not the design’s tube. Enter the fitted one in the as-built layout.",
            )
            notes[name] = reader.notes[name]
    return {name: notes[name] for name in read if name in notes}


def _rebuilt(
    design: Layout, entry: Entry, read: dict[str, float | None], chassis_deg: float
) -> Layout:
    data, level = design.to_json(), Reader(entry)
    designed = _positions(level, entry)
    for name, value in read.items():
        found, spec = entry.locate(name), spec_of(name)
        if found is None or spec is None or value is None or spec is specs.CHASSIS_READING:
            continue
        if spec.kind is Kind.READING:
            way = Way.FALLS if value > chassis_deg else Way.RISES
            found[0].put(spec, {spec.key: f"{abs(value - chassis_deg):.6f}", spec.key + WAY: way})
        else:
            found[0].put(spec, {spec.key: f"{value:.6f}"})
    typed = interpret(entry)
    if typed.layout is None:
        name = typed.errors[0]
        raise InputError(f"{entry.label_of(name)}: {typed.notes[name].text}")
    data[specs.RIDE_HEIGHT.key] = typed.layout.ride_height_mm
    driveline, built = driveline_of(design), _positions(level, entry)
    starts = [(0.0, 0.0)] * len(design.runs)
    for index in sorted(range(len(design.runs)), key=lambda each: len(driveline.path_to(each))):
        run, was, now = data["runs"][index], designed[index], built[index]
        pairs = list(zip(was.points("unladen"), now.points("unladen"), strict=True))
        for joint, (old, new) in zip(run["joints"], pairs, strict=True):
            joint["x_mm"] = _plus(joint["x_mm"], new[0] - old[0] + starts[index][0], 2)
            joint["z_mm"] = _plus(joint["z_mm"], new[2] - old[2] + starts[index][1], 2)
        turns_deg = {
            key: at(getattr(now, key), "unladen") - at(getattr(was, key), "unladen")
            for key in ("input_slope_deg", "output_slope_deg")
        }
        run |= {key: _plus(run[key], turn_deg, 6) for key, turn_deg in turns_deg.items()}
        for shaft, measured in zip(run["shafts"], typed.layout.runs[index].shafts, strict=True):
            shaft["spline"] = measured.spline
        # A unit is one rigid body, so the runs that leave it start from where it is found.
        old, new = pairs[-1]
        for after in driveline.driven(index):
            flange = design.runs[after].joints[0].position("unladen")
            turned = carried(flange, old, Movement(0, turns_deg["output_slope_deg"]))
            starts[after] = (
                turned[0] - flange[0] + new[0] - old[0] + starts[index][0],
                turned[2] - flange[2] + new[2] - old[2] + starts[index][1],
            )
            if f"r{after}-{specs.INPUT_READING.key}" not in read:
                follower = data["runs"][after]
                follower["input_slope_deg"] = _plus(
                    follower["input_slope_deg"], turns_deg["output_slope_deg"], 6
                )
    return parse_layout(data)


def _positions(reader: Reader, entry: Entry) -> list[Positions]:
    found = (read_positions(reader, f"r{i}-", run, 0.0) for i, run in enumerate(entry.runs))
    return [each for each in found if each]


def _plus(value: ByLoad, change: float, places: int) -> ByLoad:
    if isinstance(value, dict):
        return {load: round(each + change, places) for load, each in value.items()}
    return round(value + change, places)


def _recorded(
    design: Layout,
    built: Layout,
    typed: Mapping[str, str],
    asked: list[Changed],
    chassis_deg: float | None,
) -> Layout:
    """With the readings as they were taken, and the rest marked as derived."""
    entry = entry_from(design)
    for index in range(len(entry.runs)):
        restructuring.switch_method(entry, index, measured=True)
    revise(entry, design, built, interpret(entry).chassis_deg, new_chassis_deg=chassis_deg)
    if chassis_deg is not None:
        entry.values.put(specs.CHASSIS_READING, {})
    for name, spec, _ in asked:
        values, key = _unladen_field(entry, name, spec)
        values.retype(key, {end: typed.get(name + end, "")[:200] for end in ("", WAY, PHONE)})
    if kept := layout_to_keep(entry):
        return kept
    # The record could not be written, but the measurements stand.
    data = built.to_json()
    for run in data["runs"]:
        run.get("measuring", {}).pop("readings", None)
    return parse_layout(data)
