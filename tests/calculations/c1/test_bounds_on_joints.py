"""Joints that turn evenly, the bounds on a manufacturer's angle, and impossible figures."""

from math import asin, degrees, pi, radians, sin, sqrt, tan

import pytest
from pytest import approx

from calculations.c1 import check
from calculations.layout import parse_layout
from tests.calculations.c1.drivelines import vehicle
from tests.calculations.c1.layouts import (
    ABSENT,
    JOINT,
    REFERENCE,
    RUN,
    SHAFT,
    checked,
    edited,
    found,
    keys,
    truck,
)

A, N = "joint-angle:1:A:laden", "non-uniformity:1:laden"
WIDE = {RUN + "manufacturer_max_angle_deg": 30, **REFERENCE}
SPRINGS = {"vehicle.self_levelling_suspension": False}
EVEN = ["double_cardan", "cv"]


def term(angle_deg):
    return sin(radians(angle_deg)) * tan(radians(angle_deg))


@pytest.mark.parametrize("kind", EVEN)
@pytest.mark.parametrize(
    ("joint", "n"), [(0, term(2) - term(1)), (1, term(3) - term(1)), (2, term(3) - term(2))]
)
def test_an_even_joint_is_left_out_of_n_and_of_the_motion(kind, joint, n):
    data = truck((3, -2, 1), {f"runs.0.joints.{joint}.kind": kind})
    laden = checked(data).runs[0].conditions["laden"]
    assert laden.non_uniformity == approx(n)
    assert term(laden.equivalent_angle_deg) == approx(n, rel=0.005)


def test_even_joints_turn_evenly_at_any_offset_and_phase():
    changes = {JOINT + "kind": "cv", "runs.0.joints.1.kind": "cv", SHAFT + "phase_deg": 35}
    data = truck((5, 3), changes | {"runs.0.joints.1.y_mm": 60})
    assert checked(data).runs[0].conditions["laden"].speed_ratios == approx([1] * 73)
    assert found(data, "inertia:drive:1:laden").value == approx(0)


@pytest.mark.parametrize(
    ("angle", "status"), [(0.49, "caution"), (4.01, "caution"), (6.01, "fail")]
)
def test_the_codes_angles_still_apply_to_an_even_joint(angle, status):
    assert found(truck((angle, 1), {JOINT + "kind": "cv"}), A).status == status


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        *[(name, True) for name in ("Double Cardan", "double-cardan 1350", "DOUBLE_CARDAN", "CV")],
        *[(name, True) for name in ("C.V. joint", "CVJ", "Constant velocity", "Rzeppa", "1310CV")],
        *[(name, False) for name in ("Sample 1710", "Cardan", "HCV series", "wide angle", None)],
    ],
)
def test_a_type_that_names_an_even_joint_needs_a_kind(name, asked):
    data = truck(changes={JOINT + "type": name})
    stored = parse_layout(data).to_json()
    assert checked(stored).verdict == ("incomplete" if asked else "pass")
    assert checked(edited(data, {JOINT + "kind": "cardan"})).verdict == "pass"


@pytest.mark.parametrize(("kind", "times"), [("cardan", 1), ("double_cardan", 2), ("cv", 2)])
@pytest.mark.parametrize(
    ("rpm", "limit", "within", "beyond"),
    [
        (3500, 5, "pass", "caution"),
        (5000, 4, "pass", "caution"),
        (3000, 9, "caution", "fail"),
        (5000, 6, "caution", "fail"),
    ],
)
def test_speed_bounds_a_manufacturers_angle(kind, times, rpm, limit, within, beyond):
    changes = WIDE | {JOINT + "kind": kind}
    assert found(truck((limit * times, 1), changes, rpm=rpm), A).status == within
    assert found(truck((limit * times + 0.01, 1), changes, rpm=rpm), A).status == beyond


@pytest.mark.parametrize(("angle", "status"), [(7.96, "caution"), (7.97, "fail")])
def test_27000_is_not_rounded_up(angle, status):
    assert found(truck((angle, 1), WIDE, rpm=3388), A).status == status


def test_27000_is_for_unladen_and_laden_only():
    data = truck((10, -10), WIDE | {"conditions": ["unladen", "laden", "rebound"]})
    statuses = [found(data, f"joint-angle:1:A:{name}").status for name in data["conditions"]]
    assert statuses == ["fail", "fail", "caution"]


