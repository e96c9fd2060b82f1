"""Find the modes in a response that has phase, without taking noise or a flaw for one.

Peaks only suggest where to look. A mode is kept when a circle explains the points around it far
better than a smooth curve does. Known modes are subtracted and the rest is searched again, more
heavily smoothed each time, which uncovers weak modes and those on the flank of another.
"""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import LEAST_DAMPING, MOST_DAMPING, Circle, Fit, total
from calculations.vibration.resonance.drift import drifted
from calculations.vibration.resonance.peaks import Peak, find_peaks
from calculations.vibration.resonance.response import ComplexArray
from calculations.vibration.resonance.sweep import SMOOTHING_POINTS, Sweep, prepared

MAX_RESONANCES = 20

_MOST_REJECTED_PEAKS = 8
# The root of a circle's gain, in standard deviations of what the fit leaves.
_GAIN_SIGMAS = 8
# A mode's diameter, as a share of the whole response near it. With no peak of its own it needs
# more, and more again if it is only a few points wide; or else a share of the highest peak.
_LEAST_DIAMETER, _WIDE_DIAMETER, _NARROW_DIAMETER = 0.12, 0.25, 0.6
_LEAST_SHOULDER = 0.04
# Two modes share one peak only if they leave just noise, and are this many half widths apart.
_CLEAN_SCATTER = 2
_LEAST_SPLIT = 1.25
_HEAVY_DAMPING = 0.06
# In half widths. Hits further apart than this make separate peaks.
_WIDEST_DRIFT = 2.5


def find_modes(frequencies_hz: Array, values: ComplexArray) -> tuple[Sweep, list[Circle]]:
    sweep, circles = find_circles(
        frequencies_hz, values, find_peaks(frequencies_hz, np.abs(values))[1]
    )
    if circles:
        return sweep, circles
    raise no_resonance(frequencies_hz[0], frequencies_hz[-1])


def no_resonance(from_hz: float, to_hz: float) -> InputError:
    return InputError(
        f"No resonance found between {from_hz:g} and {to_hz:g} Hz: no peak with a resonance's "
        "shape stands clear of the noise. Measure a wider range, take finer steps, or move the "
        "pick-up away from a node."
    )


def find_circles(
    frequencies_hz: Array, values: ComplexArray, plain: Sequence[Peak]
) -> tuple[Sweep, list[Circle]]:
    from scipy.ndimage import uniform_filter1d

    peaks = sorted((peak.circle for peak in plain), key=lambda peak: -abs(peak.diameter))
    sweep = prepared(frequencies_hz, values, peaks)
    circles: list[Circle] = []
    # Twice, since a peak may not fit until its neighbours are known.
    for peak in 2 * peaks[: MAX_RESONANCES + 1]:
        if not any(own_peak(sweep, circle) is peak for circle in circles):
            circles = _with_another(sweep, circles, peak, is_plain=True) or circles
    for smoothing in (1, *SMOOTHING_POINTS):
        known, rejected = len(circles), 0
        rest = sweep.values - total(circles, sweep.frequencies_hz)
        for peak in sweep.peaks(np.abs(uniform_filter1d(rest, smoothing)), smoothing):
            if rejected == _MOST_REJECTED_PEAKS or len(circles) > MAX_RESONANCES:
                break
            more = _with_another(sweep, circles, peak)
            rejected += more is None
            circles = more or circles
        if len(circles) > known:
            circles = _refined(sweep, circles)
    circles = sorted(_refined(sweep, circles), key=lambda circle: circle.natural_hz)
    return sweep, _without_drift(sweep, circles)


def _without_drift(sweep: Sweep, circles: list[Circle]) -> list[Circle]:
    for index, pair in enumerate(pairwise(circles)):
        below, above = circles[:index], circles[index + 2 :]
        apart_hz = pair[1].natural_hz - pair[0].natural_hz
        is_close = apart_hz < _WIDEST_DRIFT * max(circle.half_width_hz for circle in pair)
        if is_close and (one := drifted(sweep, pair, below + above)):
            return _without_drift(sweep, [*below, one, *above])
    return circles


def share_a_peak(sweep: Sweep, one: Circle, other: Circle) -> bool:
    """No dip lies between them, and their bands overlap or the steps are too coarse."""
    apart_hz = abs(one.natural_hz - other.natural_hz)
    peaks = {own_peak(sweep, one), own_peak(sweep, other)}
    if len(peaks - {None}) == 2:
        return False
    return apart_hz < max(
        one.half_width_hz + other.half_width_hz, 3 * sweep.step_hz(one.natural_hz)
    )


def _neighbours(sweep: Sweep, circle: Circle, others: Sequence[Circle]) -> list[Circle]:
    """The two nearest of the circles that share points with this one."""
    low, high = sweep.reach(circle)
    touching = [
        each for each in others if low < sweep.reach(each)[1] and sweep.reach(each)[0] < high
    ]
    return sorted(touching, key=lambda each: abs(each.natural_hz - circle.natural_hz))[:2]


