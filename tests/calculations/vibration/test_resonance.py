import math

import numpy as np
import pytest

from calculations.errors import InputError
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import parse_test
from tests.calculations.vibration.responses import (
    NOISES,
    THREE_MODES,
    columns,
    receptance,
    with_noise,
)

METHODS = ("peak_hz", "phase_90_hz", "kennedy_pancu_hz")
SWEEP = np.arange(20.0, 800.0, 0.5)


def report_of(frequencies_hz, values, **more):
    return resonance_report(parse_test(columns(frequencies_hz, values) | more))


def modes_of(frequencies_hz, values):
    return report_of(frequencies_hz, values).results["modes"]


def assert_found(found, modes, methods=METHODS, damping=0.1):
    for method in methods:
        assert [mode[method] for mode in found] == pytest.approx([m[0] for m in modes], rel=0.005)
    ratios = [mode["damping_ratio"] for mode in found]
    assert ratios == pytest.approx([m[1] for m in modes], rel=damping)


def test_one_clean_mode_gives_the_textbook_figures():
    f = np.linspace(10, 300, 300)
    [mode] = modes_of(f, receptance([(100, 0.1, 1)], f))
    peak_hz = 100 * math.sqrt(1 - 2 * 0.1**2)
    expected = {
        "frequency_hz": 100,
        "strength": 1,
        "damping_uncertain": False,
        "peak_hz": peak_hz,
        "phase_90_hz": 100,
        "kennedy_pancu_hz": 100,
        "damping_ratio": 0.1,
    }
    assert mode == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("seed", range(8))
def test_random_responses_with_one_percent_noise_give_back_their_frequencies(noise, seed):
    rng = np.random.default_rng(seed)
    modes = []
    for low, high in [(50, 90), (170, 300), (480, 700)][: 1 + seed % 3]:
        hz, damping = rng.uniform(low, high), rng.uniform(0.005, 0.025)
        modes.append((hz, damping, rng.choice([-1, 1]) * rng.uniform(0.3, 1) * damping * hz**2))
    assert_found(modes_of(SWEEP, with_noise(receptance(modes, SWEEP), noise, seed)), modes)


def test_a_mode_no_higher_than_three_times_the_noise_is_still_found():
    modes = [(71, 0.02, 1), (632, 0.01, 1.2)]
    found = modes_of(SWEEP, with_noise(receptance(modes, SWEEP), "floor", 1))
    assert_found(found, modes, ["kennedy_pancu_hz"], damping=0.3)


def test_the_circle_parts_two_modes_that_share_one_peak():
    modes, f = [(632, 0.01, 1), (641, 0.01, 0.8)], np.linspace(500, 800, 601)
    found = modes_of(f, with_noise(receptance(modes, f), "each point", 0))
    assert [mode["kennedy_pancu_hz"] for mode in found] == pytest.approx([632, 641], rel=5e-4)
    assert found[1]["peak_hz"] is None or found[1]["phase_90_hz"] is None


def test_uneven_steps_structural_damping_and_the_other_sign_of_phase():
    f = np.geomspace(20, 800, 700)
    values = receptance(THREE_MODES, f, hysteretic=True).conj()
    assert_found(modes_of(f, with_noise(values, "each point", 2)), THREE_MODES)


def test_the_mass_line_of_a_freely_hung_shaft_is_no_mode():
    modes = [(172, 0.01, 1), (561, 0.01, 1)]
    values = receptance(modes, SWEEP) - 1 / SWEEP**2
    assert_found(modes_of(SWEEP, with_noise(values, "each point", 3)), modes)


def test_mains_hum_in_one_point_is_no_mode():
    values = receptance(THREE_MODES, SWEEP) + 0.01 * (SWEEP == 150)
    assert_found(modes_of(SWEEP, with_noise(values, "each point", 4)), THREE_MODES)


def test_steps_wider_than_the_peak_give_the_frequency_and_a_warning():
    f = np.arange(20.0, 400.0, 2.0)
    report = report_of(f, with_noise(receptance([(172.3, 0.003, 1)], f), "each point", 5))
    assert_found(report.results["modes"], [(172.3, 0.003, 1)])
    assert "damping is uncertain" in report.warnings[0]


@pytest.mark.parametrize(
    "values",
    [
        np.ones(len(SWEEP), dtype=complex),
        np.zeros(len(SWEEP), dtype=complex),
        receptance([(1500, 0.02, 1)], SWEEP),
        with_noise(receptance([(1500, 0.02, 1)], SWEEP), "amplitude only", 0),
        with_noise(-1 / SWEEP**2 + 0j, "floor", 0),
        np.random.default_rng(0).normal(size=2 * len(SWEEP)).view(complex),
        1 + 5.0 * (SWEEP == 50) + 0j,
    ],
    ids=["flat", "zero", "below a mode", "noisy slope", "mass line", "noise", "spike"],
)
def test_a_response_with_no_resonance_says_so(values):
    with pytest.raises(InputError, match="No resonance found"):
        report_of(SWEEP, values)


def noise(seed, size):
    return np.random.default_rng(seed).normal(size=2 * size).view(complex)


def amplitude_modes(frequencies_hz, values):
    return report_of(frequencies_hz, np.abs(values) + 0j, has_phase=False).results["modes"]


def damped(ratio):
    return [(71, ratio, 1), (310, ratio, -12), (632, ratio, 40)]


