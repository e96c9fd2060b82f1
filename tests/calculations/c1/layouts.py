"""Layouts for the tests, as the plain data of a layout file."""

import json
from copy import deepcopy
from math import cos, radians, sin
from pathlib import Path

from calculations.c1 import check
from calculations.layout import parse_layout

CASES = Path(__file__).parents[2] / "cases"
ABSENT = object()
SPLINE = {"diameter_mm": 45, "engagement_extended_mm": 80, "clearance_contracted_mm": 50}
REFERENCE = {"manufacturer_reference": "Sample body builders' guide, page 12"}
RUN, SHAFT, JOINT = "runs.0.", "runs.0.shafts.0.", "runs.0.joints.0."


def case(name):
    return json.loads((CASES / f"check-{name}.json").read_text())


def verdict_case(name, changes=None):
    return edited(json.loads((CASES / "verdicts" / f"{name}.json").read_text()), changes or {})


def edited(data, changes):
    """A copy with values set by dotted path: {"runs.0.name": "Front", "edition": ABSENT}."""
    data = deepcopy(data)
    for path, value in changes.items():
        *parents, last = (int(part) if part.isdigit() else part for part in path.split("."))
        holder = data
        for part in parents:
            holder = holder[part]
        if value is ABSENT:
            del holder[last]
        else:
            holder[last] = deepcopy(value)
    return data


def run_with(side_angles, length_mm=1000, input_slope=0):
    """A run in one plane, the same in every condition, whose joints bend by `side_angles`."""
    slope, x, z = input_slope, 2000, 300
    joints = []
    for angle in side_angles:
        joints.append({"x_mm": x, "z_mm": z, "torque_rating_nm": 9000})
        slope -= angle
        x, z = x + length_mm * cos(radians(slope)), z + length_mm * sin(radians(slope))
    tube = {"outside_diameter_mm": 89, "wall_mm": 1.65, "torque_rating_nm": 9000, "guard": False}
    supported = [
        {**tube, "slip": "none", "bearing_torque_rating_nm": 9000} for _ in side_angles[2:]
    ]
    return {
        "input_slope_deg": input_slope,
        "output_slope_deg": slope,
        "joints": joints,
        "shafts": [*supported, {**tube, "slip": "inboard", "spline": dict(SPLINE)}],
    }


def truck(side_angles=(2, -2), changes=None, *, length_mm=1000, rpm=3000):
    """A heavy truck that passes as it stands: 5040 N·m, and `rpm` on the engine basis."""
    data = {
        "format": 1,
        "vehicle": {
            "kind": "truck",
            "gvm_kg": 22_500,
            "dangerous_goods": False,
            "guards_originally_fitted": False,
            "self_levelling_suspension": True,
        },
        "powertrain": {
            "engine_speed_rpm": rpm / 1.2,
            "top_gear_ratio": 1,
            "final_drive_ratio": 1,
            "tyre_circumference_mm": 3000,
            "engine_torque_nm": 700,
            "low_gear_ratio": 7.2,
        },
        "conditions": ["unladen", "laden"],
        "runs": [run_with(side_angles, length_mm)],
    }
    return edited(data, changes or {})


def checked(data):
    return check(parse_layout(data))


def found(data, key):
    """The one finding with this key."""
    [finding] = [each for each in checked(data).findings if each.key == key]
    return finding


def keys(data, check_name):
    return [finding.key for finding in checked(data).of_check(check_name)]
