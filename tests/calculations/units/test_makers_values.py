"""Values as makers' manuals print them and workshops type them."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.units import ANGLE, LENGTH, TORQUE, Tube, parse_tube, parse_tyre, parse_value
from calculations.units.directions import DirectionNeeded
from calculations.units.values import parse_slope

ONE_IN_TWENTY_DEG = 2.862405  # atan 0.05


@pytest.mark.parametrize(
    ("text", "degrees"),
    {
        "100/1285": 4.449843, "100 mm / 1.285 m": 4.449843, "-100 over 1,285": -4.449843,
        "1 in 20": ONE_IN_TWENTY_DEG, "1:20": ONE_IN_TWENTY_DEG, "5%": ONE_IN_TWENTY_DEG,
        "50 mm/m": ONE_IN_TWENTY_DEG, '2.5"/50"': ONE_IN_TWENTY_DEG, "5% (2.9°)": ONE_IN_TWENTY_DEG,
        "1 in 20 rising": -ONE_IN_TWENTY_DEG, "3/4": 0.75, "1 1/2°": 1.5, "1/10°": 0.1,
        "4°30’ falling": 4.5, "Rising 2 deg": -2, "2 deg falls to the front": -2,
        "2° down at the rear": 2, "3° nose up": 3, "Nose-down 3": -3, "3 (tail down)": 3,
        "approx 3.6": 3.6, "~3.6°": 3.6, "about 3.6 rising": -3.6, "3.6 approx.": 3.6,
    }.items(),
)  # fmt: skip
def test_an_angle(text, degrees):
    assert parse_value(text, ANGLE) == pytest.approx(degrees, abs=1e-5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1/20", "2.86241° or 0.05°"),
        ("100/1285°", "could mean"),
        ("4:30", "or 4.5°"),
        ("-3 falling", "both a sign and a direction"),
        ("20 in 1", "cannot be read"),
        ("100/1.285 m", "cannot be read"),
    ],
)
def test_a_doubtful_angle_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_value(text, ANGLE)


@pytest.mark.parametrize("text", ["3 up", "3° down", "UP 3", "3 deg upward", "3down"])
def test_a_bare_up_or_down_is_asked_about(text):
    with pytest.raises(DirectionNeeded, match="nose up"):
        parse_value(text, ANGLE)


def test_a_front_axles_nose_is_at_its_rear():
    assert parse_slope("3 nose up", nose="rear") == parse_slope("3 rising", nose="rear") == -3
    with pytest.raises(InputError, match="either end"):
        parse_slope("3 nose up", nose=None)


@pytest.mark.parametrize(
    ("text", "quantity", "value"),
    [
        ("735.5 mm (28.96 in)", LENGTH, 735.5),
        ('3 1/2" [89 mm]', LENGTH, 88.9),
        ("735.5 mm / 28.96 in", LENGTH, 735.5),
        ("∅ 76.2", LENGTH, 76.2),
        ("2,200 Nm (1620 lb-ft)", TORQUE, 2200),
    ],
)
def test_a_figure_in_two_units(text, quantity, value):
    assert parse_value(text, quantity) == value


@pytest.mark.parametrize("text", ["735.5 mm (29.06 in)", "1500 mm (60 in)", "3 in (85 mm)"])
def test_two_figures_that_disagree_are_refused(text):
    with pytest.raises(InputError, match="disagree"):
        parse_value(text, LENGTH)


@pytest.mark.parametrize(
    "text",
    ["∅ 76.2 x 2.4 mm", "76.2 OD x 71.4 ID", "OD 76.2 ID 71.4", "76.2 mm o.d., 71.4 mm i.d.",
     "ID: 71.4 x OD: 76.2", '3" OD / 71.4 bore', "76.2 OD 2.4 wall", '76.2 x 2.4 mm (3" x .095")',
     "76.2 mm (3 in) x 2.4 mm (0.095 in)"],
)  # fmt: skip
def test_a_tube(text):
    assert parse_tube(text) == Tube(76.2, 2.4)


@pytest.mark.parametrize("text", ["50.8 solid", 'Solid 2" bar', "ø50.8 mm solid shaft"])
def test_a_solid_shaft_has_a_wall_of_its_radius(text):
    assert parse_tube(text) == parse_tube(str(Tube(50.8, 25.4))) == Tube(50.8, 25.4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("76.2/88.9 x 2.4", "smaller diameter with the thinner wall"),
        ('3" to 3.5" x .083"', "two diameters"),
        ("89 x 2 swaged", "two diameters"),
        ("76.2 x 71.4", "write ID after it"),
        ("71.4 OD x 76.2 ID", "less than the outside"),
        ('76.2 x 2.4 (3.5" x .095")', "could mean"),
    ],
)
def test_a_doubtful_tube_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_tube(text)


@pytest.mark.parametrize(
    ("text", "size", "diameter_mm"),
    [
        ("11R22.5 16PR", "11R22.5", 571.5 + 2 * 279.4 * 0.86),
        ("295/80R22.5 152/148M TL", "295/80R22.5", 571.5 + 2 * 236),
        ("1000x20", "10.00R20", 508 + 2 * 254 * 0.97),
        ("825-16 14 ply", "8.25R16", 406.4 + 2 * 209.55 * 0.97),
        ("265x35/18", "265/35R18", 457.2 + 2 * 92.75),
        ("1054 diameter", "1054 mm diameter", 1054),
    ],
)
def test_a_tyre_size(text, size, diameter_mm):
    tyre = parse_tyre(text)
    assert tyre.size == size
    assert tyre.circumference_mm == pytest.approx(0.97 * math.pi * diameter_mm, abs=5)
    assert parse_tyre(size) == tyre


def test_revolutions_give_a_circumference():
    assert parse_tyre("500 rev/mile").circumference_mm == pytest.approx(3218.7)
    assert parse_tyre("312.5 revs per km").circumference_mm == 3200


def test_a_diameter_is_not_taken_for_a_circumference():
    with pytest.raises(InputError, match="Was the diameter meant"):
        parse_tyre("1054")


WORDS = "1 20 0 3.5 / : % ( ) in mm x od id solid up nose falling approx rev/mile dia - °".split()  # noqa: SIM905


@settings(max_examples=300)
@given(st.lists(st.sampled_from(WORDS), max_size=7), st.sampled_from(["", " "]))
@pytest.mark.parametrize("parse", [parse_tube, parse_tyre, parse_slope])
def test_any_words_give_a_result_or_a_clear_error(parse, words, gap):
    try:
        outcome = parse(gap.join(words))
    except InputError as error:
        outcome = error
    assert str(outcome).isprintable()
