"""Spicer's method, the floor under any paperwork, and the stress in a tube."""

from math import pi

import pytest
from pytest import approx

from tests.calculations.c1.drivelines import vehicle
from tests.calculations.c1.layouts import (
    JOINT,
    RUN,
    SHAFT,
    checked,
    edited,
    found,
    keys,
    verdict_case,
)

A, STRESS = "torque:1:A", "tube-stress:1:shaft-1"
RATING = JOINT + "torque_rating_nm"
SAME = {RUN + "same_parts_and_torque_as_original": True}
NO_ENGINE = {"powertrain.engine_torque_nm": None}
MAKERS = "powertrain.manufacturer_max_torque_nm"
CAPACITY = "powertrain.drive_axle_capacity_kg"
YIELD = SHAFT + "yield_strength_mpa"

LOW_GEAR_NM = 2500 * 14.4 * 0.85
SLIP_PER_KG = 0.71 * 9.81 * (3.2 / 2 / pi) / (0.95 * 4.11)
SLIP_NM, FLOOR_NM = 18_100 * SLIP_PER_KG, 13_000 * SLIP_PER_KG


def on_road(changes=None):
    """26 t, 2500 N·m, a 14.4 first gear, and parts of 35,000 N·m."""
    return verdict_case("ordinary-truck-larger-series", changes)


def off_road(changes=None):
    return on_road({"powertrain.on_road_only": False, **(changes or {})})


@pytest.mark.parametrize(("kind", "efficiency"), [(None, 1), ("manual", 0.85), ("automatic", 0.8)])
def test_a_transmissions_efficiency(kind, efficiency):
    data = off_road({"powertrain.transmission": kind, "powertrain.converter_stall_ratio": 1.5})
    assert checked(data).torque.design_nm == approx(2500 * 14.4 * 1.5 * efficiency)


@pytest.mark.parametrize(("stall", "verdict"), [(1, "incomplete"), (1.01, "pass")])
@pytest.mark.parametrize("others", [{}, SAME, {MAKERS: 20_000}])
def test_an_automatic_has_a_stall_ratio(stall, verdict, others):
    changes = {"powertrain.transmission": "automatic", "powertrain.converter_stall_ratio": stall}
    assert checked(on_road(changes | others)).verdict == verdict


@pytest.mark.parametrize(
    ("changes", "design_nm"),
    [
        ({}, SLIP_NM),
        ({"powertrain.on_road_only": None}, LOW_GEAR_NM),
        ({CAPACITY: None}, LOW_GEAR_NM),
        ({CAPACITY: 40_000}, LOW_GEAR_NM),
        ({"powertrain.retarder_torque_nm": 17_000}, 17_000),
        ({MAKERS: 20_000}, 20_000),
        ({"powertrain.final_drive_ratio": None}, None),
    ],
)
def test_wheel_slip_lowers_the_torque_only_on_the_road_and_with_a_capacity(changes, design_nm):
    assert checked(on_road(changes)).torque.design_nm == approx(design_nm)


def test_wheel_slip_is_referred_by_the_fastest_axle_run_and_capped_for_each():
    data = vehicle("drop box", engine_torque_nm=2500, low_gear_ratio=14.4)
    result = checked(edited(data, {"runs.1.speed_ratio": 0.8, "runs.2.speed_ratio": 0.6}))
    assert result.torque.floor_nm == approx(0.8 * FLOOR_NM)
    floors = [0.8 * FLOOR_NM, FLOOR_NM, 0.8 * FLOOR_NM / 0.6]
    assert [run.floor_torque_nm for run in result.runs] == approx(floors)


@pytest.mark.parametrize(
    ("changes", "floor_nm"),
    [
        ({}, FLOOR_NM),
        ({MAKERS: 5000}, FLOOR_NM),
        ({"powertrain.engine_torque_nm": 500}, LOW_GEAR_NM / 5),
        ({"powertrain.retarder_torque_nm": 13_000}, 13_000),
        (NO_ENGINE, None),
    ],
)
def test_the_floor(changes, floor_nm):
    assert checked(on_road(changes)).torque.floor_nm == approx(floor_nm)


@pytest.mark.parametrize("road", [True, False])
@pytest.mark.parametrize(
    ("kg", "verdict"), [(6500, "pass"), (6499, "incomplete"), (18.1, "incomplete")]
)
def test_a_capacity_under_a_quarter_of_the_gvm(kg, verdict, road):
    assert checked(on_road({CAPACITY: kg, "powertrain.on_road_only": road})).verdict == verdict


@pytest.mark.parametrize(
    ("rating", "status"),
    [
        (SLIP_NM - 0.1, "fail"),
        (SLIP_NM, "caution"),
        (LOW_GEAR_NM - 0.1, "caution"),
        (LOW_GEAR_NM, "pass"),
    ],
)
def test_a_part_rated_between_wheel_slip_and_the_lowest_gear(rating, status):
    assert found(on_road({RATING: rating}), A).status == status


def test_parts_between_the_two_give_one_caution_whatever_their_ratings():
    result = checked(on_road({RATING: 25_000, "runs.0.joints.1.torque_rating_nm": 20_000}))
    [caution] = result.with_status("caution")
    assert (caution.key, caution.covers, caution.limit) == (A, ("torque:1:B",), 20_000)
    assert [result.status_of(0, part, 0) for part in ("joint", "shaft")] == ["caution", "pass"]
    assert result.status_of(0, "joint", 1) == "caution"


