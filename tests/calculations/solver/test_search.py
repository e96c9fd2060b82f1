import random

import numpy as np
import pytest

from calculations.c1 import check
from calculations.layout import parse_layout
from calculations.solver import solve
from calculations.solver.adjustments import adjusted, adjustments_of
from calculations.solver.limits import Limits
from calculations.solver.options import context_of
from calculations.solver.search import find_peaks
from calculations.solver.shapes import non_uniformities
from tests.calculations.solver.drivelines import case, displaced, passing_layout


def limits_of(layout):
    return Limits(context_of(layout, 0), adjustments_of(layout.runs[0]))


def checked(limits, setting):
    layout = limits.context.layout
    run = adjusted(layout.runs[0], limits.adjustments, setting, "unladen")
    return check(layout.model_copy(update={"runs": (run,)}), advice=False)


@pytest.mark.parametrize("shafts", [1, 2, 3, 4, 5])
def test_a_passing_layout_is_found_again_after_its_bearings_are_displaced(shafts):
    source, mended = random.Random(shafts), 0
    for _ in range(30 if shafts == 1 else 20):
        solution = solve(parse_layout(displaced(source, passing_layout(source, shafts))))
        assert solution.proposals
        assert all(check(each.layout).verdict == "pass" for each in solution.proposals)
        mended += not solution.already_passes
    assert mended >= 5


@pytest.mark.parametrize("height_mm", range(270, 391, 15))
def test_the_standards_narrow_window_is_found_from_anywhere(height_mm):
    data = case()
    data["runs"][0]["joints"][1]["z_mm"] = height_mm
    [proposal] = solve(parse_layout(data)).proposals
    assert 323.1 <= proposal.layout.runs[0].joints[1].z_mm <= 324.8


@pytest.mark.parametrize("seed", range(12))
def test_the_array_formulas_agree_with_the_ordinary_check(seed):
    source = random.Random(seed)
    data = passing_layout(source, 3)
    data["runs"][0]["shafts"][0]["phase_deg"] = [0, 25, -70][seed % 3]
    data["runs"][0]["adjustable"] = {"input_slope_deg": 1, "output_slope_deg": 1}
    limits = limits_of(parse_layout(data))
    setting = np.array([12.0, -7.0, 0.4, -0.6])
    shapes = limits.linkage.shapes(setting[None])
    for place, result in enumerate(checked(limits, setting).runs[0].conditions.values()):
        angles = limits.linkage.true_angles_deg(shapes)[:, place, 0]
        assert angles == pytest.approx(result.true_angles_deg, abs=1e-4)
        assert non_uniformities(shapes)[place, 0] == pytest.approx(result.non_uniformity, abs=1e-6)
        equivalent = limits.linkage.equivalent_angles_deg(shapes)[place, 0]
        assert equivalent == pytest.approx(result.equivalent_angle_deg, abs=1e-3)


@pytest.mark.parametrize(
    ("vehicle", "powertrain", "run"),
    [
        ({}, {}, {}),
        ({"gvm_kg": 9000}, {}, {}),
        ({"gvm_kg": 9000}, {"engine_speed_rpm": 3000}, {}),
        ({}, {}, {"inter_axle": True}),
        ({}, {}, {"manufacturer_max_angle_deg": 5}),
        ({}, {}, {"input_yaw_deg": 2.5, "output_yaw_deg": -1}),
    ],
    ids=["heavy", "light", "light and fast", "inter-axle", "manufacturer's angle", "yawed"],
)
def test_the_margin_is_positive_exactly_where_the_check_passes(vehicle, powertrain, run):
    data = case() | {"manufacturer_reference": "Sample guide"}
    data["vehicle"] |= vehicle
    data["powertrain"] |= powertrain
    data["runs"][0] |= run | {"adjustable": {"output_slope_deg": 4}}
    data["runs"][0]["joints"][2]["z_mm"]["unladen"] = 315
    data["runs"][0]["joints"][0]["z_mm"] = {"unladen": 305, "laden": 300}
    limits = limits_of(parse_layout(data))
    settings = np.random.default_rng(1).uniform(-1, 1, (4000, 2)) * limits.linkage.reach
    margins = limits.margins(settings)
    at_the_edge = np.flatnonzero((abs(margins) < 0.08) & (abs(margins) > 0.01))[:60]
    passes = [checked(limits, settings[at]).verdict == "pass" for at in at_the_edge]
    assert passes == list(margins[at_the_edge] > 0)
    assert set(passes) == {True, False}


@pytest.mark.parametrize("seed", range(8))
def test_no_setting_in_an_exhaustive_search_has_a_wider_margin(seed):
    source = random.Random(100 + seed)
    limits = limits_of(parse_layout(displaced(source, passing_layout(source, 3))))
    every = np.mgrid[-60:60.1:0.5, -60:60.1:0.5].reshape(2, -1).T
    assert find_peaks(limits)[0].margin_deg >= limits.margins(every).max() - 0.001
