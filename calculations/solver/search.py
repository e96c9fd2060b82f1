"""Searches the settings for the widest margin, in each piece of those that pass.

A joint may bend either way but not lie straight, which cuts the settings into pieces, one for each
pattern of bends. What passes within a piece may be a sliver, but the piece itself is broad. So a
sample finds the pieces, and all of them are then climbed together.

scipy's optimisers take one start at a time, and their overhead for a few dozen starts is many
times the cost of this whole search.
"""

from functools import cache
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.solver.adjustments import Array
from calculations.solver.limits import Limits
from calculations.solver.shapes import Shapes

Flags = NDArray[np.bool_]

_SAMPLES_PER_ADJUSTMENT = 160
_STARTS_PER_ADJUSTMENT = 18
_THOROUGH = 8
_MOST_SUBSETS = 120

_MAX_STEPS = 30
_LONGEST_STEP_DEG = 1.5
_NUDGE_DEG = 1e-6
_SETTLED_DEG = 1e-5
# A start that cannot lead stops this near its own peak, which serves for an alternative.
_NEAR_DEG = 0.02
# About how sharply the curved limits bend, per degree; it stands in for their second derivatives.
_CURVATURE = 0.1


class Peak(NamedTuple):
    setting: Array
    margin_deg: float


def find_peaks(limits: Limits) -> list[Peak]:
    """The best setting in each piece, widest margin first. It looks harder before giving up."""
    peaks = _climb(limits, _starts(limits, effort=1))
    if limits.margins(peaks).max() < 0:
        peaks = np.vstack([peaks, _climb(limits, _starts(limits, effort=_THOROUGH))])
    return _best_of_each_piece(limits, peaks)


