"""The widest margin in each piece of the passing set.

A joint may bend either way but not lie straight, which cuts the settings into pieces, one for each
pattern of bends. What passes within a piece may be a sliver, but the piece itself is broad. So a
sample finds the pieces, and all of them are then climbed together.

scipy's optimisers take one start at a time, and their overhead for a few dozen starts is many
times the cost of this whole search.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from calculations.solver.adjustments import Array
from calculations.solver.limits import Limits
from calculations.solver.shapes import Shapes

_SAMPLES_PER_ADJUSTMENT = 160
_STARTS_PER_ADJUSTMENT = 18
_THOROUGH = 8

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
    shapes = limits.linkage.shapes(peaks)
    margins = limits.slacks(shapes).min(axis=0)
    order = np.argsort(-margins, kind="stable")
    firsts = np.sort(np.unique(pieces_of(shapes)[order], return_index=True)[1])
    return [Peak(peaks[at], float(margins[at])) for at in order[firsts]]


def pieces_of(shapes: Shapes) -> NDArray[np.int64]:
    """A number for each setting's pattern of bends. Seven joints in eight conditions fit in it."""
    bends = shapes.side_angles_deg.reshape(-1, shapes.falls.shape[-1]) > 0
    numbers: NDArray[np.int64] = (1 << np.arange(len(bends), dtype=np.int64)) @ bends
    return numbers


def _starts(limits: Limits, *, effort: int) -> Array:
    linkage = limits.linkage
    size = len(linkage.reach)
    count = _SAMPLES_PER_ADJUSTMENT * size * effort // 2
    random = np.random.default_rng(effort)
    # Half are drawn as joint angles, since most of a generous range bends some joint too far.
    wanted_deg = random.uniform(-1, 1, (count, len(linkage.angles_at_rest_deg)))
    wanted_deg *= limits.context.duty.recommended_angle_deg
    aimed = (wanted_deg - linkage.angles_at_rest_deg) @ np.linalg.pinv(linkage.angle_rates).T
    spread = random.uniform(-1, 1, (count, size)) * linkage.reach
    samples = np.vstack([np.zeros(size), aimed, spread]).clip(-linkage.reach, linkage.reach)

    shapes = linkage.shapes(samples)
    margins, pieces = limits.slacks(shapes).min(axis=0), pieces_of(shapes)
    order = np.lexsort((-margins, pieces))
    place_in_piece = np.arange(len(order)) - np.searchsorted(pieces[order], pieces[order])
    # A piece's second and third samples are worth less than a new piece's first.
    promise = margins[order] - 0.7 * place_in_piece
    chosen: Array = samples[order[np.argsort(-promise)[: _STARTS_PER_ADJUSTMENT * size * effort]]]
    return chosen


def _climb(limits: Limits, starts: Array) -> Array:
    """Maximise t, with every slack at least t, by a primal-dual interior-point method.

    The unknowns are the settings, scaled to degrees, then t. The rows are the limits, then the
    two ends of each adjustment's range.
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
        return slacks[:, 0], rates

    x = (starts * scale).clip(-0.95 * reach, 0.95 * reach)
    slacks, rates = measure(x)
    best, widest, climbing = x.copy(), slacks.min(axis=1), np.arange(count)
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
    return peaks


def _overshoot(values: Array, steps: Array) -> Array:
    """By what factor a step must be cut to leave every value a little above zero."""
    factor: Array = (-steps / values).max(axis=1, keepdims=True) / 0.98
    return factor
