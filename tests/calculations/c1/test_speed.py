"""Duty, design speed, safe speed and length."""

from math import hypot

import pytest
from pytest import approx

from tests.calculations.c1.layouts import (
    ABSENT,
    REFERENCE,
    RUN,
    SHAFT,
    case,
    checked,
    edited,
    found,
    run_with,
    truck,
)

SAFE_SPEED, LENGTH = "safe-speed:1:shaft-1", "shaft-length:1:shaft-1"
CRITICAL_RPM = 1.21e8 * hypot(89, 85.7) / 1000**2
SAFE_RPM = CRITICAL_RPM * 0.80 * 0.75
REASON = {"powertrain.road_basis_reason": "Sample: the gearbox locks out overdrive downhill"}
SPEED_INPUTS = ["engine_speed_rpm", "top_gear_ratio", "final_drive_ratio", "tyre_circumference_mm"]


def final_drive_for(road_basis_rpm):
    """The test truck's wheels turn at 750 rpm at 135 km/h."""
    return {"powertrain.final_drive_ratio": road_basis_rpm / 750}


def test_the_test_truck_passes_as_it_stands():
    assert checked(truck()).verdict == "pass"


@pytest.mark.parametrize(
    ("kind", "gvm_kg", "kmh"),
    [("truck", 12_000, 160), ("truck", 12_001, 135), ("bus", 5000, 160), ("bus", 5001, 135)],
)
def test_duty_sets_the_road_speed(kind, gvm_kg, kmh):
    result = checked(truck(changes={"vehicle.kind": kind, "vehicle.gvm_kg": gvm_kg}))
    assert result.speed.road_basis_rpm == approx(kmh * 1000 / 60 / 3)


@pytest.mark.parametrize(("gvm_kg", "status"), [(4500, "caution"), (4500.5, "pass")])
def test_a_heavy_vehicle_is_over_4_5_tonnes(gvm_kg, status):
    finding = found(truck(changes={"vehicle.gvm_kg": gvm_kg}), "scope")
    assert (finding.status, finding.value_text) == (status, f"{gvm_kg} kg")


@pytest.mark.parametrize(
    ("governed", "makers", "kmh"),
    [
        (100, None, 120),
        (112, None, 134.4),
        (113, None, 135),
        (None, 134, 135),
        (None, 136, 136),
        (100, 119, 120),
        (100, 125, 125),
    ],
)
def test_design_road_speed(governed, makers, kmh):
    changes = {
        "powertrain.governed_road_speed_kmh": governed,
        "powertrain.manufacturer_design_speed_kmh": makers,
    }
    assert checked(truck(changes=changes)).speed.road_basis_rpm == approx(kmh * 1000 / 60 / 3)


@pytest.mark.parametrize(("road_rpm", "design_rpm"), [(2999, 3000), (3001, 3001)])
def test_the_greater_basis_is_the_design_speed(road_rpm, design_rpm):
    data = truck(changes=final_drive_for(road_rpm))
    assert checked(data).speed.design_rpm == approx(design_rpm)
    assert found(data, "design-speed").working[-1].answer == f"{design_rpm} rpm"
    assert ("road speed" in found(data, "design-speed").message) == (road_rpm > 3000)


def test_each_run_turns_at_its_own_ratio_and_the_last_sets_the_road_basis():
    data = truck(changes=final_drive_for(3000), rpm=2000)
    data["runs"].append({**run_with((2, -2)), "speed_ratio": 0.5})
    result = checked(data)
    assert result.speed.road_basis_rpm == approx(6000)
    assert [run.design_rpm for run in result.runs] == approx([6000, 3000])
    assert [each.value for each in result.of_check("safe-speed")] == approx([6000, 3000])


@pytest.mark.parametrize("name", SPEED_INPUTS)
@pytest.mark.parametrize("reason", [{}, REASON])
def test_an_unknown_basis_is_missing_and_shows_no_margin(name, reason):
    data = truck(changes={f"powertrain.{name}": ABSENT, **reason})
    assert checked(data).verdict == "incomplete"
    for key in ("design-speed", SAFE_SPEED):
        finding = found(data, key)
        assert (finding.status, finding.margin) == ("missing", None)
        assert finding.fields == (("powertrain", name),)


def test_one_known_basis_is_enough_to_fail():
    data = truck(changes={"powertrain.final_drive_ratio": ABSENT}, rpm=SAFE_RPM + 1)
    assert found(data, SAFE_SPEED).status == "fail"


