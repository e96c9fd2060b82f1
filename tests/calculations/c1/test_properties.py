"""What must hold for any layout."""

import json
import re
from copy import deepcopy
from math import radians, tan

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from calculations.c1 import check
from calculations.findings import Result
from calculations.layout import parse_layout
from tests.calculations.c1.layouts import SPLINE, checked, truck

CONDITIONS = ["unladen", "laden", "bump"]
examples = settings(max_examples=60)


def random_run(pick):
    count, offset = pick.randint(1, 4), pick.random() < 0.5
    slope = pick.uniform(-3, 3)
    run = {"input_slope_deg": slope, "joints": [], "shafts": []}
    direction, x, y, z = pick.choice([1, -1]), 5000, 0, 300
    for index in range(count + 1):
        heights = {name: z + pick.uniform(-15, 15) for name in CONDITIONS}
        joint = {"x_mm": x, "y_mm": y, "z_mm": heights if index == count else z}
        run["joints"].append(joint | {"torque_rating_nm": pick.uniform(4800, 20_000)})
        slope += pick.choice([1, -1]) * pick.uniform(0.4, 4.5)
        dx = direction * pick.uniform(600, 1700)
        x, y, z = x + dx, y + offset * pick.uniform(-40, 40), z + dx * tan(radians(slope))
    for index in range(count):
        shaft = {
            "outside_diameter_mm": pick.choice([63.5, 89, 101.6]),
            "wall_mm": 2.4,
            "slip": "inboard" if index == count - 1 else "none",
            "phase_deg": pick.choice([0, 0, 0, 0, 90, 25]),
            "torque_rating_nm": pick.uniform(4800, 20_000),
            "guard": pick.random() < 0.8,
        }
        if index < count - 1:
            shaft |= {"bearing_torque_rating_nm": pick.uniform(4800, 20_000)}
            shaft |= {"bearing_to_rear_joint_mm": pick.choice([0, 120])}
        else:
            shaft["spline"] = SPLINE | {"engagement_extended_mm": pick.uniform(65, 100)}
        run["shafts"].append(shaft)
    return run | {
        "output_slope_deg": slope,
        "input_yaw_deg": offset * pick.uniform(-1, 1),
        "output_yaw_deg": offset * pick.uniform(-1, 1),
        "inter_axle": pick.random() < 0.2,
    }


@st.composite
def layouts(draw):
    pick = draw(st.randoms(use_true_random=True))
    changes = {
        "edition": pick.choice(["vsb6-3.2", "vsb6-earlier"]),
        "vehicle.kind": pick.choice(["truck", "bus"]),
        "vehicle.gvm_kg": pick.choice([4000, 8000, 22_500]),
        "vehicle.dangerous_goods": pick.random() < 0.3,
        "vehicle.guards_originally_fitted": pick.random() < 0.3,
        "powertrain.final_drive_ratio": pick.uniform(2.5, 5.5),
        "powertrain.governed_road_speed_kmh": pick.uniform(80, 130),
        "powertrain.road_basis_reason": pick.choice([None, None, "Sample reason"]),
        "conditions": CONDITIONS,
        "runs": [random_run(pick) for _ in range(pick.choice([1, 1, 1, 2]))],
    }
    return truck(changes=changes, rpm=pick.uniform(2000, 4200))


def transformed(data, **functions):
    """A copy with a function applied to every value of each named key."""
    data = deepcopy(data)
    for run in data["runs"]:
        for holder in (run, *run["joints"], *run["shafts"]):
            for key in functions.keys() & holder.keys():
                value, function = holder[key], functions[key]
                if isinstance(value, dict):
                    holder[key] = {name: function(each) for name, each in value.items()}
                else:
                    holder[key] = function(value)
    return data


def negated(data, *names):
    return transformed(data, **dict.fromkeys(names, lambda value: -value))


def assert_same_outcome(first, second):
    first, second = checked(first), checked(second)
    assert first.verdict == second.verdict
    assert [(each.key, each.status) for each in first.findings] == [
        (each.key, each.status) for each in second.findings
    ]
    values = [finding.value or 0 for finding in second.findings]
    assert [finding.value or 0 for finding in first.findings] == approx(values, abs=1e-5)