FLAWED = {
    "noisy": (0.02, lambda h: h * (1 + 0.1 * noise(1, len(h))) + 5e-5 * noise(2, len(h))),
    "heavily damped": (0.1, lambda h: h * (1 + 0.02 * noise(3, len(h)))),
    "acceleration": (0.04, lambda h: h * SWEEP**2 * (1 + 0.01 * noise(4, len(h)))),
    "delayed 0.4 ms": (0.02, lambda h: h * np.exp(-2j * np.pi * SWEEP * 4e-4)),
    "delayed 0.7 s": (0.02, lambda h: (h * np.exp(-2j * np.pi * SWEEP * 0.7)).conj()),
    "drifting 1 %": (
        0.02,
        lambda h: h + sum(receptance(damped(0.02), SWEEP * k) for k in (0.99, 1.01)),
    ),
}


@pytest.mark.parametrize("read", [modes_of, amplitude_modes])
@pytest.mark.parametrize("flaw", FLAWED)
def test_one_peak_is_one_mode_with_or_without_phase(flaw, read):
    ratio, spoil = FLAWED[flaw]
    found = read(SWEEP, spoil(receptance(damped(ratio), SWEEP)))
    # Within a quarter of the half-power band.
    assert [mode["frequency_hz"] for mode in found] == pytest.approx([71, 310, 632], rel=ratio / 2)
    assert [mode["damping_ratio"] for mode in found] == pytest.approx([ratio] * 3, rel=0.3)


def test_a_peak_with_erratic_phase_is_one_mode_of_uncertain_damping():
    turns = np.exp(2j * np.pi * np.random.default_rng(0).random(len(SWEEP)))
    [mode] = modes_of(SWEEP, receptance([(200, 0.01, 1)], SWEEP) * turns)
    assert (mode["frequency_hz"], mode["damping_uncertain"]) == (pytest.approx(200, rel=1e-3), True)


@pytest.mark.parametrize("read", [modes_of, amplitude_modes])
@pytest.mark.parametrize("seed", range(3))
def test_noise_alone_has_no_modes_however_it_is_coloured_windowed_or_padded(seed, read):
    faded = np.random.default_rng(seed).normal(size=800) * np.exp(-np.arange(800) / 200)
    padded = np.fft.rfft(faded, 2 * len(SWEEP))[1:]
    for values in (noise(seed, len(SWEEP)), noise(seed, len(SWEEP)) / SWEEP, padded):
        with pytest.raises(InputError, match="No resonance found"):
            read(SWEEP, values)


def test_strength_is_height_and_the_summary_names_the_main_modes():
    report = report_of(SWEEP, receptance([(71, 0.02, 1), (310, 0.02, 10), (632, 0.02, 4)], SWEEP))
    strengths = [mode["strength"] for mode in report.results["modes"]]
    assert strengths == pytest.approx([1, 10 * (71 / 310) ** 2, 4 * (71 / 632) ** 2], rel=0.01)
    assert report.summary.endswith("The main ones are at 71 Hz, 310 Hz.")


def test_a_range_keeps_only_its_modes_even_at_its_edge():
    values = receptance(THREE_MODES, SWEEP)
    found = report_of(SWEEP, values, from_hz=308, to_hz=600).results["modes"]
    assert_found(found, THREE_MODES[1:2])
    for ends, complaint in (((600, 300), "must end above"), ((900, 990), "covers 20 to 799.5 Hz")):
        with pytest.raises(InputError, match=complaint):
            report_of(SWEEP, values, from_hz=ends[0], to_hz=ends[1])


def test_a_mode_at_one_channels_node_is_found_in_another_and_none_is_listed_twice():
    first, second = (receptance(THREE_MODES[i : i + 2], SWEEP) for i in (0, 1))
    others = [{"real": second.real.tolist(), "imaginary": second.imag.tolist()}]
    assert_found(report_of(SWEEP, first, other_channels=others).results["modes"], THREE_MODES)
    chosen = report_of(SWEEP, first, other_channels=others, channel=2)
    assert_found(chosen.results["modes"], THREE_MODES[1:])


def test_a_weak_mode_does_not_take_a_main_modes_prediction():
    values = receptance([(300, 0.004, 1), (325, 0.004, 0.05)], SWEEP)
    pairs = report_of(SWEEP, values, predicted_hz=[320]).results["comparison"]
    assert [pair["predicted_hz"] for pair in pairs] == [320, None]


def test_the_number_of_resonances_is_limited():
    modes = [(hz, 1 / hz, hz) for hz in range(50, 750, 30)]
    report = report_of(SWEEP, receptance(modes, SWEEP))
    found = [round(mode["frequency_hz"]) for mode in report.results["modes"]]
    assert (len(found), set(found) < set(range(50, 750, 30))) == (20, True)
    assert "more than 20 resonances" in report.warnings[-1]


@pytest.mark.parametrize(("damping", "drift"), [(0.024, 0.02), (0.008, 0.01)])
def test_hits_that_drift_by_their_whole_damping_are_still_one_mode(damping, drift):
    values = sum(receptance([(321, damping, 1)], SWEEP * (1 + k * drift)) for k in (-1, 0, 1))
    [mode] = modes_of(SWEEP, with_noise(values, "floor", 0))
    assert mode["frequency_hz"] == pytest.approx(321, rel=0.005)


def test_measured_frequencies_stand_beside_those_predicted():
    report = report_of(SWEEP, receptance(THREE_MODES, SWEEP), predicted_hz=[77, 150, 285, 1893])
    assert report.tables[1].rows == [
        ("71", "77", "−7.8 %"),
        ("—", "150", "Not found"),
        ("310", "285", "+8.8 %"),
        ("632", "—", "Not predicted"),
        ("—", "1,893", "Outside the sweep"),
    ]