def _with_another(
    sweep: Sweep, circles: list[Circle], guess: Circle, *, is_plain: bool = False
) -> list[Circle] | None:
    """The circles and one more at this peak, if the points bear it out."""
    close = _neighbours(sweep, guess, circles)
    distant = [circle for circle in circles if circle not in close]
    points = sweep.near([guess, *close])
    fit = sweep.fit(points, [guess, *close], distant, background_degree(guess))
    if not _plausible(sweep, points, fit, distant):
        return None
    # The circle's highest point is left out, since a circle can be drawn through any one spike.
    highest = np.abs(fit.circles[0].receptance(sweep.frequencies_hz[points])).argmax()
    kept = np.arange(len(points)) != highest
    without = sweep.fit(points[kept], close, distant, background_degree=3)
    gain = without.squares - float(np.sum(np.abs(fit.misfit[kept]) ** 2))
    # A peak that is plain in the amplitude needs only to turn the phase as a mode does.
    scatter = (
        max(1.0, np.median(np.abs(fit.misfit) ** 2)) if is_plain else leftover(fit.misfit[kept])
    )
    if gain < _GAIN_SIGMAS**2 * scatter:
        return None
    return [*distant, *fit.circles]


def background_degree(circle: Circle) -> int:
    """A heavily damped mode spans too much for its background to be straight."""
    return 2 if circle.damping_ratio > _HEAVY_DAMPING else 1


def leftover(misfit: ComplexArray) -> float:
    """The variance of what a fit leaves, in units of the noise's, and at least 1.

    Errors that run alike from point to point are a flaw in the model or the measurement. They count
    for more, since another circle would gain from them without being a mode.
    """
    runs = np.array_split(misfit, min(len(misfit), 16))
    alike = np.mean([abs(run.sum()) ** 2 / len(run) for run in runs])
    return max(1.0, float(alike) / 2, float(np.mean(np.abs(misfit) ** 2)) / 2)


def _plausible(
    sweep: Sweep, points: NDArray[np.int64], fit: Fit, distant: Sequence[Circle]
) -> bool:
    at = sweep.frequencies_hz[points]
    clean = leftover(fit.misfit) < _CLEAN_SCATTER
    pairs = [*combinations(fit.circles, 2), *((a, b) for a in fit.circles for b in distant)]
    return all(
        at[0] < circle.natural_hz < at[-1]
        and LEAST_DAMPING < circle.damping_ratio < MOST_DAMPING
        and _is_large_enough(sweep, circle)
        for circle in fit.circles
    ) and all(_distinct(sweep, *pair, clean=clean) for pair in pairs)


def own_peak(sweep: Sweep, circle: Circle) -> Circle | None:
    """The nearest peak in the amplitude, if it is close enough to be this circle's."""

    def apart_hz(peak: Circle) -> float:
        return abs(peak.natural_hz - circle.natural_hz)

    peak = min(sweep.plain_peaks, key=apart_hz, default=None)
    reach_hz = peak and min(peak.half_width_hz, circle.half_width_hz) + sweep.step_hz(
        peak.natural_hz
    )
    return peak if peak and reach_hz and apart_hz(peak) < reach_hz else None


def _is_large_enough(sweep: Sweep, circle: Circle) -> bool:
    reach_hz = 2 * max(circle.half_width_hz, sweep.step_hz(circle.natural_hz))
    low, high = sweep.frequencies_hz.searchsorted(
        circle.natural_hz + np.array([-reach_hz, reach_hz])
    )
    stretches = np.array_split(sweep.values[max(0, low - 1) : high + 1], 8)
    around = max(abs(stretch.mean()) for stretch in stretches if len(stretch))
    size = abs(circle.diameter)
    if size > (_WIDE_DIAMETER if high - low > 12 else _NARROW_DIAMETER) * around or own_peak(
        sweep, circle
    ):
        return bool(size > _LEAST_DIAMETER * around)
    highest = max((abs(peak.diameter) for peak in sweep.plain_peaks), default=0)
    return bool(size > max(_LEAST_DIAMETER * around, _LEAST_SHOULDER * highest))


def _distinct(sweep: Sweep, one: Circle, other: Circle, *, clean: bool) -> bool:
    """A second circle can always mend the shape of a peak that drifted, leaked or is noisy."""
    if not share_a_peak(sweep, one, other):
        return True
    apart_hz = abs(one.natural_hz - other.natural_hz)
    narrow_hz, wide_hz = sorted((one.half_width_hz, other.half_width_hz))
    if apart_hz < 3 * sweep.step_hz(one.natural_hz):
        return False
    return clean and (apart_hz > _LEAST_SPLIT * wide_hz or wide_hz > 5 * narrow_hz)


def _refined(sweep: Sweep, circles: list[Circle]) -> list[Circle]:
    """Fit each again, now that the others can be taken away."""
    circles = list(circles)
    for index, circle in enumerate(circles):
        others = circles[:index] + circles[index + 1 :]
        close = _neighbours(sweep, circle, others)
        distant = [each for each in others if each not in close]
        points = sweep.near([circle, *close])
        fit = sweep.fit(points, [circle, *close], distant, background_degree(circle))
        if _plausible(sweep, points, fit, distant):
            circles[index] = fit.circles[0]
    return circles
