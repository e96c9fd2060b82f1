"""Common configurations, with sample dimensions of no real vehicle and no ratings at all."""

from dataclasses import dataclass
from typing import Any

from calculations.layout import Layout, parse_layout

Data = dict[str, Any]

_TRUCK = {
    "kind": "truck",
    "gvm_kg": 22_500,
    "dangerous_goods": False,
    "guards_originally_fitted": False,
}
_POWERTRAIN = {
    "engine_speed_rpm": 2400,
    "top_gear_ratio": 0.85,
    "final_drive_ratio": 3.7,
    "tyre_circumference_mm": 3200,
    "engine_torque_nm": 700,
    "low_gear_ratio": 7.2,
}


@dataclass(frozen=True)
class StartingPoint:
    title: str
    description: str
    layout: Layout


def _loads(unladen: float, laden: float) -> dict[str, float]:
    return {"unladen": unladen, "laden": laden}


def _run(name: str, slopes_deg: tuple[float, float], *points: tuple[int, Any], **more: Any) -> Data:
    """Fixed shafts on centre bearings, then one that slips."""
    tube = {"outside_diameter_mm": 89, "wall_mm": 1.65, "guard": True}
    fixed = {**tube, "slip": "none", "bearing_to_rear_joint_mm": 120}
    spline = {"diameter_mm": 45, "engagement_extended_mm": 80, "clearance_contracted_mm": 50}
    return {
        "name": name,
        "input_slope_deg": slopes_deg[0],
        "output_slope_deg": slopes_deg[1],
        "same_parts_and_torque_as_original": True,
        "joints": [{"x_mm": x_mm, "z_mm": z_mm} for x_mm, z_mm in points],
        "shafts": [fixed] * (len(points) - 2) + [{**tube, "slip": "inboard", "spline": spline}],
        **more,
    }


def _point(
    title: str, description: str, *runs: Data, vehicle: Data = _TRUCK, **powertrain: float
) -> StartingPoint:
    data = {
        "format": 1,
        "vehicle": vehicle,
        "powertrain": _POWERTRAIN | powertrain,
        "conditions": ["unladen", "laden"],
        "runs": runs,
    }
    return StartingPoint(title, description, parse_layout(data))


_TO_REAR_AXLE = "Transmission to rear axle"

STARTING_POINTS = {
    "one-shaft": _point(
        "One shaft",
        "Transmission straight to the axle",
        _run(_TO_REAR_AXLE, (3, 3), (1900, 300), (3300, _loads(450, 400))),
    ),
    # The dimensions of the worked example in VSB6 Section C, with its two cautions.
    "two-shafts": _point(
        "Two shafts",
        "One centre bearing",
        _run(_TO_REAR_AXLE, (2.5, 3), (2080, 305), (3010, 335), (4425, _loads(385, 300))),
    ),
    "three-shafts": _point(
        "Three shafts",
        "Two centre bearings",
        _run(
            _TO_REAR_AXLE, (3, 2), (1900, 280), (3000, 305), (4100, 345), (5450, _loads(480, 430))
        ),
    ),
    "tandem": _point(
        "Tandem",
        "Two shafts, then an inter-axle shaft",
        _run(
            "Transmission to first axle",
            (3, 2),
            (1900, 280),
            (3000, 320),
            (4300, _loads(450, 400)),
        ),
        _run(
            "Between the axles",
            (2, 2),
            (5050, _loads(476, 426)),
            (5750, _loads(530, 480)),
            inter_axle=True,
        ),
    ),
    "drop-box": _point(
        "Drop box",
        "Driving the front and rear axles",
        _run("Transmission to drop box", (3, 3), (1350, 250), (2100, 270), to_sprung_axle=False),
        _run("Drop box to rear axle", (3, 3), (2550, 520), (3850, _loads(660, 615))),
        _run("Drop box to front axle", (3, 3), (2050, 495), (650, _loads(490, 455))),
    ),
    "retarder": _point(
        "Retarder",
        "Mounted in the chassis, between two runs",
        _run("Transmission to retarder", (3, 3), (1900, 280), (2800, 305), to_sprung_axle=False),
        _run("Retarder to rear axle", (3, 3), (3200, 326), (4550, _loads(470, 425))),
        retarder_torque_nm=2000,
    ),
    "rear-engined-bus": _point(
        "Rear-engined bus",
        "One short shaft, pointing forward",
        _run(_TO_REAR_AXLE, (-4, -4), (7300, 250), (6500, _loads(350, 325))),
        vehicle=_TRUCK | {"kind": "bus", "gvm_kg": 18_000},
    ),
}
DEFAULT_STARTING_POINT = "two-shafts"
