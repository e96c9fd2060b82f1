import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

from calculations.c1 import check
from calculations.c1.editions import EDITIONS
from calculations.errors import InputError
from calculations.layout import parse_layout
from tests.calculations.c1.layouts import (
    ABSENT,
    JOINT,
    REFERENCE,
    RUN,
    SHAFT,
    case,
    checked,
    edited,
    run_with,
    truck,
)

EXAMPLE = case("two-piece")
JOINT_B, JOINT_C, LAST_SHAFT = "runs.0.joints.1.", "runs.0.joints.2.", "runs.0.shafts.1."
SETBACK = "bearing_to_rear_joint_mm"


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_layout(data)
    [problem] = caught.value.problems
    return ".".join(map(str, problem.path)), problem.message


@pytest.mark.parametrize(
    "path",
    [
        *("format", "vehicle", "vehicle.kind", "vehicle.gvm_kg", "conditions", "runs"),
        *(RUN + key for key in ("input_slope_deg", "output_slope_deg", "joints", "shafts")),
        *(JOINT + key for key in ("x_mm", "z_mm")),
        *(SHAFT + key for key in ("outside_diameter_mm", "wall_mm", "slip")),
    ],
)
def test_required_keys(path):
    assert refusal(edited(EXAMPLE, {path: ABSENT})) == (path, "This is required.")


def test_only_the_required_keys_are_needed_and_the_rest_have_these_defaults():
    joints = [{"x_mm": 0, "z_mm": 0}, {"x_mm": 1000, "z_mm": 30}]
    shaft = {"outside_diameter_mm": 89, "wall_mm": 2, "slip": "inboard"}
    run = {"input_slope_deg": 3, "output_slope_deg": 3, "joints": joints, "shafts": [shaft]}
    vehicle = {"kind": "truck", "gvm_kg": 9000}
    data = {"format": 1, "vehicle": vehicle, "conditions": ["unladen", "laden"], "runs": [run]}
    assert checked(data).verdict == "incomplete"
    assert parse_layout(data).to_json() == data | {
        "edition": "vsb6-3.2",
        "vehicle": vehicle | {"self_levelling_suspension": False},
        "powertrain": {"converter_stall_ratio": 1, "retarder_torque_nm": 0},
        "tolerance": {"length_mm": 2, "angle_deg": 0.2},
        "runs": [
            run
            | {"input_yaw_deg": 0, "output_yaw_deg": 0, "speed_ratio": 1, "torque_ratio": 1}
            | {"to_sprung_axle": True, "inter_axle": False}
            | {"same_parts_and_torque_as_original": False, "cross_members_x_mm": []}
            | {"adjustable": {"bearing_height_mm": 60, "input_slope_deg": 0}}
            | {"joints": [joint | {"y_mm": 0} for joint in joints]}
            | {"shafts": [shaft | {"material": "steel", "phase_deg": 0, SETBACK: 0}]}
        ],
    }


