from decimal import ROUND_HALF_UP, Decimal
from random import Random

import pytest

from calculations.units import format_figure


@pytest.mark.parametrize("places", [0, 1, 2, 5])
def test_halves_round_away_from_zero_as_on_paper(places):
    pick, step = Random(places), Decimal(1).scaleb(-places)
    for _ in range(500):
        exact = Decimal(pick.randrange(-(10**6), 10**6) * 5).scaleb(-places - 1)
        expected = f"{exact.quantize(step, ROUND_HALF_UP) + 0:f}".replace("-", "−")
        assert format_figure(float(exact), places) == expected


@pytest.mark.parametrize(
    ("value", "limit", "text"),
    [
        (1500.04, 1500, "1500.04"),
        (1499.96, 1500, "1499.96"),
        (1500.4, 1500.2, "1500.4"),
        (700 * 7.2, 5040, "5040"),
        (1416.3, 1500, "1416"),
    ],
)
def test_a_figure_stays_on_its_own_side_of_its_limit(value, limit, text):
    assert format_figure(value, limit=limit) == text
