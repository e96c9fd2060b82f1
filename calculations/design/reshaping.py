"""A new layout from an old one: another wheelbase, or a shaft more or fewer."""

from enum import StrEnum
from statistics import fmean
from typing import Any, NamedTuple

from calculations.driveline import driveline_of
from calculations.errors import InputError
from calculations.layout import MAX_SHAFTS, Layout, Run, parse_layout

Data = dict[str, Any]

# A stretch at least this long can be filled by a shaft of its own, leaving the last as it was.
_SHORTEST_ADDED_SHAFT_MM = 600


class TakeUp(StrEnum):
    """Where a change of wheelbase goes."""

    LAST_SHAFT = "last-shaft"
    ALL_SHAFTS = "all-shafts"
    ADDED_SHAFT = "added-shaft"
    REMOVED_SHAFT = "removed-shaft"


TAKE_UP_TITLES = {
    TakeUp.LAST_SHAFT: "In the last shaft",
    TakeUp.ADDED_SHAFT: "With another shaft and bearing",
    TakeUp.ALL_SHAFTS: "Shared among the shafts",
    TakeUp.REMOVED_SHAFT: "With one shaft fewer",
}


class Reshaped(NamedTuple):
    layout: Layout
    notes: tuple[str, ...]


def change_wheelbase(
    layout: Layout, change_mm: float, take_up: TakeUp = TakeUp.LAST_SHAFT
) -> Reshaped:
    """Move the rear axle, or axles, rearward along the chassis; forward if negative.

    A run to the front axle stays. A rear engine moves with its axle.
    """
    if change_mm == 0:
        raise InputError("Give the change: 900 to lengthen, or −900 to shorten.")
    driveline, data = driveline_of(layout), layout.to_json()
    notes: list[str] = []
    firsts = [path[-1] for path in driveline.paths_to_first_axles]
    firsts = [index for index in firsts if not layout.runs[index].inter_axle]
    stretched = [index for index in firsts if _points_rearward(layout.runs[index])]
    # A unit moves whole: every run that leaves a rear axle's housing goes with it.
    moved = {i for i in range(len(layout.runs)) if set(driveline.path_to(i)[:-1]) & set(stretched)}
    if not stretched:
        if not firsts or _points_rearward(layout.runs[driveline.path_to(firsts[0])[0]]):
            raise InputError("No run goes from the chassis to a rear axle, so none would change.")
        moved, notes = _with_rear_engine(layout, data, firsts, change_mm)
    for index, run in enumerate(data["runs"]):
        if index in moved:
            for joint in run["joints"]:
                _shift(joint, change_mm)
            run["cross_members_x_mm"] = [x + change_mm for x in run["cross_members_x_mm"]]
        elif index in stretched:
            notes += _stretch(run, change_mm, take_up)
    reshaped = _finished(data, notes)
    if driveline_of(reshaped.layout).driven_by == driveline.driven_by:
        return reshaped
    # Which unit is nearest has changed, but what drives what has not.
    for run, driven_by in zip(data["runs"], driveline.driven_by, strict=True):
        run["driven_by"] = driven_by
    return _finished(data, notes)


def _with_rear_engine(
    layout: Layout, data: Data, firsts: list[int], change_mm: float
) -> tuple[set[int], list[str]]:
    """The runs that move whole. One to a driven front axle is stretched in its last shaft."""
    driveline = driveline_of(layout)
    rear_mm = max(_mean_x_mm(layout.runs[index], -1) for index in firsts)
    front = {index for index in firsts if _mean_x_mm(layout.runs[index], -1) < rear_mm / 2}
    notes = ["The engine is behind the axle and moves with it: no shaft between them changes."]
    for index in front:
        for joint in data["runs"][index]["joints"][:-1]:
            _shift(joint, change_mm)
        notes += _length_changed(data["runs"][index]["shafts"][-1])
    return {i for i in range(len(layout.runs)) if not front & set(driveline.path_to(i))}, notes


def add_shaft(layout: Layout, run_index: int) -> Reshaped:
    """Halve a run's last shaft with a new joint and centre bearing."""
    data = layout.to_json()
    return _finished(data, _insert_shaft(data["runs"][run_index], length_mm=None))


