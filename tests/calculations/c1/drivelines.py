"""Whole drivelines for the tests: sound runs, joined into ordinary vehicles."""

from math import radians, tan

SPLINE = {"diameter_mm": 60, "engagement_extended_mm": 110, "clearance_contracted_mm": 70}
TUBE = {"outside_diameter_mm": 114.3, "wall_mm": 6.6, "guard": True, "torque_rating_nm": 35_000}
POWERTRAIN = {
    "engine_speed_rpm": 2100,
    "top_gear_ratio": 0.78,
    "final_drive_ratio": 4.11,
    "tyre_circumference_mm": 3200,
    "governed_road_speed_kmh": 100,
    "engine_torque_nm": 1200,
    "low_gear_ratio": 9,
    "transmission": "manual",
}


def run(x_mm, z_mm, length_mm, *, rise_mm=30, first_rises=False, **keys):
    """One shaft between parallel units at 3°, bent 2.5° unladen. A negative length runs forward."""
    slope_deg = 5.5 if length_mm > 0 else 0.5
    heights = (z_mm, z_mm + length_mm * tan(radians(slope_deg)))
    rises = (rise_mm * first_rises, rise_mm)
    joints = [
        {"x_mm": x, "z_mm": {"unladen": z, "laden": z - rise}, "torque_rating_nm": 35_000}
        for x, z, rise in zip((x_mm, x_mm + length_mm), heights, rises, strict=True)
    ]
    return {
        "input_slope_deg": 3,
        "output_slope_deg": 3,
        "to_sprung_axle": bool(rise_mm),
        "joints": joints,
        "shafts": [TUBE | {"slip": "inboard", "spline": dict(SPLINE)}],
        **keys,
    }


def inter_axle(x_mm, z_mm, torque_ratio):
    return run(x_mm, z_mm, 700, first_rises=True, inter_axle=True, torque_ratio=torque_ratio)


def pto(**keys):
    return run(1950, 420, 700, rise_mm=0, speed_ratio=1.3, torque_ratio=0.1) | keys


RUNS = {
    "4x2": lambda: [run(2000, 300, 1400)],
    "tandem": lambda: [run(2000, 300, 1400), inter_axle(4100, 470, 0.5)],
    "tridem": lambda: [*RUNS["tandem"](), inter_axle(5500, 570, 0.33)],
    "drop box": lambda: [
        run(1400, 250, 700, rise_mm=0),
        run(2550, 520, 1300, torque_ratio=2),
        run(2050, 495, -1300, torque_ratio=2),
    ],
    "retarder": lambda: [run(1900, 280, 900, rise_mm=0), run(3200, 388, 1300)],
    "rear engine": lambda: [run(7300, 350, -900, rise_mm=0, to_sprung_axle=True)],
}


def vehicle(kind, gvm_kg=26_000, *, facts=None, **powertrain):
    truck = {"kind": "truck", "dangerous_goods": False, "guards_originally_fitted": False}
    return {
        "format": 1,
        "vehicle": truck | {"gvm_kg": gvm_kg} | (facts or {}),
        "powertrain": POWERTRAIN | powertrain,
        "conditions": ["unladen", "laden"],
        "runs": RUNS[kind](),
    }
