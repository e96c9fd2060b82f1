"""Proposals on whole drivelines, rebuilt from their written instructions alone."""

import cmath
import json
import random
import re
from math import dist, radians, tan

import numpy as np
import pytest

from calculations.c1 import check
from calculations.layout import parse_layout
from calculations.solver import solve
from calculations.solver.leeway import leeways
from calculations.solver.options import ANGLE_CHECKS, limits_of, with_runs
from calculations.solver.units import adjusted_runs, adjustments_among
from tests.calculations.solver.drivelines import CASES, RATED, case, displaced, passing_layout

LOADS = ("unladen", "laden")
# Each run: its driver, its end, its shafts, which way it points, and how far it starts behind
# and below its driver's last joint.
DRIVELINES = {
    "tandem": [(0, "axle", 2, 1, 0, 0), (1, "axle", 1, 1, 750, 20)],
    "tridem": [(0, "axle", 1, 1, 0, 0), (1, "axle", 1, 1, 700, 10), (2, "axle", 1, 1, 700, 10)],
    "drop box": [
        (0, "unit", 1, 1, 0, 0), (1, "axle", 2, 1, 450, 250), (1, "axle", 1, -1, 20, 250),
    ],
    "retarder": [(0, "unit", 1, 1, 0, 0), (1, "axle", 2, 1, 400, 0)],
    "pto": [(0, "axle", 2, 1, 0, 0), (0, "pto", 1, 1, -150, 120)],
}  # fmt: skip


def drawn(source, kind):
    """Any angles at all, with every figure written out for each load."""
    data, runs = case(), []
    front, last = data["runs"][0]["shafts"]
    for driver, end, shafts, way, behind_mm, below_mm in DRIVELINES[kind]:
        before = runs[driver - 1] if driver else None
        start = (
            before["joints"][-1] if before else {"x_mm": 3000, "z_mm": dict.fromkeys(LOADS, 300)}
        )
        slope = first = before["output_slope_deg"] if before else 3.0
        x, z = start["x_mm"] + behind_mm, {n: mm + below_mm for n, mm in start["z_mm"].items()}
        joints = [{"x_mm": x, "z_mm": z, **RATED}]
        for _ in range(shafts):
            # Nothing may reach the very first joint, so that one passes.
            angles_deg = (0.3, 3.8) if runs or len(joints) > 1 else (1.5, 3)
            slope += source.choice([-1, 1]) * source.uniform(*angles_deg)
            span = way * source.uniform(800, 1300)
            x, z = x + span, {n: mm + span * tan(radians(slope)) for n, mm in z.items()}
            joints.append({"x_mm": x, "z_mm": z, **RATED})
        is_inter_axle = bool(before) and before["ends_at"] == "axle"
        z["laden"] -= source.uniform(8, 20) * (end == "axle" and not is_inter_axle)
        runs.append({
            "driven_by": driver, "ends_at": end, "inter_axle": is_inter_axle, "joints": joints,
            "to_sprung_axle": end == "axle", "torque_ratio": 0.2 if end == "pto" else 1,
            "input_slope_deg": first, "output_slope_deg": slope + source.uniform(-4, 4),
            "shafts": [front] * (shafts - 1) + [last],
            "adjustable": {"output_slope_deg": 2, "input_slope_deg": float(kind == "pto")},
        })  # fmt: skip
    return data | {"runs": runs}


def built_from(data, instructions):
    """What a workshop would do: units turn as rigid bodies, and shafts pivot on their bearings."""
    data = json.loads(json.dumps(data))
    runs = data["runs"]
    for joint in (joint for run in runs for joint in run["joints"]):
        joint["x_mm"] = dict.fromkeys(LOADS, joint["x_mm"])

    def share(run, shaft):
        a, b = ((j["x_mm"]["unladen"], j["z_mm"]["unladen"]) for j in run["joints"][shaft:][:2])
        return run["shafts"][shaft]["bearing_to_rear_joint_mm"] / dist(a, b)

    def height(run, shaft):
        a, b = (joint["z_mm"]["unladen"] for joint in run["joints"][shaft:][:2])
        return b + shares[id(run), shaft] * (a - b)

    shares = {(id(r), at): share(r, at) for r in runs for at in range(len(r["shafts"]) - 1)}
    heights = {(id(r), at): height(r, at) for r in runs for at in range(len(r["shafts"]) - 1)}
    for text in instructions:
        number = int(re.match(r"Run (\d): ", text)[1])
        run = runs[number - 1]
        if move := re.search(r"(Raise|Lower) centre bearing (\d) by ([\d.]+) mm", text):
            heights[id(run), int(move[2]) - 1] += float(move[3]) * (1 if move[1] == "Lower" else -1)
            continue
        end, way, by = re.search(
            r"Tilt .*? (nose|output end) (up|down) by ([\d.]+)°", text
        ).groups()
        points_rearward = run["joints"][1]["x_mm"]["laden"] > run["joints"][0]["x_mm"]["laden"]
        front_rises = (way == "up") == ((end == "nose") == points_rearward)
        turn = float(by) if front_rises else -float(by)
        pivot = json.loads(json.dumps(run["joints"][-1 if end == "nose" else 0]))
        run["output_slope_deg"] += turn * (end == "nose")
        for other in runs:
            if other["driven_by"] == (number if end == "nose" else 0):
                other["input_slope_deg"] += turn
                for load in LOADS:
                    joint = other["joints"][0]
                    at, centre = (complex(j["x_mm"][load], j["z_mm"][load]) for j in (joint, pivot))
                    at = centre + (at - centre) * cmath.rect(1, radians(turn))
                    joint["x_mm"][load], joint["z_mm"][load] = at.real, at.imag
    for run in runs:
        for shaft in range(len(run["shafts"]) - 1):
            drop_mm = (heights[id(run), shaft] - height(run, shaft)) / (1 - shares[id(run), shaft])
            for load in LOADS:
                run["joints"][shaft + 1]["z_mm"][load] += drop_mm
    return parse_layout(data)


