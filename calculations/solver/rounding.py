"""From an exact optimum to a setting that a workshop can build."""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from calculations.solver.adjustments import Array
from calculations.solver.limits import Limits
from calculations.solver.search import Peak, pieces_of

# Steps of height (mm) and slope (degrees), coarsest first.
GRIDS = ((1.0, 0.1), (0.5, 0.05), (0.1, 0.01), (0.01, 0.001))
# A coarser grid is taken as long as it keeps this share of the exact optimum's margin.
_MARGIN_KEPT = 0.25

_EQUAL_MARGINS_DEG = 0.001
_EQUAL_SWINGS_DEG = 0.01
# Where nothing passes, any caution is better than a fail.
_FAIL_WEIGHT = 100
_STRIDES = (1, 2, 4, 10)
_MAX_MOVES = 20
_MOST_MOVED_TOGETHER = 7


class Choice(NamedTuple):
    setting: Array
    margin_deg: float
    piece: int


def grid_steps(limits: Limits, grid: tuple[float, float]) -> Array:
    return np.array([grid[0] if each.is_height else grid[1] for each in limits.adjustments])


def buildable(limits: Limits, peak: Peak, *, same_parts: bool = False) -> Iterator[Choice]:
    """The passing settings near a peak, on ever finer grids."""
    for grid in GRIDS:
        choice = best_on_grid(limits, peak.setting, grid, same_parts=same_parts)
        if choice.margin_deg >= peak.margin_deg * _MARGIN_KEPT * (grid != GRIDS[-1]):
            yield choice


def best_on_grid(
    limits: Limits, near: Array, grid: tuple[float, float], *, same_parts: bool = False
) -> Choice:
    """With `same_parts`, a part that `near` leaves alone stays so."""
    steps = grid_steps(limits, grid)
    free = near != 0 if same_parts else np.ones(len(near), bool)
    furthest = np.floor(limits.linkage.reach / steps + 1e-9) * free
    own_moves = _moves(int(free.sum()))
    moves = np.zeros((len(own_moves), len(near)))
    moves[:, free] = own_moves
    counts = np.round(near / steps).clip(-furthest, furthest)
    floor_deg = -np.inf
    for _ in range(_MAX_MOVES):
        one_left_alone = counts * (1 - np.eye(len(counts)))
        around = np.vstack([counts + moves, one_left_alone]).clip(-furthest, furthest)
        choice, floor_deg = _preferred(limits, np.round(around * steps, 6) + 0.0, floor_deg)
        counts, before = np.round(choice.setting / steps), counts
        if (counts == before).all():
            break
    return choice


def best_single_move(limits: Limits) -> Choice:
    """The best setting on the coarsest grid that disturbs only one part."""
    steps = grid_steps(limits, GRIDS[0])
    settings = [
        np.outer(np.arange(-(furthest := int(reach / step + 1e-9)), furthest + 1) * step, only)
        for reach, step, only in zip(limits.linkage.reach, steps, np.eye(len(steps)), strict=True)
    ]
    return _preferred(limits, np.round(np.vstack(settings, dtype=float), 6) + 0.0, -np.inf)[0]


def _preferred(limits: Limits, settings: Array, floor_deg: float) -> tuple[Choice, float]:
    """The widest margin, then the least torsional acceleration, then the least change.

    The floor is the least margin that counts as widest. It only rises, so ties cannot wear it down.
    """
    shapes = limits.linkage.shapes(settings)
    margins = limits.slacks(shapes).min(axis=0)
    merits = margins if margins.max() >= 0 else margins - _FAIL_WEIGHT * limits.excess_deg(shapes)
    widest = merits.max()
    floor_deg = max(floor_deg, widest - _EQUAL_MARGINS_DEG, min(widest, 0.0))
    tied = np.flatnonzero(merits >= min(floor_deg, widest))
    if len(tied) > 1:
        # At one speed, torsional acceleration rises with the equivalent angle alone.
        swings = limits.linkage.equivalent_angles_deg(limits.linkage.shapes(settings[tied]))
        bands = np.round(swings.max(axis=0) / _EQUAL_SWINGS_DEG)
        tied = tied[np.lexsort((np.abs(settings[tied]) @ limits.linkage.degrees_per_unit, bands))]
    best = tied[0]
    return Choice(settings[best], float(margins[best]), int(pieces_of(shapes)[best])), floor_deg


@cache
def _moves(size: int) -> Array:
    """Staying put, then steps in every direction; with many adjustments, in a sample of them."""
    if size == 0:
        return np.zeros((1, 0))
    directions = _directions(size)
    strides = [directions * stride for stride in _STRIDES]
    if size <= 3:
        strides.append(np.array(list(product(range(-2, 3), repeat=size)), float))
    elif size > 4:
        few = np.count_nonzero(directions, axis=1) <= 2
        strides = [strides[0], *(moves[few] for moves in strides[1:])]
    return np.vstack([np.zeros(size), np.unique(np.vstack(strides), axis=0)])


def _directions(size: int) -> Array:
    if size <= _MOST_MOVED_TOGETHER:
        return np.array(list(product((0, 1, -1), repeat=size)), float)[1:]
    axes = np.vstack([np.eye(size), -np.eye(size)])
    return np.array([*axes, *(one + other for one, other in combinations(axes, 2))])