@examples
@given(layouts(), st.tuples(*[st.floats(-20_000, 20_000)] * 3))
def test_a_shifted_layout_keeps_every_finding(data, by):
    shifted = transformed(
        data, x_mm=lambda x: x + by[0], y_mm=lambda y: y + by[1], z_mm=lambda z: z + by[2]
    )
    assert_same_outcome(data, shifted)


@examples
@given(layouts())
def test_a_layout_mirrored_sideways_keeps_every_finding(data):
    assert_same_outcome(data, negated(data, "y_mm", "input_yaw_deg", "output_yaw_deg", "phase_deg"))


@examples
@given(layouts())
def test_a_layout_mirrored_end_for_end_keeps_every_finding(data):
    angles = ["input_slope_deg", "output_slope_deg", "input_yaw_deg", "output_yaw_deg"]
    assert_same_outcome(data, negated(data, "x_mm", "phase_deg", *angles))


@examples
@given(layouts(), st.floats(1.001, 2))
def test_a_longer_shaft_is_never_faster(data, scale):
    longer = transformed(data, **dict.fromkeys(["x_mm", "y_mm", "z_mm"], lambda mm: mm * scale))
    pairs = zip(*(checked(each).of_check("safe-speed") for each in (data, longer)), strict=True)
    for before, after in pairs:
        assert after.limit < before.limit
        assert after.status == "fail" or before.status != "fail"


def optional_inputs(holder):
    """Each input that has no default and is not required, as (its object, its key)."""
    required = {
        "format",
        "kind",
        "gvm_kg",
        "x_mm",
        "z_mm",
        "outside_diameter_mm",
        "wall_mm",
        "slip",
    }
    required |= {"vehicle", "conditions", "runs", "joints", "shafts"}
    required |= {"input_slope_deg", "output_slope_deg"}
    defaulted = {"edition", "y_mm", "input_yaw_deg", "output_yaw_deg", "phase_deg", "inter_axle"}
    for key, value in list(holder.items()):
        if key not in required | defaulted:
            yield holder, key
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, dict) and key != "z_mm":
                yield from optional_inputs(inner)


@settings(max_examples=25)
@given(layouts())
def test_leaving_any_input_out_never_turns_a_fail_into_a_pass(data):
    failed = {finding.key for finding in checked(data).with_status("fail")}
    for holder, key in optional_inputs(data):
        value = holder.pop(key)
        after = check(parse_layout(data), advice=False)
        holder[key] = value
        assert failed <= {finding.key for finding in after.with_status("fail", "missing")}, key
        assert all(finding.working for finding in after.findings), key


def number(text):
    return float(re.match(r"[-\d.]+", text.replace("−", "-"))[0])


@examples
@given(layouts())
def test_every_finding_explains_itself_and_its_figures_agree_with_its_status(data):
    findings = checked(data).findings
    assert len({finding.key for finding in findings}) == len(findings)
    for finding in findings:
        assert finding.title and finding.where and finding.message and finding.clause
        assert finding.working and all(step.answer for step in finding.working)
        assert bool(finding.remedy) == finding.needs_attention
        if finding.margin is not None:
            assert (finding.margin < 0) == finding.needs_attention
            assert finding.margin_text.startswith("−") == finding.needs_attention
            gap = abs(number(finding.value_text) - number(finding.limit_text))
            assert gap == approx(abs(number(finding.margin_text)), abs=1e-9)


@examples
@given(layouts())
def test_advice_changes_nothing_else(data):
    layout = parse_layout(data)
    full, bare = check(layout), check(layout, advice=False)
    assert (bare.findings, bare.verdict) == (full.code_findings, full.verdict)


@settings(max_examples=20)
@given(layouts())
def test_a_layout_and_its_result_survive_storage_with_sorted_keys(data):
    def stored(value):
        return json.loads(json.dumps(value, sort_keys=True, allow_nan=False))

    layout = parse_layout(data)
    result = check(layout)
    rebuilt = Result.from_json(stored(result.to_json()))
    assert rebuilt == result == check(parse_layout(stored(layout.to_json())))
    assert stored(result.to_json()) == result.to_json()
    assert list(rebuilt.runs[0].conditions) == CONDITIONS
