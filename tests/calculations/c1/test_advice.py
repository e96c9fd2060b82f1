from itertools import product
from math import asin, degrees, hypot, pi, sqrt

import pytest
from pytest import approx

from calculations.c1.advice.measuring_error import extreme_poses, true_angle_range_deg
from calculations.c1.non_uniformity import non_uniformity
from calculations.geometry import Pose
from calculations.layout import Tolerance
from tests.calculations.c1.layouts import (
    ABSENT,
    REFERENCE,
    RUN,
    SHAFT,
    case,
    checked,
    edited,
    found,
    keys,
    run_with,
    truck,
)

CRITICAL_RPM = 1.21e8 * hypot(89, 85.7) / 1000**2


def angle_giving(rad_s2):
    return degrees(asin(sqrt(rad_s2) / (3000 * 2 * pi / 60)))


@pytest.mark.parametrize(
    ("key", "guide", "joint"),
    [
        ("torsional-acceleration:1:laden", 300, 0),
        ("inertia:drive:1:laden", 1000, 0),
        ("inertia:coast:1:laden", 1000, 1),
    ],
)
@pytest.mark.parametrize(("extra", "over"), [(-0.1, False), (0.1, True)])
def test_accelerations_against_their_guides(key, guide, joint, extra, over):
    angles = [0, 0]
    angles[joint] = angle_giving(guide + extra)
    note = found(truck(angles), key)
    assert (note.status, note.needs_attention) == ("note", over)
    assert note.value == approx(guide + extra)


def test_a_layout_can_pass_the_code_and_still_shake():
    result = checked(truck((4, -4), rpm=5000))
    concerns = {note.check for note in result.advice if note.needs_attention}
    assert result.verdict == "pass"
    assert {"inertia", "angle-for-speed"} <= concerns


@pytest.mark.parametrize(("angle", "over"), [(3.2, False), (3.21, True)])
def test_angle_for_speed(angle, over):
    assert found(truck((angle, 1), rpm=5000), "angle-for-speed:1:A").needs_attention == over


def test_angle_for_speed_takes_each_joints_worst_condition():
    note = found(case("two-piece"), "angle-for-speed:1:C")
    assert (note.condition, note.value_text) == ("laden", "4.42°")


@pytest.mark.parametrize(("extra_rpm", "noted"), [(-1, False), (0, True)])
def test_half_critical_is_noted_within_the_working_range(extra_rpm, noted):
    assert bool(keys(truck(rpm=CRITICAL_RPM / 2 + extra_rpm), "half-critical")) == noted


def test_half_critical_is_a_road_speed_through_the_gears_behind_the_shaft():
    data = truck(changes={"powertrain.final_drive_ratio": 4, RUN + "speed_ratio": 2}, rpm=4000)
    data["runs"].append({**run_with((2, -2)), "speed_ratio": 0.5})
    wheel_rpm = CRITICAL_RPM / 2 / 2 * 0.5 / 4
    note = found(data, "half-critical:1:shaft-1")
    assert (note.value, note.unit) == (approx(wheel_rpm * 3 * 60 / 1000), "km/h")


def test_half_critical_is_a_shaft_speed_while_the_tyre_is_unknown():
    data = truck(changes={"powertrain.tyre_circumference_mm": ABSENT}, rpm=8000)
    note = found(data, "half-critical:1:shaft-1")
    assert (note.value, note.unit) == (approx(CRITICAL_RPM / 2), "rpm")


def doubted(data):
    return {key.removeprefix("tolerance:") for key in keys(data, "tolerance")}


def test_a_layout_with_room_to_spare_has_no_tolerance_note():
    assert doubted(truck((3, -1.5))) == set()


def test_the_standards_narrow_window_is_within_the_tolerance():
    data = edited(case("two-piece"), {"runs.0.joints.1.z_mm": 324})
    assert "joint-angle:1:C:laden" in doubted(data)
    assert doubted(edited(data, {"tolerance": {"length_mm": 0, "angle_deg": 0}})) == set()


# On a 1000 mm shaft, 2 mm at each end is 0.23°; with 0.2° on the unit, a joint is good to 0.43°.
@pytest.mark.parametrize(
    ("angle", "noted"),
    [
        (0.92, True),
        (0.94, False),
        (3.52, False),
        (3.56, True),
        (4.43, True),
        (4.47, False),
        (6.3, True),
    ],
)
def test_tolerance_of_a_joint_angle(angle, noted):
    assert ("joint-angle:1:A:laden" in doubted(truck((angle, 2)))) == noted


SAFE_AT_1004_MM = CRITICAL_RPM * 0.6 / 1.004**2
EARLIER = {"edition": "vsb6-earlier"}
MAKERS_SPEED = {SHAFT + "manufacturer_safe_speed_rpm": 3000, **REFERENCE}
YAW, ENGAGED = RUN + "output_yaw_deg", SHAFT + "spline.engagement_extended_mm"
CLEAR, INTER_AXLE = SHAFT + "spline.clearance_contracted_mm", {RUN + "inter_axle": True}