def remove_shaft(layout: Layout, run_index: int, shaft_index: int) -> Reshaped:
    """Take out a shaft with its centre bearing and rear joint. The next shaft spans the gap."""
    data = layout.to_json()
    return _finished(data, _delete_shaft(data["runs"][run_index], shaft_index))


def _finished(data: Data, notes: list[str]) -> Reshaped:
    try:
        return Reshaped(parse_layout(data), tuple(dict.fromkeys(notes)))
    except InputError as error:
        cause = error.problems[0].message
        raise InputError(f"That would leave an impossible layout. {cause}") from None


def _mean_x_mm(run: Run, joint_index: int) -> float:
    return _mean(run.joints[joint_index].x_mm)


def _points_rearward(run: Run) -> bool:
    return _mean_x_mm(run, -1) > _mean_x_mm(run, 0)


def _mean(value: float | dict[str, float]) -> float:
    return fmean(value.values()) if isinstance(value, dict) else value


def _shift(joint: Data, by_mm: float) -> None:
    x_mm = joint["x_mm"]
    if isinstance(x_mm, dict):
        joint["x_mm"] = {condition: round(x + by_mm, 6) for condition, x in x_mm.items()}
    else:
        joint["x_mm"] = round(x_mm + by_mm, 6)


def _stretch(run: Data, change_mm: float, take_up: TakeUp) -> list[str]:
    joints, shafts = run["joints"], run["shafts"]
    if _mean(joints[-1]["x_mm"]) + change_mm <= _mean(joints[0]["x_mm"]):
        raise InputError("That would put the axle ahead of the unit that drives it.")
    _shift(joints[-1], change_mm)
    if take_up is TakeUp.ADDED_SHAFT:
        fills_stretch = change_mm >= _SHORTEST_ADDED_SHAFT_MM
        return _insert_shaft(run, length_mm=change_mm if fills_stretch else None)
    if take_up is TakeUp.REMOVED_SHAFT:
        return _delete_shaft(run, len(shafts) - 2)
    if take_up is TakeUp.LAST_SHAFT:
        return _length_changed(shafts[-1])
    for index, joint in enumerate(joints[1:-1], start=1):
        _shift(joint, round(change_mm * index / len(shafts)))
    return [note for shaft in shafts for note in _length_changed(shaft)]


def _insert_shaft(run: Data, *, length_mm: float | None) -> list[str]:
    """Put a fixed-length shaft ahead of the last, on the straight line that the last one took."""
    joints, shafts = run["joints"], run["shafts"]
    if len(shafts) == MAX_SHAFTS:
        raise InputError(f"A run can have at most {MAX_SHAFTS} shafts.")
    front, rear = joints[-2], joints[-1]
    share = length_mm / (_mean(rear["x_mm"]) - _mean(front["x_mm"])) if length_mm else 0.5
    joint = {
        axis: round(_mean(front[axis]) + share * (_mean(rear[axis]) - _mean(front[axis])))
        for axis in ("x_mm", "y_mm", "z_mm")
    }
    # The new parts take no rating: nobody has said what they are.
    pattern = shafts[max(len(shafts) - 2, 0)]
    copied = ("outside_diameter_mm", "wall_mm", "material", "bearing_to_rear_joint_mm")
    joints.insert(-1, joint)
    shafts.insert(-1, {"slip": "none", **{key: pattern[key] for key in copied}})
    number = len(shafts) - 1
    notes = [
        f"Shaft {number} is new, with its neighbour’s tube. Its rear joint starts in line with "
        "the joints either side of it."
    ]
    if run.pop("same_parts_and_torque_as_original"):
        notes.append("Rate the parts, or confirm again that they are the same as the original.")
    return notes + _length_changed(shafts[-1])


def _delete_shaft(run: Data, index: int) -> list[str]:
    if not 0 <= index < len(run["shafts"]) - 1:
        raise InputError("A run’s last shaft cannot be taken out.")
    del run["shafts"][index], run["joints"][index + 1]
    return _length_changed(run["shafts"][index])


def _length_changed(shaft: Data) -> list[str]:
    notes = []
    if shaft.pop("manufacturer_safe_speed_rpm", None) is not None:
        notes.append("The manufacturer’s safe speed was for the old shaft, so it has been cleared.")
    if "spline" in shaft:
        notes.append("Confirm the spline’s engagement and clearance for the new layout.")
    return notes
