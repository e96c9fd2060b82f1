"""Tell two close modes from one whose frequency moved between the hits that were averaged."""

from collections.abc import Sequence

import numpy as np

from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import Circle, total
from calculations.vibration.resonance.sweep import Sweep

# Two modes must fit this much better than one that drifted, since they have more to adjust.
_BETTER_SHARE, _BETTER_SQUARES = 1.1, 10


def drifted(sweep: Sweep, pair: Sequence[Circle], others: Sequence[Circle]) -> Circle | None:
    """One circle for both, if three equal hits, evenly apart, explain the points as well."""
    from scipy.optimize import least_squares

    points = sweep.near(pair)
    at, noise = sweep.frequencies_hz[points], sweep.noise[points]
    rest = (sweep.values[points] - total(others, at)) / noise
    low_hz, high_hz = sorted(circle.natural_hz for circle in pair)
    middle_hz, apart_hz = (low_hz + high_hz) / 2, high_hz - low_hz
    damping = min(circle.damping_ratio for circle in pair)

    def misfit(shifts: Array) -> Array:
        centre, spread, factor = shifts
        hits = [
            Circle(middle_hz + (centre + side * spread) * apart_hz, damping * np.exp(factor))
            for side in (-1, 0, 1)
        ]
        terms = np.column_stack([total(hits, at), np.ones(len(at)), at / middle_hz - 1])
        terms /= noise[:, None]
        return np.asarray((rest - terms @ np.linalg.lstsq(terms, rest)[0]).view(np.float64))

    best = least_squares(misfit, [0, 0.6, -0.2], bounds=(-2, 2), max_nfev=25)
    if 2 * best.cost > _BETTER_SHARE * sweep.fit(points, pair, others).squares + _BETTER_SQUARES:
        return None
    return sweep.fit(points, [Circle(middle_hz, 1.5 * damping)], others).circles[0]
