import json
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from calculations.axle.assessment import assess
from calculations.axle.case import Material, parse_case
from calculations.axle.fatigue import cycles_to_failure, marin_factors
from calculations.axle.report import axle_report

CASES = Path(__file__).parents[2] / "cases"
TRACTOR = json.loads((CASES / "axle-tractor.json").read_text())
DUTY = {"time_share": 1, "torque_nm": 0, "wheel_load_n": 0, "pull_n": 0, "axle_speed_rpm": 100}


def results(data):
    return assess(parse_case(data)).to_json()


def half_shaft(section=None, **duty):
    """50 mm across at the outer bearing, with the wheel 100 mm beyond it."""
    return {
        "inner_bearing_to_gear_mm": 0,
        "gear_to_outer_bearing_mm": 800,
        "outer_bearing_to_wheel_mm": 100,
        "material": {
            "tensile_strength_mpa": 1000,
            "yield_strength_mpa": 800,
            "endurance_limit_mpa": 400,
        },
        "sections": [{"at_mm": 800, "diameter_mm": 50, **(section or {})}],
        "duties": [DUTY | duty],
    }


def wheel_load_for(bending_mpa):
    return bending_mpa * math.pi * 50**3 / 32 / 100


def torque_for(shear_mpa):
    return shear_mpa * math.pi * 50**3 / 16 / 1000


def assert_agrees(found, expected):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_agrees(found[key], value)
    elif isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_agrees(*pair)
    else:
        assert found == pytest.approx(expected, rel=1e-5)


def test_the_tractor_agrees_with_its_reference():
    assert_agrees(results(TRACTOR), json.loads((CASES / "axle-tractor.expected.json").read_text()))


def test_the_three_load_factors_can_be_changed():
    [duty, _] = results(TRACTOR | {"rear_axle_share": 0.75, "wheel_share": 0.5, "pull_share": 0.3})[
        "duties"
    ]
    weight_n = 3200 * 9.80665
    assert duty["wheel_load_n"] == pytest.approx(0.375 * weight_n)
    assert duty["torque_nm"] == pytest.approx(0.3 * weight_n * 0.64)


@given(
    lengths=st.tuples(st.floats(0, 500), st.floats(10, 900), st.floats(0, 400)),
    gear=st.tuples(st.floats(100, 900), st.floats(0, 30), st.floats(-40, 40)),
    loads=st.tuples(st.floats(0, 3e4), st.floats(-1e5, 1e5), st.floats(-1e5, 1e5)),
    pivot=st.floats(-1000, 1000),
)
def test_forces_and_moments_balance(lengths, gear, loads, pivot):
    (x, y, z), (diameter, pressure, helix), (torque, wheel, pull) = lengths, gear, loads
    data = half_shaft({"at_mm": x + y}, torque_nm=torque, wheel_load_n=wheel, pull_n=pull) | {
        "inner_bearing_to_gear_mm": x,
        "gear_to_outer_bearing_mm": y,
        "outer_bearing_to_wheel_mm": z,
        "gear": {
            "pitch_diameter_mm": diameter,
            "pressure_angle_deg": pressure,
            "helix_angle_deg": helix,
        },
    }
    [duty] = results(data)["duties"]
    tangential = 2000 * torque / diameter
    radial = tangential * math.tan(math.radians(pressure))
    thrust_n_mm = tangential * math.tan(math.radians(helix)) * diameter / 2
    vertical = [duty["inner_vertical_n"], -tangential, duty["outer_vertical_n"], wheel]
    horizontal = [duty["inner_horizontal_n"], -radial, -duty["outer_horizontal_n"], -pull]
    levers = [place - pivot for place in (0, x, x + y, x + y + z)]
    for forces, couple in ((vertical, 0), (horizontal, thrust_n_mm)):
        assert sum(forces) == pytest.approx(0, abs=1e-6)
        moment = sum(force * lever for force, lever in zip(forces, levers, strict=True)) + couple
        assert moment == pytest.approx(0, abs=1e-3)
    # The diagrams, worked from the inner end, close at the wheel and agree with the overhang.
    assert (duty["diagram"][-1]["shear_n"], duty["diagram"][-1]["moment_nm"]) == pytest.approx(
        (0, 0), abs=1e-5
    )
    assert duty["sections"][0]["moment_nm"] == pytest.approx(
        math.hypot(wheel, pull) * z / 1000, abs=1e-5
    )


