from math import acos, degrees, sqrt

import pytest
from pytest import approx

from tests.calculations.c1.layouts import RUN, SHAFT, checked, found, keys, truck

N, EQUIVALENT = "non-uniformity:1:laden", "non-uniformity:equivalent:1:laden"
RELATION = "joint-relation:1:B:laden"


def angle_giving(n):
    """Solves sin A tan A = n, which is a quadratic in cos A."""
    return degrees(acos((sqrt(n**2 + 4) - n) / 2))


@pytest.mark.parametrize(
    ("n", "status", "shown"),
    [
        (-0.000916, "caution", "−0.00092"),
        (-0.000914, "pass", "−0.00091"),
        (-0.000004, "pass", "0.00000"),
        (0.008004, "pass", "0.00800"),
        (0.008006, "caution", "0.00801"),
    ],
)
def test_n_lies_from_just_below_0_to_0_008_as_rounded_to_five_places(n, status, shown):
    finding = found(truck((angle_giving(n), 0) if n > 0 else (0, angle_giving(-n))), N)
    assert finding.value == approx(n)
    assert (finding.status, finding.value_text) == (status, shown)
    assert (finding.margin >= 0) == (status == "pass")


def test_the_terms_alternate_over_any_number_of_joints():
    terms = [0.001, 0.0002, 0.003, 0.0004, 0.0005, 0.0006, 0.0007]
    angles = [angle_giving(term) * (-1) ** (index // 2) for index, term in enumerate(terms)]
    assert found(truck(angles), N).value == approx(0.004)


@pytest.mark.parametrize(("n", "small"), [(0.008, True), (0.0081, False)])
def test_a_small_negative_n_is_said_to_be_a_matter_of_sign(n, small):
    finding = found(truck((0, angle_giving(n))), N)
    assert ("It is the sign" in finding.message) == small
    assert "reduce the angle at B" in finding.remedy


@pytest.mark.parametrize(("yaw", "status"), [(5.124, "pass"), (5.125, "caution")])
def test_the_equivalent_angle_catches_what_n_cannot_see(yaw, status):
    data = truck((0, 0), {RUN + "output_yaw_deg": yaw})
    assert (found(data, N).status, found(data, EQUIVALENT).status) == ("pass", status)


def test_equal_joints_in_different_planes_add_instead_of_cancelling():
    data = truck((3.7, 0), {RUN + "output_slope_deg": -3.7, RUN + "output_yaw_deg": 3.7})
    assert found(data, EQUIVALENT).value == approx(3.7 * sqrt(2), abs=0.02)
    assert checked(data).verdict == "caution"


@pytest.mark.parametrize(
    ("changes", "applies"),
    [
        ({}, False),
        ({"runs.0.joints.0.y_mm": 50, "runs.0.joints.1.y_mm": 50}, False),
        ({SHAFT + "phase_deg": 180}, False),
        ({"runs.0.joints.1.y_mm": 1}, True),
        ({RUN + "input_yaw_deg": 0.1}, True),
        ({RUN + "output_yaw_deg": -0.1}, True),
        ({SHAFT + "phase_deg": 1}, True),
    ],
)
def test_the_equivalent_angle_is_judged_with_any_offset_yaw_or_phase(changes, applies):
    assert (EQUIVALENT in keys(truck(changes=changes), "non-uniformity")) == applies


@pytest.mark.parametrize(
    ("b", "outside"), [(4.11, True), (4.12, False), (4.8, False), (4.81, True)]
)
def test_the_nomograms_band_is_a_note_either_way(b, outside):
    note = found(truck((2, b, -4)), RELATION)
    assert (note.status, note.needs_attention) == ("note", outside)


@pytest.mark.parametrize(
    ("angles", "changes", "applies"),
    [
        ((2, -2), {}, False),
        ((2, 2, -2, -2), {}, False),
        ((0, 0, 0), {}, True),
        ((2, -4.5, 4), {RUN + "input_yaw_deg": 0.5}, True),
        ((2, -4.5, 4), {RUN + "input_yaw_deg": 0.51}, False),
        ((2, -4.5, 4), {SHAFT + "phase_deg": 90}, False),
        ((0, 0, 0), {RUN + "input_yaw_deg": 2, RUN + "output_yaw_deg": 4}, True),
    ],
)
def test_the_nomogram_is_for_three_joints_in_phase_in_about_one_plane(angles, changes, applies):
    assert (RELATION in keys(truck(angles, changes), "joint-relation")) == applies


@pytest.mark.parametrize(("b", "outside"), [(0, False), (1.73, False), (1.74, True)])
def test_between_two_straight_joints_the_band_runs_from_0_to_the_root_of_3(b, outside):
    assert found(truck((0, b, 0)), RELATION).needs_attention == outside


@pytest.mark.parametrize(("angles", "words"), [((1, 3), "slope"), ((1, 3, 1), "centre bearing")])
def test_the_remedy_moves_a_bearing_where_there_is_one(angles, words):
    assert words in found(truck(angles), N).remedy


def test_the_working_of_the_equivalent_angle_gives_the_ratio_of_speeds():
    [step] = found(truck((0, 0), {RUN + "output_yaw_deg": 30}), EQUIVALENT).working
    assert (step.numbers, step.answer) == ("cos⁻¹ √0.7500000", "30.00°")
