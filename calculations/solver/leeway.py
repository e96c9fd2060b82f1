"""How far each part of a design may be built from its setting before any finding gets worse."""

from collections.abc import Callable
from functools import partial
from math import trunc
from typing import NamedTuple

import numpy as np

from calculations.c1 import check
from calculations.errors import InputError
from calculations.findings import Finding, Result, Status, Verdict
from calculations.layout import Layout
from calculations.solver.adjustments import Adjustment, Array
from calculations.solver.options import limits_of, with_runs
from calculations.solver.units import adjusted_runs, adjustments_among, tied_runs
from calculations.solver.windows import passing_ranges

# Shares of the way to a range's end. A caution can worsen first and ease further on.
_PROBES = (1 / 128, 1 / 32, 1 / 8, 1 / 3, 2 / 3, 1)
_FINEST_MM, _FINEST_DEG = 0.05, 0.005
_OBJECTIONS = (Status.CAUTION, Status.MISSING, Status.FAIL)


class Leeway(NamedTuple):
    """Changes from the design, with the other parts held. `low` is never above zero."""

    adjustment: Adjustment
    low: float
    high: float


def leeways(layout: Layout, run_index: int) -> list[Leeway]:
    """For each adjustable part of a run. A design that fails has none.

    What passes stays a pass, and a caution's figure, as it is printed, goes no further past its
    limit. The solver's limits find each range, and the ordinary check has the last word.
    """
    runs = next(each for each in tied_runs(layout) if run_index in each)
    adjustments = [each for each in adjustments_among(layout, runs, {}) if each.run == run_index]
    designed = check(layout, advice=False)
    if not adjustments or designed.verdict is Verdict.FAIL:
        return []

    def holds(direction: Array, change: float) -> bool:
        try:
            built = with_runs(layout, adjusted_runs(layout, adjustments, direction * change))
        except InputError:
            return False
        return _is_no_worse(built.result, designed)

    limits = limits_of(layout, runs, adjustments, shorten=False)
    ranges = passing_ranges(limits, np.zeros(len(adjustments)))
    probes = _PROBES if designed.with_status(Status.CAUTION) else _PROBES[-1:]
    found = []
    for each, direction, ends in zip(adjustments, np.eye(len(adjustments)), ranges, strict=True):
        finest = _FINEST_MM if each.is_height else _FINEST_DEG
        low, high = (_furthest(partial(holds, direction), end, probes, finest) for end in ends)
        found.append(Leeway(each, low, high))
    return found


def _furthest(
    holds: Callable[[float], bool], end: float, probes: tuple[float, ...], finest: float
) -> float:
    """How far toward `end` it holds."""
    good = 0.0
    # A change is made to three decimals, and rounding it up would step over the limit.
    for tried in (trunc(end * share * 1000) / 1000 for share in probes):
        if not holds(tried):
            while abs(tried - good) > finest:
                middle = (good + tried) / 2
                good, tried = (middle, tried) if holds(middle) else (good, middle)
            break
        good = tried
    return good


def _is_no_worse(built: Result, designed: Result) -> bool:
    was = {each.key: each for each in designed.with_status(*_OBJECTIONS)}
    return all(
        each.key in was and _is_as_good(each, was[each.key])
        for each in built.with_status(*_OBJECTIONS)
    )


def _is_as_good(now: Finding, was: Finding) -> bool:
    if now.status is not was.status:
        return False
    if now.margin is None or was.margin is None:
        return True
    return now.margin >= was.margin or now.margin_text == was.margin_text