def test_only_parts_that_fall_short_by_the_same_figures_share_a_finding():
    ratings = {
        RATING: 9000,
        SHAFT + "torque_rating_nm": 8000,
        "runs.0.joints.1.torque_rating_nm": 9000,
    }
    failed = checked(on_road(ratings)).with_status("fail")
    assert [each.where for each in failed] == ["Joint A and joint B", "Shaft 1"]


@pytest.mark.parametrize(
    ("makers_nm", "others", "status"),
    [
        (2500, {}, "missing"),
        (2501, {}, "caution"),
        (2500, {"powertrain.low_gear_ratio": 1}, "pass"),
        (FLOOR_NM - 0.1, {}, "caution"),
        (FLOOR_NM, {}, "pass"),
        (FLOOR_NM - 0.1, NO_ENGINE, "caution"),
        (FLOOR_NM, NO_ENGINE, "pass"),
    ],
)
def test_a_manufacturers_torque(makers_nm, others, status):
    data = off_road({MAKERS: makers_nm, **others})
    assert found(data, "design-torque").status == status
    assert checked(data).torque.design_nm == approx(makers_nm)


@pytest.mark.parametrize(("rating", "status"), [(FLOOR_NM - 0.1, "caution"), (FLOOR_NM, "pass")])
def test_no_part_passes_under_the_floor(rating, status):
    assert found(off_road({MAKERS: 5000, RATING: rating}), A).status == status


@pytest.mark.parametrize(
    ("rating", "others", "status"),
    [
        (FLOOR_NM - 0.1, {}, "fail"),
        (FLOOR_NM - 0.1, {MAKERS: 5000}, "fail"),
        (FLOOR_NM, {}, "caution"),
        (LOW_GEAR_NM - 0.1, {}, "caution"),
        (LOW_GEAR_NM, {}, "pass"),
        (None, {}, "pass"),
        (FLOOR_NM - 0.1, NO_ENGINE, "missing"),
        (FLOOR_NM, NO_ENGINE, "pass"),
        (2999, NO_ENGINE | {"powertrain.retarder_torque_nm": 3000}, "fail"),
    ],
)
def test_original_parts(rating, others, status):
    assert found(off_road(SAME | {RATING: rating, **others}), A).status == status


@pytest.mark.parametrize(("rating", "relies"), [(LOW_GEAR_NM, False), (LOW_GEAR_NM - 1, True)])
def test_a_part_says_when_it_passes_only_by_the_manufacturers_torque(rating, relies):
    result = checked(off_road({MAKERS: 20_000, RATING: rating}))
    assert [each.key for each in result.reliances] == ([A] if relies else [])


def solid_at(stress_mpa, torque_nm):
    """A solid shaft with this stress, from D³ = 16 T ÷ π τ."""
    diameter_mm = (16_000 * torque_nm / (pi * stress_mpa)) ** (1 / 3)
    return {SHAFT + "outside_diameter_mm": diameter_mm, SHAFT + "wall_mm": diameter_mm / 2}


def test_the_stress_in_a_tube():
    # J = π (140⁴ − 130⁴) ÷ 32 = 9.6751×10⁶ mm⁴, and τ = T r ÷ J.
    assert found(off_road(), STRESS).value == approx(LOW_GEAR_NM * 1000 * 70 / 9.6751e6, rel=1e-4)


@pytest.mark.parametrize(
    ("material", "lower", "upper"),
    [("steel", 350, 700), ("stainless", 160, 320), ("6061", 160, 320)],
)
@pytest.mark.parametrize(("others", "torque_nm"), [({}, LOW_GEAR_NM), (SAME, FLOOR_NM)])
def test_the_bounds_on_stress(material, lower, upper, others, torque_nm):
    for mpa, status in [
        (lower, "pass"),
        (lower + 0.01, "caution"),
        (upper, "caution"),
        (upper + 0.01, "fail"),
    ]:
        data = off_road(solid_at(mpa, torque_nm) | others | {SHAFT + "material": material})
        assert found(data, STRESS).status == status


def test_a_composite_tube_is_not_judged():
    assert keys(off_road({SHAFT + "material": "composite"}), "tube-stress") == []


@pytest.mark.parametrize(
    ("mpa", "torque_nm", "yield_mpa", "status", "relies"),
    [
        (0.577 * 800, LOW_GEAR_NM, 800, "pass", True),
        (0.577 * 800 + 0.01, LOW_GEAR_NM, 800, "caution", False),
        (0.577 * 300, LOW_GEAR_NM, 300, "pass", False),
        (0.577 * 300, FLOOR_NM, 300, "caution", False),
        (0.577 * 300 + 0.01, FLOOR_NM, 300, "fail", False),
        (700, LOW_GEAR_NM, 1900, "pass", True),
        (700.01, LOW_GEAR_NM, 1900, "fail", False),
    ],
)
def test_a_yield_strength(mpa, torque_nm, yield_mpa, status, relies):
    finding = found(off_road(solid_at(mpa, torque_nm) | {YIELD: yield_mpa}), STRESS)
    assert (finding.status, bool(finding.relies_on)) == (status, relies)


@pytest.mark.parametrize(("mpa", "status"), [(350, "pass"), (350.01, "missing"), (800, "missing")])
def test_an_original_tube_with_no_engine_figures(mpa, status):
    assert found(off_road(solid_at(mpa, FLOOR_NM) | SAME | NO_ENGINE), STRESS).status == status


@pytest.mark.parametrize(("mpa", "status"), [(350, "pass"), (350.01, "caution")])
def test_a_small_capacity_does_not_let_a_tube_pass_that_the_floor_overstresses(mpa, status):
    assert found(on_road(solid_at(mpa, FLOOR_NM) | {CAPACITY: 6500}), STRESS).status == status
