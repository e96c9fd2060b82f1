"""Sample inputs that each analysis's page can start from."""

import numpy as np

from calculations.vibration.resonance.circles import Circle, total
from calculations.web.analyses.tool import Data


def _table(keys: str, *rows: tuple[object, ...]) -> list[Data]:
    return [dict(zip(keys.split(), row, strict=True)) for row in rows]


def propshaft() -> Data:
    """51 in of 3 in × 2.872 in tube weighing 15.1 lb, the yokes' weight split between the ends."""
    return {
        "ends": ["free", "free"],
        "segments": _table(
            "kind length_mm outside_diameter_mm inside_diameter_mm",
            ("continuous", 1295.4, 76.2, 72.9488),
        ),
        "masses": _table("at_mm mass_kg", (0, 1.49231), (1295.4, 1.49231)),
    }


def axle_with_half_shafts() -> Data:
    drum, anchor = (6.85446, 0.0288111, 0.052086, 0), (0.99472, 0.000167218, 0.00575319, 55.88)
    differential = (21.0152, 0.0477926, 0.0909415, 76.2)
    return {
        "ends": ["free", "free"],
        "torsion": True,
        "count": 6,
        "segments": _table(
            "kind length_mm outside_diameter_mm inside_diameter_mm",
            ("continuous", 520, 63.5, 57),
            ("continuous", 200, 110, 98),
            ("continuous", 470, 63.5, 57),
        ),
        "masses": _table(
            "at_mm mass_kg bending_inertia_kg_m2 polar_inertia_kg_m2 eccentricity_mm",
            (0, *drum),
            (130, *anchor),
            (620, *differential),
            (1060, *anchor),
            (1190, *drum),
        ),
        "parallel_shafts": _table(
            "from_mm to_mm outside_diameter_mm", (0, 547, 28.5), (691, 1190, 28.5)
        ),
    }


def propshaft_response() -> Data:
    """Two modes and the mass of a freely hung shaft, in metres per newton, with 1 % noise."""
    frequencies_hz = np.arange(80.0, 720.5, 1.0)
    modes = (Circle(181, 0.018, -4.4e-6j), Circle(572, 0.012, -5.6e-7j))
    receptance = total(modes, frequencies_hz) - 1 / (6.85 * (2 * np.pi * frequencies_hz) ** 2)
    noise = np.random.default_rng(1).normal(0, 0.01, (2, len(frequencies_hz)))
    receptance *= 1 + noise[0] + 1j * noise[1]
    return {
        "source": "Sample response",
        "frequency_hz": frequencies_hz.tolist(),
        "real": [float(f"{value:.5g}") for value in receptance.real],
        "imaginary": [float(f"{value:.5g}") for value in receptance.imag],
        "predicted_hz": [172.1, 561.2],
    }


def tractor() -> Data:
    return {
        "ballasted_mass_kg": 3200,
        "engine_power_kw": 37,
        "engine_speed_rpm": 2200,
        "tyre_radius_mm": 640,
        "gear": {"pitch_diameter_mm": 380, "pressure_angle_deg": 20, "helix_angle_deg": 12},
        "inner_bearing_to_gear_mm": 70,
        "gear_to_outer_bearing_mm": 430,
        "outer_bearing_to_wheel_mm": 160,
        "material": {
            "tensile_strength_mpa": 950,
            "yield_strength_mpa": 750,
            "endurance_limit_mpa": 400,
        },
        "sections": _table(
            "name at_mm diameter_mm kt_bending kt_torsion",
            ("Gear spline", 70, 62, 1.6, 1.4),
            ("Outer bearing fillet", 500, 60, 1.9, 1.45),
        ),
        "duties": _table(
            "name time_share gear_ratio meshes mesh_efficiency",
            ("Ploughing", 0.6, 110, 4, 0.97),
            ("Haulage", 0.4, 24, 3, 0.97),
        ),
    }


def truck_half_shaft() -> Data:
    return {
        "inner_bearing_to_gear_mm": 0,
        "gear_to_outer_bearing_mm": 720,
        "outer_bearing_to_wheel_mm": 75,
        "material": {"tensile_strength_mpa": 1300, "yield_strength_mpa": 1100},
        "sections": _table(
            "name at_mm diameter_mm kt_bending kt_torsion",
            ("Spline root", 40, 42, 1.6, 1.35),
            ("Bearing shoulder", 720, 48, 1.7, 1.3),
        ),
        "duties": _table(
            "name time_share torque_nm axle_speed_rpm wheel_load_n pull_n",
            ("Hill start", 0.02, 6000, 40, 18_000, 15_000),
            ("Highway", 0.98, 600, 620, 16_000, 1500),
        ),
    }
