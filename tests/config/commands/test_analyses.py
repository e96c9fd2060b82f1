"""`tailshaft modes`, `resonance` and `axle`."""

import json

import pytest

from config.cli import main
from tests.calculations.vibration.models import CASES, case
from tests.calculations.vibration.responses import sample_csv

PROPSHAFT = CASES / "modes-propshaft.json"


@pytest.fixture
def run(capsys, tmp_path):
    """Bytes or data among the words become a file."""

    def run(*words):
        file = tmp_path / "input"
        for word in words:
            if isinstance(word, bytes | dict):
                file.write_bytes(word if isinstance(word, bytes) else json.dumps(word).encode())
        status = main([str(file if isinstance(word, bytes | dict) else word) for word in words])
        return status, *capsys.readouterr()

    return run


def test_modes_gives_four_frequencies_with_their_shapes(run):
    status, out, _ = run("modes", PROPSHAFT, "--json")
    found = json.loads(out)
    expected = case("modes-propshaft.expected")["frequencies_hz"]
    assert (status, found["frequencies_hz"]) == (0, pytest.approx(expected, rel=1e-4))
    assert [max(mode["deflection"], key=abs) ** 2 for mode in found["modes"]] == pytest.approx(
        [1] * 4
    )


def test_modes_prints_as_many_as_asked_for(run):
    status, out, _ = run("modes", PROPSHAFT, "--count", 2)
    assert (status, "561.212" in out, "1,199" in out) == (0, True, False)


def test_resonance_gives_each_method_and_a_models_prediction(run):
    status, out, _ = run("resonance", sample_csv(), "--model", CASES / "modes-axle.json", "--json")
    found = json.loads(out)
    assert status == 0
    assert set(found["modes"][0]) == {
        "frequency_hz",
        "strength",
        "peak_hz",
        "phase_90_hz",
        "kennedy_pancu_hz",
        "damping_ratio",
        "damping_uncertain",
    }
    assert found["comparison"][0] == pytest.approx(
        {"measured_hz": 71, "predicted_hz": 87.774}, rel=1e-3
    )


def test_resonance_takes_a_range_in_any_unit_and_a_channel(run):
    words = "--from", "6000rpm", "--to", "0.4 kHz", "--channel", 2, "--json"
    found = json.loads(run("resonance", CASES / "resonance" / "two-channels.csv", *words)[1])
    assert [mode["frequency_hz"] for mode in found["modes"]] == pytest.approx([310], rel=1e-3)
    assert found["range_hz"] == [100, 399.5]


def test_resonance_prints_a_table(run):
    status, out, _ = run("resonance", sample_csv())
    assert (status, "3 resonances" in out, "Kennedy-Pancu (Hz)" in out) == (0, True, True)


def test_axle_gives_the_life(run):
    status, out, _ = run("axle", CASES / "axle-tractor.json", "--json")
    assert (status, json.loads(out)["life_hours"]) == (0, pytest.approx(587.802, rel=1e-3))


def test_axle_is_not_good_when_the_shaft_yields(run):
    thin = case("axle-tractor") | {"sections": [{"at_mm": 500, "diameter_mm": 30}]}
    status, out, _ = run("axle", thin)
    assert (status, "Warning: Section 1 yields" in out) == (1, True)


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        (("modes", PROPSHAFT, "--count", 51), "count: Ask for between 1 and 50 modes."),
        (("modes", b"[]"), "Must be an object"),
        (("axle", b"{"), "not valid JSON"),
        (("axle", CASES / "absent.json"), "Cannot read"),
        (("resonance", PROPSHAFT), "frequency_hz"),
    ],
)
def test_bad_input_exits_2_with_the_cause(run, words, complaint):
    status, out, error = run(*words)
    assert (status, out, complaint in error) == (2, "", True)
