import math
from itertools import pairwise

import numpy as np
import pytest

from calculations.errors import InputError
from calculations.vibration.frequencies import MAX_MODES
from calculations.vibration.model import parse_model
from calculations.vibration.report import modes_report
from tests.calculations.vibration import finite_elements
from tests.calculations.vibration.models import (
    MATERIAL,
    RIGIDITY_N_M2,
    nearly_symmetric_model,
    random_model,
    tube,
)
from tests.calculations.vibration.test_frequencies import frequencies, hertz

PINNED = ["pinned", "pinned"]
AREA_M2 = math.pi / 4 * (0.080**2 - 0.074**2)
SHEARING_N = finite_elements.cowper(MATERIAL, 74 / 80) * 80e9 * AREA_M2


def closed_form(length_m, count):
    """Timoshenko's equation for n half waves has two roots. With none, the sections only tilt."""
    mass, rotary = 7850 * AREA_M2, 7850 * RIGIDITY_N_M2 / 200e9
    squares = [SHEARING_N / rotary]
    for k in np.arange(1, count + 1) * math.pi / length_m:
        middle = mass + k**2 * (rotary + mass * RIGIDITY_N_M2 / SHEARING_N)
        squares += list(np.roots([mass * rotary / SHEARING_N, -middle, RIGIDITY_N_M2 * k**4]))
    return sorted(np.sqrt(squares) / (2 * math.pi))[:count]


def test_a_short_truck_tube_is_five_percent_lower_with_shear_and_unchanged_without():
    segment = {"length_mm": 900, "outside_diameter_mm": 114.3, "inside_diameter_mm": 107.5}
    model = {"ends": PINNED, "segments": [segment]}
    assert frequencies(model, 1) == pytest.approx([390.9], abs=0.05)
    assert frequencies(model | {"shear": True}, 1) == pytest.approx([371.2], abs=0.05)


@pytest.mark.parametrize(
    "lengths_mm", [[60], [900], [30_000], [45] * 20, [0.01, 749.98, 0.01, 749.99, 0.01]]
)
def test_a_pinned_tube_has_every_root_of_the_closed_form_in_both_families(lengths_mm):
    found = frequencies(tube(PINNED, lengths_mm, shear=True), MAX_MODES)
    assert found == pytest.approx(closed_form(sum(lengths_mm) / 1000, MAX_MODES), rel=1e-6)


def test_a_massless_cantilever_yields_in_shear_as_well():
    masses = [{"at_mm": 300, "mass_kg": 12}]
    model = tube(["clamped", "free"], [300], "massless", masses=masses, shear=True)
    flexibility = 0.3**3 / (3 * RIGIDITY_N_M2) + 0.3 / SHEARING_N
    assert frequencies(model) == pytest.approx([hertz(1 / flexibility, 12)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(30))
def test_random_models_match_finite_elements(seed):
    model = random_model(seed) | {"shear": True}
    expected, _ = finite_elements.solve(model, elements=20)
    assert len(expected) == 8
    assert frequencies(model, 8) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("seed", range(4))
def test_modes_a_twentieth_of_a_percent_apart_are_both_found(seed):
    model = nearly_symmetric_model(seed) | {"shear": True}
    expected, _ = finite_elements.solve(model, elements=20)
    assert sum(high / low < 1.00055 for low, high in pairwise(expected)) >= 2
    assert frequencies(model, 8) == pytest.approx(expected, rel=2e-5)


def test_the_report_says_that_shear_is_included_and_shapes_are_still_sines():
    report = modes_report(parse_model(tube(PINNED, shear=True)), MAX_MODES)
    assert "Timoshenko" in report.notes[0]
    mode = report.results["modes"][1]
    sine = np.sin(2 * np.pi * np.array(mode["at_mm"]) / 1500)
    assert mode["deflection"] == pytest.approx(sine, abs=2e-3)
    assert all(np.isfinite(each["deflection"]).all() for each in report.results["modes"])


def test_shear_needs_the_materials_shear_modulus():
    material = {"youngs_modulus_gpa": 70, "density_kg_m3": 2700}
    with pytest.raises(InputError, match="shear_modulus_gpa: This is required for shear"):
        parse_model(tube(PINNED, shear=True, material=material))
