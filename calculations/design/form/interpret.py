"""From what is typed to a layout, or to the fields that stand in the way of one."""

from dataclasses import dataclass, field
from typing import Any

from calculations.design.form import specs
from calculations.design.form.axles import read_travels
from calculations.design.form.entry import Entry, RunEntry, spec_of
from calculations.design.form.positions import ByLoad, Positions, read_positions
from calculations.design.form.reader import Note, Reader
from calculations.design.travel import with_travel
from calculations.driveline import driveline_of
from calculations.errors import FieldPath, InputError
from calculations.layout import Layout, parse_layout
from calculations.readings import Travel

CONDITIONS_FIELD = "conditions"

_POSITION_KEYS = ("x_mm", "z_mm", "input_slope_deg", "output_slope_deg")
_MEASURED_INSTEAD = {
    "x_mm": specs.SHAFT_LENGTH.key,
    "z_mm": specs.SHAFT_READING.key,
    "input_slope_deg": specs.INPUT_READING.key,
    "output_slope_deg": specs.OUTPUT_READING.key,
}


@dataclass(frozen=True)
class Interpretation:
    """There is a layout only when no field is at fault and none that is required is blank."""

    layout: Layout | None
    notes: dict[str, Note]
    needed: list[str]
    errors: list[str]
    positions: list[Positions | None]
    chassis_deg: ByLoad | None
    travels: dict[int, Travel] = field(default_factory=dict)

    def insistent_notes(self) -> dict[str, Note]:
        """The notes with each blank marked as an error, for once a button has needed a layout."""
        return self.notes | {
            name: Note("error", self.notes[name].text if name in self.notes else "This is needed.")
            for name in self.needed
        }


def interpret(entry: Entry) -> Interpretation:
    reader = Reader(entry)
    _check_conditions(reader)
    data = {"format": 1, "conditions": reader.conditions, "runs": []}
    data |= reader.read_all("", entry.values, specs.TOP)
    chassis_deg = None
    if any(run.measured for run in entry.runs):
        chassis_deg = reader.read("", entry.values, specs.CHASSIS_READING)
    positions = [
        read_positions(reader, f"r{index}-", run, chassis_deg)
        for index, run in enumerate(entry.runs)
    ]
    data["runs"] = [
        _run_data(reader, f"r{index}-", run, positions[index])
        for index, run in enumerate(entry.runs)
    ]
    travels = read_travels(reader, entry) if entry.derives_loads else {}
    layout = None
    try:
        layout = parse_layout(data)
    except InputError as error:
        for problem in error.problems:
            if not _is_known_to_be_absent(problem.path, data, positions):
                reader.refuse(field_for(entry, problem.path), problem.message)
    if reader.errors or reader.needed:
        layout = None
    if layout and travels:
        layout = _derived(reader, layout, travels)
    if layout:
        _note_connections(reader, layout)
    return Interpretation(
        layout, reader.notes, reader.needed, reader.errors, positions, chassis_deg, travels
    )


def _derived(reader: Reader, unladen: Layout, travels: dict[int, Travel]) -> Layout | None:
    try:
        return with_travel(unladen, travels)
    except InputError as error:
        for problem in error.problems:
            run = problem.path[1] if problem.path[1:] and problem.path[1] in travels else None
            name = f"r{min(travels) if run is None else run}-{specs.RISE.key}"
            reader.refuse(name, f"With this travel: {problem.message}")
        return None


def _note_connections(reader: Reader, layout: Layout) -> None:
    """What was not said is worked out, and that can be wrong, so it is shown."""
    driveline = driveline_of(layout)
    for index, run in enumerate(layout.runs):
        taken = (driveline.driven_by[index], driveline.ends_at[index])
        for spec, value in zip(specs.CONNECTIONS, taken, strict=True):
            if getattr(run, spec.key) is None:
                title = dict(spec.choices)[str(value)]
                said = f"{title[0].lower()}{title[1:]}, as worked out"
                reader.notes[f"r{index}-{spec.key}"] = Note("understood", said)


