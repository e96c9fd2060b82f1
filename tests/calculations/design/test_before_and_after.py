"""Pairing runs across the work, and judging both sides on the same facts."""

import pytest

from calculations.c1 import check
from calculations.design.before_and_after import earlier_runs, on_same_basis
from calculations.layout import parse_layout
from tests.calculations.drawings.samples import all_wheel_drive
from tests.certification.documents import fleet


def test_a_run_put_in_ahead_does_not_take_the_old_runs_place():
    job = fleet.bus()
    assert earlier_runs(parse_layout(job["before"]), parse_layout(job["proposed"])) == {1: 0}


def test_runs_pair_whatever_their_order_and_names():
    before, after = all_wheel_drive(), all_wheel_drive()
    after["runs"][1:3] = after["runs"][2:0:-1]
    for run in after["runs"]:
        del run["name"]
    assert earlier_runs(parse_layout(before), parse_layout(after)) == {0: 0, 1: 2, 2: 1, 3: 3}


@pytest.mark.parametrize(
    ("was", "powertrain_work", "torque_nm"),
    [
        ({}, False, 22000),
        ({}, True, 22000),
        ({"engine_torque_nm": None}, False, 22000),
        ({"engine_torque_nm": None}, True, None),
        ({"engine_torque_nm": 1600}, False, 1600 * 15),
        ({"manufacturer_max_torque_nm": 18000}, False, 18000),
        ({"retarder_torque_nm": 23000}, False, 23000),
    ],
)
def test_the_old_torque_is_the_new_unless_the_work_changed_it(was, powertrain_work, torque_nm):
    job = fleet.six_by_four()
    job["before"]["powertrain"] = job["before"]["powertrain"] | was
    before, after = parse_layout(job["before"]), parse_layout(job["proposed"])
    same = on_same_basis(before, after, powertrain_work=powertrain_work)
    assert check(same).runs[0].design_torque_nm == torque_nm
