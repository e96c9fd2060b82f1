import io

import numpy as np
import openpyxl
import pytest

from calculations.errors import InputError
from calculations.vibration.resonance.response import MAX_POINTS, read_response
from tests.calculations.vibration.responses import columns, csv_bytes, receptance

F = np.linspace(80.5, 120.5, 21)
H = receptance([(100, 0.03, 1e-3)], F)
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
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_of_table_reads_the_same(name):
    read = read_response(FORMS[name])
    for key, expected in columns(F, H).items():
        assert read[key] == pytest.approx(expected, rel=1e-6, abs=1e-13)


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (csv_bytes("frequency_hz,amplitude", F, abs(H)), "amplitude and phase_deg"),
        (CLEAN + b"\n130,n/a,1", "Row 23, column ‘real’"),
        (CLEAN + b"\n130,1,", "Row 23, column ‘imaginary’: the cell is empty"),
        (CLEAN + b"\n-5,1,1", "Row 23.*cannot be negative"),
        (csv_bytes("f,amplitude,phase", F, -60 + F / 9, F), "put dB in the heading"),
        (csv_bytes("f,real 1,imag 1,real 2", F, F, F, F), "could be the real column"),
        (csv_bytes("f,amplitude,phase_deg", F, abs(H), np.angle(H)), "put rad in the heading"),
        (csv_bytes("f,amplitude,phase", F, abs(H), 5 * np.angle(H)), "put rad in the heading"),
        (csv_bytes("f,Re (mm/N),Im (m/N)", F, 1000 * H.real, H.imag), "in the same unit"),
        (csv_bytes("f,re,im", F[:5], F[:5], F[:5]), "has 5 frequencies"),
        (b"f,re,im\n" + b"1,1,1\n" * (MAX_POINTS + 1), "the limit is 20,000"),
    ],
    ids=range(11),
)
def test_a_faulty_table_is_refused_with_its_row_and_cause(content, complaint):
    with pytest.raises(InputError, match=complaint):
        read_response(content)
