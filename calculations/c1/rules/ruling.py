"""What every rule returns, and the two comparisons that rules make."""

from typing import NamedTuple

from calculations.findings import Status
from calculations.units.figures import FINEST_PLACES, rounded

PASS, CAUTION, MISSING, FAIL = Status.PASS, Status.CAUTION, Status.MISSING, Status.FAIL
NOTE = Status.NOTE
_GRAVITY = {PASS: 0, CAUTION: 1, MISSING: 2, FAIL: 3}


class Ruling(NamedTuple):
    """A status, the name of the rule that decided it, and the two numbers that it compared."""

    status: Status
    rule: str
    value: float | None = None
    limit: float | None = None


def over(value: float, limit: float) -> bool:
    """A value on its limit is not over it, whatever noise the arithmetic has left.

    >>> over(700 * 7.2, 5040), over(5040.01, 5040)
    (False, True)
    """
    return value > limit and rounded(value, FINEST_PLACES) > rounded(limit, FINEST_PLACES)


def under(value: float, limit: float) -> bool:
    return over(limit, value)


def worst(*rulings: Ruling) -> Ruling:
    """The gravest, and the first of those that are equally grave."""
    gravest = rulings[0]
    for ruling in rulings:
        if ruling.status is not PASS and _GRAVITY[ruling.status] > _GRAVITY[gravest.status]:
            gravest = ruling
    return gravest


def is_relied_on(with_figure: Ruling, without: Ruling) -> bool:
    """Whether something can be certified as it is only because of a figure that was entered."""
    gravity = _GRAVITY[with_figure.status]
    return gravity <= _GRAVITY[CAUTION] and gravity < _GRAVITY[without.status]
