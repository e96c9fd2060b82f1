"""A run's positions and slopes, to and from either way of typing them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from calculations.design.form import specs
from calculations.design.form.entry import WAY, RunEntry, Values
from calculations.design.form.reader import Reader
from calculations.design.form.specs import Kind, Spec
from calculations.design.measuring import ShaftReading, Way, next_joint, shaft_reading
from calculations.errors import InputError
from calculations.geometry import Vector, at
from calculations.layout import Run
from calculations.plausible import SHAFT_LENGTH
from calculations.units import format_number

ByLoad = float | dict[str, float]

# Far finer than any tape or inclinometer: converting moves an angle by thousandths of a degree.
_MM_PLACES, _DEGREE_PLACES = 2, 3
# For figures that somebody will build to and read again.
_TAPE_PLACES = (1, 2)


@dataclass(frozen=True)
class Positions:
    """In the layout's own terms. Each joint is (x, y, z)."""

    input_slope_deg: ByLoad
    output_slope_deg: ByLoad
    joints: Sequence[tuple[ByLoad, ByLoad, ByLoad]]

    @classmethod
    def of(cls, run: Run) -> "Positions":
        joints = [(joint.x_mm, joint.y_mm, joint.z_mm) for joint in run.joints]
        return cls(run.input_slope_deg, run.output_slope_deg, joints)

    def unladen(self) -> "Positions":
        ends = (at(self.input_slope_deg, "unladen"), at(self.output_slope_deg, "unladen"))
        return Positions(*ends, self.points("unladen"))

    def points(self, condition: str) -> list[Vector]:
        return [(at(x, condition), at(y, condition), at(z, condition)) for x, y, z in self.joints]


def read_positions(
    reader: Reader, prefix: str, run: RunEntry, chassis_deg: ByLoad | None
) -> Positions | None:
    """None while any of them is blank or at fault."""
    if run.measured:
        return _read_measured(reader, prefix, run, chassis_deg)
    input_deg = reader.read(prefix, run.values, specs.INPUT_SLOPE)
    joints = [_read_joint(reader, f"{prefix}j{i}-", joint) for i, joint in enumerate(run.joints)]
    output_deg = reader.read(prefix, run.values, specs.OUTPUT_SLOPE)
    known = [joint for joint in joints if joint]
    if input_deg is None or output_deg is None or len(known) < len(joints):
        return None
    return Positions(input_deg, output_deg, known)


def _read_joint(reader: Reader, prefix: str, joint: Values) -> tuple[ByLoad, ByLoad, ByLoad] | None:
    x, y, z = (reader.read(prefix, joint, spec) for spec in (specs.X, specs.Y, specs.Z))
    return None if x is None or z is None else (x, y or 0.0, z)


def _read_measured(
    reader: Reader, prefix: str, run: RunEntry, chassis_deg: ByLoad | None
) -> Positions | None:
    input_deg = reader.read(prefix, run.values, specs.INPUT_READING)
    first = _read_joint(reader, f"{prefix}j0-", run.joints[0])
    shafts = [
        (
            _read_length(reader, f"{prefix}s{index}-", shaft),
            reader.read(f"{prefix}s{index}-", shaft, specs.SHAFT_READING),
            reader.read(f"{prefix}j{index + 1}-", run.joints[index + 1], specs.Y) or 0.0,
        )
        for index, shaft in enumerate(run.shafts)
    ]
    output_deg = reader.read(prefix, run.values, specs.OUTPUT_READING)
    rearward = reader.read(prefix, run.values, specs.FLOW) != "forward"
    if first is None or chassis_deg is None or None in (input_deg, output_deg):
        return None

    joints = [first]
    points = {load: Positions(0, 0, joints).points(load)[0] for load in reader.conditions}
    for index, (length_mm, slope_deg, y_mm) in enumerate(shafts):
        if length_mm is None or slope_deg is None:
            return None
        try:
            for load, point in points.items():
                points[load] = next_joint(
                    point,
                    ShaftReading(at(length_mm, load), at(slope_deg, load)),
                    y_mm=at(y_mm, load),
                    chassis_deg=_chassis_for(slope_deg, chassis_deg, load),
                    rearward=rearward,
                )
        except InputError as error:
            key = run.shafts[index].keys_of(specs.SHAFT_LENGTH, 1)[0]
            reader.refuse(f"{prefix}s{index}-{key}", error.problems[0].message)
            return None
        x_mm, z_mm = (
            _rounded({load: point[axis] for load, point in points.items()}, _MM_PLACES)
            for axis in (0, 2)
        )
        joints.append((x_mm, y_mm, z_mm))
    return Positions(
        _against_chassis(input_deg, chassis_deg, -1),
        _against_chassis(output_deg, chassis_deg, -1),
        joints,
    )


