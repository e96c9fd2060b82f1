"""How runs connect, their ratios, and N through the units between them."""

from math import acos, degrees, sqrt

import pytest
from pytest import approx

from calculations.driveline import Flange, driveline_of
from calculations.layout import parse_layout
from tests.calculations.c1.drivelines import pto, vehicle
from tests.calculations.c1.layouts import RUN, checked, edited, found, keys, run_with, truck

WHEEL_RPM = 120e6 / 60 / 3200


def tree(data):
    return driveline_of(parse_layout(data))


def faults(data):
    return {each.key: each.status for each in checked(data).of_check("driveline")}


@pytest.mark.parametrize(
    ("kind", "driven_by", "ends_at"),
    [
        ("4x2", [0], ["axle"]),
        ("tridem", [0, 1, 2], ["axle", "axle", "axle"]),
        ("drop box", [0, 1, 1], ["unit", "axle", "axle"]),
        ("retarder", [0, 1], ["unit", "axle"]),
    ],
)
def test_the_result_shows_what_was_inferred(kind, driven_by, ends_at):
    data = vehicle(kind)
    data["runs"].append(pto(joints=[{"x_mm": 1300, "z_mm": 420}, {"x_mm": 600, "z_mm": 415}]))
    runs = checked(data).to_json()["runs"]
    assert [run["driven_by"] for run in runs] == [*driven_by, 0]
    assert [run["ends_at"] for run in runs] == [*ends_at, "pto"]


@pytest.mark.parametrize(("x_mm", "driven_by"), [(2499, 0), (2501, 1)])
def test_the_nearer_end_of_the_first_run_decides(x_mm, driven_by):
    data = truck((0, 0))
    data["runs"].append(pto(joints=[{"x_mm": x_mm, "z_mm": 400}, {"x_mm": 3500, "z_mm": 450}]))
    assert tree(data).driven_by == (0, driven_by)


def test_a_unit_holds_all_of_its_flanges():
    box = tree(vehicle("drop box"))
    flanges = (Flange(0, "output"), Flange(1, "input"), Flange(2, "input"))
    assert [box.unit_of(each) for each in flanges] == [flanges] * 3
    assert box.unit_of(Flange(0, "input")) == (Flange(0, "input"),)
    assert box.paths_to_first_axles == ((0, 1), (0, 2))
    assert tree(vehicle("tridem")).paths_to_first_axles == ((0,),)


@pytest.mark.parametrize(
    ("driven_by", "at_fault"), [((0, 2), [2]), ((2, 1), [1, 2]), ((0, 3), [2]), ((2, 0), [])]
)
def test_a_run_that_leads_back_to_no_transmission_is_missing(driven_by, at_fault):
    data = vehicle("drop box")
    data["runs"] = [
        run | {"driven_by": by} for run, by in zip(data["runs"][1:], driven_by, strict=True)
    ]
    assert faults(data) == {f"driveline:driven-by:{run}": "missing" for run in at_fault}


def test_the_road_basis_is_the_greatest_over_the_axle_runs():
    changes = {"runs.1.speed_ratio": 0.8, "runs.2.speed_ratio": 1.1}
    data = edited(vehicle("drop box"), changes)
    assert checked(data).speed.road_basis_rpm == approx(WHEEL_RPM * 4.11 / 0.8)


@pytest.mark.parametrize("ends_at", [None, "axle", "unit"])
def test_an_axle_that_is_not_sprung_is_a_caution(ends_at):
    data = truck(changes={RUN + "to_sprung_axle": False, RUN + "ends_at": ends_at})
    assert faults(data) == {"driveline:ends-at:1": "caution"}
    assert checked(data).runs[0].ends_at == "axle"