@pytest.mark.parametrize("helix_deg", [30, -30])
def test_the_gear_takes_the_larger_side_of_the_jump_and_starts_the_torque(helix_deg):
    sections = [{"at_mm": at_mm, "diameter_mm": 60} for at_mm in (69.999, 70, 70.001)]
    gear = TRACTOR["gear"] | {"helix_angle_deg": helix_deg}
    duty = results(TRACTOR | {"sections": sections, "gear": gear})["duties"][0]
    inner, at, outer = duty["sections"]
    assert abs(inner["moment_nm"] / outer["moment_nm"] - 1) > 0.01
    assert at["moment_nm"] == pytest.approx(max(inner["moment_nm"], outer["moment_nm"]), rel=1e-4)
    assert [each["torque_nm"] for each in duty["sections"]] == [
        0,
        duty["torque_nm"],
        duty["torque_nm"],
    ]


def test_stresses_from_a_three_four_five_of_moment_and_torque():
    data = half_shaft({"kt_bending": 2, "kt_torsion": 1.5}, wheel_load_n=30_000, torque_nm=4000)
    [section] = results(data)["duties"][0]["sections"]
    modulus = math.pi * 50**3 / 32 / 1000
    octahedral = math.hypot(2 * 3000, math.sqrt(3) * 1.5 * 4000 / 2) / modulus
    expected = {
        "equivalent_torque_nm": 5000,
        "equivalent_moment_nm": 4000,
        "equivalent_shear_mpa": 1.5 * 5000 / (2 * modulus),
        "equivalent_bending_mpa": 2 * 4000 / modulus,
        "octahedral_mpa": octahedral,
        "safety_factor": 800 / octahedral,
    }
    assert_agrees(section, expected)


def test_the_least_diameter_has_exactly_the_required_safety_factor():
    loads, wanted = {"wheel_load_n": 30_000, "torque_nm": 4000}, {"required_safety_factor": 2.5}
    thin = results(half_shaft(**loads) | wanted)
    assert not thin["strong_enough"]
    least = {"diameter_mm": thin["sections"][0]["least_diameter_mm"]}
    assert results(half_shaft(least, **loads) | wanted)["safety_factor"] == pytest.approx(2.5)


def test_life_by_goodman_with_notch_sensitivity():
    # Kf = 1.5 gives 300 MPa alternating; a mean of half of Sut doubles it to 600, mid-line.
    section = {"kt_bending": 2, "kt_torsion": 3, "notch_sensitivity": 0.5}
    loads = {"wheel_load_n": wheel_load_for(200), "torque_nm": torque_for(250 / math.sqrt(3))}
    assert results(half_shaft(section, **loads))["life_hours"] == pytest.approx(10**4.5 / 6000)


@pytest.mark.parametrize(
    ("stress_mpa", "cycles"), [(400, None), (400.0001, 1e6), (900, 1e3), (900.1, 0)]
)
def test_the_ends_of_the_line(stress_mpa, cycles):
    assert cycles_to_failure(stress_mpa, 1000, 400) == (cycles and pytest.approx(cycles, rel=1e-5))


def test_below_the_endurance_limit_life_is_unlimited():
    found = results(half_shaft(wheel_load_n=wheel_load_for(399)))
    assert (found["life_hours"], found["life_status"]) == (None, "unlimited")


@pytest.mark.parametrize(
    "loads",
    [{"wheel_load_n": wheel_load_for(901)}, {"wheel_load_n": 1, "torque_nm": torque_for(600)}],
    ids=["alternating", "mean beyond the tensile strength"],
)
def test_above_the_line_it_says_so_and_is_never_unlimited(loads):
    report = axle_report(parse_case(half_shaft(**loads)))
    assert (report.results["life_hours"], report.results["life_status"]) == (0, "above-sn-line")
    assert not report.results["strong_enough"]
    assert "above the top of the S-N line" in report.summary
    assert "Above the S-N line" in json.dumps(report.to_json(), allow_nan=False)


