import pytest

from calculations.c1 import check
from calculations.design.reshaping import TakeUp, add_shaft, change_wheelbase, remove_shaft
from calculations.design.starting_points import STARTING_POINTS
from calculations.errors import InputError
from calculations.layout import parse_layout


def start(key):
    return STARTING_POINTS[key].layout


def distances(layout):
    return [[joint.x_mm for joint in run.joints] for run in layout.runs]


@pytest.mark.parametrize(
    ("key", "change_mm", "take_up", "expected"),
    [
        ("two-shafts", 300, TakeUp.LAST_SHAFT, [[2080, 3010, 4725]]),
        ("two-shafts", -300, TakeUp.ALL_SHAFTS, [[2080, 2860, 4125]]),
        ("two-shafts", 900, TakeUp.ADDED_SHAFT, [[2080, 3010, 3910, 5325]]),
        ("two-shafts", 185, TakeUp.ADDED_SHAFT, [[2080, 3010, 3810, 4610]]),
        ("two-shafts", -1000, TakeUp.REMOVED_SHAFT, [[2080, 3425]]),
        ("tandem", 900, TakeUp.LAST_SHAFT, [[1900, 3000, 5200], [5950, 6650]]),
        ("drop-box", 200, TakeUp.LAST_SHAFT, [[1350, 2100], [2550, 4050], [2050, 650]]),
        ("retarder", 200, TakeUp.LAST_SHAFT, [[1900, 2800], [3200, 4750]]),
        ("rear-engined-bus", 500, TakeUp.LAST_SHAFT, [[7800, 7000]]),
    ],
)
def test_only_what_goes_with_the_rear_axle_moves(key, change_mm, take_up, expected):
    assert distances(change_wheelbase(start(key), change_mm, take_up).layout) == expected


@pytest.mark.parametrize(
    ("key", "change_mm", "take_up", "cause"),
    [
        ("two-shafts", 0, TakeUp.LAST_SHAFT, "Give the change"),
        ("two-shafts", -1500, TakeUp.LAST_SHAFT, "impossible"),
        ("one-shaft", -3000, TakeUp.LAST_SHAFT, "ahead of the unit"),
        ("one-shaft", -200, TakeUp.REMOVED_SHAFT, "cannot be taken out"),
    ],
)
def test_an_impossible_change_names_its_cause(key, change_mm, take_up, cause):
    with pytest.raises(InputError, match=cause):
        change_wheelbase(start(key), change_mm, take_up)


def test_a_safe_speed_stated_for_the_old_length_is_not_kept():
    data = start("two-shafts").to_json()
    for shaft in data["runs"][0]["shafts"]:
        shaft["manufacturer_safe_speed_rpm"] = 4000
    layout, notes = change_wheelbase(parse_layout(data), 100)
    assert [shaft.manufacturer_safe_speed_rpm for shaft in layout.runs[0].shafts] == [4000, None]
    assert "safe speed" in " ".join(notes)


def test_new_parts_take_no_rating_and_no_guard_from_their_neighbours():
    data = start("two-shafts").to_json()
    for part in data["runs"][0]["joints"] + data["runs"][0]["shafts"]:
        part["torque_rating_nm"] = 9000
    run = add_shaft(parse_layout(data), 0).layout.runs[0]
    assert [joint.torque_rating_nm for joint in run.joints] == [9000, 9000, None, 9000]
    assert [shaft.torque_rating_nm for shaft in run.shafts] == [9000, None, 9000]
    assert [shaft.guard for shaft in run.shafts] == [True, None, True]
    assert [shaft.slip for shaft in run.shafts] == ["none", "none", "inboard"]


def test_removing_an_added_shaft_restores_the_layout():
    added = add_shaft(start("two-shafts"), 0).layout
    restored = remove_shaft(added, 0, 1).layout.to_json()
    restored["runs"][0]["same_parts_and_torque_as_original"] = True
    assert restored == start("two-shafts").to_json()


def test_a_declaration_about_the_old_parts_does_not_pass_new_ones():
    layout, notes = change_wheelbase(start("two-shafts"), 900, TakeUp.ADDED_SHAFT)
    assert {finding.check for finding in check(layout).with_status("missing")} == {"torque"}
    assert "same as the original" in " ".join(notes)


def test_a_second_axle_goes_with_the_first_though_its_run_is_not_marked_inter_axle():
    data = start("tandem").to_json()
    data["runs"][1]["inter_axle"] = False
    layout = change_wheelbase(parse_layout(data), 900).layout
    assert distances(layout) == [[1900, 3000, 5200], [5950, 6650]]


def test_a_front_axle_drive_is_not_mistaken_for_a_rear_engine():
    data = start("drop-box").to_json()
    del data["runs"][1]
    with pytest.raises(InputError, match="rear axle"):
        change_wheelbase(parse_layout(data), 200)


@pytest.mark.parametrize("key", STARTING_POINTS)
def test_starting_points_are_sound_and_rate_no_part(key):
    assert "rating" not in str(start(key).to_json())
    # The two-shaft one is the standard's example, which has two cautions.
    assert check(start(key)).verdict == ("caution" if key == "two-shafts" else "pass")


def test_a_pto_stays_with_the_transmission_though_it_lies_behind_the_axle():
    data = start("one-shaft").to_json()
    joints = [{"x_mm": 3400, "z_mm": 100}, {"x_mm": 4200, "z_mm": 120}]
    pto = {"driven_by": 0, "ends_at": "pto", "to_sprung_axle": False, "joints": joints}
    data["runs"].append(data["runs"][0] | pto)
    layout = change_wheelbase(parse_layout(data), 300).layout
    assert distances(layout) == [[1900, 3600], [3400, 4200]]


def test_a_front_axle_stays_when_a_rear_engine_moves():
    data = start("rear-engined-bus").to_json()
    joints = [{"x_mm": 7200, "z_mm": 250}, {"x_mm": 500, "z_mm": 350}]
    data["runs"].append(data["runs"][0] | {"driven_by": 0, "joints": joints})
    layout = change_wheelbase(parse_layout(data), 300).layout
    assert distances(layout) == [[7600, 6800], [7500, 500]]
