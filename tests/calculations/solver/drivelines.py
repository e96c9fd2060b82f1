"""Random layouts that pass, made without any of the solver's code."""

import json
from math import hypot, radians, tan
from pathlib import Path

from calculations.c1 import check
from calculations.layout import parse_layout

CASES = Path(__file__).parents[2] / "cases"
RATED = {"torque_rating_nm": 9000}


def case(name="two-piece"):
    return json.loads((CASES / f"check-{name}.json").read_text())


def passing_layout(random, shafts):
    """Drawn until the check passes one, so some lie at the very edge of what passes."""
    while True:
        data = _drawn(random, shafts)
        if check(parse_layout(data), advice=False).verdict == "pass":
            return data


def displaced(random, data):
    """Each bearing is moved by up to its whole range, and a single shaft's pinion likewise."""
    data = json.loads(json.dumps(data))
    run = data["runs"][0]
    if len(run["shafts"]) == 1:
        run["output_slope_deg"] += random.uniform(-2, 2)
    joints, drop_mm = run["joints"], 0.0
    shares = [
        shaft["bearing_to_rear_joint_mm"] / hypot(b["x_mm"] - a["x_mm"], b["z_mm"] - a["z_mm"])
        for shaft, a, b in zip(run["shafts"][:-1], joints, joints[1:], strict=False)
    ]
    for share, joint in zip(shares, joints[1:], strict=False):
        drop_mm = (random.uniform(-59, 59) - share * drop_mm) / (1 - share)
        joint["z_mm"] += drop_mm
    return data


def _drawn(random, shafts):
    data = case()
    data["vehicle"]["gvm_kg"] = random.choice([22_500, 22_500, 9000])
    front, last = data["runs"][0]["shafts"]
    direction, offset = random.choice([1, 1, 1, -1]), random.random() < 0.3
    slope = first_slope = random.uniform(0, 5)
    x, y, z = 6000.0, 0.0, 300.0
    joints = [{"x_mm": x, "z_mm": z, **RATED}]
    for _ in range(shafts):
        span = random.uniform(700, 1490)
        slope += random.choice([-1, 1]) * random.uniform(0.5, 4)
        x, z = x + direction * span, z + direction * span * tan(radians(slope))
        y += random.uniform(-35, 35) * offset
        joints.append({"x_mm": x, "y_mm": y, "z_mm": z, **RATED})
    travel_mm = random.uniform(5, 60 if shafts > 1 else 25)
    joints[-1]["z_mm"] = {"unladen": z + travel_mm / 2, "laden": z - travel_mm / 2}
    data["runs"][0].update(
        input_slope_deg=first_slope,
        output_slope_deg=slope + random.choice([-1, 1]) * random.uniform(0.5, 4),
        joints=joints,
        shafts=[
            {**front, "bearing_to_rear_joint_mm": random.choice([0, 90, 150])}
            for _ in range(shafts - 1)
        ]
        + [last],
    )
    return data