def figures(layout):
    return [
        value
        for run in layout.runs
        for values in (
            (run.input_slope_deg, run.output_slope_deg),
            *(joint.position(load) for joint in run.joints for load in LOADS),
        )
        for value in values
    ]


@pytest.mark.parametrize("kind", DRIVELINES)
def test_every_proposal_passes_when_rebuilt_from_its_instructions(kind):
    source, rebuilt, units_turned = random.Random(kind), 0, 0
    for _ in range(12):
        data = drawn(source, kind)
        for proposal in solve(parse_layout(data)).proposals:
            layout = built_from(data, proposal.changes)
            assert figures(layout) == pytest.approx(figures(proposal.layout), abs=0.01)
            result = check(layout, advice=False)
            assert result.verdict == proposal.verdict
            assert {each.status for each in result.of_check(*ANGLE_CHECKS)} == {"pass"}
            rebuilt += bool(proposal.changes)
            units_turned += any("goes with it" in text for text in proposal.changes)
    assert rebuilt >= 5 and units_turned >= 2


def test_a_tandems_inter_axle_flange_goes_with_its_axle():
    layout = parse_layout(json.loads((CASES / "verdicts" / "solve-tandem.json").read_text()))
    proposals = solve(layout).proposals
    assert proposals
    for proposal in proposals:
        first, second = proposal.layout.runs
        assert first.output_slope_deg == second.input_slope_deg != 1.85
        gap_mm = dist(first.joints[-1].position("laden"), second.joints[0].position("laden"))
        assert gap_mm == pytest.approx(dist((3200, 397), (3950, 409)), abs=0.002)
        assert "Its flange at joint C goes with it" in proposal.changes[0]


@pytest.mark.parametrize("kind", DRIVELINES)
@pytest.mark.parametrize("trait", ["plain", "cv", "offset", "fast"])
def test_the_margin_is_positive_exactly_where_the_whole_driveline_passes(kind, trait):
    source, agreed = random.Random(kind), set()
    for _ in range(30):
        data = drawn(source, kind)
        run = max(data["runs"], key=lambda each: len(each["shafts"]))
        data["vehicle"]["gvm_kg"] = 9000
        if trait in ("cv", "offset"):
            run["joints"][1] |= {"kind": "cv", "y_mm": 25 * (trait == "offset")}
        data["powertrain"]["engine_speed_rpm"] = 2900 if trait == "fast" else 1900
        layout = parse_layout(data)
        runs = tuple(range(len(layout.runs)))
        limits = limits_of(layout, runs, adjustments_among(layout, runs, {}), False)
        size = len(limits.adjustments)
        settings = np.random.default_rng(1).uniform(-1, 1, (3000, size)) * limits.linkage.reach
        margins = limits.margins(settings)
        for at in np.flatnonzero((abs(margins) < 0.1) & (abs(margins) > 0.02))[:12]:
            result = with_runs(
                layout, adjusted_runs(layout, limits.adjustments, settings[at])
            ).result
            passes = {each.status for each in result.of_check(*ANGLE_CHECKS)} == {"pass"}
            assert passes == (margins[at] > 0)
            agreed.add(passes)
        if len(agreed) == 2:
            break
    assert agreed == {True, False}


@pytest.mark.parametrize("seed", range(10))
def test_the_fewest_parts_that_cover_the_tolerance_come_first(seed):
    source = random.Random(seed)
    while (solution := solve(layout := parse_layout(three_parts(source)))).already_passes:
        pass
    limits = limits_of(layout, (0,), adjustments_among(layout, (0,), {}), False)
    every = np.mgrid[-60:61:2, -60:61:2, -20:21:2].reshape(3, -1).T * [1, 1, 0.1]
    covering = np.count_nonzero(every[limits.margins(every) >= 0.202], axis=1)
    first = solution.proposals[0]
    if len(covering):
        assert first.margin_deg >= 0.2 and first.parts_moved <= covering.min()
        assert "covers the measuring tolerance" in first.rank_reason
    else:
        assert first.margin_deg >= max(each.margin_deg for each in solution.proposals) - 0.001
    assert all(each.rank_reason.startswith(("Lower", "As good")) for each in solution.proposals[1:])


def three_parts(source):
    data = displaced(source, passing_layout(source, 3))
    data["runs"][0]["adjustable"] = {"output_slope_deg": 2}
    return data


def test_a_layout_as_it_stands_has_the_leeway_of_the_proposal_that_made_it():
    data = case()
    data["runs"][0]["joints"][1]["z_mm"] = 324
    [leeway] = leeways(parse_layout(data), 0)
    assert leeway.low < 0
    assert 324.8 <= 324 + leeway.high * 930 / 810 < 324.9  # at the joint, behind the bearing
