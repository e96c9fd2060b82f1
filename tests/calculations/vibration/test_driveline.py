import math

import pytest
from scipy.optimize import brentq

from calculations.c1 import check
from calculations.errors import InputError
from calculations.layout import parse_layout
from calculations.vibration.driveline.mountings import parse_mountings
from calculations.vibration.driveline.report import driveline_report
from tests.calculations.vibration import finite_elements

STEEL = {"youngs_modulus_gpa": 206.843, "density_kg_m3": 7833.4}
TUBE = {"outside_diameter_mm": 90, "inside_diameter_mm": 84}
KG_PER_M = 7833.4 * math.pi / 4 * (0.090**2 - 0.084**2)
RIGIDITY = 206.843e9 * math.pi / 64 * (0.090**4 - 0.084**4)
# 3,000 mm of tyre and a 4:1 final drive make 0.045 km/h for each rpm of the shaft.
POWERTRAIN = {
    "engine_speed_rpm": 2400,
    "top_gear_ratio": 0.8,
    "final_drive_ratio": 4,
    "tyre_circumference_mm": 3000,
    "governed_road_speed_kmh": 100,
}


def run(lengths_mm, overhang_mm=0, material="steel", **more):
    shaft = {"outside_diameter_mm": 90, "wall_mm": 3, "slip": "none", "material": material}
    supported = [{**shaft, "bearing_to_rear_joint_mm": overhang_mm}] * (len(lengths_mm) - 1)
    places = [1000 + sum(lengths_mm[:count]) for count in range(len(lengths_mm) + 1)]
    return {
        "input_slope_deg": 1,
        "output_slope_deg": 1,
        "joints": [{"x_mm": x_mm, "z_mm": 300} for x_mm in places],
        "shafts": [*supported, shaft],
        **more,
    }


def report_of(*runs, powertrain=POWERTRAIN, **mountings):
    layout = parse_layout(
        {
            "format": 1,
            "vehicle": {"kind": "truck", "gvm_kg": 20_000},
            "powertrain": powertrain,
            "conditions": ["unladen", "laden"],
            "runs": list(runs),
        }
    )
    return driveline_report(
        layout, check(layout), parse_mountings({"yoke_mass_kg": 5, **mountings})
    )


def first_run(*runs, **options):
    return report_of(*runs, **options).results["runs"][0]


def test_one_shaft_on_rigid_ends_agrees_with_the_codes_critical_speed():
    [shaft] = first_run(run([1500]))["shafts"]
    assert 60 * shaft["frequencies_hz"][0] == pytest.approx(shaft["critical_rpm"], rel=1e-3)


def test_yokes_on_yielding_ends_match_finite_elements():
    model = {
        "material": STEEL,
        "ends": ["free", "free"],
        "segments": [{"length_mm": 1500, **TUBE}],
        "masses": [{"at_mm": 0, "mass_kg": 5}, {"at_mm": 1500, "mass_kg": 9}],
        "supports": [{"at_mm": at_mm, "stiffness_n_per_mm": 4000} for at_mm in (0, 1500)],
    }
    found = first_run(
        run([1500]), end_stiffness_n_per_mm=4000, joints=[{"joint": "1:B", "mass_kg": 9}]
    )
    assert found["frequencies_hz"] == pytest.approx(finite_elements.solve(model, 4)[0], rel=1e-5)


def test_two_equal_shafts_on_a_bearing_match_the_closed_form():
    # Each is pinned at one end, and at the other has no moment and half the spring and the mass.
    def end_force(hz):
        omega = math.tau * hz
        beta = (KG_PER_M * omega**2 / RIGIDITY) ** 0.25
        tube = RIGIDITY * beta**3 / 2 * (1 / math.tan(1.2 * beta) - 1 / math.tanh(1.2 * beta))
        return 2 * tube + 900_000 - 5 * omega**2

    pinned_hz = (math.pi / 1.2) ** 2 * math.sqrt(RIGIDITY / KG_PER_M) / math.tau
    found = first_run(run([1200, 1200]), bearing_stiffness_n_per_mm=900)
    assert found["frequencies_hz"][:2] == pytest.approx([brentq(end_force, 10, 100), pinned_hz])


