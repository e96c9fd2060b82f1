import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import brentq

from calculations.errors import InputError
from calculations.vibration.frequencies import MAX_MODES, natural_frequencies_hz
from calculations.vibration.model import parse_model
from tests.calculations.vibration import finite_elements
from tests.calculations.vibration.models import (
    MASS_KG_PER_M,
    MATERIAL,
    RIGIDITY_N_M2,
    TUBE,
    case,
    nearly_symmetric_model,
    random_model,
    tube,
)


def frequencies(model, count=4):
    return list(natural_frequencies_hz(parse_model(model).beam(), count))


def hertz(stiffness, inertia):
    return math.sqrt(stiffness / inertia) / (2 * math.pi)


# Each pair of ends: its frequency equation in βL, and about where the nth root is, in units of π.
EQUATIONS = {
    ("pinned", "pinned"): (math.sin, 0),
    ("free", "free"): (lambda x: math.cos(x) - 1 / math.cosh(x), 0.5),
    ("clamped", "clamped"): (lambda x: math.cos(x) - 1 / math.cosh(x), 0.5),
    ("clamped", "free"): (lambda x: math.cos(x) + 1 / math.cosh(x), -0.5),
    ("free", "clamped"): (lambda x: math.cos(x) + 1 / math.cosh(x), -0.5),
    ("pinned", "clamped"): (lambda x: math.tan(x) - math.tanh(x), 0.25),
    ("pinned", "free"): (lambda x: math.tan(x) - math.tanh(x), 0.25),
    ("free", "pinned"): (lambda x: math.tan(x) - math.tanh(x), 0.25),
}


def closed_form(ends, count, length_m=1.5):
    equation, offset = EQUATIONS[ends]
    guesses = [(n + offset) * math.pi for n in range(1, count + 1)]
    roots = [brentq(equation, guess - 0.5, guess + 0.5, xtol=1e-13) for guess in guesses]
    return [(root / length_m) ** 2 * hertz(RIGIDITY_N_M2, MASS_KG_PER_M) for root in roots]


@pytest.mark.parametrize("name", ["modes-propshaft", "modes-axle", "modes-axle-half-shafts"])
def test_reference_cases_agree_within_a_hundredth_of_a_percent(name):
    expected = case(f"{name}.expected")["frequencies_hz"]
    assert frequencies(case(name), len(expected)) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("ends", EQUATIONS)
@pytest.mark.parametrize("count", [10, MAX_MODES])
def test_bare_tubes_match_their_closed_forms(ends, count):
    assert frequencies(tube(ends), count) == pytest.approx(closed_form(ends, count), rel=1e-7)


@pytest.mark.parametrize("ends", EQUATIONS)
@pytest.mark.parametrize("lengths", [[7.5] * 200, [0.01, 749.98, 0.01, 749.99, 0.01]])
def test_cutting_a_tube_into_segments_changes_nothing(ends, lengths):
    assert frequencies(tube(ends, lengths), 10) == pytest.approx(closed_form(ends, 10), rel=1e-7)


def test_a_pinned_steel_tube_gives_the_constant_in_vsb6():
    [first_hz] = frequencies({**tube(["pinned", "pinned"]), "material": None}, 1)
    assert 60 * first_hz * 1500**2 / math.hypot(80, 74) == pytest.approx(1.21e8, abs=0.005e8)


def test_torsion_adds_the_modes_of_a_shaft_with_free_ends():
    twisting = [n * math.sqrt(80e9 / 7850) / (2 * 1.5) for n in range(1, 13)]
    expected = sorted(twisting + closed_form(("clamped", "clamped"), 12))[:12]
    found = frequencies(tube(["clamped", "clamped"], torsion=True), 12)
    assert found == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("stiffness", [1e12, 1e15])
def test_a_very_stiff_support_acts_as_a_pin(stiffness):
    supports = [{"at_mm": at_mm, "stiffness_n_per_mm": stiffness} for at_mm in (0, 1500, 3000)]
    spans = closed_form(("pinned", "pinned"), 3) + closed_form(("pinned", "clamped"), 3)
    found = frequencies(tube(["free", "free"], [3000], supports=supports), 6)
    assert found == pytest.approx(sorted(spans), rel=1e-6)


def test_a_frequency_that_two_modes_share_appears_twice():
    twins = [{"from_mm": 0, "to_mm": 1500, **TUBE}]
    expected = sorted(2 * closed_form(("clamped", "clamped"), 4))
    found = frequencies(tube(["clamped", "clamped"], parallel_shafts=twins), 8)
    assert found == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("ends", "at_mm", "factor"),
    [
        (["pinned", "pinned"], 750, 48),
        (["clamped", "clamped"], 750, 192),
        (["free", "clamped"], 0, 3),
    ],
)
@pytest.mark.parametrize("torsion", [False, True])
def test_one_mass_on_a_massless_shaft_has_one_mode(ends, at_mm, factor, torsion):
    masses = [{"at_mm": at_mm, "mass_kg": 12}]
    model = tube(ends, kind="massless", masses=masses, torsion=torsion)
    assert frequencies(model) == pytest.approx([hertz(factor * RIGIDITY_N_M2 / 1.5**3, 12)])