@pytest.mark.parametrize(
    ("key", "clear", "doubtful"),
    [
        ("shaft-length:1:shaft-1", truck(length_mm=1496), truck(length_mm=1496.1)),
        ("shaft-length:1:shaft-1", truck(length_mm=1504.1), truck(length_mm=1504)),
        ("safe-speed:1:shaft-1", truck(rpm=SAFE_AT_1004_MM), truck(rpm=SAFE_AT_1004_MM + 1)),
        ("safe-speed:1:shaft-1", truck(changes=MAKERS_SPEED), truck(rpm=CRITICAL_RPM * 0.6)),
        (
            "safe-speed:1:shaft-1",
            truck((3.5, 1), EARLIER, rpm=7000),
            truck((3.6, 1), EARLIER, rpm=7000),
        ),
        (
            "slip-engagement:1:shaft-1",
            truck(changes={ENGAGED: 69.5}),
            truck(changes={ENGAGED: 69.4}),
        ),
        ("slip-clearance:1:shaft-1", truck(changes={CLEAR: 42.9}), truck(changes={CLEAR: 43})),
        ("non-uniformity:1:laden", truck((2, -2)), truck((2, -2.4))),
        ("non-uniformity:1:laden", truck((4.6, 0)), truck((4.75, 0))),
        (
            "non-uniformity:equivalent:1:laden",
            truck((0, 0), {YAW: 4.6}),
            truck((0, 0), {YAW: 4.75}),
        ),
        (
            "non-uniformity:equivalent:1:laden",
            truck((0, 0), {YAW: 5.65}),
            truck((0, 0), {YAW: 5.5}),
        ),
        (
            "joint-angle:inter-axle:1:laden",
            truck((2.55, -2), INTER_AXLE),
            truck((2.65, -2), INTER_AXLE),
        ),
    ],
)
def test_tolerance_of_each_measured_finding(key, clear, doubtful):
    assert key not in doubted(clear)
    assert key in doubted(doubtful)


@pytest.mark.parametrize(("extra_rpm", "noted"), [(0, False), (1, True)])
def test_a_bearings_position_adds_to_the_doubt_in_a_span(extra_rpm, noted):
    rpm = CRITICAL_RPM * 0.69 / 0.906**2 + extra_rpm
    data = truck((2, 2.8, -2), {SHAFT + "bearing_to_rear_joint_mm": 100}, rpm=rpm)
    assert ("safe-speed:1:shaft-1" in doubted(data)) == noted


def test_a_wide_tolerance_that_steps_over_the_passing_band_is_still_noted():
    data = truck((4.1, 1), {"tolerance": {"length_mm": 0, "angle_deg": 3.7}})
    assert "could be a pass or a fail" in found(data, "tolerance:joint-angle:1:A:laden").message


def test_small_angles_that_could_turn_n_too_negative_are_noted():
    # With joint B 4 mm out and each end 0.2° out, 0.67² + 0.67² − 2.06² is below −3 deg².
    assert "non-uniformity:1:laden" in doubted(truck((-0.69, 1.7, -0.69), length_mm=1288))
    assert "non-uniformity:1:laden" not in doubted(truck((-0.69, 0.66, -0.69), length_mm=1288))


def test_the_extremes_match_a_search_of_every_corner():
    points, tolerance = [(0, 0, 300), (900, 0, 330), (2300, 0, 290)], Tolerance()
    pose = Pose.of(points, (3.5, 0), (3, 0))
    corners = [
        Pose.of(
            [(x + 2 * ways[i], 0, z + 2 * ways[3 + i]) for i, (x, _, z) in enumerate(points)],
            (3.5 + 0.2 * ways[6], 0),
            (3 + 0.2 * ways[7], 0),
        )
        for ways in product((-1, 1), repeat=8)
    ]
    values = [non_uniformity(corner.side_angles_deg) for corner in corners]
    pulls = [1j * angle * (-1) ** index for index, angle in enumerate(pose.side_angles_deg)]
    ours = [non_uniformity(each.side_angles_deg) for each in extreme_poses(pose, pulls, tolerance)]
    assert ours == approx([min(values), max(values)])
    for index in range(3):
        angles = [corner.true_angles_deg[index] for corner in corners]
        low, high = true_angle_range_deg(pose, index, tolerance)
        assert low == approx(min(angles), abs=0.01)
        # Ours also lets the joints be out sideways.
        assert max(angles) <= high < max(angles) + 0.06


def test_the_doubt_in_a_safe_speed_is_that_of_the_longest_condition():
    changes = {"runs.0.joints.1.x_mm": {"unladen": 3000, "laden": 2950}}
    data = truck((0, 0), changes, rpm=SAFE_AT_1004_MM + 1)
    [step] = found(data, "tolerance:safe-speed:1:shaft-1").working
    assert step.answer == f"{SAFE_AT_1004_MM:.0f} rpm to {CRITICAL_RPM * 0.6 / 0.996**2:.0f} rpm"


@pytest.mark.parametrize(("angle", "noted"), [(4.4, True), (4.5, False)])
def test_the_earlier_editions_share_could_rise_only_if_the_worst_joint_could_ease(angle, noted):
    assert ("safe-speed:1:shaft-1" in doubted(truck((angle, 1), EARLIER, rpm=7000))) == noted


def test_the_doubt_in_an_equivalent_angle_matches_the_small_angle_sum():
    # θ² = A² + B² for joints bent in square planes, and each angle is good to 0.2°.
    changes = {YAW: 3, "tolerance": {"length_mm": 0}, RUN + "input_slope_deg": 4}
    [step] = found(truck((0, 0), changes), "tolerance:non-uniformity:equivalent:1:laden").working
    ends = [float(end) for end in step.answer.replace("°", "").split(" to ")]
    assert ends == approx([hypot(3.8, 2.8), hypot(4.2, 3.2)], abs=0.03)