def test_an_overhung_joint_matches_finite_elements_with_a_slender_link_for_a_hinge():
    link = {"kind": "massless", "length_mm": 0.02, "outside_diameter_mm": 0.4}
    model = {
        "material": STEEL,
        "ends": ["pinned", "pinned"],
        "segments": [{"length_mm": 999.99, **TUBE}, link, {"length_mm": 1399.99, **TUBE}],
        "masses": [{"at_mm": 999.99, "mass_kg": 5}],
        "supports": [{"at_mm": 850, "stiffness_n_per_mm": 2000}],
    }
    found = first_run(run([1000, 1400], 150), bearing_stiffness_n_per_mm=2000)
    assert found["frequencies_hz"] == pytest.approx(finite_elements.solve(model, 5)[0], rel=1e-3)


def test_on_a_stiff_bearing_each_shaft_has_its_own_critical_speed():
    shafts = first_run(run([1000, 1400, 1250]), bearing_stiffness_n_per_mm=1e9)["shafts"]
    lowest_rpm = [60 * shaft["frequencies_hz"][0] for shaft in shafts]
    assert lowest_rpm == pytest.approx([shaft["critical_rpm"] for shaft in shafts], rel=1e-3)


def test_the_road_test_is_told_only_of_speeds_that_the_vehicle_can_reach():
    report = report_of(run([1200, 1200]), bearing_stiffness_n_per_mm=900)
    [found] = report.results["runs"]
    once_kmh = 60 * found["frequencies_hz"][0] * 0.045
    crossings = [(c["order"], c["road_speed_kmh"], c["overspeed_only"]) for c in found["crossings"]]
    assert crossings == [
        (2, pytest.approx(once_kmh / 2), False),
        (1, pytest.approx(once_kmh), True),
    ]
    assert report.summary.endswith(f"listen at {once_kmh / 2:.0f} km/h.")
    assert "only in overspeed" in report.warnings[0]


def test_modes_that_lie_close_share_their_labels_and_one_warning():
    report = report_of(run([1200] * 3, 120), bearing_stiffness_n_per_mm=900)
    low_hz, high_hz = report.results["runs"][0]["frequencies_hz"][:2]
    chart = report.to_json()["figures"][1]["svg"]
    assert f"Modes 1–2: {low_hz:.4g}–{high_hz:.4g} Hz" in chart
    assert f"{30 * low_hz * 0.045:.0f}–{30 * high_hz * 0.045:.0f} km/h" in chart
    assert len(report.warnings) == 1


def test_a_geared_run_meets_its_mode_at_its_own_road_speed():
    geared = run([2000], speed_ratio=1.25, driven_by=1)
    runs = report_of(run([2000], to_sprung_axle=False), geared).results["runs"]
    before, after = (each["crossings"][0]["road_speed_kmh"] for each in runs)
    assert after == pytest.approx(60 * runs[1]["frequencies_hz"][0] / 2 * 0.045)
    assert before == pytest.approx(1.25 * after)


def test_unknown_speeds_are_never_reported_as_clear():
    report = report_of(run([2000]), powertrain={})
    assert "not known" in report.summary
    assert "Shaft speed (rpm)" in report.to_json()["figures"][1]["svg"]


def test_another_material_needs_its_properties():
    with pytest.raises(InputError, match="tube of aluminium"):
        report_of(run([1500], material="aluminium"))
    quarter = {**STEEL, "youngs_modulus_gpa": 206.843 / 4}
    soft = first_run(run([1500], material="aluminium"), other_material=quarter)
    assert soft["frequencies_hz"][0] == pytest.approx(
        first_run(run([1500]))["frequencies_hz"][0] / 2
    )


def test_a_centre_bearing_needs_its_stiffness():
    with pytest.raises(InputError, match="its stiffness is needed"):
        report_of(run([1200, 1200]))


@pytest.mark.parametrize(
    ("exception", "complaint"),
    [
        ({"joints": [{"joint": "1:C", "mass_kg": 2}]}, "Run 1 of the layout has no joint C"),
        ({"bearings": [{"bearing": "1:1", "stiffness_n_per_mm": 9}]}, "has no bearing 1"),
    ],
)
def test_a_figure_for_a_part_that_is_not_there_is_refused(exception, complaint):
    with pytest.raises(InputError, match=complaint):
        report_of(run([1500]), **exception)


def test_a_joint_has_one_mass():
    with pytest.raises(InputError, match=r"joints\[1\].joint: This joint is listed twice"):
        report_of(run([1500]), joints=[{"joint": "1:A", "mass_kg": kg} for kg in (1, 2)])