def test_two_discs_twist_against_each_other():
    discs = [{"at_mm": at, "mass_kg": 5, "polar_inertia_kg_m2": j} for at, j in ((0, 1), (1500, 3))]
    spring = 80e9 * math.pi / 32 * (0.080**4 - 0.074**4) / 1.5
    model = tube(["free", "free"], kind="massless", masses=discs, torsion=True)
    assert frequencies(model) == pytest.approx([hertz(spring, 1 * 3 / (1 + 3))])


def test_an_eccentric_mass_rolls_and_so_weighs_less():
    # With no torque on it, the mass acts on the shaft as m J ÷ (J + m r²).
    mass = {"at_mm": 750, "mass_kg": 20, "polar_inertia_kg_m2": 0.09, "eccentricity_mm": 80}
    model = tube(["pinned", "pinned"], kind="massless", masses=[mass], torsion=True)
    effective_kg = 20 * 0.09 / (0.09 + 20 * 0.08**2)
    assert frequencies(model) == pytest.approx([hertz(48 * RIGIDITY_N_M2 / 1.5**3, effective_kg)])


def test_a_rigid_body_on_two_springs_bounces_and_pitches():
    model = {
        "ends": ["free", "free"],
        "segments": [{"kind": "rigid", "length_mm": 1000}],
        "masses": [{"at_mm": 500, "mass_kg": 40, "bending_inertia_kg_m2": 2}],
        "supports": [{"at_mm": at_mm, "stiffness_n_per_mm": 100} for at_mm in (0, 1000)],
    }
    assert frequencies(model) == pytest.approx([hertz(2e5, 40), hertz(2e5 * 0.5**2, 2)])


def test_a_weightless_rod_that_is_free_to_swing_adds_no_mode():
    support = [{"at_mm": 400, "stiffness_n_per_mm": 50}]
    masses = [{"at_mm": 400, "mass_kg": 8}]
    model = tube(["free", "free"], kind="massless", masses=masses, supports=support)
    assert frequencies(model) == pytest.approx([hertz(5e4, 8)])


def test_very_soft_suspension_is_not_taken_for_free_motion():
    supports = [{"at_mm": at_mm, "stiffness_n_per_mm": 1e-5} for at_mm in (0, 1500)]
    bounce = hertz(2e-2, MASS_KG_PER_M * 1.5)
    expected = [bounce, bounce * math.sqrt(3), *closed_form(("free", "free"), 2)]
    assert frequencies(tube(["free", "free"], supports=supports)) == pytest.approx(expected)


# In the last, trials close enough to a root round a pivot to exactly zero.
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", [*range(60), 1099])
def test_random_models_match_finite_elements(seed):
    model = random_model(seed)
    expected, _ = finite_elements.solve(model)
    assert len(expected) == 8
    assert frequencies(model, 8) == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("seed", range(12))
def test_modes_a_twentieth_of_a_percent_apart_are_both_found(seed):
    model = nearly_symmetric_model(seed)
    expected, _ = finite_elements.solve(model, elements=80)
    assert sum(high / low < 1.00055 for low, high in pairwise(expected)) >= 2
    assert frequencies(model, 8) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize("seed", range(8))
def test_lumped_models_have_exactly_as_many_modes_as_finite_elements_find(seed):
    rng = np.random.default_rng(seed)
    places = rng.choice(np.arange(0, 1501, 150), size=5, replace=False)
    masses = [
        {"at_mm": int(at), "mass_kg": rng.uniform(1, 9), "bending_inertia_kg_m2": 0.02 * (i % 2)}
        for i, at in enumerate(places)
    ]
    ends = [str(end) for end in rng.choice(["free", "pinned", "clamped"], 2)]
    model = tube(ends, [450, 450, 600], kind="massless", masses=masses)
    model["segments"][seed % 3]["kind"] = "rigid"
    assert frequencies(model, 20) == pytest.approx(finite_elements.solve(model, 20)[0], rel=1e-6)


@pytest.mark.parametrize("count", [0, -1, MAX_MODES + 1])
def test_the_mode_count_is_limited(count):
    with pytest.raises(InputError, match="between 1 and 50 modes"):
        frequencies(tube(["free", "free"]), count)


def test_masses_that_cannot_move_are_refused():
    masses = [{"at_mm": 0, "mass_kg": 3}]
    model = tube(["pinned", "pinned"], kind="massless", masses=masses, material=MATERIAL)
    with pytest.raises(InputError, match="Nothing in this model can vibrate"):
        frequencies(model)