@pytest.mark.parametrize(("angle", "status"), [(4, "pass"), (4.01, "missing")])
def test_a_manufacturers_angle_cannot_pass_at_an_unknown_speed(angle, status):
    assert (
        found(truck((angle, 1), WIDE | {"powertrain.top_gear_ratio": ABSENT}), A).status == status
    )


@pytest.mark.parametrize(
    ("least", "angle", "status"),
    [(1, 1, "pass"), (1, 0.99, "caution"), (0.2, 0.49, "caution"), (0, 0.5, "pass")],
)
def test_a_manufacturers_least_angle_can_only_raise_the_minimum(least, angle, status):
    assert found(truck((angle, 1), {RUN + "manufacturer_min_angle_deg": least}), A).status == status


def test_a_slightly_negative_n_says_why_it_passes():
    finding = found(truck((2, -2.3)), N)
    assert finding.status == "pass" and finding.margin_percent > 0
    assert "Equal angles are the ideal" in finding.message


@pytest.mark.parametrize(("end", "joint"), [("drive", 0), ("coast", 1)])
@pytest.mark.parametrize(("rad_s2", "status"), [(1999.9, "note"), (2000.1, "caution")])
def test_inertia_over_twice_its_guide(end, joint, rad_s2, status):
    angles = [0, 0]
    angles[joint] = degrees(asin(sqrt(rad_s2) / (100 * pi)))
    assert found(truck(angles), f"inertia:{end}:1:laden").status == status


def test_joints_that_cancel_at_the_axle_can_shake_the_shafts_between():
    layout = parse_layout(truck((3.9, 0.6, -3.9, 0.6, 3.9, -3.9), rpm=4000))
    assert {each.check for each in check(layout, advice=False).with_status("caution")} >= {
        "inertia"
    }


@pytest.mark.parametrize(
    ("angles", "noted"), [((3, -2), False), ((3.01, -2), True), ((3.5, 2, -1), False)]
)
def test_a_single_shafts_end_angles(angles, noted):
    assert bool(keys(truck(angles), "end-angles")) == noted
    assert checked(truck(angles)).verdict == "pass"


@pytest.mark.parametrize(
    ("after", "times"),
    [
        (truck((2.9, -2.9)), 1),
        (truck((4, -4)), 0.75),
        (truck(rpm=1500), 2),
        (truck(changes={"powertrain.engine_torque_nm": 1400}), 2 ** (-10 / 3)),
    ],
)
def test_joint_life_after_the_work_against_before(after, times):
    [note] = check(parse_layout(after), before=parse_layout(truck())).of_check("joint-life")
    assert (note.status, note.value, note.needs_attention) == ("note", approx(times), times < 1)


@pytest.mark.parametrize(("drop_mm", "doubted"), [(10, False), (10.01, True)])
@pytest.mark.parametrize(
    ("kind", "levels", "status"),
    [("4x2", False, "missing"), ("4x2", True, "caution"), ("rear engine", False, "caution")],
)
def test_an_axle_that_is_lower_laden(drop_mm, doubted, kind, levels, status):
    data = vehicle(kind, facts={"self_levelling_suspension": levels})
    heights = data["runs"][0]["joints"][1]["z_mm"]
    heights["laden"] = heights["unladen"] + drop_mm
    assert found(data, "suspension-travel:1:B").status == (status if doubted else "pass")


@pytest.mark.parametrize(
    ("heights", "asked"),
    [((0.3, 0.7), True), ((-3, 3), True), ((0.3, 3.01), False), ((0, 0), False)],
)
def test_heights_in_metres(heights, asked):
    data = truck((0, 0), {JOINT + "z_mm": heights[0], "runs.0.joints.1.z_mm": heights[1]})
    assert [each.status for each in checked(data).of_check("heights")] == ["missing"] * asked


@pytest.mark.parametrize(("engaged_mm", "status"), [(950, "pass"), (950.1, "missing")])
def test_a_spline_is_no_longer_than_its_shaft(engaged_mm, status):
    result = checked(truck(changes={SHAFT + "spline.engagement_extended_mm": engaged_mm}))
    assert {each.status for each in result.of_check("slip-engagement", "slip-clearance")} == {
        status
    }
