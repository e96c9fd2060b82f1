from math import acos, cos, degrees, radians

import pytest
from pytest import approx

from calculations.c1.rules.joints import max_angle_for_speed_deg
from tests.calculations.c1.layouts import (
    ABSENT,
    REFERENCE,
    RUN,
    case,
    checked,
    edited,
    found,
    keys,
    truck,
)

JOINT_A = "joint-angle:1:A:laden"
LIGHT = {"vehicle.gvm_kg": 8000}
EARLIER = {"edition": "vsb6-earlier"}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("angle", "heavy", "light", "earlier_light"),
    [
        (0, "caution", "caution", "caution"),
        (0.494, "caution", "caution", "caution"),
        (0.495, "pass", "pass", "pass"),
        (4.004, "pass", "pass", "pass"),
        (4.005, "caution", "pass", "pass"),
        (6.004, "caution", "pass", "pass"),
        (6.005, "fail", "fail", "caution"),
        (8.004, "fail", "fail", "caution"),
        (8.005, "fail", "fail", "fail"),
    ],
)
def test_the_table_of_angles_as_rounded_to_a_hundredth(sign, angle, heavy, light, earlier_light):
    expected = [({}, heavy), (EARLIER, heavy), (LIGHT, light), (LIGHT | EARLIER, earlier_light)]
    for changes, status in expected:
        finding = found(truck((sign * angle, 1), changes, rpm=2000), JOINT_A)
        assert (finding.status, finding.margin >= 0) == (status, status == "pass")
        assert finding.value == approx(angle, abs=1e-9)


@pytest.mark.parametrize(
    ("angle", "limit", "margin"),
    [(0.3, 0.5, -0.2), (1, 0.5, 0.5), (3, 4, 1), (5, 4, -1), (7, 6, -1)],
)
def test_the_limit_shown_is_the_one_broken_or_else_the_nearest(angle, limit, margin):
    finding = found(truck((angle, 1)), JOINT_A)
    assert (finding.limit, finding.margin) == (limit, approx(margin))
    assert finding.margin_percent == approx(100 * margin / limit)


@pytest.mark.parametrize(("yaw", "status"), [(2.6, "pass"), (2.7, "caution"), (5.3, "fail")])
def test_the_limits_apply_to_the_true_angle(yaw, status):
    changes = {RUN + "input_yaw_deg": yaw, RUN + "input_slope_deg": 0}
    finding = found(truck((3, -3), changes), JOINT_A)
    assert finding.value == approx(degrees(acos(cos(radians(3)) * cos(radians(yaw)))))
    assert finding.status == status
    assert ("sideways" in finding.remedy) == (yaw > 3)


def test_a_yaw_that_follows_the_offset_straightens_the_joint():
    changes = {"runs.0.joints.1.y_mm": 1000 * 0.0524078, RUN + "input_yaw_deg": 3}
    angles = checked(truck((0, 0), changes)).runs[0].conditions["laden"].true_angles_deg
    assert angles == approx((0, 3), abs=1e-5)


def test_every_joint_is_checked_in_every_condition():
    changes = {
        "conditions": ["unladen", "laden", "Full bump"],
        "runs.0.joints.2.z_mm.Full bump": 230,
    }
    data = edited(case("two-piece"), changes)
    assert len(keys(data, "joint-angle")) == 9
    assert [each.key for each in checked(data).with_status("fail")] == [
        "joint-angle:1:B:Full bump",
        "joint-angle:1:C:Full bump",
    ]


@pytest.mark.parametrize(
    ("rpm", "angle"),
    [
        (500, 11.5),
        (1500, 11.5),
        (1750, 10.1),
        (2000, 8.7),
        (2500, 7),
        (3000, 5.8),
        (3500, 5),
        (4000, 4.2),
        (4500, 3.7),
        (5000, 3.2),
        (6400, 2.5),
    ],
)
def test_spicers_angle_for_speed(rpm, angle):
    assert max_angle_for_speed_deg(rpm) == approx(angle)


