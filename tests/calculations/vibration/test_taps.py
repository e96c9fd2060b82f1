import io
import random
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from calculations.errors import InputError
from calculations.vibration.resonance.files import MAX_TEXT_BYTES, read_response, write_response
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import parse_test
from tests.calculations.vibration.responses import (
    csv_bytes,
    receptance,
    ringing,
    universal,
    wav_bytes,
)

CASES = Path(__file__).parents[2] / "cases" / "resonance"
SHAFT = [(172, 0.004, 0.4), (561, 0.003, 0.3)]
SOFT = [(71, 0.02, 3)]
TAPS_S = (1.0, 2.7, 4.1)
SOUND_S = np.arange(6 * 16_000) / 16_000
SOUND = ringing(SOUND_S, SHAFT, TAPS_S)
EVEN_S = np.arange(2400) / 400


def report_of(content, **more):
    report = resonance_report(parse_test(read_response(content) | more))
    report.to_json()
    return report


def assert_modes(report, modes):
    found = report.results["modes"]
    assert [m["frequency_hz"] for m in found] == pytest.approx([m[0] for m in modes], rel=2e-3)
    assert [m["damping_ratio"] for m in found] == pytest.approx([m[1] for m in modes], rel=0.1)


@pytest.mark.parametrize("path", sorted(CASES.iterdir()), ids=lambda path: path.name)
def test_each_sample_file_gives_the_modes_that_it_was_made_with(path):
    report = report_of(path.read_bytes())
    if path.stem == "drift":
        assert [m["frequency_hz"] for m in report.results["modes"]] == pytest.approx([90], rel=2e-3)
    elif path.stem == "tap":
        assert_modes(report, [(310, 0.005)])
    else:
        assert_modes(report, [(71, 0.02), (310, 0.015)][: 1 if "tap" in path.stem else 2])


SOUNDS = {
    "16 bit": (SOUND * 30_000).astype(np.int16),
    "8 bit": (SOUND * 120 + 128).astype(np.uint8),
    "one silent side": np.column_stack([0 * SOUND, SOUND]).astype(np.float32),
    "opposite sides": np.column_stack([-SOUND, SOUND]),
    "hum": SOUND
    + 0.02 * np.sin(2 * np.pi * 50 * SOUND_S)
    + 0.01 * np.sin(2 * np.pi * 100 * SOUND_S),
    "clipped": SOUND.clip(-0.3, 0.3),
    "no lead-in": SOUND[16_000:],
    "silence first": np.append(np.zeros(30_000), SOUND),
    "a bounce": ringing(SOUND_S, SHAFT, (1.0, 3.0), seed=1)
    + ringing(SOUND_S, SHAFT, (0.92,), 0) / 3,
}


@pytest.mark.parametrize("name", SOUNDS)
def test_taps_by_microphone(name):
    report = report_of(wav_bytes(16_000, SOUNDS[name]))
    assert_modes(report, SHAFT)
    assert report.results["taps"] == (2 if name == "a bounce" else 3)
    warned = " ".join(report.warnings)
    assert ("taken for hum" in warned, "too hard" in warned) == (name == "hum", name == "clipped")


def log(header, times_s=EVEN_S, shown=None):
    """Gravity along z, a tilt that drifts, and the resultant last."""
    ring = ringing(times_s, SOFT, TAPS_S, 0.01)
    axes = 0.3 * ring + 0.05 * times_s, ringing(times_s, [], [], 0.01, 1), 9.81 + ring
    content = csv_bytes(header, times_s, *axes, np.linalg.norm(axes, axis=0))
    if shown is None:
        return content
    head, *rows = content.decode().split("\n")
    return "\n".join(
        [head, *(f"{a},{b.partition(',')[2]}" for a, b in zip(shown, rows, strict=True))]
    ).encode()


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook_with_metadata():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (("Time (s)", "z"), *zip(EVEN_S, ringing(EVEN_S, SOFT, TAPS_S), strict=True)):
        book.active.append(row)
    metadata = book.create_sheet("Metadata Time")
    for row in (("event", "experiment time", "system time"), ("START", 0, 1.79e9)):
        metadata.append(row)
    book.save(content)
    return content.getvalue()


