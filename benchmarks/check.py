"""How long one check takes. Targets: at most 1.5 times the first release's, and under 2 ms.

Method: `check(layout)` with everything in it (both load conditions, the 3D kinematics, the
advice, the tolerance notes and all working). The layouts are a three-shaft truck in one plane, the
same with sideways offsets and a shaft out of phase, and a 4x4 with a drop box. Every joint is moved
before each check, so that nothing is gained by checking one layout over again. The release and
today's code take 40 turns each at the median processor time of 40 checks, and the medians of those
are compared. The time to validate the layout from its file's data and to turn the result into JSON
data is shown beside it.
"""

import copy
import random
import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

from calculations.c1 import check
from calculations.design.starting_points import STARTING_POINTS
from calculations.layout import parse_layout

TARGET_MS = 2.0
TARGET_RATIO = 1.5
REPEATS = 40
TURNS = 40
_CHANCE = random.Random(1)
_WORDS = {True: "met", False: "MISSED"}


def three_shaft_truck(*, offset: bool) -> dict[str, Any]:
    rated = {"torque_rating_nm": 24_000}
    tube = {"outside_diameter_mm": 114.3, "wall_mm": 4.6, "guard": False, **rated}
    supported = {
        **tube,
        "slip": "none",
        "bearing_to_rear_joint_mm": 140,
        "bearing_matches_shaft_series": True,
    }
    spline = {"diameter_mm": 60, "engagement_extended_mm": 110, "clearance_contracted_mm": 70}
    return {
        "format": 1,
        "vehicle": {
            "kind": "truck",
            "gvm_kg": 26_000,
            "dangerous_goods": False,
            "guards_originally_fitted": False,
        },
        "powertrain": {
            "engine_speed_rpm": 2100,
            "top_gear_ratio": 0.78,
            "final_drive_ratio": 4.1,
            "tyre_circumference_mm": 3200,
            "engine_torque_nm": 1600,
            "low_gear_ratio": 12.3,
        },
        "conditions": ["unladen", "laden"],
        "runs": [
            {
                "input_slope_deg": 3.5,
                "output_slope_deg": 3.0,
                "joints": [
                    {"x_mm": 1500, "z_mm": 250, **rated},
                    {"x_mm": 2700, "z_mm": 300, **rated},
                    {"x_mm": 3900, "y_mm": 20 * offset, "z_mm": 330, **rated},
                    {
                        "x_mm": 5300,
                        "y_mm": 60 * offset,
                        "z_mm": {"unladen": 440, "laden": 385},
                        **rated,
                    },
                ],
                "shafts": [
                    {**supported, "phase_deg": 90 * offset},
                    supported,
                    {**tube, "slip": "inboard", "spline": spline},
                ],
            }
        ],
    }


def median_ms(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS + 5):
        start = time.process_time()
        work()
        times.append((time.process_time() - start) * 1000)
    return statistics.median(times[5:])


def check_ms(data: dict[str, Any]) -> float:
    layouts = [parse_layout(moved(data)) for _ in range(REPEATS + 5)]
    return median_ms(lambda: check(layouts.pop()))


def moved(data: dict[str, Any]) -> dict[str, Any]:
    data = copy.deepcopy(data)
    for joint in (joint for run in data["runs"] for joint in run["joints"]):
        for axis in ("x_mm", "z_mm"):
            by_mm, place = _CHANCE.uniform(-2, 2), joint[axis]
            is_by_load = isinstance(place, dict)
            joint[axis] = {k: v + by_mm for k, v in place.items()} if is_by_load else place + by_mm
    return data


def measure(name: str, data: dict[str, Any]) -> bool:
    from benchmarks.released import medians_beside_release

    result = check(parse_layout(data))
    then_ms, now_ms = medians_beside_release(check_ms, data, rounds=TURNS, with_libraries=False)
    met = {f"at most {TARGET_RATIO:g} times": now_ms <= TARGET_RATIO * then_ms}
    met[f"under {TARGET_MS:g} ms"] = now_ms < TARGET_MS
    print(
        f"{name}, {len(result.findings)} findings: {now_ms:.2f} ms, "
        f"{now_ms / then_ms:.2f} times the release's {then_ms:.2f} ms "
        f"({'; '.join(f'{target}: {_WORDS[ok]}' for target, ok in met.items())})\n"
        f"  validating {median_ms(lambda: parse_layout(data)):.2f} ms, "
        f"to JSON data {median_ms(result.to_json):.2f} ms"
    )
    return all(met.values())


def main() -> int:
    four_by_four = STARTING_POINTS["drop-box"].layout.to_json()
    for run in four_by_four["runs"]:
        # The release infers nothing from these, and would refuse them.
        run.pop("driven_by", None)
        run.pop("ends_at", None)
    met = [
        measure("In one plane", three_shaft_truck(offset=False)),
        measure("Offset and phased", three_shaft_truck(offset=True)),
        measure("With a drop box", four_by_four),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
