import io

import numpy as np
import openpyxl
import pytest

from calculations.errors import InputError
from calculations.vibration.resonance.files import read_response, write_response
from calculations.vibration.resonance.response import MAX_POINTS, parse_test
from tests.calculations.vibration.responses import columns, csv_bytes, receptance, universal

F = np.linspace(80.5, 120.5, 21)
H = receptance([(100, 0.03, 1e-3)], F)
LEVEL, DEGREES = 20 * np.log10(abs(H)), np.degrees(np.angle(H))
CLEAN = csv_bytes("frequency_hz,real,imaginary", F, H.real, H.imag)


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("Shaft 2",), (), ("Hz", "Re", "Im"), *zip(F, H.real, H.imag, strict=True)]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


FORMS = {
    "clean": CLEAN,
    "polar": csv_bytes("frequency_hz,amplitude,phase_deg", F, abs(H), np.degrees(np.angle(H))),
    "decibels, radians, kilohertz": csv_bytes(
        "Phase (rad),Magnitude (dB),Freq (kHz)", np.angle(H), 20 * np.log10(abs(H)), F / 1000
    ),
    "falling sweep": csv_bytes("f,Real (m/N),Imag (m/N)", F[::-1], H.real[::-1], H.imag[::-1]),
    "decimal commas": CLEAN.replace(b",", b";").replace(b".", b","),
    "UTF-16 with tabs": CLEAN.decode().replace(",", "\t").encode("utf-16"),
    "a row at 0 Hz": CLEAN + b"\n0,0,0",
    "two sweeps": csv_bytes(
        "frequency_hz,real,imaginary", [*F, *F], [*1.1 * H.real, *0.9 * H.real], [*H.imag] * 2
    ),
    "workbook": workbook(),
    "bare": csv_bytes("", F, H.real, H.imag),
    "bare, polar": csv_bytes("Shaft two, hung free, take 3, Monday", F, abs(H), DEGREES),
    "bare, decibels, radians": csv_bytes("", F, LEVEL, np.angle(H)),
    "dBV": csv_bytes("Frequency (Hz),Ch 1 (dBV),Phase (deg)", F, LEVEL, DEGREES),
    "a numbered channel's dB": csv_bytes("Fréquence,Ch 1 dB,Phase", F, LEVEL, DEGREES),
    "no unit but for dB": csv_bytes("Freq,Mag,Phase\n,dB,", F, LEVEL, DEGREES),
    "decibels by their values": csv_bytes("f,amplitude,phase", F, LEVEL, DEGREES),
    "linear and decibels": csv_bytes("f,Mag (dB),Mag,Phase", F, LEVEL, abs(H), DEGREES),
    "initials in a title": csv_bytes("For DB Haulage\nFreq,Mag,Phase", F, abs(H), DEGREES),
    "r/min": csv_bytes("Speed (r/min),Amplitude,Phase", 60 * F, abs(H), DEGREES),
    "no value at 0 Hz": CLEAN.replace(b"\n", b"\n0,NaN,-inf\n", 1),
    "dB re": csv_bytes("Hz,dB re 1 m/N,Phase", F, LEVEL, DEGREES),
    "decibels in a title": csv_bytes("All in decibels\nFreq,Magnitude,Phase", F, LEVEL, DEGREES),
    "decibels in a row of units": csv_bytes("Freq,Mag,Phase\nHz,dB,deg", F, LEVEL, DEGREES),
    "a gain in a title": csv_bytes("Gain 20 dB\nFreq,Magnitude,Phase", F, abs(H), DEGREES),
    "commented headings": csv_bytes("* Freq(Hz),SPL(dB),Phase(degrees)", F, LEVEL, DEGREES).replace(
        b",", b" "
    ),
    "run-up": csv_bytes(
        "Time,RPM,1X Amp,1X Phase,2X Amp,2X Phase", F, 60 * F, abs(H), DEGREES, F, F
    ),
    "second order": csv_bytes("Speed (rpm),2X Amp,2X Phase", 30 * F, abs(H), DEGREES),
    "coherence": csv_bytes("f,Re,Im,Coherence", F, H.real, H.imag, F / F),
    "UFF": universal(4, F, H),
    "binary UFF": universal(6, F, F / F) + universal(4, F, H, binary=1),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_of_table_reads_the_same(name):
    read = read_response(FORMS[name])
    for key, expected in columns(F, H).items():
        assert read[key] == pytest.approx(expected, rel=1e-6, abs=1e-13)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (csv_bytes("pitch,size", F, abs(H)), "amplitude and phase_deg"),
        (csv_bytes("frequency_hz,real", F, H.real), "no imaginary one"),
        (csv_bytes("speed,amplitude", F, abs(H)), "Hz, rpm or rad/s"),
        (csv_bytes("", F, F, F, F), "4 columns and no headings"),
        (b"NaN,1,1\n" + FORMS["bare"], "Row 1, .*‘NaN’"),
        (b",1,1\n" + FORMS["bare"], "Row 1, .*the cell is empty"),
        (CLEAN + b"\n130,n/a,1", "Row 23, column ‘real’"),
        (CLEAN + b"\n130,1,", "Row 23, column ‘imaginary’: the cell is empty"),
        (CLEAN + b"\n-5,1,1", "Row 23.*cannot be negative"),
        (csv_bytes("f,amplitude (g),phase", F, -60 + F / 9, F), "put dB in the heading"),
        (csv_bytes("f,real 1,imag 1,real 2", F, F, F, F), "could be the real column"),
        (csv_bytes("f,amplitude,phase_deg", F, abs(H), np.angle(H)), "put rad in the heading"),
        (csv_bytes("f,amplitude,phase", F, abs(H), 5 * np.angle(H)), "put rad in the heading"),
        (csv_bytes("f,Re (mm/N),Im (m/N)", F, 1000 * H.real, H.imag), "in the same unit"),
        (csv_bytes("f,re,im", F[:5], F[:5], F[:5]), "has 5 frequencies"),
        (b"f,re,im\n" + b"1,1,1\n" * (MAX_POINTS + 1), "the limit is 20,000"),
    ],
    ids=range(16),
)
def test_a_faulty_table_is_refused_with_its_row_and_cause(content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_response(content)


@pytest.mark.parametrize(
    "content",
    [
        csv_bytes("frequency_hz,amplitude", F, abs(H)),
        csv_bytes("Frequency (Hz),Level (dB)", F, LEVEL),
        csv_bytes("Frequency (Hz),Acceleration (g)", F, abs(H)),
        csv_bytes("Frequency,PSD (g^2/Hz)", F, abs(H) ** 2),
        csv_bytes("", F, LEVEL),
        csv_bytes("", F, LEVEL, LEVEL - 6),
        csv_bytes("", F, abs(H), 1 - F / 1000),
        csv_bytes("Hz,Power take-off amplitude", F, abs(H)),
        universal(9, F, abs(H) ** 2),
    ],
    ids=range(9),
)
def test_amplitude_alone_is_read_as_such_and_written_back(content):
    read = read_response(content)
    assert (read["has_phase"], read["real"]) == (False, pytest.approx(abs(H), rel=1e-6))
    assert read_response(write_response(parse_test(read)).encode())["real"] == read["real"]


def test_a_guess_at_what_the_columns_are_is_never_silent():
    assert "read as frequency (Hz), real, imaginary" in read_response(FORMS["bare"])["doubts"][0]
    unlabelled = csv_bytes("f,amplitude,phase_deg", F, LEVEL + 200, DEGREES)
    assert "look like decibels" in read_response(unlabelled)["doubts"][0]
    assert "going by its values" in read_response(FORMS["decibels by their values"])["doubts"][0]


def test_channels_are_kept_up_to_a_limit_and_any_can_be_chosen():
    header = "f," + ",".join(f"Real {n},Imag {n}" for n in range(1, 10))
    content = csv_bytes(header, F, *(n * part for n in range(1, 10) for part in (H.real, H.imag)))
    read = read_response(content)
    assert (len(read["other_channels"]), "first 8 of the file's 9" in read["doubts"][0]) == (
        7,
        True,
    )
    assert read_response(content, channel=9)["real"] == pytest.approx(9 * H.real, rel=1e-6)
    with pytest.raises(InputError, match=r"no channel 10\. Choose from 1 to 9"):
        read_response(content, channel=10)


def test_a_range_cuts_down_a_spectrum_that_is_too_long():
    at = np.arange(1.0, MAX_POINTS + 2)
    assert len(read_response(csv_bytes("f,amp", at, at), to_hz=500)["real"]) == 500


def test_without_a_range_the_top_of_too_long_a_spectrum_is_left_out_with_a_warning():
    at = np.arange(MAX_POINTS + 5.0, 0, -1)
    read = read_response(csv_bytes("f,amp", at, at))
    assert (read["frequency_hz"][-1], "from 20,001 Hz up" in read["doubts"][0]) == (20_000, True)
