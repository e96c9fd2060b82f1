"""Each joint's angle in side view, as soon as the slopes either side of it are typed."""

from itertools import pairwise
from math import atan, degrees

from calculations.design.form import specs
from calculations.design.form.entry import Entry, RunEntry, Values
from calculations.design.form.reader import Reader
from calculations.design.form.specs import Spec
from calculations.units import format_figure

Slope = float | None


def joint_angles_deg(entry: Entry, load: int) -> list[list[float | None]]:
    """For each run, in one typed load condition; None where a slope is still to come."""
    reader = Reader(entry)
    each_run = (_slopes(reader, entry, index, load) for index in range(len(entry.runs)))
    return [
        [None if a is None or b is None else abs(a - b) for a, b in pairwise(slopes)]
        for slopes in each_run
    ]


def angles_so_far(entry: Entry) -> list[tuple[str, str]]:
    """As ("Joint B", "1.20° unladen, 0.45° laden"), for each joint that has an angle."""
    loads = [entry.unladen] if entry.derives_loads else range(len(entry.conditions))
    by_load = {entry.condition_title(load): joint_angles_deg(entry, load) for load in loads}
    listed = []
    for run_index, run in enumerate(entry.runs):
        for index in range(len(run.joints)):
            known = {
                name: format_figure(angle_deg, 2, "°")
                for name, runs in by_load.items()
                if (angle_deg := runs[run_index][index]) is not None
            }
            is_fixed = len(known) == len(by_load) > 1 and len(set(known.values())) == 1
            texts = [text if is_fixed else f"{text} {name}" for name, text in known.items()]
            if texts:
                letter = entry.letter_of(run_index, index)
                listed.append((f"Joint {letter}", ", ".join(dict.fromkeys(texts))))
    return listed


def _slopes(reader: Reader, entry: Entry, run_index: int, load: int) -> list[Slope]:
    """Of the driving unit, each shaft and the driven unit, all against one datum."""
    run, prefix = entry.runs[run_index], f"r{run_index}-"
    if not run.measured:
        ends = [
            reader.read_in(prefix, run.values, spec, load)
            for spec in (specs.INPUT_SLOPE, specs.OUTPUT_SLOPE)
        ]
        return [ends[0], *_slopes_between_joints(reader, run, load), ends[1]]
    parts = [
        (run.values, specs.INPUT_READING),
        *((shaft, specs.SHAFT_READING) for shaft in run.shafts),
        (run.values, specs.OUTPUT_READING),
    ]
    tilt_deg = _tilt_under_load_deg(reader, entry, load)

    def slope(values: Values, spec: Spec) -> Slope:
        slope_deg: Slope = reader.read_in(prefix, values, spec, load)
        if slope_deg is None or not values.is_by_load(spec):
            return slope_deg
        return None if tilt_deg is None else slope_deg - tilt_deg

    return [slope(*part) for part in parts]


def _tilt_under_load_deg(reader: Reader, entry: Entry, load: int) -> Slope:
    """How far the rail has tilted since the unladen readings."""
    if load == entry.unladen or not entry.values.is_by_load(specs.CHASSIS_READING):
        return 0.0
    now, unladen = (
        reader.read_in("", entry.values, specs.CHASSIS_READING, each)
        for each in (load, entry.unladen)
    )
    return None if now is None or unladen is None else float(now - unladen)


def _slopes_between_joints(reader: Reader, run: RunEntry, load: int) -> list[Slope]:
    points = [
        [reader.read_in("", joint, spec, load) for spec in (specs.X, specs.Z)]
        for joint in run.joints
    ]
    return [
        None if None in (x1, z1, x2, z2) or x1 == x2 else degrees(atan((z2 - z1) / (x2 - x1)))
        for (x1, z1), (x2, z2) in pairwise(points)
    ]