def _read_length(reader: Reader, prefix: str, shaft: Values) -> ByLoad | None:
    length_mm: ByLoad | None = reader.read(prefix, shaft, specs.SHAFT_LENGTH)
    if length_mm is None:
        return None
    keys = shaft.keys_of(specs.SHAFT_LENGTH, len(reader.conditions))
    for key, load in zip(keys, reader.conditions, strict=False):
        if at(length_mm, load) not in SHAFT_LENGTH:
            reader.refuse(prefix + key, SHAFT_LENGTH.complaint(at(length_mm, load)))
            return None
    return length_mm


def _chassis_for(reading_deg: ByLoad, chassis_deg: ByLoad, load: str) -> float:
    """A part read only once is fixed to the chassis, and was read with the vehicle unladen."""
    return at(chassis_deg, load if isinstance(reading_deg, dict) else "unladen")


def _against_chassis(slope_deg: ByLoad, chassis_deg: ByLoad, sign: int) -> ByLoad:
    if isinstance(slope_deg, dict):
        return {
            load: round(deg + sign * at(chassis_deg, load), 6) for load, deg in slope_deg.items()
        }
    return round(slope_deg + sign * at(chassis_deg, "unladen"), 6)


def _rounded(value: ByLoad, places: int) -> ByLoad:
    """One value where all the loads then agree."""
    if not isinstance(value, dict):
        return round(value, places)
    each = {load: round(number, places) for load, number in value.items()}
    return next(iter(each.values())) if len(set(each.values())) == 1 else each


def to_tape_precision(positions: Positions) -> Positions:
    """Coordinates worked out from readings, without digits that nobody measured."""
    joints = [(_rounded(x, 1), y, _rounded(z, 1)) for x, y, z in positions.joints]
    return Positions(positions.input_slope_deg, positions.output_slope_deg, joints)


def write_positions(
    run: RunEntry,
    positions: Positions,
    conditions: Sequence[str],
    chassis_deg: ByLoad,
    *,
    for_tape: bool = False,
) -> None:
    """Fill in a run's geometry in the way that it is typed. Sideways offsets are left alone."""

    def put(values: Values, spec: Spec, value: ByLoad) -> None:
        values.put(spec, texts_by_load(spec, value, conditions))

    first, second, *_ = positions.points("unladen")
    run.values[specs.FLOW.key] = "rearward" if second[0] > first[0] else "forward"
    placed = run.joints[:1] if run.measured else run.joints
    for joint, (x_mm, _, z_mm) in zip(placed, positions.joints, strict=False):
        put(joint, specs.X, x_mm)
        put(joint, specs.Z, z_mm)
    if not run.measured:
        put(run.values, specs.INPUT_SLOPE, positions.input_slope_deg)
        put(run.values, specs.OUTPUT_SLOPE, positions.output_slope_deg)
        return

    ends = {specs.INPUT_READING: positions.input_slope_deg}
    ends |= {specs.OUTPUT_READING: positions.output_slope_deg}
    for spec, slope_deg in ends.items():
        put(run.values, spec, _against_chassis(slope_deg, chassis_deg, +1))
    spans = {load: list(pairwise(positions.points(load))) for load in conditions}
    places = _TAPE_PLACES if for_tape else (_MM_PLACES, _DEGREE_PLACES)
    for index, shaft in enumerate(run.shafts):
        span = {load: spans[load][index] for load in spans}
        length_mm, slope_deg = _readings(span, chassis_deg, *places)
        put(shaft, specs.SHAFT_LENGTH, length_mm)
        put(shaft, specs.SHAFT_READING, slope_deg)


def _readings(
    spans: dict[str, tuple[Vector, Vector]], chassis: ByLoad, mm_places: int, degree_places: int
) -> tuple[ByLoad, ByLoad]:
    def read(load: str, chassis_deg: float) -> ShaftReading:
        return shaft_reading(*spans[load], chassis_deg=chassis_deg)

    as_unladen = {load: read(load, at(chassis, "unladen")) for load in spans}
    length_mm = _rounded({load: each.length_mm for load, each in as_unladen.items()}, mm_places)
    slope_deg = _rounded({load: each.slope_deg for load, each in as_unladen.items()}, degree_places)
    if isinstance(slope_deg, dict):
        slope_deg = {
            load: round(read(load, at(chassis, load)).slope_deg, degree_places) for load in spans
        }
    return length_mm, slope_deg


def texts_by_load(spec: Spec, value: ByLoad, conditions: Sequence[str]) -> dict[str, str]:
    """The fields that hold a number, or one for each load condition."""
    if isinstance(value, dict):
        numbers = {f"{spec.key}-{index}": value[load] for index, load in enumerate(conditions)}
    else:
        numbers = {spec.key: value}
    if spec.kind is not Kind.READING:
        return {key: format_number(number) for key, number in numbers.items()}
    texts = {}
    for key, number in numbers.items():
        texts[key] = format_number(abs(number))
        texts[key + WAY] = "" if number == 0 else Way.FALLS.value if number > 0 else Way.RISES.value
    return texts
