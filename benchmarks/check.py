"""How long one check of a three-shaft driveline takes. Target: under 2 ms.

Method: `check(layout)` with everything in it (both load conditions, the 3D kinematics, the
advice, the tolerance notes and all working), timed 2,000 times after a warm-up. The layouts are
a three-shaft truck in one plane, and the same with sideways offsets and a shaft out of phase,
which adds findings. The median is set against the target. The time to validate the layout from
its file's data and to turn the result into JSON data is shown beside it.
"""

import statistics
import sys
import time
from collections.abc import Callable
from typing import Any

from calculations.c1 import check
from calculations.layout import parse_layout

TARGET_MS = 2.0
REPEATS = 2000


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


def times_ms(work: Callable[[], object]) -> list[float]:
    times = []
    for _ in range(REPEATS + 100):
        start = time.perf_counter()
        work()
        times.append((time.perf_counter() - start) * 1000)
    return times[100:]


def measure(name: str, data: dict[str, Any]) -> bool:
    layout = parse_layout(data)
    result = check(layout)
    times = times_ms(lambda: check(layout))
    median = statistics.median(times)
    print(
        f"{name}, {len(result.findings)} findings: median {median:.2f} ms, "
        f"p95 {statistics.quantiles(times, n=20)[-1]:.2f} ms "
        f"(target under {TARGET_MS:g} ms: {'met' if median < TARGET_MS else 'MISSED'})\n"
        f"  validating {statistics.median(times_ms(lambda: parse_layout(data))):.2f} ms, "
        f"to JSON data {statistics.median(times_ms(result.to_json)):.2f} ms"
    )
    return median < TARGET_MS


def main() -> int:
    met = [
        measure("In one plane", three_shaft_truck(offset=False)),
        measure("Offset and phased", three_shaft_truck(offset=True)),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