def _check_conditions(reader: Reader) -> None:
    """Stands a name in for each that is blank or repeated, so that the rest can still be read."""
    names = reader.conditions
    for index in sorted(range(len(names)), key=lambda i: names[i] not in ("unladen", "laden")):
        same = [i for i, name in enumerate(names) if name.casefold() == names[index].casefold()]
        if not names[index]:
            reader.needed.append(f"c{index}")
            names[index] = f"unnamed condition {index + 1}"
        for other in same:
            if other != index and names[other]:
                reader.refuse(f"c{other}", "Each load condition needs a name of its own.")
                names[other] = f"repeated condition {other + 1}"


def _run_data(
    reader: Reader, prefix: str, run: RunEntry, positions: Positions | None
) -> dict[str, Any]:
    data = reader.read_all(prefix, run.values, specs.RUN)
    data["shafts"] = [
        reader.read_all(f"{prefix}s{index}-", shaft, specs.SHAFT)
        for index, shaft in enumerate(run.shafts)
    ]
    data["joints"] = [
        reader.read_all(f"{prefix}j{index}-", joint, (specs.JOINT_KIND, *specs.JOINT_RATING))
        for index, joint in enumerate(run.joints)
    ]
    if positions:
        data["input_slope_deg"] = positions.input_slope_deg
        data["output_slope_deg"] = positions.output_slope_deg
        for joint, (x_mm, y_mm, z_mm) in zip(data["joints"], positions.joints, strict=True):
            joint |= {"x_mm": x_mm, "y_mm": y_mm, "z_mm": z_mm}
    return data


def _is_known_to_be_absent(
    path: FieldPath, data: dict[str, Any], positions: list[Positions | None]
) -> bool:
    """Whether a problem only repeats that fields already noted were left out."""
    match path:
        case ("vehicle",):
            return "vehicle" not in data
        case ("runs", int(run_index), *_, key):
            return key in _POSITION_KEYS and positions[run_index] is None
    return False


def field_for(entry: Entry, path: FieldPath) -> str:
    """The field in which to correct a place in the layout."""
    match path:
        case ("conditions", int(index)):
            return f"c{index}"
        case ("runs", int(run), "joints", int(joint), str(key), *rest):
            if entry.runs[run].measured and joint and key in _MEASURED_INSTEAD:
                name = f"r{run}-s{joint - 1}-{_MEASURED_INSTEAD[key]}"
            else:
                name = f"r{run}-j{joint}-{key}"
            return _in_condition(entry, name, rest)
        case ("runs", int(run), "shafts", int(shaft), "outside_diameter_mm" | "wall_mm"):
            return f"r{run}-s{shaft}-{specs.TUBE.key}"
        case ("runs", int(run), "shafts", int(shaft), "spline"):
            return f"r{run}-s{shaft}-{specs.SPLINE[0].key}"
        case ("runs", int(run), "shafts", int(shaft), *keys):
            name = f"r{run}-s{shaft}-{'.'.join(map(str, keys))}"
        case ("runs", int(run), "adjustable", key):
            name = f"r{run}-adjustable.{key}"
        case ("runs", int(run), str(key), *rest):
            key = _MEASURED_INSTEAD.get(key, key) if entry.runs[run].measured else key
            name = _in_condition(entry, f"r{run}-{key}", rest)
        case _:
            name = ".".join(map(str, path))
    return name if spec_of(name) else CONDITIONS_FIELD


def _in_condition(entry: Entry, name: str, rest: list[str | int]) -> str:
    found, spec = entry.locate(name), spec_of(name)
    if not (found and spec and found[0].is_by_load(spec)):
        return name
    conditions = [" ".join(condition.split()) for condition in entry.conditions]
    return f"{name}-{conditions.index(str(rest[0])) if rest and rest[0] in conditions else 0}"