def test_a_declared_pto_is_not_taken_for_the_fixed_axle_beside_it():
    data = edited(vehicle("4x2"), {RUN + "to_sprung_axle": False})
    data["runs"].append(pto(ends_at="pto"))
    assert tree(data).ends_at == ("axle", "pto")


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {}),
        ({"runs.1.to_sprung_axle": True}, {"driveline:ends-at:2": "missing"}),
        ({RUN + "driven_by": 2}, {"driveline:ends-at:2": "missing"}),
        ({"runs.1.torque_ratio": 1}, {"driveline:torque-ratio:2": "missing"}),
        ({"runs.1.torque_ratio": 0.99}, {}),
        ({"runs.1.torque_ratio": 0.01, "runs.1.speed_ratio": 0.3}, {}),
    ],
)
def test_what_a_pto_cannot_be(changes, expected):
    data = vehicle("4x2")
    data["runs"].append(pto(ends_at="pto", driven_by=0))
    assert faults(edited(data, changes)) == expected


@pytest.mark.parametrize(("ratio", "verdict"), [(1, "incomplete"), (0.99, "fail")])
def test_a_ptos_torque_is_not_judged_until_its_ratio_is_given(ratio, verdict):
    data = vehicle("4x2")
    data["runs"].append(pto(torque_ratio=ratio))
    weak = {"runs.1.joints.0.torque_rating_nm": 500, "runs.1.shafts.0.wall_mm": 0.6}
    assert checked(edited(data, weak)).verdict == verdict


@pytest.mark.parametrize(("ratio", "faulty"), [(1, False), (0.999, True)])
def test_a_run_into_a_unit_turns_with_the_transmission(ratio, faulty):
    data = edited(vehicle("retarder"), {RUN + "speed_ratio": ratio})
    assert faults(data) == ({"driveline:speed-ratio:1": "missing"} if faulty else {})


@pytest.mark.parametrize(("run", "least"), [(0, 0.9), (1, 0.45), (2, 0.3)])
def test_speed_ratio_times_torque_ratio(run, least):
    key = f"driveline:torque-ratio:{run + 1}"
    for share, status in [
        (least, None),
        (least - 1e-4, "caution"),
        (0.2, "caution"),
        (0.1999, "missing"),
    ]:
        changes = {f"runs.{run}.speed_ratio": 0.5, f"runs.{run}.torque_ratio": 2 * share}
        assert faults(edited(vehicle("tridem"), changes)).get(key) == status


def test_calling_a_run_inter_axle_shares_no_torque_unless_an_axle_drives_it():
    changes = {"runs.1.inter_axle": True, "runs.1.torque_ratio": 0.5}
    assert faults(edited(vehicle("retarder"), changes)) == {"driveline:torque-ratio:2": "caution"}


def angle_giving(n):
    return degrees(acos((sqrt(n**2 + 4) - n) / 2))


def through_a_unit(first, second):
    runs = [run_with(first) | {"to_sprung_axle": False}, run_with(second) | {"driven_by": 1}]
    return truck(changes={"runs": runs})


TOTAL = "total-non-uniformity:2:laden"


@pytest.mark.parametrize(("second", "status"), [(0.003004, "pass"), (0.003006, "caution")])
@pytest.mark.parametrize("sign", [1, -1])
def test_sizes_of_n_add_through_a_unit_whatever_their_signs(second, status, sign):
    data = through_a_unit((angle_giving(0.005), 0), (angle_giving(second), 0)[::sign])
    finding = found(data, TOTAL)
    assert (finding.status, finding.value) == (status, approx(0.005 + second))
    assert finding.working[0].answer == f"{0.005 + sign * second:.5f}"


def test_a_yawed_run_adds_the_n_of_its_equivalent_angle():
    data = through_a_unit((angle_giving(0.005), 0), (0, 0))
    data["runs"][1]["output_yaw_deg"] = angle_giving(0.004)
    assert found(data, TOTAL).value == approx(0.009)


def test_the_sum_stops_at_the_first_axle_of_each_path():
    assert keys(vehicle("tandem"), "total-non-uniformity") == []
    assert {key.split(":")[1] for key in keys(vehicle("drop box"), "total-non-uniformity")} == {
        "2",
        "3",
    }


@pytest.mark.parametrize("ends_at", ["unit", "pto"])
def test_a_run_to_a_sprung_axle_cannot_be_called_something_else(ends_at):
    data = edited(vehicle("drop box"), {"runs.2.ends_at": ends_at})
    assert faults(data) == {"driveline:ends-at:3": "missing"}
