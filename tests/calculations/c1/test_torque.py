import pytest
from pytest import approx

from tests.calculations.c1.layouts import (
    ABSENT,
    JOINT,
    REFERENCE,
    RUN,
    SHAFT,
    checked,
    found,
    keys,
    run_with,
    truck,
)

TWO_SHAFTS = (2, 2.8, -2)
RATINGS = {
    "torque:1:A": JOINT + "torque_rating_nm",
    "torque:1:shaft-1": SHAFT + "torque_rating_nm",
    "torque:1:bearing-1": SHAFT + "bearing_torque_rating_nm",
    "torque:1:B": "runs.0.joints.1.torque_rating_nm",
    "torque:1:shaft-2": "runs.0.shafts.1.torque_rating_nm",
    "torque:1:C": "runs.0.joints.2.torque_rating_nm",
}
UNCHANGED = {RUN + "same_parts_and_torque_as_original": True}
# With this final drive the wheels slip at 4000 N·m, which the parts can carry.
NO_TORQUE = {"powertrain.engine_torque_nm": ABSENT, "powertrain.final_drive_ratio": 9.85}


def test_every_shaft_joint_and_bearing_is_checked_in_the_order_of_the_power_flow():
    assert keys(truck(TWO_SHAFTS), "torque") == list(RATINGS)


@pytest.mark.parametrize(
    ("powertrain", "design_nm"),
    [
        ({}, 5040),
        ({"converter_stall_ratio": 2}, 10_080),
        ({"retarder_torque_nm": 5039}, 5040),
        ({"retarder_torque_nm": 5041}, 5041),
        ({"manufacturer_max_torque_nm": 4000}, 4000),
        ({"manufacturer_max_torque_nm": 6000}, 6000),
        ({"manufacturer_max_torque_nm": 4000, "retarder_torque_nm": 4500}, 4500),
        ({"manufacturer_max_torque_nm": 4000, "engine_torque_nm": None}, 4000),
    ],
)
def test_design_torque(powertrain, design_nm):
    data = truck(
        changes={f"powertrain.{key}": value for key, value in powertrain.items()} | REFERENCE
    )
    assert checked(data).torque.design_nm == approx(design_nm)
    assert found(data, "torque:1:A").value == approx(design_nm)


def test_both_the_manufacturers_torque_and_the_codes_are_shown():
    data = truck(changes={"powertrain.manufacturer_max_torque_nm": 4000, **REFERENCE})
    message = found(data, "design-torque").message
    assert "4000 N·m" in message and "5040 N·m" in message


@pytest.mark.parametrize(("key", "field"), RATINGS.items())
@pytest.mark.parametrize(
    ("rating", "status", "unchanged_status"),
    [(5040, "pass", "pass"), (5039.9, "fail", "fail"), (ABSENT, "missing", "pass")],
)
def test_each_rating(key, field, rating, status, unchanged_status):
    data = truck(TWO_SHAFTS, {field: rating})
    assert found(data, key).status == status
    assert [each.key for each in checked(data).code_findings if each.needs_attention] in ([], [key])
    assert found(truck(TWO_SHAFTS, {field: rating, **UNCHANGED}), key).status == unchanged_status


def test_a_missing_rating_names_its_field():
    finding = found(truck(TWO_SHAFTS, {RATINGS["torque:1:C"]: ABSENT}), "torque:1:C")
    assert finding.fields == (("runs", 0, "joints", 2, "torque_rating_nm"),)


@pytest.mark.parametrize(("ratio", "status"), [(1.78, "pass"), (1.79, "fail")])
def test_a_run_carries_its_own_share(ratio, status):
    data = truck()
    data["runs"].append({**run_with((2, -2)), "torque_ratio": ratio})
    assert (found(data, "torque:1:A").status, found(data, "torque:2:A").status) == ("pass", status)
    assert checked(data).runs[1].design_torque_nm == approx(5040 * ratio)


@pytest.mark.parametrize(
    ("matches", "rating", "status"),
    [(True, None, "pass"), (False, None, "missing"), (True, 5000, "fail"), (False, 6000, "pass")],
)
def test_a_bearings_series_stands_for_a_rating_but_never_overrules_one(matches, rating, status):
    changes = {
        SHAFT + "bearing_matches_shaft_series": matches,
        SHAFT + "bearing_torque_rating_nm": rating,
    }
    assert found(truck(TWO_SHAFTS, changes), "torque:1:bearing-1").status == status


@pytest.mark.parametrize("name", ["engine_torque_nm", "low_gear_ratio"])
@pytest.mark.parametrize(
    ("retarder_nm", "status"), [(0, "missing"), (9000, "missing"), (9001, "fail")]
)
def test_a_retarder_can_fail_a_part_but_cannot_pass_it_alone(name, retarder_nm, status):
    data = truck(
        changes={f"powertrain.{name}": ABSENT, "powertrain.retarder_torque_nm": retarder_nm}
    )
    assert found(data, "torque:1:A").status == status
    assert found(data, "design-torque").fields == (("powertrain", name),)
    assert checked(data).torque.design_nm is None


def test_unchanged_parts_pass_with_no_figures_at_all():
    unrated = dict.fromkeys(RATINGS.values(), ABSENT)
    assert checked(truck(TWO_SHAFTS, unrated | NO_TORQUE | UNCHANGED)).verdict == "pass"


def test_one_unchanged_run_does_not_excuse_another():
    data = truck(changes=NO_TORQUE | UNCHANGED)
    data["runs"].append(run_with((2, -2)))
    statuses = [found(data, key).status for key in ("torque:1:A", "torque:2:A", "design-torque")]
    assert statuses == ["pass", "missing", "missing"]


def test_an_unreferenced_torque_cannot_hide_a_shortfall_in_unchanged_parts():
    changes = {"powertrain.manufacturer_max_torque_nm": 4000, JOINT + "torque_rating_nm": 4500}
    assert found(truck(changes=changes | UNCHANGED), "torque:1:A").status == "fail"
    changes["powertrain.final_drive_ratio"] = 9.85
    assert found(truck(changes=changes | UNCHANGED), "torque:1:A").status == "missing"


@pytest.mark.parametrize(("retarder_nm", "helps"), [(0, True), (6000, False)])
def test_the_remedy_offers_the_manufacturers_figure_where_it_could_help(retarder_nm, helps):
    changes = {JOINT + "torque_rating_nm": 4500, "powertrain.retarder_torque_nm": retarder_nm}
    assert ("wheels slip first" in found(truck(changes=changes), "torque:1:A").remedy) == helps


def test_a_ratings_source_is_in_the_working():
    data = truck(changes={JOINT + "rating_source": "Sample catalogue, page 4"})
    assert "Sample catalogue, page 4" in str(found(data, "torque:1:A").working[-1])


def test_a_part_that_passes_without_a_rating_says_why_in_its_working():
    unrated = {JOINT + "torque_rating_nm": ABSENT, "powertrain.engine_torque_nm": ABSENT}
    data = truck(changes=unrated | {RUN + "same_parts_and_torque_as_original": True})
    finding = found(data, "torque:1:A")
    assert finding.status == "pass"
    assert list(map(str, finding.working)) == ["Rating = as the original part's"]
