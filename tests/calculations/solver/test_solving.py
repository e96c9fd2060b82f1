import json
import re
from math import radians, tan

import pytest

from calculations.c1 import check
from calculations.layout import parse_layout
from calculations.solver import solve
from config.cli import main
from tests.calculations.solver.drivelines import RATED, case


def example(**run):
    data = case()
    data["runs"][0] |= run
    return data


def one_shaft(length_mm=1200, **run):
    """A shaft falling 3° unladen, from a unit at 5° to a pinion at 5°."""
    z_mm = 300 + length_mm * tan(radians(3))
    joints = [
        {"x_mm": 2000, "z_mm": 300, **RATED},
        {"x_mm": 2000 + length_mm, "z_mm": {"unladen": z_mm, "laden": z_mm - 10}, **RATED},
    ]
    shafts = case()["runs"][0]["shafts"][1:]
    slopes = {"input_slope_deg": 5, "output_slope_deg": 5}
    return example(joints=joints, shafts=shafts, **slopes | run)


def solved(data):
    return solve(parse_layout(data))


def statuses(proposal, *checks):
    return {finding.status for finding in check(proposal.layout).of_check(*checks)}


def test_the_standards_example_is_mended_in_workshop_words():
    [proposal] = solved(case()).proposals
    assert proposal.changes == ("Raise centre bearing 1 by 10 mm.",)
    assert (proposal.verdict, proposal.remaining) == ("pass", ())
    # The bearing is 120 mm ahead of joint B, on a shaft 930.5 mm long.
    assert proposal.layout.runs[0].joints[1].z_mm == pytest.approx(335 - 10 * 930.5 / 810.5, 1e-5)
    [window] = proposal.windows
    assert "joint B at z = 323.1 to 324.8 mm" in window.text
    assert window.narrow and window.low < window.value == 10 < window.high
    assert "narrower than the measuring tolerance" in proposal.warnings[0]


def test_only_the_adjusted_value_differs_from_the_layout():
    [proposal] = solved(case()).proposals
    expected = case()
    expected["runs"][0]["joints"][1]["z_mm"] = proposal.layout.runs[0].joints[1].z_mm
    assert proposal.layout == parse_layout(expected)


def test_a_finer_tolerance_lifts_the_warning():
    [proposal] = solved(case() | {"tolerance": {"length_mm": 0.5}}).proposals
    assert not proposal.warnings


def test_a_window_ends_where_the_check_stops_passing():
    data = one_shaft(output_slope_deg=6)
    [window] = solved(data).proposals[0].windows
    for change, verdict in [
        (window.low - 0.01, "caution"),
        (window.low + 0.002, "pass"),
        (window.high - 0.002, "pass"),
        (window.high + 0.01, "caution"),
    ]:
        assert check(parse_layout(one_shaft(output_slope_deg=6 + change))).verdict == verdict


def test_a_single_shafts_pinion_is_tilted_the_way_the_words_say():
    proposal = solved(one_shaft(output_slope_deg=6)).proposals[0]
    slope = proposal.layout.runs[0].output_slope_deg
    assert 4 <= slope < 6
    assert proposal.changes == (
        f"Tilt the pinion nose down by {6 - slope:.3g}°, to a slope of {slope:g}°.",
    )


def test_a_layout_that_passes_is_left_alone():
    solution = solved(one_shaft(output_slope_deg=4.5))
    assert solution.already_passes
    assert [(each.changes, each.verdict) for each in solution.proposals] == [((), "pass")]


def test_what_adjustments_cannot_affect_remains_in_the_verdict():
    data = case()
    data["vehicle"]["dangerous_goods"] = True
    [proposal] = solved(data).proposals
    assert proposal.verdict == "fail"
    assert all("guard" in text for text in proposal.remaining)


def test_a_joint_out_of_reach_does_not_stop_the_rest_being_mended():
    [proposal, *_] = solved(one_shaft(input_slope_deg=7.2, output_slope_deg=8)).proposals
    assert proposal.verdict == "caution"
    assert all(text.startswith("Joint A") for text in proposal.remaining)


def test_conflicting_limits_are_named_and_the_nearest_layout_is_marked():
    data = case()
    data["runs"][0]["joints"][2]["z_mm"] = {"unladen": 420, "laden": 200}
    solution = solved(data)
    assert not solution.proposals
    assert re.search(r"conflict: .*\(laden\)", solution.reason)
    assert solution.nearest.verdict != "pass"
    assert solution.to_json()["nearest"]["passes"] is False


def test_a_bearing_stays_within_its_range():
    solution = solved(example(adjustable={"bearing_height_mm": 5}))
    assert not solution.proposals
    assert solution.nearest.changes == ("Raise centre bearing 1 by 5 mm.",)
    assert "all the range allowed for centre bearing 1 (±5 mm)" in solution.reason


def test_with_nothing_adjustable_there_is_no_proposal():
    solution = solved(example(adjustable={"bearing_height_mm": 0}))
    assert not (solution.proposals or solution.already_passes)
    assert "Joint C, laden" in solution.reason


def test_every_run_is_mended_and_named():
    data = case()
    data["runs"] += [one_shaft(name="Fine", output_slope_deg=4.5)["runs"][0]]
    data["runs"] += [one_shaft(name="Rear", output_slope_deg=6)["runs"][0]]
    proposal = solved(data).proposals[0]
    assert [text.split(":")[0] for text in proposal.changes] == [data["runs"][0]["name"], "Rear"]
    assert check(proposal.layout).verdict == "pass"


