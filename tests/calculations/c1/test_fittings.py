"""Phasing, slip joints, suspension travel and guards."""

import pytest

from calculations.c1 import guards_required
from calculations.c1.editions import EDITIONS
from tests.calculations.c1.layouts import ABSENT, RUN, SHAFT, case, checked, found, keys, truck

ENGAGEMENT, CLEARANCE = "slip-engagement:1:shaft-1", "slip-clearance:1:shaft-1"
GUARD = "guard:1:shaft-1"
SPRINGS = {"vehicle.self_levelling_suspension": ABSENT}


@pytest.mark.parametrize(
    ("phase", "status"),
    [
        (0, "pass"),
        (180, "pass"),
        (-360, "pass"),
        (0.01, "caution"),
        (-90, "caution"),
        (179, "caution"),
    ],
)
def test_phasing(phase, status):
    assert found(truck(changes={SHAFT + "phase_deg": phase}), "phasing:1:shaft-1").status == status


@pytest.mark.parametrize("slip", ["inboard", "outboard"])
@pytest.mark.parametrize(
    ("key", "name", "value", "status"),
    [
        (ENGAGEMENT, "engagement_extended_mm", 67.65, "pass"),
        (ENGAGEMENT, "engagement_extended_mm", 67.64, "fail"),
        (ENGAGEMENT, "engagement_extended_mm", 0, "fail"),
        (ENGAGEMENT, "engagement_extended_mm", ABSENT, "missing"),
        (ENGAGEMENT, "diameter_mm", None, "missing"),
        (CLEARANCE, "clearance_contracted_mm", 45.1, "pass"),
        (CLEARANCE, "clearance_contracted_mm", 45.09, "fail"),
        (CLEARANCE, "clearance_contracted_mm", 0, "fail"),
        (CLEARANCE, "clearance_contracted_mm", ABSENT, "missing"),
        (CLEARANCE, "diameter_mm", None, "missing"),
    ],
)
def test_a_splines_figures_against_its_diameter(slip, key, name, value, status):
    changes = {SHAFT + "slip": slip, SHAFT + "spline.diameter_mm": 45.1}
    assert found(truck(changes=changes | {SHAFT + "spline." + name: value}), key).status == status


def test_a_slip_joint_with_no_figures_is_missing_twice():
    missing = checked(truck(changes={SHAFT + "spline": ABSENT})).with_status("missing")
    assert [finding.key for finding in missing] == [ENGAGEMENT, CLEARANCE]


@pytest.mark.parametrize(("sprung", "statuses"), [(True, ["fail"]), (False, [])])
def test_a_shaft_that_ends_at_a_sprung_axle_needs_a_slip_joint(sprung, statuses):
    changes = {SHAFT + "slip": "none", RUN + "to_sprung_axle": sprung}
    findings = checked(truck(changes=changes)).of_check("slip-engagement")
    assert [each.status for each in findings] == statuses


@pytest.mark.parametrize(("growth_mm", "fails"), [(1, False), (1.01, True)])
def test_a_shaft_that_changes_length_needs_a_slip_joint(growth_mm, fails):
    changes = {"runs.0.joints.1.x_mm": {"unladen": 3000, "laden": 3000 + growth_mm}}
    failed = [each.key for each in checked(truck((0, 0, 0), changes)).with_status("fail")]
    assert failed == ([ENGAGEMENT] if fails else [])


def test_the_travel_that_the_geometry_needs_is_shown():
    # √(1950² + 70² + 160²) − √(1950² + 70² + 130²) = 2.22
    assert "2.2 mm of travel" in found(case("offset-bus"), CLEARANCE).message


@pytest.mark.parametrize(
    ("changes", "statuses"),
    [
        (SPRINGS, ["caution"]),
        ({}, ["pass"]),
        (SPRINGS | {"runs.0.joints.1.z_mm": {"unladen": 270, "laden": 265}}, ["pass"]),
        (SPRINGS | {"runs.0.joints.1.z_mm": {"unladen": 269.99, "laden": 265}}, ["caution"]),
        (SPRINGS | {"runs.0.joints.1.z_mm": {"unladen": 265, "laden": 265}}, ["caution"]),
        (SPRINGS | {"runs.0.joints.0.z_mm": {"unladen": 300, "laden": 299}}, ["caution"]),
        (SPRINGS | {RUN + "to_sprung_axle": False}, []),
        (SPRINGS | {RUN + "inter_axle": True}, ["caution", "caution"]),
    ],
)
def test_an_axle_joint_moves_under_load(changes, statuses):
    findings = checked(truck(changes=changes)).of_check("suspension-travel")
    assert [finding.status for finding in findings] == statuses


@pytest.mark.parametrize(
    ("kind", "gvm_kg", "dangerous", "original", "required", "required_earlier"),
    [
        ("truck", 22_500, False, False, False, False),
        ("bus", 4500, False, False, False, False),
        ("bus", 4501, False, False, True, True),
        ("bus", 4501, None, None, True, True),
        ("truck", 22_500, True, False, True, False),
        ("truck", 22_500, True, None, True, None),
        ("truck", 22_500, None, True, True, True),
        ("truck", 22_500, None, False, None, False),
        ("truck", 22_500, False, None, None, None),
    ],
)
def test_guards(kind, gvm_kg, dangerous, original, required, required_earlier):
    vehicle = {
        "kind": kind,
        "gvm_kg": gvm_kg,
        "dangerous_goods": dangerous,
        "guards_originally_fitted": original,
    }
    fitted_absent_unknown = {
        True: ["pass", "fail", "missing"],
        False: ["pass", "pass", "pass"],
        None: ["pass", "missing", "missing"],
    }
    assert guards_required(**vehicle) is required
    for edition, needed in (("vsb6-3.2", required), ("vsb6-earlier", required_earlier)):
        assert guards_required(**vehicle, edition=EDITIONS[edition]) is needed
        changes = {"vehicle": vehicle, "edition": edition}
        statuses = [
            found(truck(changes=changes | {SHAFT + "guard": guard}), GUARD).status
            for guard in (True, False, None)
        ]
        assert statuses == fitted_absent_unknown[needed]


def test_every_shaft_needs_its_own_guard():
    data = truck((2, 2.8, -2), {"vehicle.dangerous_goods": True, SHAFT + "guard": True})
    assert [each.key for each in checked(data).with_status("fail")] == ["guard:1:shaft-2"]


@pytest.mark.parametrize("kind", ["truck", "bus"])
@pytest.mark.parametrize(
    ("gvm_kg", "noted"), [(3500, False), (3501, True), (4500, True), (4501, False)]
)
def test_the_earlier_edition_recommends_guards_for_nb1_and_md3(kind, gvm_kg, noted):
    key = "guard:recommended:1:shaft-1"
    changes = {"vehicle.kind": kind, "vehicle.gvm_kg": gvm_kg}
    assert key not in keys(truck(changes=changes), "guard")
    changes["edition"] = "vsb6-earlier"
    assert (key in keys(truck(changes=changes), "guard")) == noted
    assert key not in keys(truck(changes=changes | {SHAFT + "guard": True}), "guard")
