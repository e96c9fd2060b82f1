"""Sample drivelines. Their ratings are made up and say so; they describe no real part."""

from typing import Any

from calculations.layout import Layout, parse_layout

_RATED = {"torque_rating_nm": 9000, "rating_source": "Sample figure"}
_SPLINE = {"diameter_mm": 45, "engagement_extended_mm": 80, "clearance_contracted_mm": 50}

# What stands for a layout on the manufacturer's route.
SHAFT_TABLE = {
    "max_rpm": 3388,
    "max_torque_nm": 5040,
    "shafts": [
        {
            "outside_diameter_mm": 89,
            "wall_mm": 1.65,
            "length_mm": 1325,
            "joint_type": "Sample joint",
            "joint_rating_nm": 9000,
            "max_angle_deg": 2.8,
            "engagement_mm": 80,
            "end_clearance_mm": 50,
        }
    ],
}

Height = float | tuple[float, float]  # one height, or unladen and laden


def _joint(x_mm: float, z_mm: Height) -> dict[str, Any]:
    height = dict(zip(("unladen", "laden"), z_mm, strict=True)) if isinstance(z_mm, tuple) else z_mm
    return {"x_mm": x_mm, "z_mm": height, "type": "Sample joint", **_RATED}


def _run(
    name: str, slopes_deg: tuple[float, float], joints: list[tuple[float, Height]], guard: bool
) -> dict[str, Any]:
    tube = {"outside_diameter_mm": 89, "wall_mm": 1.65, "guard": guard, **_RATED}
    coupling_shaft = tube | {
        "slip": "none",
        "bearing_to_rear_joint_mm": 120,
        "bearing_type": "Sample bearing",
        "bearing_matches_shaft_series": True,
    }
    return {
        "name": name,
        "input_slope_deg": slopes_deg[0],
        "output_slope_deg": slopes_deg[1],
        "joints": [_joint(*joint) for joint in joints],
        "shafts": [coupling_shaft] * (len(joints) - 2)
        + [tube | {"slip": "inboard", "spline": _SPLINE}],
    }


def _layout(*runs: dict[str, Any]) -> Layout:
    return parse_layout(
        {
            "format": 1,
            "vehicle": {
                "kind": "truck",
                "gvm_kg": 22500,
                "dangerous_goods": False,
                "guards_originally_fitted": False,
            },
            "powertrain": {
                "engine_speed_rpm": 2400,
                "top_gear_ratio": 0.85,
                "final_drive_ratio": 3.7,
                "tyre_circumference_mm": 3200,
                "engine_torque_nm": 700,
                "low_gear_ratio": 7.2,
            },
            "conditions": ["unladen", "laden"],
            "runs": list(runs),
        }
    )


_MAIN = "Transmission to rear axle"


def one_shaft(*, guard: bool = False) -> Layout:
    return _layout(_run(_MAIN, (3, 3), [(2080, 305), (3400, (440, 400))], guard))


def two_shafts(*, joint_b_mm: float = 324, guard: bool = False) -> Layout:
    """The geometry of VSB6's worked example, which prints 335 mm for joint B."""
    joints: list[tuple[float, Height]] = [(2080, 305), (3010, joint_b_mm), (4425, (385, 300))]
    return _layout(_run(_MAIN, (2.5, 3), joints, guard))


def five_shafts(*, guard: bool = False) -> Layout:
    main: list[tuple[float, Height]] = [
        (1500, 300), (2700, 342), (3900, 360), (5100, 402), (6300, (490, 465))
    ]  # fmt: skip
    between: list[tuple[float, Height]] = [(6900, (500, 475)), (7700, (570, 545))]
    return _layout(
        _run(_MAIN, (3.5, 2), main, guard),
        _run("Between the axles", (2, 2), between, guard) | {"inter_axle": True},
    )