def test_no_part_is_said_to_pass_in_a_proposal_that_fails():
    data = case()
    (sound,) = solved(data).proposals[0].windows
    data["runs"][0]["shafts"][0]["torque_rating_nm"] = 100
    proposal = solved(data).proposals[0]
    (window,) = proposal.windows
    assert proposal.verdict == "fail" and "passes" in sound.text and "pass" not in window.text
    assert "keeps the angles that it affects within limits raised by" in window.text


def test_equal_margins_go_to_the_smoother_running_setting():
    # Joint A sets the margin with the bearing at the end of its range, leaving the pinion free.
    data = example(
        input_slope_deg=0,
        output_slope_deg=0,
        joints=[
            {"x_mm": 2000, "z_mm": 300, **RATED},
            {"x_mm": 3000, "z_mm": 300, **RATED},
            {"x_mm": 4200, "z_mm": {"unladen": 352, "laden": 346}, **RATED},
        ],
        adjustable={"bearing_height_mm": 9, "output_slope_deg": 3},
    )
    data["runs"][0]["shafts"][0]["bearing_to_rear_joint_mm"] = 0
    proposal = next(each for each in solved(data).proposals if each.parts_moved == 2)

    def swing_deg(layout):
        return max(each.equivalent_angle_deg for each in check(layout).runs[0].conditions.values())

    others = []
    for step in (-0.3, 0.3):
        other = proposal.layout.to_json()
        other["runs"][0]["output_slope_deg"] += step
        if check(parse_layout(other)).verdict == "pass":
            others.append(swing_deg(parse_layout(other)))
    assert others and swing_deg(proposal.layout) < min(others)


def test_a_fast_shaft_gets_the_smallest_safe_tube_and_no_invented_rating():
    data = one_shaft(1450, output_slope_deg=4.5, same_parts_and_torque_as_original=True)
    data["runs"][0]["shafts"][0]["outside_diameter_mm"] = 63.5
    # 1.21e8 × √(76.2² + 72.9²) ÷ 1452² × 0.6 = 3631 rpm, against 3388; 63.5 mm gives 3013.
    proposal = solved(data).proposals[0]
    [shaft] = proposal.layout.runs[0].shafts
    assert (shaft.outside_diameter_mm, shaft.wall_mm, shaft.torque_rating_nm) == (76.2, 1.65, None)
    assert statuses(proposal, "safe-speed") == {"pass"}
    assert proposal.verdict == "incomplete"


@pytest.mark.parametrize(("length_mm", "shafts"), [(1600, 2), (2600, 2), (4000, 3)])
def test_a_long_shaft_is_divided_into_as_few_as_will_do(length_mm, shafts):
    proposal = solved(one_shaft(length_mm)).proposals[0]
    run = proposal.layout.runs[0]
    assert [shaft.slip for shaft in run.shafts] == ["none"] * (shafts - 1) + ["inboard"]
    assert statuses(proposal, "safe-speed", "shaft-length", "joint-angle", "non-uniformity") == {
        "pass"
    }
    assert {joint.torque_rating_nm for joint in run.joints[1:-1]} == {None}
    assert {(s.torque_rating_nm, s.bearing_torque_rating_nm) for s in run.shafts} == {(None, None)}
    assert proposal.verdict == "incomplete"


def test_a_new_bearing_goes_on_a_cross_member_that_suits():
    proposal = solved(one_shaft(2600, cross_members_x_mm=[2400, 3180, 4100])).proposals[0]
    joint = proposal.layout.runs[0].joints[1]
    assert joint.x_mm == 3180
    assert proposal.changes[1] == (
        "Add centre bearing 1 on the cross-member at x = 3180 mm, with its centre at "
        f"z = {joint.z_mm:.0f} mm."
    )


def test_where_no_cross_member_suits_a_new_one_is_asked_for():
    proposal = solved(one_shaft(2600, cross_members_x_mm=[2400])).proposals[0]
    assert "and a cross-member at x = 3300 mm" in proposal.changes[1]


def test_a_shaft_that_nothing_can_mend_is_explained():
    solution = solved(one_shaft(2900, inter_axle=True, output_slope_deg=4.8))
    assert not solution.proposals
    assert "No larger tube or extra shaft" in solution.reason


def test_the_earlier_edition_keeps_angles_low_where_the_safe_speed_needs_it():
    data = one_shaft(1450, input_slope_deg=6, output_slope_deg=7.2) | {"edition": "vsb6-earlier"}
    data["vehicle"]["gvm_kg"] = 9000
    assert check(parse_layout(data)).of_check("safe-speed")[0].status == "fail"
    proposal = solved(data).proposals[0]
    assert (proposal.verdict, len(proposal.changes)) == ("pass", 1)


@pytest.mark.parametrize(
    ("data", "status", "words"),
    [
        (case(), 0, "Raise centre bearing 1 by 10 mm."),
        (one_shaft(output_slope_deg=4.5), 0, "Nothing needs to be moved"),
        (example(adjustable={"bearing_height_mm": 5}), 1, "which does NOT pass"),
        (case("offset-bus"), 1, "114.3 × 3.4 mm tube"),
        (example(adjustable={"bearing_hieght_mm": 5}), 2, "Did you mean ‘bearing_height_mm’?"),
    ],
)
def test_the_command(data, status, words, tmp_path, capsys):
    (path := tmp_path / "layout.json").write_text(json.dumps(data))
    assert main(["solve", str(path)]) == status
    assert words in capsys.readouterr()[status == 2]


def test_the_commands_json_holds_a_layout_file_that_passes(tmp_path, capsys):
    (path := tmp_path / "layout.json").write_text(json.dumps(case()))
    main(["solve", str(path), "--json"])
    path.write_text(json.dumps(json.loads(capsys.readouterr().out)["proposals"][0]["layout"]))
    assert main(["check", str(path), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["verdict"] == "pass"