def test_a_shaft_that_yields_in_torsion_is_not_called_unlimited():
    report = axle_report(parse_case(half_shaft(torque_nm=torque_for(801 / math.sqrt(3)))))
    assert report.summary == (
        "The least safety factor on yield is 0.99, at Section 1. "
        "The shaft yields, so no fatigue life can be relied on."
    )


def test_a_peak_duty_with_no_share_of_the_time_counts_for_yield_alone():
    data = half_shaft(wheel_load_n=wheel_load_for(100))
    data["duties"].append(DUTY | {"time_share": 0, "wheel_load_n": wheel_load_for(640)})
    found = results(data)
    assert (found["safety_factor"], found["life_hours"]) == (pytest.approx(1.25), None)


def test_marin_factors_match_shigleys_worked_examples():
    # 690 MPa, machined, 32 mm: ka 0.798, kb 0.858 (from the unrounded fit), Se' 345 MPa.
    steel = Material(tensile_strength_mpa=690, yield_strength_mpa=580, reliability=0.99)
    marin = marin_factors(steel, 32)
    assert marin.specimen_mpa == 345
    assert (marin.surface, marin.size, marin.reliability) == pytest.approx(
        (0.798, 0.858, 0.814), abs=0.003
    )


def test_the_endurance_limit_comes_from_marin_unless_given():
    material = {"tensile_strength_mpa": 1500, "yield_strength_mpa": 1200, "surface": "forged"}
    section = results(TRACTOR | {"material": material})["sections"][1]
    expected = 700 * 272 * 1500**-0.995 * 1.51 * 60**-0.157
    assert section["endurance_limit_mpa"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("surface", "scale_kpsi", "power"),
    [
        ("ground", 1.34, -0.085),
        ("machined", 2.70, -0.265),
        ("hot-rolled", 14.4, -0.718),
        ("forged", 39.9, -0.995),
    ],
)
def test_surface_factors_agree_with_shigleys_table_for_kpsi(surface, scale_kpsi, power):
    steel = Material(tensile_strength_mpa=1000, yield_strength_mpa=800, surface=surface)
    assert marin_factors(steel, 30).surface == pytest.approx(
        scale_kpsi * (1000 / 6.8948) ** power, rel=0.004
    )


@pytest.mark.parametrize(
    ("diameter_mm", "scale_in", "power"),
    [(30, 0.879, -0.107), (51, 0.879, -0.107), (51.5, 0.91, -0.157), (200, 0.91, -0.157)],
)
def test_size_factors_agree_with_shigleys_fits_for_inches(diameter_mm, scale_in, power):
    steel = Material(tensile_strength_mpa=1000, yield_strength_mpa=800)
    size = marin_factors(steel, diameter_mm).size
    # The metric coefficients are printed to three figures, which leaves them 0.2 % lower.
    assert size == pytest.approx(0.998 * scale_in * (diameter_mm / 25.4) ** power, rel=7e-4)


@pytest.mark.parametrize(
    ("reliability", "factor"), [(0.5, 1), (0.9, 0.897), (0.999, 0.753), (0.999999, 0.620)]
)
def test_reliability_lowers_the_endurance_limit_as_in_shigleys_table(reliability, factor):
    def limit_mpa(**more):
        material = {"tensile_strength_mpa": 1000, "yield_strength_mpa": 800, **more}
        return results(TRACTOR | {"material": material})["sections"][0]["endurance_limit_mpa"]

    assert limit_mpa(reliability=reliability) / limit_mpa() == pytest.approx(factor, abs=5e-4)


def test_no_marin_factor_raises_the_limit():
    marin = marin_factors(Material(tensile_strength_mpa=200, yield_strength_mpa=150), 4)
    assert (marin.surface, marin.size, marin.endurance_limit_mpa) == (1, 1, 100)


@pytest.mark.parametrize(("shear_share", "enough"), [(0.999, True), (1.001, False)])
def test_it_is_strong_enough_up_to_yield(shear_share, enough):
    found = results(half_shaft(torque_nm=torque_for(shear_share * 800 / math.sqrt(3))))
    assert found["strong_enough"] is enough


def test_a_safety_factor_equal_to_the_one_required_is_enough():
    factor = results(TRACTOR)["safety_factor"]
    assert results(TRACTOR | {"required_safety_factor": factor})["strong_enough"]


