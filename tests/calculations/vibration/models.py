"""Model files for the tests: the reference cases, bare tubes and seeded random beams."""

import json
import math
from pathlib import Path

import numpy as np

CASES = Path(__file__).parents[2] / "cases"
MATERIAL = {"youngs_modulus_gpa": 200, "shear_modulus_gpa": 80, "density_kg_m3": 7850}
TUBE = {"outside_diameter_mm": 80, "inside_diameter_mm": 74}
RIGIDITY_N_M2 = 200e9 * math.pi / 64 * (0.080**4 - 0.074**4)
MASS_KG_PER_M = 7850 * math.pi / 4 * (0.080**2 - 0.074**2)


def case(name):
    return json.loads((CASES / f"{name}.json").read_text())


def tube(ends, lengths_mm=(1500,), kind="continuous", **more):
    segments = [{"length_mm": length, "kind": kind, **TUBE} for length in lengths_mm]
    return {"format": 1, "material": MATERIAL, "ends": list(ends), "segments": segments, **more}


def random_model(seed):
    """Every kind of element, on a 10 mm grid so that the reference is well conditioned."""
    rng = np.random.default_rng(seed)
    segments = []
    for index in range(rng.integers(1, 7)):
        outside = rng.uniform(40, 110)
        kinds = ["continuous"] if index == 0 else ["continuous", "continuous", "massless", "rigid"]
        segments.append(
            {
                "kind": str(rng.choice(kinds)),
                "length_mm": 10 * int(rng.integers(40 if index == 0 else 5, 70)),
                "outside_diameter_mm": outside,
                "inside_diameter_mm": outside * rng.choice([0, 0.8, 0.94]),
            }
        )
    rng.shuffle(segments)
    length_mm = sum(segment["length_mm"] for segment in segments)

    def place():
        return int(np.clip(10 * rng.integers(-5, length_mm // 10 + 6), 0, length_mm))

    masses = [
        {
            "at_mm": place(),
            "mass_kg": rng.uniform(0.2, 25),
            "bending_inertia_kg_m2": rng.choice([0, rng.uniform(0, 0.06)]),
            "polar_inertia_kg_m2": rng.choice([0, rng.uniform(0, 0.1)]),
            "eccentricity_mm": rng.choice([0, rng.uniform(-90, 90)]),
        }
        for _ in range(rng.integers(0, 6))
    ]
    supports = [
        {"at_mm": at_mm, "stiffness_n_per_mm": 10 ** rng.uniform(3, 8)}
        for at_mm in {100 * (place() // 100) for _ in range(rng.integers(0, 4))}
    ]
    stretches = [sorted((place(), place())) for _ in range(rng.integers(0, 3))]
    return {
        "format": 1,
        "material": MATERIAL,
        "ends": [str(end) for end in rng.choice(["free", "free", "pinned", "clamped"], 2)],
        "torsion": bool(rng.integers(2)),
        "segments": segments,
        "masses": masses,
        "supports": supports,
        "parallel_shafts": [
            {"from_mm": start, "to_mm": end, "outside_diameter_mm": rng.uniform(20, 35)}
            for start, end in stretches
            if end - start >= 100
        ],
    }


def nearly_symmetric_model(seed):
    """Two halves that differ by 0.025 % in length, all but parted by a stiff, heavy middle."""
    rng = np.random.default_rng(seed)
    half_mm = round(rng.uniform(500, 1200))
    lengths_mm = [half_mm, half_mm * 1.00025]
    end = str(rng.choice(["free", "pinned", "clamped"]))
    middle = {"at_mm": half_mm, "mass_kg": 1e5, "bending_inertia_kg_m2": 1e3}
    support = {"at_mm": half_mm, "stiffness_n_per_mm": 10 ** rng.uniform(4, 6)}
    return tube([end, end], lengths_mm, masses=[middle], supports=[support])