CHANCE = np.random.default_rng(0)
LOGS = {
    "seconds": log("Time (s),x,y,z,Absolute acceleration"),
    "uneven": log("time,gFx,gFy,gFz,TgF", EVEN_S + CHANCE.uniform(-7e-4, 7e-4, len(EVEN_S))),
    "dropped samples": log("t,x,y,z,a", EVEN_S[CHANCE.random(len(EVEN_S)) > 0.04]),
    "whole milliseconds": log("Time (ms),x,y,z,a", shown=np.round(1000 * EVEN_S)),
    "nanoseconds since 1970": log(
        "timestamp,x,y,z,a", shown=[1_790_000_000 * 10**9 + 2_500_000 * n for n in range(2400)]
    ),
    "clock": log("time,x,y,z,a", shown=[f"14:07:{t:07.4f}" for t in EVEN_S]),
    "minutes and seconds": log("time,x,y,z,a", shown=[f"07:{t:07.4f}" for t in EVEN_S]),
    "a battery too": csv_bytes(
        "time,az,Battery", EVEN_S, ringing(EVEN_S, SOFT, TAPS_S), 99 - EVEN_S // 2
    ),
    "zip": zipped({"Raw Data.csv": log("t,x,y,z,a"), "meta/time.csv": "event,time\nSTART,0"}),
    "workbook": workbook_with_metadata(),
    "bare": log(""),
    "decimal commas": log("Time (s),x,y,z,a").replace(b",", b";").replace(b".", b","),
    "UFF": universal(1, EVEN_S, ringing(EVEN_S, SOFT, TAPS_S)),
}


@pytest.mark.parametrize("name", LOGS)
def test_taps_by_accelerometer(name):
    report = report_of(LOGS[name])
    assert_modes(report, SOFT)
    assert report.results["taps"] == 3
    assert any("can be seen" in warning for warning in report.warnings)


def test_a_mode_above_half_the_sampling_rate_is_called_unseen_and_its_image_doubted():
    content = csv_bytes("time,z", EVEN_S, ringing(EVEN_S, [(310, 0.005, 1)], TAPS_S))
    report = report_of(content, predicted_hz=[300])
    assert "nothing above 200 Hz can be seen" in report.warnings[0]
    assert "may be the false image of the mode predicted at 300 Hz" in report.warnings[1]
    assert report.tables[1].rows[-1] == ("—", "300", "Sampled too slowly to see")


def test_a_ring_that_outlasts_the_recording_is_a_mode_of_uncertain_damping():
    content = wav_bytes(16_000, ringing(SOUND_S[:40_000], [(172, 1e-4, 0.5)], [0.5]))
    [mode] = report_of(content).results["modes"]
    assert (mode["frequency_hz"], mode["damping_uncertain"]) == (pytest.approx(172, abs=0.1), True)


def test_a_recordings_spectrum_is_downloaded_with_its_window():
    test = parse_test(read_response(LOGS["seconds"]))
    assert_modes(report_of(write_response(test).encode()), SOFT)


def test_a_two_minute_log_is_read():
    times_s = np.arange(48_000) / 400
    content = csv_bytes("time,z", times_s, ringing(times_s, SOFT, range(2, 119, 3)))
    assert len(content) > 1_000_000
    assert_modes(report_of(content + b"\n" * 50_000), SOFT)


