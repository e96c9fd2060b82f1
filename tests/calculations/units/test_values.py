import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations import units
from calculations.errors import InputError
from calculations.units import (
    ANGLE,
    LENGTH,
    MASS,
    RATIO,
    SPEED,
    TORQUE,
    format_number,
    format_value,
    parse_value,
    to_value,
)

QUANTITIES = [value for value in vars(units).values() if isinstance(value, units.Quantity)]
seeded = settings(derandomize=True, deadline=None, max_examples=300)

READINGS = {
    LENGTH: {
        "1500": 1500, "1,500 mm": 1500, "1 500": 1500, "1\u202f500": 1500, "1.5m": 1500,
        '60"': 1524, "60”": 1524, "60''": 1524, "3 1/2 in": 88.9, '3½"': 88.9, '3-1/2"': 88.9,
        '.083"': 2.1082, "1,65": 1.65, "0,083 IN.": 2.1082, "1.500,5": 1500.5, "1,500.5": 1500.5,
        "1.500": 1.5, "1'500": 1500, "5'": 1524, "4' 11\"": 1498.6, "-1 1/2 in": -38.1,
        "1.5E+03": 1500, "１５００": 1500, "+12 cm": 120, "½": 0.5, "1500.": 1500, "−½": -0.5,
    },
    ANGLE: {
        "2.5": 2.5, "2.5°": 2.5, "2.5 deg": 2.5, "2.5*": 2.5, "2,5º": 2.5, "−1.4": -1.4,
        "4°30'": 4.5, "-0°30′": -0.5, "4° 30’ 36”": 4.51, "1 1/2": 1.5, "1 rad": 57.29578,
    },
    RATIO: {"0.85": 0.85, "4.11:1": 4.11, "4,11 to 1": 4.11, "41/10": 4.1, "1:1": 1},
    TORQUE: {"1650 lb-ft": 2237.0996, "1,650 ft.lbs": 2237.0996, "2.2 kNm": 2200, "700 N·m": 700},
    MASS: {"22.5 t": 22500, "22,500 kg": 22500, "22,5 T": 22500, "1000 lb": 453.59237},
    SPEED: {"100 kph": 100, "100 KM/H": 100, "60 mph": 96.56064},
    units.RPM: {"2,400 r/min": 2400},
    units.FRACTION: {"60%": 0.6, "0.6": 0.6},
    units.FORCE: {"15 kN": 15000, "100 lbf": 444.82216},
    units.STRESS: {"100 ksi": 689.47573, "950 N/mm²": 950},
    units.MODULUS: {"30e6 psi": 206.84272},
    units.STIFFNESS: {"1000 lb/in": 175.12684},
    units.FREQUENCY: {"1.2 kHz": 1200, "3000 rpm": 50},
    units.POWER: {"100 hp": 74.569987, "100 PS": 73.549875},
    units.DENSITY: {"0.283 lb/in^3": 7833.413},
    units.INERTIA: {"1 lb·in·s²": 0.11298483},
}  # fmt: skip


@pytest.mark.parametrize(
    ("quantity", "text", "expected"),
    [(quantity, *case) for quantity, cases in READINGS.items() for case in cases.items()],
)
def test_reads_what_people_type(quantity, text, expected):
    assert parse_value(text, quantity) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("quantity", "text", "meanings"),
    [
        (LENGTH, "1,500 m", ("1,500,000 mm", "1,500 mm")),
        (LENGTH, '31/2"', ("393.7 mm", "88.9 mm")),
        (LENGTH, "(305)", ("−305 mm", "or 305 mm")),
        (LENGTH, "83 mil", ("millimetres", "thousandths")),
        (RATIO, "4,110", ("4110:1", "4.11:1")),
        (RATIO, "1:0.8", ("0.8:1", "1.25:1")),
        (ANGLE, "4°30", ("4.5°", "4.3°")),
        (MASS, "22 tons", ("1000 kg", "2240 lb")),
    ],
)
def test_text_with_two_meanings_is_refused_naming_both(quantity, text, meanings):
    with pytest.raises(InputError) as refusal:
        parse_value(text, quantity)
    assert all(meaning in str(refusal.value) for meaning in meanings)


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "1e999", "15 00", "1,50,0", "1.2.3", "10²", "1/0", "--5", "5-", "10-12",
     "1_000", "5 kg", "12\x00", "\ud800", "9" * 5000, ".", "3 5/2", "5' 13\"", "1O0", "5 - 1"],
    ids=ascii,
)  # fmt: skip
def test_other_text_is_refused_in_printable_words(text):
    with pytest.raises(InputError) as refusal:
        parse_value(text, LENGTH)
    assert str(refusal.value).isprintable()


def test_a_table_can_supply_the_unit_and_the_decimal_mark():
    assert parse_value("2,080", LENGTH, unit="m", decimal_mark=",") == 2080
    assert parse_value("2.080", LENGTH, decimal_mark=",") == 2080
    assert parse_value("305 mm", LENGTH, unit="m") == 305


@pytest.mark.parametrize("raw", [True, None, [1], math.nan, math.inf, 10**400], ids=type)
def test_a_file_value_must_be_a_finite_number(raw):
    with pytest.raises(InputError):
        to_value(raw, LENGTH)


@seeded
@given(
    st.text() | st.text("0123456789 .,/-+e'\"°:()½²min", max_size=14), st.sampled_from(QUANTITIES)
)
def test_any_text_gives_a_finite_number_or_a_clear_error(text, quantity):
    try:
        assert math.isfinite(parse_value(text, quantity))
    except InputError as error:
        assert str(error).isprintable()


@seeded
@given(st.floats(-1e9, 1e9), st.sampled_from(QUANTITIES))
def test_a_shown_value_reads_back(value, quantity):
    shown = parse_value(format_value(value, quantity), quantity)
    assert shown == pytest.approx(value, rel=1e-5, abs=1e-29)
    assert parse_value(format_number(value), quantity) == pytest.approx(value, rel=1e-11, abs=1e-29)
