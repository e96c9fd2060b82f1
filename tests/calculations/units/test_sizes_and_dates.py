from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.units import Tube, format_date, parse_date, parse_tube, parse_tyre

TODAY = date(2026, 12, 21)
seeded = settings(derandomize=True, deadline=None, max_examples=200)


@pytest.mark.parametrize(
    "text",
    ['3.5" x .083"', "3½” × 0.083”", "3.5 x .083 in", '3.5" X .083', "88,9x2,1082",
     'Ø88.9 x .083" wall', '3 1/2" OD x 2.1082'],
)  # fmt: skip
def test_a_tube_reads_the_same_however_it_is_written(text):
    assert parse_tube(text) == Tube(88.9, 2.1082)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("3.5 x .083", "3.5 mm tube or a 3.5 inch"),
        ("89", "diameter and the wall"),
        ("89 x 50", "thicker than the radius"),
        ("89 x 0", "more than zero"),
    ],
)
def test_a_doubtful_tube_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_tube(text)


def test_a_metric_tyre_is_estimated_from_its_nominal_diameter():
    # 22.5 × 25.4 + 2 × 295 × 0.80 = 1043.5 mm; × π × 0.97 = 3180 mm.
    tyre = parse_tyre("295/80 r 22.5")
    assert (tyre.circumference_mm, tyre.estimated) == (3180, True)
    assert "estimated" in str(tyre)


@pytest.mark.parametrize("text", ["11R22.5", "11/22.5", "11 r 22,5", "11-22.5"])
def test_an_inch_tyre_is_estimated(text):
    # 571.5 + 2 × 279.4 × 0.86 = 1052 mm; × π × 0.97 = 3206 mm.
    assert parse_tyre(text).circumference_mm == 3210


def test_a_measured_circumference_is_no_estimate():
    tyre = parse_tyre("3.2 m")
    assert (tyre.circumference_mm, tyre.estimated) == (3200, False)


@pytest.mark.parametrize("text", ["295/80", "11R", "11R99", "big"])
def test_half_a_tyre_size_is_not_taken_for_a_length(text):
    with pytest.raises(InputError):
        parse_tyre(text)


@pytest.mark.parametrize(
    "text",
    ["21/12/2026", "21.12.26", "21 Dec 2026", "21st December, 2026", "21-dec-26", "2026-12-21",
     "Mon 21 Dec 2026", "21122026", "December 21, 2026"],
)  # fmt: skip
def test_dates(text):
    assert parse_date(text, today=TODAY) == TODAY


def test_the_day_comes_first_and_a_short_year_is_not_far_ahead():
    assert parse_date("1/2/98", today=TODAY) == date(1998, 2, 1)
    assert parse_date("1/2/31", today=TODAY) == date(2031, 2, 1)


@pytest.mark.parametrize("text", ["12/21/2026", "29/2/2026", "21 Foo 2026", "1/1/0026", "21/12"])
def test_impossible_dates_are_refused(text):
    with pytest.raises(InputError):
        parse_date(text)


@seeded
@given(st.dates(date(1900, 1, 1), date(2199, 12, 31)))
def test_a_shown_date_reads_back(day):
    assert parse_date(format_date(day)) == day


@seeded
@given(st.text() | st.text('0123456789 .,/-xR"mdec', max_size=14))
@pytest.mark.parametrize("parse", [parse_tube, parse_tyre, parse_date])
def test_any_text_gives_a_result_or_a_clear_error(parse, text):
    try:
        outcome = parse(text)
    except InputError as error:
        outcome = error
    assert str(outcome).isprintable()