def test_with_no_powertrain_the_geometry_is_still_checked():
    result = checked(truck(changes={"powertrain": ABSENT}))
    assert (result.verdict, result.speed.design_rpm) == ("incomplete", None)
    assert result.runs[0].shafts[0].safe_rpm == approx(SAFE_RPM)
    assert {each.status for each in result.of_check("joint-angle")} == {"pass"}


@pytest.mark.parametrize(
    ("engine_rpm", "road_rpm", "status"),
    [
        (SAFE_RPM - 1, 3000, "pass"),
        (SAFE_RPM + 1, 3000, "caution"),
        (SAFE_RPM + 9, SAFE_RPM + 1, "fail"),
        (3000, SAFE_RPM + 1, "fail"),
    ],
)
def test_a_reason_puts_the_design_on_the_road_basis(engine_rpm, road_rpm, status):
    data = truck(changes=REASON | final_drive_for(road_rpm), rpm=engine_rpm)
    finding = found(data, SAFE_SPEED)
    assert checked(data).speed.design_rpm == approx(road_rpm)
    assert (finding.status, finding.value > finding.limit) == (status, status != "pass")


def test_the_engine_basis_is_geared_to_the_run_as_well():
    data = truck(changes=REASON | {RUN + "speed_ratio": 2}, rpm=SAFE_RPM / 2 + 1)
    assert found(data, SAFE_SPEED).status == "caution"


@pytest.mark.parametrize("blank", [" \n ", "\u200b", "-", "N/A", "None.", "not applicable"])
def test_a_blank_reason_is_no_reason(blank):
    data = truck(changes={"powertrain.road_basis_reason": blank}, rpm=SAFE_RPM + 1)
    assert found(data, SAFE_SPEED).status == "fail"


@pytest.mark.parametrize(("slip", "factor"), [("inboard", 0.8), ("outboard", 0.92), ("none", 0.92)])
@pytest.mark.parametrize(("extra_rpm", "status"), [(0, "pass"), (0.01, "fail")])
def test_safe_speed(slip, factor, extra_rpm, status):
    data = truck(changes={SHAFT + "slip": slip}, rpm=CRITICAL_RPM * factor * 0.75 + extra_rpm)
    finding = found(data, SAFE_SPEED)
    assert finding.status == status
    assert (finding.value_text == finding.limit_text) == (status == "pass")


def test_the_longest_safe_length_is_just_safe():
    longest_mm = checked(truck()).runs[0].shafts[0].max_safe_length_mm
    assert found(truck(length_mm=longest_mm - 0.01), SAFE_SPEED).status == "pass"
    too_long = found(truck(length_mm=longest_mm + 0.01), SAFE_SPEED)
    assert too_long.status == "fail"
    assert f"{int(longest_mm)} mm" in too_long.remedy


def test_length_is_the_longest_over_every_condition():
    changes = {
        "conditions": ["unladen", "rebound", "laden"],
        "runs.0.joints.1.x_mm": {"unladen": 3000, "rebound": 3600, "laden": 2990},
    }
    data = truck((0, 0), changes)
    shaft = checked(data).runs[0].shafts[0]
    assert (shaft.critical_length_mm, shaft.slip_travel_mm) == approx((1600, 610))
    assert shaft.length_mm == approx(1600)
    assert found(data, LENGTH).status == "caution"


@pytest.mark.parametrize(
    ("angles", "share"),
    [((0.5, 0), 0.85), ((0, 0.504), 0.85), ((0, 0.51), 0.65), ((4, 1), 0.65), ((4.01, 1), 0.5)],
)
def test_the_earlier_editions_share_follows_the_shafts_worst_angle(angles, share):
    shaft = checked(truck(angles, {"edition": "vsb6-earlier"})).runs[0].shafts[0]
    assert shaft.safe_rpm == approx(CRITICAL_RPM * 0.80 * share)


def test_the_earlier_edition_takes_each_shafts_own_joints_in_their_worst_condition():
    result = checked(edited(case("two-piece"), {"edition": "vsb6-earlier"}))
    shares = [shaft.safe_rpm / shaft.critical_rpm for shaft in result.runs[0].shafts]
    assert shares == approx([0.92 * 0.65, 0.80 * 0.50])