@pytest.mark.parametrize(
    ("angles", "given_deg", "range_deg"),
    [((2, -2), None, 2), ((2, -2), 0, 0), ((2, 3, -2), None, 0)],
)
def test_only_a_single_shafts_pinion_is_adjustable_by_default(angles, given_deg, range_deg):
    layout = parse_layout(truck(angles, {RUN + "adjustable": {"output_slope_deg": given_deg}}))
    assert layout.runs[0].output_slope_range_deg == range_deg


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("format", 2, "Must be 1"),
        ("edition", "vsb6-4", "vsb6-earlier"),
        ("vehicle.kind", "car", "truck"),
        ("vehicle.gvm", 22_500, "gvm_kg"),
        ("vehicle.gvm_kg", 22.5, "Did you mean 22.5 t"),
        ("vehicle.gvm_kg", float("nan"), "number"),
        ("powertrain.top_gear_ratio", 0, "too small"),
        ("powertrain.low_gear_ratio", 0.8, "swapped"),
        ("powertrain.converter_stall_ratio", 0.9, "too small"),
        ("powertrain.tyre_circumference_mm", 3.2, "Did you mean 3.2 m"),
        ("powertrain.engine_torque_nm", 2.2, "Did you mean 2.2 kNm"),
        ("powertrain.retarder_torque_nm", 3.2, "Did you mean 3.2 kNm"),
        ("powertrain.engine_speed_rpm", 2.4, "another unit"),
        ("powertrain.road_basis_reason", "a\x00", "cannot be stored"),
        ("conditions", ["laden", "bump"], "must include"),
        ("conditions", ["unladen", "laden", "Laden"], "name of its own"),
        ("runs", [], "at least 1"),
        (RUN + "speed_ratio", -1, "too small"),
        (RUN + "input_slope_deg", 90, "too large"),
        (RUN + "joints", EXAMPLE["runs"][0]["joints"][:2], "expected 3 joints"),
        (SHAFT + "outside_diameter_mm", 3.5, "Did you mean 3.5 in (88.9 mm)"),
        (SHAFT + "wall_mm", 0.083, "Did you mean 0.083 in"),
        (SHAFT + "wall_mm", 44.6, "thicker than the tube's radius"),
        (SHAFT + "slip", "yes", "inboard"),
        (SHAFT + SETBACK, 465.3, "half the shaft"),
        (SHAFT + SETBACK, -1, "too small"),
        (SHAFT + SETBACK, 0.12, "0.12 m (120 mm)"),
        (LAST_SHAFT + SETBACK, 100, "no centre bearing"),
        (LAST_SHAFT + "spline.diameter_mm", 1.75, "Did you mean 1.75 in"),
        (LAST_SHAFT + "spline.engagement_extended_mm", -1, "too small"),
        (LAST_SHAFT + "manufacturer_safe_speed_rpm", 7458, "7457 rpm"),
        (JOINT_C + "z_mm", {"laden": 300}, "unladen too"),
        (JOINT_C + "z_mm", {"laden": 300, "Laden": 310, "unladen": 385}, "twice"),
        (JOINT_C + "z_mm.ladn", 300, "Did you mean “laden”"),
        (JOINT_C + "z_mm.laden", float("inf"), "number"),
        (JOINT_C + "z_mm", 3850, "would lie at"),
        (JOINT_C + "y_mm", 3850, "would lie at"),
        (JOINT_C + "x_mm", 2500, "out of order"),
        (JOINT_C + "x_mm", {"unladen": 4425, "laden": 2500}, "out of order (laden)"),
        (JOINT_C + "x_mm", 44_250, "too large for a shaft's length"),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(path, value, words):
    where, message = refusal(edited(EXAMPLE, {path: value}))
    assert where == path
    assert words in message


@pytest.mark.parametrize(
    ("joints", "words"),
    [
        ([(2080, 305), (2080, 305)], "coincident"),
        ([(2080, 305), (2080, 905)], "out of order"),
        ([(2.08, 0.305), (3.08, 0.305)], "1 m (1,000 mm)"),
        ([(208, 30), (390, 30)], "182 cm (1,820 mm)"),
        ([(80, 12), (140, 12)], "Did you mean 60 in"),
    ],
)
def test_joints_that_no_shaft_could_join(joints, words):
    data = truck(changes={RUN + "joints": [{"x_mm": x, "z_mm": z} for x, z in joints]})
    assert words in refusal(data)[1]


def test_a_joint_bent_double_is_refused():
    assert "no universal joint can" in refusal(truck((50, -61)))[1]


@pytest.mark.parametrize(
    "changes",
    [
        {SHAFT + "wall_mm": 44.5},
        {SHAFT + SETBACK: 465.2},
        {LAST_SHAFT + SETBACK: 0},
        {LAST_SHAFT + "manufacturer_safe_speed_rpm": 7457},
        {SHAFT + "manufacturer_safe_speed_rpm": 22_758},
        {LAST_SHAFT + "manufacturer_safe_speed_rpm": 9000, LAST_SHAFT + "material": "composite"},
        {"powertrain.low_gear_ratio": 0.85},
    ],
)
def test_values_just_inside_what_is_possible(changes):
    assert checked(edited(EXAMPLE, changes | REFERENCE)).verdict == "caution"