HISS = ringing(SOUND_S, [], [])


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (wav_bytes(16_000, HISS), "No resonance found: no tap"),
        (wav_bytes(16_000, np.cumsum(HISS)), "No resonance found"),
        (wav_bytes(16_000, 0 * HISS + 0.1), "No resonance found"),
        (wav_bytes(16_000, HISS + np.sin(2 * np.pi * 50 * SOUND_S)), "No resonance found"),
        (wav_bytes(16_000, HISS * (1 + 99 * np.exp(-30 * ((SOUND_S - 1) % 2)))), "No resonance"),
        (wav_bytes(700, SOUND), "137 s long; the limit is two minutes"),
        (wav_bytes(16_000, SOUND[:10]), "has 10 samples"),
        (wav_bytes(16_000, SOUND * np.nan), "out of all range"),
        (wav_bytes(16_000, SOUND)[:30], "damaged"),
        (b"\0\0\0\x20ftypM4A ", "not a WAV file"),
        (csv_bytes("time,z", 1000 * EVEN_S, EVEN_S), "put the unit in the heading"),
        (LOGS["UFF"][:9000], "Function 1 .* cut short"),
        (b"1" * (MAX_TEXT_BYTES + 1), "limit of 16 MB"),
        (zipped({"log.csv": b"1" * (MAX_TEXT_BYTES + 9)}), "limit of 16 MB"),
        (b"time,z\n" + b"1,1.5\n" * 250_001, "more than 250,000 rows"),
        (b"time,z\n" + b"\n" * 2_000_000, "more than 250,000 rows"),
        (b"time,z\n" + b"," * 2_000_000, "more than 2,000,000 cells"),
        (zipped({"one.csv": "1", "two.csv": "2"}), "several CSV files"),
        (wav_bytes(500, HISS[:1500] * (1 + 99 * (abs(np.arange(1500) - 500) < 5))), "No resonance"),
    ],
    ids=range(19),
)
def test_what_cannot_be_used_is_refused_with_its_cause(content, complaint):
    with pytest.raises(InputError, match=complaint):
        report_of(content)


@pytest.mark.parametrize("seed", range(12))
def test_any_clear_taps_give_back_their_modes(seed):
    rng = np.random.default_rng(seed)
    rate_hz = int(rng.choice([2000, 8000, 22_050]))
    bands = [(40, 120), (200, 350), (500, 800)][: rng.integers(1, 4)]
    modes = [
        (rng.uniform(*band), 10 ** rng.uniform(-2.5, -1.6), rng.uniform(0.3, 1)) for band in bands
    ]
    taps_s = rng.uniform(0, 1) + np.cumsum([0, *rng.uniform(2, 3, rng.integers(0, 3))])
    times_s = np.arange(int((taps_s[-1] + 2) * rate_hz)) / rate_hz
    assert_modes(report_of(wav_bytes(rate_hz, ringing(times_s, modes, taps_s, seed=seed))), modes)


SHORT_S, HERTZ = EVEN_S[:300], np.arange(40.0, 100)
RESPONSE = receptance(SOFT, HERTZ)
WHOLE = {
    "sound": wav_bytes(400, (9000 * ringing(SHORT_S, SOFT, [0.1])).astype(np.int16)),
    "log": csv_bytes("time,z", SHORT_S, ringing(SHORT_S, SOFT, [0.1])),
    "zip": zipped({"log.csv": csv_bytes("time,z", SHORT_S, ringing(SHORT_S, SOFT, [0.1]))}),
    "bare": csv_bytes("", HERTZ, RESPONSE.real, RESPONSE.imag),
    "levels": csv_bytes("f,level (dB)", HERTZ, 20 * np.log10(abs(RESPONSE))),
    "UFF": universal(4, HERTZ, RESPONSE),
    "binary UFF": universal(4, HERTZ, RESPONSE, binary=1),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", WHOLE)
def test_a_damaged_file_gives_modes_within_its_range_or_a_refusal(kind):
    chance, refused = random.Random(kind), 0
    for _ in range(40):
        content = bytearray(WHOLE[kind])
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(chance.choice([50, len(content)]))
            content[at : at + chance.choice([1, 1, 40])] = [chance.choice(b"0123456789e-,\n\0\xff")]
        try:
            results = report_of(bytes(content)).results
        except InputError:
            refused += 1
        else:
            low_hz, high_hz = results["range_hz"]
            assert all(low_hz <= mode["frequency_hz"] <= high_hz for mode in results["modes"])
    assert 0 < refused < 40
