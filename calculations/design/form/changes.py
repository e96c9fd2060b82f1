"""Which of a layout's measurable figures differ from those of the layout before the work."""

from collections.abc import Iterator
from math import dist
from typing import NamedTuple

from calculations.design.form import specs
from calculations.design.form.specs import Spec
from calculations.driveline import driveline_of
from calculations.geometry import Pose, pose_of
from calculations.layout import Layout

# Less than this is rounding, not work.
_CHANGED_MM, _CHANGED_DEG = 1.0, 0.05
# Not a field of the layout's form: a finished tube's wall cannot be measured.
TUBE_DIAMETER = Spec("tube_diameter_mm", "Tube diameter", "Across the outside.", keypad=True)


class Changed(NamedTuple):
    """A field, and its unladen value in the design. A slope is against the rail."""

    name: str
    spec: Spec
    design: float | None


def changed_figures(design: Layout, before: Layout | None) -> list[Changed]:
    """In the order of a walk along, after the rail's slope, which the other slopes include."""
    old = [pose_of(run, "unladen") for run in before.runs] if before else []
    if len(old) > len(design.runs):
        old = []  # With a run gone, nothing says which of the others is which.
    driveline = driveline_of(design)
    by_run: dict[int | None, list[Changed]] = {}
    for index in sorted(range(len(design.runs)), key=lambda each: len(driveline.path_to(each))):
        ahead = by_run.get(driveline.driver(index), [])
        follows = any(each.spec is specs.OUTPUT_READING for each in ahead)
        pose = old[index] if index < len(old) else None
        by_run[index] = list(_changed_in(design, index, pose, follows_a_disturbed_unit=follows))
    asked = [each for index in range(len(design.runs)) for each in by_run[index]]
    chassis = Changed(specs.CHASSIS_READING.key, specs.CHASSIS_READING, None)
    if asked and design.vehicle.self_levelling_suspension:
        # The angles hold only at the height that they were designed for.
        asked.insert(0, Changed(specs.RIDE_HEIGHT.key, specs.RIDE_HEIGHT, design.ride_height_mm))
    return [chassis, *asked] if asked else []


def changed_tubes(design: Layout, before: Layout | None) -> Iterator[Changed]:
    """Each shaft that might have been made in the old size by mistake. With no old layout, all."""
    for index, run in enumerate(design.runs):
        old = before.runs[index].shafts if before and index < len(before.runs) else ()
        for i, shaft in enumerate(run.shafts):
            was = _old_place(i, len(run.shafts), len(old))
            old_mm = old[-1 if was is None else was].outside_diameter_mm if old else 0
            if abs(shaft.outside_diameter_mm - old_mm) > _CHANGED_MM:
                name = f"r{index}-s{i}-{TUBE_DIAMETER.key}"
                yield Changed(name, TUBE_DIAMETER, shaft.outside_diameter_mm)


def _changed_in(
    design: Layout, index: int, old: Pose | None, *, follows_a_disturbed_unit: bool
) -> Iterator[Changed]:
    run, prefix = design.runs[index], f"r{index}-"
    new, count = pose_of(run, "unladen"), len(run.shafts)

    def end(place: int, spec: Spec) -> Iterator[Changed]:
        tilted = moved = True
        if old:
            tilted = abs(new.slopes_deg[place] - old.slopes_deg[place]) > _CHANGED_DEG
            # A unit that was unbolted need not sit as it did. A later run starts from one that
            # has been asked about already.
            is_own = place == -1 or index == 0
            moved = is_own and dist(new.points[place], old.points[place]) > _CHANGED_MM
        if tilted or moved:
            yield Changed(prefix + spec.key, spec, new.slopes_deg[place])

    yield from end(0, specs.INPUT_READING)
    for i, shaft in enumerate(run.shafts):
        name, length_mm, slope_deg = f"{prefix}s{i}-", new.lengths_mm[i], new.shaft_slopes_deg[i]
        was = _old_place(i, count, len(old.lengths_mm)) if old else None
        resized = tilted = rehung = True
        if old and was is not None:
            resized = abs(length_mm - old.lengths_mm[was]) > _CHANGED_MM
            tilted = abs(slope_deg - old.shaft_slopes_deg[was]) > _CHANGED_DEG
            rehung = i > 0 and abs(new.points[i][0] - old.points[was][0]) > _CHANGED_MM
        # A slip joint takes up every error in where the bearings ahead of it were hung.
        slid = shaft.slip != "none" and (resized or rehung)
        if resized or slid:
            yield Changed(name + specs.SHAFT_LENGTH.key, specs.SHAFT_LENGTH, length_mm)
        # However that unit is found to sit, the far end of this shaft need not have gone with it.
        if resized or slid or tilted or (i == 0 and follows_a_disturbed_unit):
            yield Changed(name + specs.SHAFT_READING.key, specs.SHAFT_READING, slope_deg)
        for spec in specs.SPLINE[1:] if slid else ():
            value = getattr(shaft.spline, spec.key.removeprefix("spline."), None)
            yield Changed(name + spec.key, spec, value)
    yield from end(-1, specs.OUTPUT_READING)


def _old_place(index: int, count: int, old_count: int) -> int | None:
    """The last shaft is the old last one, and those ahead of it count from the front."""
    if index == count - 1:
        return old_count - 1
    return index if index < old_count - 1 else None
