"""A layout survives the form: nothing lost, nothing added."""

import json

import pytest

from calculations.design.form.readings import with_connections
from calculations.design.starting_points import STARTING_POINTS
from calculations.layout import (
    Adjustable,
    Joint,
    Layout,
    Powertrain,
    Run,
    Shaft,
    Spline,
    Tolerance,
    Vehicle,
    parse_layout,
)

CONDITIONS = ["full bump", "laden", "unladen"]


def each(*values):
    return dict(zip(CONDITIONS, values, strict=True))


def joint(x_mm, y_mm, z_mm):
    rating = {"type": "Sample <b>", "torque_rating_nm": 9000.5, "rating_source": 'Page "4"'}
    return {"x_mm": x_mm, "y_mm": y_mm, "z_mm": z_mm, "kind": "cv", **rating}


SHAFT = {
    "outside_diameter_mm": 88.9,
    "wall_mm": 2.108,
    "material": "aluminium",
    "yield_strength_mpa": 275,
    "slip": "outboard",
    "phase_deg": -12.5,
    "bearing_type": "Sample bearing",
    "bearing_torque_rating_nm": 8000,
    "bearing_rating_source": "Sample letter",
    "bearing_matches_shaft_series": False,
    "torque_rating_nm": 8500,
    "rating_source": "Sample catalogue",
    "guard": True,
    "manufacturer_safe_speed_rpm": 4100,
    "manufacturer_max_length_mm": 1800,
    "spline": {"diameter_mm": 45, "engagement_extended_mm": 80, "clearance_contracted_mm": 0},
}
EVERY_KEY = {
    "format": 1,
    "edition": "vsb6-earlier",
    "manufacturer_reference": "Sample manual\nSecond line & more",
    "vehicle": {
        "kind": "bus",
        "gvm_kg": 18000,
        "dangerous_goods": True,
        "guards_originally_fitted": False,
        "self_levelling_suspension": True,
    },
    "powertrain": {
        "engine_speed_rpm": 2200,
        "top_gear_ratio": 0.853,
        "final_drive_ratio": 4.111,
        "tyre_circumference_mm": 3111,
        "tyre_size": "11R22.5",
        "governed_road_speed_kmh": 100,
        "manufacturer_design_speed_kmh": 140,
        "road_basis_reason": "Sample reason",
        "engine_torque_nm": 1400,
        "low_gear_ratio": 6.4,
        "converter_stall_ratio": 1.9,
        "retarder_torque_nm": 3200,
        "manufacturer_max_torque_nm": 9000,
        "transmission": "automatic",
        "on_road_only": True,
        "drive_axle_capacity_kg": 11500,
    },
    "conditions": CONDITIONS,
    "ride_height_mm": 240,
    "tolerance": {"length_mm": 0, "angle_deg": 0.1},
    "runs": [
        {
            "name": "Sample </textarea> run",
            "input_slope_deg": each(2, 2.125, 2.5),
            "output_slope_deg": -3,
            "input_yaw_deg": 0.5,
            "output_yaw_deg": each(0, 0, 0),
            "speed_ratio": 1.2,
            "torque_ratio": 0.5,
            "to_sprung_axle": False,
            "inter_axle": True,
            "same_parts_and_torque_as_original": True,
            "manufacturer_max_angle_deg": 7,
            "manufacturer_min_angle_deg": 1,
            "unaltered_inter_axle_shafts": 1,
            "driven_by": 0,
            "ends_at": "axle",
            "joints": [
                joint(2080.125, 0, 305),
                joint(3010, -15, 335),
                joint(each(4430, 4425, 4420), each(10, 0, -10), each(250, 300, 385)),
            ],
            "shafts": [SHAFT | {"bearing_to_rear_joint_mm": 120}, SHAFT],
            "adjustable": {"bearing_height_mm": 0, "output_slope_deg": 0, "input_slope_deg": 1},
            "cross_members_x_mm": [2900, 3800.5],
        }
    ],
}


def test_the_layout_below_uses_every_key():
    run = EVERY_KEY["runs"][0]
    parts = {
        Layout: EVERY_KEY,
        Vehicle: EVERY_KEY["vehicle"],
        Powertrain: EVERY_KEY["powertrain"],
        Tolerance: EVERY_KEY["tolerance"],
        Run: run,
        Adjustable: run["adjustable"],
        Joint: run["joints"][0],
        Shaft: run["shafts"][0],
        Spline: SHAFT["spline"],
    }
    for model, data in parts.items():
        assert set(model.model_fields) - {"measuring"} == set(data)  # See test_readings.py.


def test_every_key_survives_upload_redrawing_and_download(calculator):
    calculator.open(EVERY_KEY).press("check").press("add-run").press("remove-run:1")
    assert calculator.download() == parse_layout(EVERY_KEY).to_json()
    assert "Sample <b>" not in calculator.text


@pytest.mark.parametrize("name", ["check-two-piece.json", "check-offset-bus.json"])
def test_the_reference_cases_survive(calculator, cases, name):
    data = json.loads((cases / name).read_text())
    assert calculator.open(data).download() == with_connections(parse_layout(data))


@pytest.mark.parametrize("key", STARTING_POINTS)
def test_coordinates_come_back_from_readings(calculator, key):
    data = STARTING_POINTS[key].layout.to_json()
    calculator.open(data)
    for method in ("measured", "coordinates"):
        for run in range(len(data["runs"])):
            calculator.press(f"method:{run}:{method}")
        assert ("r0-s0-tube" in calculator.fields, calculator.fields["method0"]) == (True, method)
    back = calculator.download()
    # Having been derived readings on the way, they can no longer pass for measured.
    assert all(run.pop("measuring")["unread"] for run in back["runs"])
    assert back == with_connections(parse_layout(data))


def test_a_tyre_size_stays_an_estimate(calculator, example):
    data = calculator.open(example).download({"powertrain.tyre_circumference_mm": "295/80 r22.5"})
    assert data["powertrain"]["tyre_size"] == "295/80R22.5"
    assert calculator.open(data).fields["powertrain.tyre_circumference_mm"] == "295/80R22.5"
    assert "estimated from the size" in calculator.text
