"""Layouts of every shape that the drawings and documents must cope with."""

import json
from pathlib import Path

CASES = Path(__file__).parents[2] / "cases"
HOSTILE = '<script>alert(1)</script> & "{{ x }}" <img src=x> ]]>'


def case(name):
    return json.loads((CASES / f"check-{name}.json").read_text())


def run(name, shafts, *, start=(2000, 300), step=(1100, 45), sprung=True, **more):
    """Shafts falling away from `start`; a negative first `step` points forward."""
    joints = [
        {
            "x_mm": start[0] + step[0] * index,
            "z_mm": start[1] + step[1] * index + 16 * (index % 2),
            "type": f"Sample joint {start[0] + step[0] * index}",
            "torque_rating_nm": 9000 + 100 * index,
        }
        for index in range(shafts + 1)
    ]
    tube = {"outside_diameter_mm": 89, "wall_mm": 2.1, "torque_rating_nm": 9500, "guard": True}
    carried = {
        "slip": "none",
        "bearing_to_rear_joint_mm": abs(step[0]) // 9,
        "bearing_type": "Sample bearing",
        "bearing_torque_rating_nm": 8800,
    }
    spline = {"diameter_mm": 45, "engagement_extended_mm": 82, "clearance_contracted_mm": 53}
    if sprung:
        joints[-1]["z_mm"] = {"unladen": joints[-1]["z_mm"] + 25, "laden": joints[-1]["z_mm"] - 30}
    return {
        "name": name,
        "input_slope_deg": 2 if step[0] > 0 else -2,
        "output_slope_deg": 2.5 if step[0] > 0 else -2.5,
        "to_sprung_axle": sprung,
        "joints": joints,
        "shafts": [tube | carried] * (shafts - 1) + [tube | {"slip": "inboard", "spline": spline}],
        **more,
    }


def with_runs(*runs):
    return case("two-piece") | {"runs": list(runs)}


def shafts(count):
    return with_runs(run("Transmission to rear axle", count))


def all_wheel_drive():
    return with_runs(
        run("Transmission to drop box", 1, step=(800, 30), sprung=False),
        run("Drop box to rear axle", 2, start=(3300, 480)),
        run("Drop box to front axle", 2, start=(2800, 480), step=(-1200, 50)),
        run("Inter-axle", 1, start=(6200, 520), step=(700, 40), inter_axle=True),
    )


def eight_conditions(count=6):
    layout = shafts(count)
    extra = ["half load", "full bump", "rebound", "tipping", "W" * 40, HOSTILE[:40]]
    layout["conditions"] += extra
    heights = layout["runs"][0]["joints"][-1]["z_mm"]
    heights |= {name: heights["laden"] - 60 + 28 * index for index, name in enumerate(extra)}
    layout["runs"][0]["name"] = HOSTILE + " " + "W" * 45
    return layout


def largest():
    return with_runs(
        *(
            run(f"Run number {index}", 6, start=(1000 + 2400 * index, 300), step=(380, 12))
            for index in range(6)
        )
    )


LAYOUTS = {
    "two-piece": case("two-piece"),
    "offset-bus": case("offset-bus"),
    "five-shafts": shafts(5),
    "all-wheel-drive": all_wheel_drive(),
    "eight-conditions": eight_conditions(),
    "largest": largest(),
}
