import pytest

from calculations.c1.comparing import DEGREES, MM, NM, RPM, at_least, at_most


@pytest.mark.parametrize(
    ("comparison", "within", "texts"),
    [
        (at_most(3388.24, 3388.2, RPM), False, ("3388.24 rpm", "3388.2 rpm", "−0.04 rpm")),
        (at_most(3388.2, 3388.24, RPM), True, ("3388 rpm", "3388 rpm", "0 rpm")),
        (at_most(1500.000001, 1500, MM), False, ("1500.000001 mm", "1500 mm", "−0.000001 mm")),
        (at_most(0.1 * 3 * 1000, 300, NM), True, ("300 N·m", "300 N·m", "0 N·m")),
        (at_most(4.004, 4, DEGREES), True, ("4.00°", "4.00°", "0.00°")),
        (at_most(4.005, 4, DEGREES), False, ("4.01°", "4.00°", "−0.01°")),
        (at_least(67.46, 67.5, MM), False, ("67.46 mm", "67.5 mm", "−0.04 mm")),
        (at_least(0, 45, MM), False, ("0 mm", "45 mm", "−45 mm")),
    ],
)
def test_what_is_shown_agrees_with_the_outcome(comparison, within, texts):
    assert (comparison.within, comparison[-3:]) == (within, texts)


def test_halves_round_away_from_zero_and_zero_has_no_sign():
    assert [DEGREES.show(value) for value in (1.005, -1.005, -0.004)] == [
        "1.01°",
        "−1.01°",
        "0.00°",
    ]
