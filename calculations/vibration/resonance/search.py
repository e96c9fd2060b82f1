"""Find the modes in a noisy response, without taking noise or a stray point for one.

Peaks only suggest where to look. A mode is kept when a circle explains the points around it far
better than a smooth curve does. Known modes are subtracted and the rest is searched again, more
heavily smoothed each time, which uncovers weak modes and those on the flank of another.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import (
    LEAST_DAMPING,
    MOST_DAMPING,
    Circle,
    Fit,
    fit_circles,
    total,
)
from calculations.vibration.resonance.response import ComplexArray

MAX_RESONANCES = 20

_SMOOTHING_POINTS = (1, 1, 3, 9, 27, 81, 243)
_MOST_REJECTED_PEAKS = 6
_MOST_FITTED_POINTS = 600
_WINDOW_HALF_WIDTHS = 4
_WINDOW_LEAST_POINTS = 6
# In standard deviations of the noise: a peak's prominence, and the root of a circle's gain.
_PEAK_SIGMAS = 5
_GAIN_SIGMAS = 8
# No real structure follows the model more closely than this share of its amplitude.
_NOISE_FLOOR = 0.002
_LEAST_DIAMETER = 0.1


@dataclass(frozen=True)
class Sweep:
    """A response with its phase as a lag, and the noise in each part of each point."""

    frequencies_hz: Array
    values: ComplexArray
    noise: Array

    def near(self, circles: Sequence[Circle]) -> NDArray[np.int64]:
        """The points that decide these circles."""
        reaches = [_reach(self, circle) for circle in circles]
        first, last = min(low for low, _ in reaches), max(high for _, high in reaches)
        return np.arange(first, last, 1 + (last - first) // _MOST_FITTED_POINTS)

    def fit(
        self,
        points: NDArray[np.int64],
        guesses: Sequence[Circle],
        known: Sequence[Circle] = (),
        background_degree: int = 1,
    ) -> Fit:
        at = self.frequencies_hz[points]
        rest = self.values[points] - total(known, at)
        return fit_circles(
            at, rest, self.noise[points], guesses, background_degree=background_degree
        )


def find_modes(frequencies_hz: Array, values: ComplexArray) -> tuple[Sweep, list[Circle]]:
    sweep = _as_lag(Sweep(frequencies_hz, values, _noise(values)))
    circles: list[Circle] = []
    for smoothing in _SMOOTHING_POINTS:
        known, rejected = len(circles), 0
        for peak in _peaks(sweep, circles, smoothing):
            if rejected == _MOST_REJECTED_PEAKS:
                break
            more = _with_another(sweep, circles, peak)
            rejected += more is None
            circles = more or circles
            if len(circles) > MAX_RESONANCES:
                raise InputError(
                    f"The response has more than {MAX_RESONANCES} resonances. "
                    "Cut it down to the range that matters."
                )
        if len(circles) > known:
            circles = _refined(sweep, circles)
    if not circles:
        raise InputError(
            f"No resonance found between {frequencies_hz[0]:g} and {frequencies_hz[-1]:g} Hz: "
            "no peak stands clear of the noise with the turn of phase that a resonance has. "
            "Sweep a wider range, take finer steps, or move the pick-up away from a node."
        )
    return sweep, sorted(_refined(sweep, circles), key=lambda circle: circle.natural_hz)


def _noise(values: ComplexArray) -> Array:
    """Third differences cancel a smooth curve, and multiply noise by √20."""
    from scipy.ndimage import median_filter, uniform_filter1d

    roughness = np.pad(np.abs(np.diff(values, 3)), (1, 2), mode="edge")
    rayleigh_median = 1.177
    noise = median_filter(roughness, 51, mode="reflect") / (rayleigh_median * np.sqrt(20))
    level = uniform_filter1d(np.abs(values), 5)
    return np.asarray(np.maximum(noise, _NOISE_FLOOR * level + 1e-9 * level.max()))


def _as_lag(sweep: Sweep) -> Sweep:
    """Instruments disagree on the sign of phase. The strongest peaks show which this one used."""
    mirrored = Sweep(sweep.frequencies_hz, sweep.values.conj(), sweep.noise)
    strongest = next(filter(None, (_peaks(sweep, [], each) for each in _SMOOTHING_POINTS)), [])

    def misfit(version: Sweep) -> float:
        fits = (version.fit(version.near([peak]), [peak]) for peak in strongest[:4])
        return sum(np.log1p(_squares(fit.misfit)) for fit in fits)

    return min(sweep, mirrored, key=misfit)


def _peaks(sweep: Sweep, known: Sequence[Circle], smoothing: int) -> list[Circle]:
    """A first guess at each peak left after the known modes, clearest first."""
    from scipy.ndimage import uniform_filter1d
    from scipy.signal import find_peaks

    at = sweep.frequencies_hz
    if smoothing > max(1, len(at) // 12):
        return []
    amplitude = np.abs(uniform_filter1d(sweep.values - total(known, at), smoothing))
    noise = np.maximum(sweep.noise / np.sqrt(smoothing), _NOISE_FLOOR * np.abs(sweep.values))
    tops, sizes = find_peaks(amplitude, prominence=_PEAK_SIGMAS * noise, width=0, rel_height=0.3)
    low, high = (np.interp(sizes[end], np.arange(len(at)), at) for end in ("left_ips", "right_ips"))
    damping = np.clip((high - low) / (2 * at[tops]), 10 * LEAST_DAMPING, MOST_DAMPING / 2)
    clearness = sizes["prominences"] / noise[tops]
    return [Circle(float(at[tops[i]]), float(damping[i])) for i in np.argsort(-clearness)]


def _reach(sweep: Sweep, circle: Circle) -> tuple[int, int]:
    at, reach_hz = sweep.frequencies_hz, _WINDOW_HALF_WIDTHS * circle.half_width_hz
    low, middle, high = at.searchsorted(circle.natural_hz + np.array([-reach_hz, 0, reach_hz]))
    return (
        max(0, min(low, middle - _WINDOW_LEAST_POINTS)),
        min(len(at), max(high, middle + _WINDOW_LEAST_POINTS)),
    )


def _neighbours(sweep: Sweep, circle: Circle, others: Sequence[Circle]) -> list[Circle]:
    """The two nearest of the circles that share points with this one."""
    low, high = _reach(sweep, circle)
    touching = [
        each for each in others if low < _reach(sweep, each)[1] and _reach(sweep, each)[0] < high
    ]
    return sorted(touching, key=lambda each: abs(each.natural_hz - circle.natural_hz))[:2]


def _with_another(sweep: Sweep, circles: list[Circle], guess: Circle) -> list[Circle] | None:
    """The circles and one more at this peak, if the points bear it out."""
    close = _neighbours(sweep, guess, circles)
    distant = [circle for circle in circles if circle not in close]
    points = sweep.near([guess, *close])
    fit = sweep.fit(points, [guess, *close], distant)
    # The circle's highest point is left out, since a circle can be drawn through any one spike.
    highest = np.abs(fit.circles[0].receptance(sweep.frequencies_hz[points])).argmax()
    kept = np.arange(len(points)) != highest
    without = sweep.fit(points[kept], close, distant, background_degree=3)
    gain = _squares(without.misfit) - _squares(fit.misfit[kept])
    # A misshapen peak fits poorly either way, and must gain more before it counts as two modes.
    scatter = max(1.0, _squares(fit.misfit[kept]) / (2 * len(points))) if close else 1.0
    if gain < _GAIN_SIGMAS**2 * scatter or not _plausible(sweep, points, fit.circles):
        return None
    return [*distant, *fit.circles]


def _plausible(sweep: Sweep, points: NDArray[np.int64], circles: Sequence[Circle]) -> bool:
    at, amplitude = sweep.frequencies_hz[points], np.abs(sweep.values[points])
    return all(
        at[0] < circle.natural_hz < at[-1]
        and LEAST_DAMPING < circle.damping_ratio < MOST_DAMPING
        and abs(circle.diameter) > _LEAST_DIAMETER * np.interp(circle.natural_hz, at, amplitude)
        and all(
            abs(circle.natural_hz - other.natural_hz)
            > min(circle.half_width_hz, other.half_width_hz) / 2
            for other in circles[:index]
        )
        for index, circle in enumerate(circles)
    )


def _refined(sweep: Sweep, circles: list[Circle]) -> list[Circle]:
    """Fit each again, now that the others can be taken away."""
    circles = list(circles)
    for index, circle in enumerate(circles):
        others = circles[:index] + circles[index + 1 :]
        close = _neighbours(sweep, circle, others)
        points = sweep.near([circle, *close])
        fit = sweep.fit(points, [circle, *close], [each for each in others if each not in close])
        if _plausible(sweep, points, fit.circles):
            circles[index] = fit.circles[0]
    return circles


def _squares(misfit: ComplexArray) -> float:
    return float(np.vdot(misfit, misfit).real)
