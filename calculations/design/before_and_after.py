"""What ties the layout before the work to the one after it: the same runs, the same vehicle."""

from math import dist
from typing import Any

from calculations.driveline import driveline_of
from calculations.layout import Layout, Powertrain

# For design speed, then design torque: figures of the machine, and the basis it is judged on.
_GROUPS = (
    (
        (
            *("engine_speed_rpm", "top_gear_ratio", "final_drive_ratio", "tyre_circumference_mm"),
            "governed_road_speed_kmh",
        ),
        ("manufacturer_design_speed_kmh", "road_basis_reason"),
    ),
    (
        ("engine_torque_nm", "low_gear_ratio", "converter_stall_ratio"),
        ("manufacturer_max_torque_nm", "transmission", "on_road_only", "drive_axle_capacity_kg"),
    ),
)


def earlier_runs(before: Layout, after: Layout) -> dict[int, int]:
    """For each run after the work that had one, the index of the run whose place it takes.

    Runs pair by what they do, then by name, then by where they start: never by their order.
    """
    was, now = _purposes(before), _purposes(after)
    candidates = sorted(
        (
            not (new.name and new.name == old.name),
            dist(new.joints[0].position("unladen"), old.joints[0].position("unladen")),
            new_index,
            old_index,
        )
        for new_index, new in enumerate(after.runs)
        for old_index, old in enumerate(before.runs)
        if now[new_index] == was[old_index]
    )
    pairs: dict[int, int] = {}
    for *_, new_index, old_index in candidates:
        if new_index not in pairs and old_index not in pairs.values():
            pairs[new_index] = old_index
    return pairs


def _purposes(layout: Layout) -> list[tuple[object, ...]]:
    """What each run drives, whether it points rearward, and how many axles come before it."""
    driveline = driveline_of(layout)
    return [
        (
            driveline.ends_at[index],
            run.joints[-1].position("unladen")[0] > run.joints[0].position("unladen")[0],
            sum(driveline.ends_at[each] == "axle" for each in driveline.path_to(index)[:-1]),
        )
        for index, run in enumerate(layout.runs)
    ]


def on_same_basis(before: Layout, after: Layout, *, powertrain_work: bool) -> Layout:
    """The old layout with the new one's powertrain figures, wherever the work left those alone.

    One engine has one torque, though its manufacturer's figure was entered on one side only.
    A figure that differs shows a change. With `powertrain_work`, so does one that a side lacks.
    """
    same: dict[str, Any] = {}
    for machine, basis in _GROUPS:
        figures = {
            name: (_given(before.powertrain, name), _given(after.powertrain, name))
            for name in (*machine, *basis)
        }
        if not any(
            was != now and (None not in (was, now) or (powertrain_work and name in machine))
            for name, (was, now) in figures.items()
            if name != "road_basis_reason"
        ):
            same |= {name: getattr(after.powertrain, name) for name in figures}
    return before.model_copy(
        update={
            "powertrain": before.powertrain.model_copy(update=same),
            "manufacturer_reference": before.manufacturer_reference or after.manufacturer_reference,
        }
    )


def _given(powertrain: Powertrain, name: str) -> object:
    value = getattr(powertrain, name)
    return None if value == Powertrain.model_fields[name].default else value
