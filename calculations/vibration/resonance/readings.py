"""Each mode's frequency by the three methods, and how it compares with a prediction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import Circle, total
from calculations.vibration.resonance.response import ComplexArray, ResonanceTest
from calculations.vibration.resonance.search import Sweep, find_modes

# A prediction further off than this factor is taken to be of some other mode.
_FURTHEST_MATCH = 1.35
_CURVE_HALF_WIDTHS = np.linspace(-3, 3, 1201)


@dataclass(frozen=True)
class Resonance:
    """The peak or the 90° phase is None where other modes keep the response from having one.

    `points` are those near the mode, less the other modes; `centre` is that of their circle.
    """

    peak_hz: float | None
    phase_90_hz: float | None
    circle: Circle
    centre: complex
    points: ComplexArray
    points_in_band: int
    scatter: float
    """The points' root-mean-square distance from the fit, as a share of the diameter."""

    def to_json(self) -> dict[str, float | None]:
        return {
            "peak_hz": self.peak_hz,
            "phase_90_hz": self.phase_90_hz,
            "kennedy_pancu_hz": self.circle.natural_hz,
            "damping_ratio": self.circle.damping_ratio,
        }


def read_resonances(test: ResonanceTest) -> tuple[Sweep, tuple[Resonance, ...]]:
    sweep, circles = find_modes(np.array(test.frequency_hz), test.receptance)
    return sweep, tuple(_resonance(sweep, circle, circles) for circle in circles)


def _resonance(sweep: Sweep, circle: Circle, circles: Sequence[Circle]) -> Resonance:
    """Peak and phase are read off the curve through the points, since any one point is noisy."""
    points = sweep.near([circle])
    at = sweep.frequencies_hz[points]
    fit = sweep.fit(points, [], circles)
    fine = circle.natural_hz + circle.half_width_hz * _CURVE_HALF_WIDTHS
    nearest = np.abs(fine[:, None] - [each.natural_hz for each in circles]).argmin(axis=1)
    fine = fine[(nearest == circles.index(circle)) & (fine >= at[0]) & (fine <= at[-1])]
    curve = total(circles, fine) + fit.background(fine)
    falling = -np.diff(np.abs(curve))
    others = [each for each in circles if each is not circle]
    errors = np.abs(fit.misfit) * sweep.noise[points]
    from_natural = np.abs(sweep.frequencies_hz - circle.natural_hz)
    return Resonance(
        peak_hz=_crossing((fine[1:] + fine[:-1]) / 2, falling, circle.natural_hz, rising_only=True),
        phase_90_hz=_crossing(fine, curve.real, circle.natural_hz, rising_only=False),
        circle=circle,
        centre=complex(fit.background(circle.natural_hz)) + circle.diameter / 2,
        points=sweep.values[points] - total(others, at),
        points_in_band=int((from_natural <= circle.half_width_hz).sum()),
        scatter=float(np.sqrt(np.mean(errors**2)) / abs(circle.diameter)),
    )


def _crossing(at: Array, values: Array, near_hz: float, *, rising_only: bool) -> float | None:
    change = np.diff((values > 0).astype(int))
    before = np.flatnonzero(change > 0 if rising_only else change)
    share = values[before] / (values[before] - values[before + 1])
    zeros = at[before] + share * (at[before + 1] - at[before])
    return float(zeros[np.abs(zeros - near_hz).argmin()]) if len(zeros) else None


def pair_with_predictions(
    measured_hz: Sequence[float], predicted_hz: Sequence[float]
) -> list[tuple[float | None, float | None]]:
    """(measured, predicted) in ascending order, with None where either has no partner.

    >>> pair_with_predictions([196.0, 1050.0], [172.0, 561.0, 1199.0])
    [(196.0, 172.0), (None, 561.0), (1050.0, 1199.0)]
    """
    from scipy.optimize import linear_sum_assignment

    limit = np.log(_FURTHEST_MATCH) ** 2
    distances = np.subtract.outer(np.log(measured_hz), np.log(predicted_hz)) ** 2
    rows, columns = linear_sum_assignment(np.minimum(distances, limit))
    partner = {i: j for i, j in zip(rows, columns, strict=True) if distances[i, j] < limit}
    pairs: list[tuple[float | None, float | None]] = [
        (hz, predicted_hz[partner[i]] if i in partner else None) for i, hz in enumerate(measured_hz)
    ]
    pairs += [(None, hz) for j, hz in enumerate(predicted_hz) if j not in partner.values()]
    return sorted(pairs, key=lambda pair: pair[0] or pair[1] or 0.0)
