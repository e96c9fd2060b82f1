"""What an axle case may hold, with each limit on both sides."""

import copy
import json
from pathlib import Path

import pytest

from calculations.axle.case import parse_case
from calculations.errors import InputError

TRACTOR = json.loads((Path(__file__).parents[2] / "cases/axle-tractor.json").read_text())
DUTY = {"time_share": 1, "torque_nm": 0, "wheel_load_n": 0, "pull_n": 0, "axle_speed_rpm": 100}
# Nothing in this case holds another value short of its own limits.
LOOSE = TRACTOR | {
    "material": {"tensile_strength_mpa": 4000, "yield_strength_mpa": 10, "endurance_limit_mpa": 10},
    "sections": [{"at_mm": 0, "diameter_mm": 60}],
    "duties": [DUTY],
}

RANGES = {
    "ballasted_mass_kg": (50, 1e6),
    "rear_axle_share": (0, 1),
    "wheel_share": (0, 1),
    "engine_power_kw": (0.1, 10_000),
    "engine_speed_rpm": (0.001, 50_000),
    "tyre_radius_mm": (50, 3000),
    "inner_bearing_to_gear_mm": (0, 5000),
    "gear_to_outer_bearing_mm": (1, 5000),
    "outer_bearing_to_wheel_mm": (0, 5000),
    "required_safety_factor": (1, 20),
    "gear.pitch_diameter_mm": (10, 5000),
    "gear.pressure_angle_deg": (0, 45),
    "gear.helix_angle_deg": (-60, 60),
    "material.yield_strength_mpa": (10, 4000),
    "material.reliability": (0.5, 0.999999),
    "sections.0.at_mm": (0, 660),
    "sections.0.diameter_mm": (3, 1000),
    "sections.0.kt_bending": (1, 20),
    "sections.0.kt_torsion": (1, 20),
    "sections.0.notch_sensitivity": (0, 1),
    "duties.0.gear_ratio": (0.1, 10_000),
    "duties.0.meshes": (0, 20),
    "duties.0.mesh_efficiency": (0.1, 1),
    "duties.0.torque_nm": (0, 1e7),
    "duties.0.wheel_load_n": (-1e8, 1e8),
    "duties.0.pull_n": (-1e8, 1e8),
}


def faults(changes, start=LOOSE):
    data = copy.deepcopy(start)
    for path, value in changes.items():
        *parents, key = (int(part) if part.isdigit() else part for part in path.split("."))
        holder = data
        for parent in parents:
            holder = holder[parent]
        holder[key] = value
    try:
        parse_case(data)
    except InputError as error:
        return str(error)
    return ""


@pytest.mark.parametrize("path", RANGES)
def test_each_range_takes_its_ends_and_nothing_beyond(path):
    for end, outward in zip(RANGES[path], (-1, 1), strict=True):
        step = 1 if path.endswith("meshes") else 1e-6 * abs(end) or 1e-6
        assert faults({path: end}) == ""
        assert path.rpartition(".")[2] in faults({path: end + outward * step})


def shares(*values):
    return {"duties": [DUTY | {"time_share": value} for value in values]}


def steel(tensile, endurance=None):
    strengths = {"tensile_strength_mpa": tensile, "endurance_limit_mpa": endurance}
    return {"material": {"yield_strength_mpa": 750, **strengths}}


def sections(count=1, **values):
    return {"sections": [{"at_mm": 6, "diameter_mm": 60, **values}] * count}


@pytest.mark.parametrize(
    ("inside", "outside", "complaint"),
    [
        (
            shares(0.333, 0.333, 0.333),
            shares(0.5, 0.49889),
            "duties: The time shares must sum to 1",
        ),
        (shares(0.5, 0.50105), shares(0.6, 0.6), "but they sum to 1.2"),
        (shares(*[0.05] * 20), shares(*[0.05] * 20, 0), "duties: The limit is 20"),
        (shares(1), shares(), "duties: Give at least 1"),
        (sections(20), sections(21), "sections: The limit is 20"),
        (sections(1), sections(0), "sections: Give at least 1"),
        (sections(name="x" * 60), sections(name="x" * 61), "at most 60 characters"),
        (sections(at_mm=660), sections(at_mm=661), "661 mm is beyond the wheel"),
        (
            sections(diameter_mm=254) | steel(950),
            sections(diameter_mm=254.1) | steel(950),
            "The Marin size factor stops at 254 mm",
        ),
        (steel(750), steel(749.9), "above the tensile strength"),
        (steel(4000), steel(4001), "tensile_strength_mpa: Must be at most 4000"),
        (steel(950, 854.9), steel(950, 855), "top of the S-N line"),
        ({"pull_share": 1e-6}, {"pull_share": 0}, "pull_share"),
        ({"pull_share": 1}, {"pull_share": 1.001}, "pull_share"),
        ({"format": 1}, {"format": 2}, "format"),
        ({}, {"ballasted_mass_kg": None}, "duties[0].wheel_load_n: Give this force"),
        ({}, {"engine_power_kw": None}, "duties[0].torque_nm: Give the torque"),
        ({}, {"tyre_radius_mm": None}, "duties[0].torque_nm: Give the torque"),
        ({}, {"engine_speed_rpm": None}, "duties[0].axle_speed_rpm"),
        ({}, {"duties.1.gear_ratio": None}, "duties[1].torque_nm"),
        ({"duties.0.pull_n": 1e-6}, {"duties.0.pull_n": 0}, "a pull above zero"),
        ({"duties": [DUTY]}, {"duties": [DUTY | {"axle_speed_rpm": None}]}, "axle_speed_rpm"),
    ],
)
def test_an_impossible_case_is_refused_with_its_cause(inside, outside, complaint):
    assert faults(inside, TRACTOR) == ""
    assert complaint in faults(outside, TRACTOR)