def test_a_shaft_within_yield_but_above_the_line_is_not_strong_enough():
    data = half_shaft(wheel_load_n=wheel_load_for(950))
    data["material"]["yield_strength_mpa"] = 990
    found = results(data)
    assert (found["safety_factor"] > 1, found["strong_enough"]) == (True, False)


def test_the_worst_duty_sets_the_least_diameter_and_the_worst_section_the_whole():
    found = results(TRACTOR)
    assert found["safety_factor"] == pytest.approx(750 / 466.272, rel=1e-5)
    assert found["sections"][1]["least_diameter_mm"] == pytest.approx(
        60 * (466.272 / 750) ** (1 / 3)
    )


def test_a_duty_loses_nothing_in_the_gears_unless_told_of_meshes_and_their_efficiency():
    for told in ({"meshes": 3}, {"mesh_efficiency": 0.9}):
        [duty] = results(TRACTOR | {"duties": [{"time_share": 1, "gear_ratio": 24, **told}]})[
            "duties"
        ]
        assert duty["torque_nm"] == pytest.approx(37_000 / (2200 * math.tau / 60) * 24)


def test_a_gear_is_a_spur_gear_unless_given_a_helix_angle():
    gear = {"pitch_diameter_mm": 380, "pressure_angle_deg": 20}
    assert results(TRACTOR | {"gear": gear})["duties"][0]["axial_n"] == 0


def test_the_diagram_of_an_overhung_wheel():
    [duty] = results(half_shaft(wheel_load_n=8000))["duties"]
    keys = "at_mm", "vertical_shear_n", "vertical_moment_nm", "horizontal_moment_nm"
    assert [tuple(point[key] for key in keys) for point in duty["diagram"]] == [
        (0, 0, 0, 0),
        (0, 1000, 0, 0),
        (800, 1000, 800, 0),
        (800, -8000, 800, 0),
        (900, -8000, 0, 0),
        (900, 0, 0, 0),
    ]
    assert (duty["tangential_n"], duty["radial_n"], duty["axial_n"]) == (0, 0, 0)


@pytest.mark.parametrize(
    ("loads", "life"),
    [
        ({"wheel_load_n": wheel_load_for(399)}, "Unlimited"),
        ({"wheel_load_n": wheel_load_for(600)}, "5.27 h"),
        ({"wheel_load_n": wheel_load_for(801)}, "Yields"),
        ({"torque_nm": torque_for(100)}, "Not assessed"),
    ],
)
def test_a_life_is_shown_only_where_the_method_gives_one(loads, life):
    assert axle_report(parse_case(half_shaft(**loads))).tables[0].rows[0][-1] == life


def test_the_diagram_runs_through_every_load_on_both_sides():
    places = [point["at_mm"] for point in results(TRACTOR)["duties"][0]["diagram"]]
    assert places == [0, 0, 70, 70, 500, 500, 660, 660]


def test_the_size_factor_changes_its_fit_above_51_mm():
    steel = Material(tensile_strength_mpa=1000, yield_strength_mpa=800)
    below, at, above = (marin_factors(steel, mm).size for mm in (50.999, 51, 51.001))
    assert (abs(at - below) < 1e-5, abs(above - at) > 1e-4) == (True, True)


def test_a_mean_stress_of_exactly_the_tensile_strength_has_no_life():
    data = half_shaft(torque_nm=torque_for(500))
    data["material"]["tensile_strength_mpa"] = results(data)["duties"][0]["sections"][0]["mean_mpa"]
    assert results(data)["life_status"] == "above-sn-line"


def test_a_saved_case_reads_back_as_it_was():
    case = parse_case(half_shaft())
    assert parse_case(case.to_json()) == case


def test_a_section_with_no_stress_concentration_is_pointed_out():
    plain, notched = (
        axle_report(parse_case(half_shaft(each))) for each in ({}, {"kt_torsion": 1.2})
    )
    assert "No stress concentration is allowed for at Section 1." in " ".join(plain.notes)
    assert "No stress concentration" not in " ".join(notched.notes)
    assert plain.results["duties"][0]["name"] == "Duty 1"