def test_a_bearing_at_exactly_half_the_length_is_refused():
    assert "half the shaft" in refusal(truck((2, 3, -2), {SHAFT + SETBACK: 500}))[1]


def test_a_bearing_is_within_half_the_length_in_the_shortest_condition():
    changes = {SHAFT + SETBACK: 490, JOINT_B + "x_mm": {"unladen": 3000, "laden": 2950}}
    assert "half the shaft" in refusal(truck((0, 0, 0), changes))[1]


def test_a_safe_speed_at_exactly_the_critical_speed_is_refused():
    critical_rpm = checked(truck()).runs[0].shafts[0].critical_rpm
    changes = {SHAFT + "manufacturer_safe_speed_rpm": critical_rpm}
    assert "below the critical speed" in refusal(truck(changes=changes))[1]


def sized(runs=6, shafts=6, conditions=8):
    names = ["unladen", "laden", *(f"load {n}" for n in range(conditions - 2))]
    run = run_with([(-1) ** joint for joint in range(shafts + 1)])
    return truck(changes={"conditions": names, "runs": [run] * runs})


def test_the_largest_layout_is_checked_in_full():
    assert len(checked(sized()).of_check("joint-angle")) == 6 * 7 * 8


@pytest.mark.parametrize(
    ("size", "words"),
    [({"runs": 7}, "6 runs"), ({"shafts": 7}, "6 shafts a run"), ({"conditions": 9}, "8 load")],
)
def test_one_more_than_the_limit_is_refused(size, words):
    with pytest.raises(InputError, match=f"The limit is {words}"):
        parse_layout(sized(**size))


def test_typed_values_and_any_letter_case_read_like_clean_ones():
    typed = {
        "edition": "VSB6-3.2",
        "vehicle.kind": " Truck",
        "vehicle.gvm_kg": "22.5 t",
        "conditions": ["Unladen", " LADEN "],
        "powertrain.final_drive_ratio": "3.7:1",
        RUN + "input_slope_deg": "2°30'",
        JOINT_C + "z_mm": {"UNLADEN": "385 mm", "Laden ": "0.3 m"},
        SHAFT + "material": "Steel",
        SHAFT + "slip": "None",
    }
    assert parse_layout(edited(EXAMPLE, typed)) == parse_layout(EXAMPLE)


@pytest.mark.parametrize("edition", EDITIONS)
def test_every_edition_can_be_named(edition):
    assert checked(edited(EXAMPLE, {"edition": edition})).edition == edition


def test_a_layout_is_frozen():
    with pytest.raises(ValidationError):
        parse_layout(EXAMPLE).runs[0].shafts[0].wall_mm = 9


def paths(value, prefix=""):
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield f"{prefix}{key}"
        if isinstance(item, dict | list):
            yield from paths(item, f"{prefix}{key}.")


WRITTEN_OUT = parse_layout(EXAMPLE).to_json()
numbers = (
    st.floats() | st.integers() | st.floats(-100, 5000) | st.sampled_from([0, 60, -60, 1e-300])
)
anything = st.recursive(
    st.none() | st.booleans() | numbers | st.text(max_size=8),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["laden", "unladen", "", "\ud800", "x_mm"]), inner)
    ),
    max_leaves=4,
)


@settings(max_examples=1000)
@given(st.sampled_from(list(paths(WRITTEN_OUT))), numbers | anything)
def test_any_value_anywhere_gives_a_result_or_a_clear_error(path, value):
    try:
        layout = parse_layout(edited(WRITTEN_OUT, {path: value}))
    except InputError as error:
        assert error.problems and str(error).encode()
    else:
        assert json.dumps(check(layout).to_json(), allow_nan=False, ensure_ascii=False).encode()
