"""Our figures against those printed in VSB6 and those computed independently in tests/cases."""

import json
from math import hypot

import pytest
from pytest import approx

from calculations.c1.non_uniformity import non_uniformity
from calculations.tubes import critical_speed_rpm
from tests.calculations.c1.layouts import CASES, SHAFT, case, checked, edited, found, truck


def assert_agrees(ours, expected):
    if isinstance(expected, dict):
        for key, value in expected.items():
            assert_agrees(ours[key], value)
    elif isinstance(expected, list):
        for our_item, item in zip(ours, expected, strict=True):
            assert_agrees(our_item, item)
    elif isinstance(expected, str):
        assert ours == expected
    else:
        assert ours == approx(expected, rel=6e-6, abs=1e-12)


@pytest.mark.parametrize("name", ["two-piece", "offset-bus"])
def test_the_reference_cases_agree_to_six_figures(name):
    expected = json.loads((CASES / f"check-{name}.expected.json").read_text())
    assert_agrees(checked(case(name)).to_json(), expected)


def problems(data):
    findings = checked(data).with_status("fail", "missing", "caution")
    return {finding.key: finding.status for finding in findings}


def test_the_offset_bus_fails_for_exactly_these_reasons():
    assert problems(case("offset-bus")) == {
        "safe-speed:1:shaft-1": "fail",
        "shaft-length:1:shaft-1": "caution",
        "phasing:1:shaft-1": "caution",
        "slip-engagement:1:shaft-1": "fail",
        "guard:1:shaft-1": "fail",
    }


def test_engine_basis_of_2400_rpm_in_overdrive_is_3388_rpm():
    assert round(checked(case("two-piece")).speed.engine_basis_rpm) == 3388


def test_nomogram_example_of_a_2_5_inch_tube_at_1500_mm_printed_as_2800_rpm():
    tube = {SHAFT + "outside_diameter_mm": '2.5"', SHAFT + "wall_mm": '.095"'}
    safe_rpm = checked(truck(changes=tube, length_mm=1500)).runs[0].shafts[0].safe_rpm
    assert round(safe_rpm) == 2790
    assert round(safe_rpm, -2) == 2800


def test_longest_safe_length_of_an_89_mm_tube_printed_as_1600_mm():
    length_mm = checked(case("two-piece")).runs[0].shafts[1].max_safe_length_mm
    assert round(length_mm) == 1627
    assert round(length_mm, -2) == 1600


def test_earlier_editions_straight_fixed_shaft_printed_as_1830_mm():
    changes = {"edition": "vsb6-earlier", SHAFT + "slip": "outboard"}
    result = checked(truck((0, 0), changes, rpm=2400 * 1.2 / 0.85))
    assert round(result.runs[0].shafts[0].max_safe_length_mm) == 1858


def test_the_imperial_constant_is_lower_by_1_2_percent_and_is_never_used():
    imperial_rpm = 4_705_000 * hypot(3.5, 3.37) / 60**2
    metric_rpm = critical_speed_rpm(3.5 * 25.4, 0.065 * 25.4, 60 * 25.4)
    assert round(100 * (1 - imperial_rpm / metric_rpm), 1) == 1.2
    inches = {SHAFT + "outside_diameter_mm": "3 1/2 in", SHAFT + "wall_mm": '.065"'}
    shaft = checked(truck(changes=inches, length_mm=1524)).runs[0].shafts[0]
    assert shaft.critical_rpm == approx(metric_rpm)


@pytest.mark.parametrize(
    ("condition", "slopes", "angles"),
    [
        ("unladen", [1.85, 2.02], [0.65, -0.17, -0.98]),
        ("laden", [1.85, -1.42], [0.65, 3.27, -4.42]),
    ],
)
def test_two_shaft_example_slopes_and_angles(condition, slopes, angles):
    ours = checked(case("two-piece")).runs[0].conditions[condition]
    assert [round(slope, 2) for slope in ours.shaft_slopes_deg] == slopes
    # The standard subtracts slopes that it has already rounded.
    assert ours.side_angles_deg == approx(angles, abs=0.01)


def test_two_shaft_example_non_uniformity_is_0_00283():
    assert found(case("two-piece"), "non-uniformity:1:laden").value_text == "0.00283"
    assert non_uniformity([0.65, 3.27, 4.42]) == approx(2.83e-3, abs=5e-6)


def test_two_shaft_example_has_two_cautions():
    cautions = checked(case("two-piece")).with_status("fail", "missing", "caution")
    assert [(each.status, each.item, each.condition, each.value_text) for each in cautions] == [
        ("caution", "B", "unladen", "0.18°"),
        ("caution", "C", "laden", "4.42°"),
    ]


@pytest.mark.parametrize(
    ("z_mm", "verdict"),
    [(323.0, "caution"), (323.1, "pass"), (324, "pass"), (324.8, "pass"), (324.9, "caution")],
)
def test_two_shaft_example_passes_with_joint_b_from_323_1_to_324_8_mm(z_mm, verdict):
    assert checked(edited(case("two-piece"), {"runs.0.joints.1.z_mm": z_mm})).verdict == verdict


def test_raising_the_bearing_by_9_6_mm_puts_joint_b_at_324_mm():
    shaft = checked(case("two-piece")).runs[0].shafts[0]
    assert round((335 - 324) * shaft.critical_length_mm / shaft.length_mm, 1) == 9.6


def test_three_joint_nomogram_example_of_2_and_4_degrees():
    ideal, band = found(truck((2, 4.5, -4)), "joint-relation:1:B:laden").working
    low, high = (float(end) for end in band.answer.replace("°", "").split(" to "))
    assert round(float(ideal.answer[:-1]), 1) == 4.5
    assert (round(low, 1), round(high, 1)) == (4.1, 4.8)


def test_one_joint_at_5_12_degrees_gives_the_limit_of_non_uniformity():
    assert round(non_uniformity([5.12]), 5) == 0.008


@pytest.mark.parametrize(
    ("key", "angle", "acceleration"),
    [
        ("torsional-acceleration:1:laden", "6.00°", 749),
        ("inertia:drive:1:laden", "9.90°", 2026),
        ("inertia:coast:1:laden", "3.16°", 209),
    ],
)
def test_public_four_joint_figures(key, angle, acceleration):
    note = found(truck((5, -4, 3, -2), {SHAFT + "phase_deg": 90}, rpm=2500), key)
    assert note.working[0].answer == angle
    assert note.value == approx(acceleration, abs=0.7)