@pytest.mark.parametrize(
    ("angle", "rpm", "status"),
    [(5, 3500, "pass"), (5.01, 3500, "caution"), (4, 5000, "pass"), (4.01, 5000, "caution")],
)
def test_a_joint_over_4_degrees_must_also_suit_its_speed(angle, rpm, status):
    assert found(truck((angle, 1), LIGHT, rpm=rpm), JOINT_A).status == status


def test_the_speed_of_a_joint_is_that_of_its_run():
    data = truck((5.01, 1), LIGHT | {RUN + "speed_ratio": 2}, rpm=1750)
    assert found(data, JOINT_A).status == "caution"


@pytest.mark.parametrize(("rpm", "mentioned"), [(3500, False), (3600, True)])
def test_a_heavy_vehicles_caution_says_when_speed_adds_to_it(rpm, mentioned):
    assert ("high speed" in found(truck((5, 1), rpm=rpm), JOINT_A).message) == mentioned


@pytest.mark.parametrize(("angle", "status"), [(4, "pass"), (4.01, "missing"), (6.01, "fail")])
def test_a_high_angle_cannot_pass_at_an_unknown_speed(angle, status):
    data = truck((angle, 1), LIGHT | {"powertrain.engine_speed_rpm": ABSENT})
    assert found(data, JOINT_A).status == status


@pytest.mark.parametrize("makers_deg", [3, 5, 8])
@pytest.mark.parametrize(("extra", "status"), [(0.004, "pass"), (0.005, "fail")])
def test_a_manufacturers_angle_replaces_the_codes(makers_deg, extra, status):
    changes = {RUN + "manufacturer_max_angle_deg": makers_deg, **REFERENCE}
    finding = found(truck((makers_deg + extra, 1), changes, rpm=2000), JOINT_A)
    assert (finding.status, finding.limit, finding.code_limit) == (status, makers_deg, 4)


def test_a_manufacturers_maximum_leaves_the_minimum_in_force():
    changes = {RUN + "manufacturer_max_angle_deg": 8, **REFERENCE}
    assert found(truck((0.49, 1), changes), JOINT_A).status == "caution"


@pytest.mark.parametrize(
    ("angles", "status"),
    [
        ((3, -2), "pass"),
        ((3, 2), "pass"),
        ((3.01, -2), "caution"),
        ((2, -3.01), "caution"),
        ((2, 3.9, -3), "pass"),
    ],
)
def test_an_inter_axle_runs_end_joints_differ_by_at_most_1_degree(angles, status):
    key = "joint-angle:inter-axle:1:laden"
    assert found(truck(angles, {RUN + "inter_axle": True}), key).status == status
    assert key not in keys(truck(angles), "joint-angle")


def test_a_run_that_points_forward_keeps_slopes_as_the_fall_to_the_rear():
    joints = [{"x_mm": 9000, "z_mm": 335}, {"x_mm": 8070, "z_mm": 305}]
    changes = {RUN + "joints": joints, RUN + "input_slope_deg": 2.5, RUN + "output_slope_deg": 1}
    laden = checked(truck(changes=changes)).runs[0].conditions["laden"]
    assert laden.shaft_slopes_deg == approx([1.84761], abs=1e-5)
    assert laden.side_angles_deg == approx([0.65239, 0.84761], abs=1e-5)
    assert laden.true_angles_deg == approx([0.65239, 0.84761], abs=1e-5)


@pytest.mark.parametrize(("letter", "bearing"), [("A", 1), ("B", 1), ("C", 2), ("D", 2)])
def test_the_remedy_names_the_nearest_centre_bearing(letter, bearing):
    remedy = found(truck((5, -5, 5, -5)), f"joint-angle:1:{letter}:laden").remedy
    assert f"centre bearing {bearing}" in remedy
