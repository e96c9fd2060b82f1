import numpy as np
import pytest

from calculations.vibration.frequencies import natural_frequencies_hz
from calculations.vibration.model import parse_model
from calculations.vibration.shapes import mode_shapes
from tests.calculations.vibration import finite_elements
from tests.calculations.vibration.models import TUBE, nearly_symmetric_model, random_model, tube


def modes_of(model, count):
    beam = parse_model(model).beam()
    return mode_shapes(beam, natural_frequencies_hz(beam, count))


def test_a_pinned_tube_bends_in_sine_waves():
    for number, mode in enumerate(modes_of(tube(["pinned", "pinned"]), 10), 1):
        wave = np.sin(number * np.pi * mode.beam.at_m / 1.5)
        expected = wave / np.abs(wave).max() * np.sign(wave @ mode.beam.deflection)
        assert mode.beam.deflection == pytest.approx(expected, abs=1e-5)
        assert mode.character == "Bending"


def test_a_mode_that_only_twists_is_a_cosine():
    modes = modes_of(tube(["pinned", "pinned"], torsion=True), 5)
    [mode] = [mode for mode in modes if mode.character == "Torsion"]
    assert mode.twist == pytest.approx(np.cos(np.pi * mode.beam.at_m / 1.5), abs=1e-5)
    assert mode.beam.deflection == pytest.approx(0, abs=1e-5)


def test_a_parallel_shaft_can_vibrate_while_the_beam_stays_still():
    rod = {"from_mm": 0, "to_mm": 1500, "outside_diameter_mm": 20}
    [mode] = modes_of(tube(["clamped", "clamped"], parallel_shafts=[rod]), 1)
    x, root = mode.branches[0].at_m / 1.5, 4.730040745
    ratio = (np.cosh(root) - np.cos(root)) / (np.sinh(root) - np.sin(root))
    shape = np.cosh(root * x) - np.cos(root * x) - ratio * (np.sinh(root * x) - np.sin(root * x))
    assert mode.branches[0].deflection == pytest.approx(shape / shape.max(), abs=1e-5)
    assert mode.beam.deflection == pytest.approx(0, abs=1e-5)
    assert mode.character == "Bending, mostly of the parallel shafts"


def test_two_modes_of_one_frequency_have_different_shapes():
    twins = [{"from_mm": 0, "to_mm": 1500, **TUBE}]
    modes = modes_of(tube(["clamped", "clamped"], parallel_shafts=twins), 2)
    middles = [[mode.beam.deflection[48], mode.branches[0].deflection[48]] for mode in modes]
    assert abs(np.linalg.det(middles)) > 0.01


@pytest.mark.parametrize("seed", range(20))
def test_shapes_match_finite_elements(seed):
    model = random_model(seed)
    compared = 0
    for mode, expected in zip(modes_of(model, 4), finite_elements.solve(model, 4)[1], strict=True):
        at_m = np.array(list(expected)) / 1000
        curves = mode.beam.deflection, 0.1 * mode.twist
        ours = np.concatenate([np.interp(at_m, mode.beam.at_m, curve) for curve in curves])
        theirs = (np.array(list(expected.values())) * [1, 0.1]).T.ravel()
        if np.abs(ours).max() > 0.01:
            compared += 1
            assert ours == pytest.approx(theirs * (ours @ ours) / (ours @ theirs), abs=2e-3)
    assert compared or len(expected) == 2


def test_each_of_a_close_pair_keeps_to_its_own_half():
    *_, lower, higher = modes_of(nearly_symmetric_model(0), 8)
    assert higher.frequency_hz / lower.frequency_hz == pytest.approx(1.0005, abs=5e-5)
    # The right half is the longer, and so has the lower frequency.
    assert lower.span_shares[1] > 0.99
    assert higher.span_shares[0] > 0.99