def test_another_material_needs_its_manufacturers_safe_speed():
    data = truck(changes={SHAFT + "material": "Aluminium"})
    shaft = checked(data).runs[0].shafts[0]
    assert (shaft.safe_rpm, shaft.max_safe_length_mm) == (None, None)
    assert shaft.critical_rpm == approx(CRITICAL_RPM * 0.98)
    assert f"about {CRITICAL_RPM * 0.98 * 0.8:.0f} rpm" in found(data, SAFE_SPEED).message
    assert found(data, SAFE_SPEED).status == "missing"


@pytest.mark.parametrize("material", ["steel", "carbon fibre"])
@pytest.mark.parametrize("makers_rpm", [3000, 10_000])
@pytest.mark.parametrize(("extra_rpm", "status"), [(0, "pass"), (1, "fail")])
def test_a_manufacturers_safe_speed_replaces_the_codes(material, makers_rpm, extra_rpm, status):
    changes = {SHAFT + "material": material, SHAFT + "manufacturer_safe_speed_rpm": makers_rpm}
    data = truck(changes=changes | REFERENCE, rpm=makers_rpm + extra_rpm)
    finding = found(data, SAFE_SPEED)
    assert (finding.status, finding.limit) == (status, makers_rpm)
    assert finding.code_limit == (approx(SAFE_RPM) if material == "steel" else None)
    assert checked(data).runs[0].shafts[0].safe_rpm == makers_rpm


@pytest.mark.parametrize(
    ("key", "figure"),
    [
        (SAFE_SPEED, {SHAFT + "manufacturer_safe_speed_rpm": 12_000}),
        (LENGTH, {SHAFT + "manufacturer_max_length_mm": 2000}),
        ("joint-angle:1:A:laden", {RUN + "manufacturer_max_angle_deg": 8}),
        ("torque:1:A", {"powertrain.manufacturer_max_torque_nm": 4000}),
        ("design-torque", {"powertrain.manufacturer_max_torque_nm": 4000}),
    ],
)
@pytest.mark.parametrize("reference", [None, "", "  ", "?", "TBC"])
def test_a_manufacturers_figure_without_a_reference_is_missing(key, figure, reference):
    data = truck(changes=figure | {"manufacturer_reference": reference})
    finding = found(data, key)
    assert (finding.status, finding.fields) == ("missing", (("manufacturer_reference",),))
    assert checked(data).runs[0].shafts[0].safe_rpm == approx(SAFE_RPM)


@pytest.mark.parametrize(
    ("length_mm", "status", "shown"),
    [(1500, "pass", "1500 mm"), (1500.02, "caution", "1500.02 mm")],
)
def test_length_over_1500_mm_is_a_caution(length_mm, status, shown):
    finding = found(truck(length_mm=length_mm), LENGTH)
    assert (finding.status, finding.value_text, finding.limit_text) == (status, shown, "1500 mm")


def test_length_runs_to_the_joint_although_critical_speed_stops_at_the_bearing():
    data = truck((2, 3, -2), {SHAFT + "bearing_to_rear_joint_mm": 200}, length_mm=1600)
    assert checked(data).runs[0].shafts[0].critical_length_mm == approx(1400)
    assert found(data, LENGTH).status == "caution"


@pytest.mark.parametrize("makers_mm", [900, 1700])
@pytest.mark.parametrize(("extra_mm", "status"), [(0, "pass"), (0.1, "fail")])
def test_a_manufacturers_length_replaces_the_codes(makers_mm, extra_mm, status):
    changes = {SHAFT + "manufacturer_max_length_mm": makers_mm, **REFERENCE}
    finding = found(truck(changes=changes, length_mm=makers_mm + extra_mm), LENGTH)
    assert (finding.status, finding.limit, finding.code_limit) == (status, makers_mm, 1500)


@pytest.mark.parametrize(("edition", "ending"), [("vsb6-3.2", ""), ("vsb6-earlier", " at 2.00°")])
def test_the_working_names_the_angle_only_where_it_sets_the_safe_share(edition, ending):
    working = found(truck(changes={"edition": edition}), "safe-speed:1:shaft-1").working
    [step] = [step for step in working if step.label == "Safe speed"]
    assert step.formula.endswith("safe share" + ending)


def test_the_working_says_when_the_tyre_is_an_estimate():
    working = found(truck(changes={"powertrain.tyre_size": "11R22.5"}), "design-speed").working
    assert "estimated from 11R22.5" in " ".join(map(str, working))