def find_peaks_moving(limits: Limits, parts: int) -> list[Peak]:
    """As `find_peaks`, with only so many of the parts already fitted moved at once."""
    linkage, random = limits.linkage, np.random.default_rng(parts)
    is_new = np.array([each.is_new for each in limits.adjustments])
    subsets = islice(combinations(np.flatnonzero(~is_new), parts), _MOST_SUBSETS)
    samples = []
    for subset in subsets:
        free = is_new | np.isin(np.arange(len(is_new)), subset)
        samples.append(_samples(limits, random, _SAMPLES_PER_ADJUSTMENT * free.sum() // 2, free))
    starts = _most_promising(
        limits, np.vstack(samples), _STARTS_PER_ADJUSTMENT * len(linkage.reach)
    )
    return _best_of_each_piece(limits, _climb(limits, starts, free=starts != 0))


def _best_of_each_piece(limits: Limits, peaks: Array) -> list[Peak]:
    shapes = limits.linkage.shapes(peaks)
    margins = limits.slacks(shapes).min(axis=0)
    order = np.argsort(-margins, kind="stable")
    firsts = np.sort(np.unique(pieces_of(shapes)[order], return_index=True)[1])
    return [Peak(peaks[at], float(margins[at])) for at in order[firsts]]


def pieces_of(shapes: Shapes) -> NDArray[np.int64]:
    """A number for each setting's pattern of bends."""
    bends = shapes.side_angles_deg.reshape(-1, shapes.falls.shape[-1]) > 0
    numbers: NDArray[np.int64] = _piece_weights(len(bends)) @ bends
    return numbers


@cache
def _piece_weights(bends: int) -> NDArray[np.int64]:
    """Several runs have more bends than a number has bits, so each gets a random weight."""
    return np.random.default_rng(0).integers(1, 2**53, bends)


def _starts(limits: Limits, *, effort: int) -> Array:
    size = len(limits.adjustments)
    count = _SAMPLES_PER_ADJUSTMENT * size * effort // 2
    samples = _samples(limits, np.random.default_rng(effort), count, np.ones(size, bool))
    every = np.vstack([np.zeros(size), samples])
    return _most_promising(limits, every, _STARTS_PER_ADJUSTMENT * size * effort)


def _samples(limits: Limits, random: np.random.Generator, count: int, free: Flags) -> Array:
    linkage = limits.linkage
    reach = linkage.reach * free
    # Half are drawn as joint angles, since most of a generous range bends some joint too far.
    wanted_deg = random.uniform(-1, 1, (count, len(linkage.angles_at_rest_deg)))
    wanted_deg *= limits.context.duty.recommended_angle_deg
    aimed = (wanted_deg - linkage.angles_at_rest_deg) @ np.linalg.pinv(linkage.angle_rates * free).T
    spread = random.uniform(-1, 1, (count, len(reach))) * reach
    samples: Array = np.vstack([aimed, spread]).clip(-reach, reach)
    return samples


def _most_promising(limits: Limits, samples: Array, count: int) -> Array:
    shapes = limits.linkage.shapes(samples)
    margins, pieces = limits.slacks(shapes).min(axis=0), pieces_of(shapes)
    order = np.lexsort((-margins, pieces))
    place_in_piece = np.arange(len(order)) - np.searchsorted(pieces[order], pieces[order])
    # A piece's second and third samples are worth less than a new piece's first.
    promise = margins[order] - 0.7 * place_in_piece
    chosen: Array = samples[order[np.argsort(-promise)[:count]]]
    return chosen


def _climb(limits: Limits, starts: Array, free: Flags | None = None) -> Array:
    """Maximise t, with every slack at least t, by a primal-dual interior-point method.

    The unknowns are the settings, scaled to degrees, then t. The rows are the limits, then the
    two ends of each adjustment's range. `free` says which settings each start may change.
    """
    scale = limits.linkage.degrees_per_unit
    reach = limits.linkage.reach * scale
    (count, size), held = starts.shape, len(limits.each)
    curved = np.array([limit.is_curved for limit in limits.each], float)
    nudges = np.vstack([np.zeros(size), np.eye(size) * _NUDGE_DEG])
    all_rates = np.zeros((count, held + 2 * size, size + 1))
    all_rates[:, :held, size] = -1
    all_rates[:, held:, :size] = np.vstack([np.eye(size), -np.eye(size)])
    diagonal = np.arange(size)

    def measure(x: Array) -> tuple[Array, Array]:
        settings = ((x[:, None] + nudges) / scale).reshape(-1, size)
        slacks = limits.slacks(limits.linkage.shapes(settings)).T.reshape(-1, size + 1, held)
        rates = all_rates[: len(x)]
        rates[:, :held, :size] = (slacks[:, 1:] - slacks[:, :1]).transpose(0, 2, 1) / _NUDGE_DEG
        if free is not None:
            rates[:, :held, :size] *= free[climbing, None]
        return slacks[:, 0], rates

    climbing = np.arange(count)
    x = (starts * scale).clip(-0.95 * reach, 0.95 * reach)
    slacks, rates = measure(x)
    best, widest = x.copy(), slacks.min(axis=1)
    t = widest[:, None] - 0.3
    gaps = np.hstack([slacks - t, reach + x, reach - x])
    weights = 0.05 / gaps
    for _ in range(_MAX_STEPS):
        mismatch = np.hstack([slacks - t, reach + x, reach - x]) - gaps
        duality = (weights * gaps).mean(axis=1, keepdims=True)
        # What a start could still gain; it is finished once that cannot take it into the lead.
        gain = 2 * gaps.shape[1] * duality[:, 0]
        may_lead = np.maximum(t[:, 0], widest[climbing]) + gain >= widest.max() + _SETTLED_DEG
        if not may_lead.any():
            break
        stiffness, push = weights / gaps, np.maximum(0.1 * duality, 1e-10) / gaps
        across = rates.transpose(0, 2, 1)
        system = (across * stiffness[:, None]) @ rates
        system[:, diagonal, diagonal] += (_CURVATURE * weights[:, :held] @ curved + 1e-5)[:, None]
        pull = across @ (push - stiffness * mismatch)[..., None]
        pull[:, size] += 1
        step = np.linalg.solve(system, pull)
        gap_step = (rates @ step)[..., 0] + mismatch
        weight_step = push - weights - stiffness * gap_step
        too_far = np.abs(step[:, :size]).max(axis=1) / _LONGEST_STEP_DEG
        share = 1 / np.maximum(np.maximum(too_far, _overshoot(gaps, gap_step)), 1)
        x, t = x + share * step[:, :size, 0], t + share * step[:, size]
        gaps = gaps + share * gap_step
        weights = weights + weight_step / np.maximum(_overshoot(weights, weight_step), 1)
        if not (going := may_lead | (gain > _NEAR_DEG)).all():
            x, t, gaps, weights, climbing = (a[going] for a in (x, t, gaps, weights, climbing))
        slacks, rates = measure(x)
        margins = slacks.min(axis=1)
        better = margins > widest[climbing]
        best[climbing[better]], widest[climbing[better]] = x[better], margins[better]
    peaks: Array = (best / scale).clip(-limits.linkage.reach, limits.linkage.reach)
    return peaks if free is None else peaks * free


def _overshoot(values: Array, steps: Array) -> Array:
    """By what factor a step must be cut to leave every value a little above zero."""
    factor: Array = (-steps / values).max(axis=1, keepdims=True) / 0.98
    return factor
