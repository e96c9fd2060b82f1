"""Find the modes in a spectrum of amplitude alone, where there is no circle to fit.

Each peak that stands clear of the noise is one mode. Near it, the power of any sum of modes is
Re[C ÷ (1 − r² + 2iζr)] plus a slowly changing part, where r = f ÷ fₙ: that gives fₙ and ζ.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import LEAST_DAMPING, MOST_DAMPING, Circle
from calculations.vibration.resonance.sweep import (
    SMOOTHING_POINTS,
    Sweep,
    noise_stride,
    roughness,
)

_MOST_PEAKS = 60
# A peak's rise above the higher of the dips beside it: at least 1.5 dB, and well above the noise.
_LEAST_RISE = 0.17
_RISE_SIGMAS = 7
_AMPLE_RISE = 2.0
_HUMP_DAMPING = 0.2
# The window that is put on a tap makes the noise alike over about this many points.
_WINDOWED_STRIDE = 6
_NORMAL_MEDIAN = 0.6745


@dataclass(frozen=True)
class Peak:
    """The circle's diameter is the peak's height. `scatter` is the misfit, as a share of that."""

    circle: Circle
    top_hz: float | None
    scatter: float


def find_peaks(
    frequencies_hz: Array, amplitudes: Array, *, windowed: bool = False
) -> tuple[Sweep, list[Peak]]:
    from scipy.ndimage import median_filter

    amplitudes = np.maximum(amplitudes, 1e-9 * amplitudes.max())
    levels = np.log(amplitudes)
    stride = max(noise_stride(amplitudes**2), min(_WINDOWED_STRIDE, len(levels) // 24) * windowed)
    spread, noise = (
        median_filter(roughness(each, stride), 100 * stride + 1, mode="reflect") / _NORMAL_MEDIAN
        for each in (levels, amplitudes)
    )
    sweep = Sweep(frequencies_hz, amplitudes.astype(np.complex128), noise)
    tops = _tops(sweep, spread, stride)
    smooth = median_filter(amplitudes, 5, mode="nearest")
    dips = [a + int(smooth[a:b].argmin()) for (a, _, _), (b, _, _) in pairwise(tops)]
    ends = [0, *dips, len(amplitudes) - 1]
    fits = (
        _fitted(sweep, *top, *between) for top, between in zip(tops, pairwise(ends), strict=False)
    )
    peaks = [peak for peak in fits if peak]
    # The hump between two dips is no mode, though a very wide peak can be drawn through it.
    highest = max((abs(peak.circle.diameter) for peak in peaks), default=0)
    return sweep, [
        peak
        for peak in peaks
        if peak.circle.damping_ratio < _HUMP_DAMPING or abs(peak.circle.diameter) > highest / 3
    ]


def _tops(sweep: Sweep, spread: Array, stride: int) -> list[tuple[int, float, float]]:
    """Each peak's highest point, and where it has fallen 3 dB on each side, all as indexes.

    More smoothing finds weaker peaks, but the blur of one that is already known is no new one.
    """
    from scipy.ndimage import gaussian_filter1d, grey_opening
    from scipy.signal import find_peaks, peak_widths

    # One high point is a spike: a mode lifts the point beside it too.
    power = grey_opening(sweep.values.real, 2) ** 2
    found: list[tuple[float, int, float, float]] = []
    for smoothing in (each for each in SMOOTHING_POINTS if each <= max(1, len(power) // 12)):
        smooth = np.sqrt(gaussian_filter1d(power, smoothing / 3.5, mode="nearest"))
        sigmas, level = _RISE_SIGMAS * min(1, np.sqrt(max(stride, 2) / smoothing)), np.log(smooth)
        tops, sizes = find_peaks(
            level, prominence=np.clip(sigmas * spread, _LEAST_RISE, _AMPLE_RISE)
        )
        falls = np.minimum(sizes["prominences"] / 2, np.log(2) / 2)
        bases = falls, sizes["left_bases"], sizes["right_bases"]
        _, _, lefts, rights = peak_widths(level, tops, 1, bases)
        for top, left, right, rise in zip(tops, lefts, rights, sizes["prominences"], strict=True):
            # Noise has deep dips, which make any bump beside them prominent.
            bump = 12 * max(smoothing, stride)
            reach = max(bump, int(3 * (right - left)))
            sides = [
                np.median(smooth[max(0, top - reach) : top + 1]),
                np.median(smooth[top : top + reach + 1]),
            ]
            noise = max(sweep.noise[top], 0.7 * spread[top] * max(sides))
            if right - left < 2 * bump and smooth[top] - np.mean(sides) < sigmas * noise:
                continue
            margin = smoothing + (right - left) / 2
            same = [each for each in found if left - margin <= each[1] <= right + margin]
            # Noise makes a wide peak look narrow until it is smoothed.
            if (
                len(same) == 1
                and right - left > 2.5 * smoothing
                and smooth[top] ** 2 > power[same[0][1]] / 3
            ):
                found.remove(same.pop())
            if not same:
                found.append((rise, int(top), left, right))
    return sorted(each[1:] for each in sorted(found, reverse=True)[:_MOST_PEAKS])


def _fitted(
    sweep: Sweep, top: int, left: float, right: float, first: int, last: int
) -> Peak | None:
    from scipy.optimize import least_squares

    all_hz = sweep.frequencies_hz
    low_hz, high_hz = np.interp([left, right], np.arange(len(all_hz)), all_hz)
    half_width_hz = max((high_hz - low_hz) / 2, sweep.step_hz(all_hz[top]) / 2)
    circle = Circle(float(all_hz[top]), float(min(half_width_hz / all_hz[top], MOST_DAMPING / 2)))
    for _ in range(2):
        points = sweep.near([circle])
        points = points[(points >= min(first, top - 4)) & (points <= max(last, top + 4))]
        if len(points) < 7:
            return None
        at, power, guess = all_hz[points], np.abs(sweep.values[points]) ** 2, circle

        def moved(shifts: Array, guess: Circle = guess) -> Circle:
            damping = guess.damping_ratio * np.exp(np.clip(shifts[1], -20, 20))
            return Circle(
                float(guess.natural_hz + shifts[0] * guess.half_width_hz),
                float(np.clip(damping, LEAST_DAMPING, MOST_DAMPING)),
            )

        def misfit(shifts: Array, at: Array = at, power: Array = power) -> Array:
            return np.asarray(_power(moved(shifts), at, power, at) ** 0.25 - power**0.25)

        best = least_squares(
            lambda x: misfit(x) / np.abs(sweep.values[top]) ** 0.5, [0, 0], max_nfev=30
        )
        circle = moved(best.x)
        if not (at[0] < circle.natural_hz < at[-1] and circle.damping_ratio < MOST_DAMPING):
            return None
    if abs(circle.natural_hz - all_hz[top]) > 2 * max(half_width_hz, circle.half_width_hz):
        return None
    fine = np.clip(
        circle.natural_hz + circle.half_width_hz * np.linspace(-2, 2, 801), at[0], at[-1]
    )
    curve = _power(circle, at, power, fine)
    height = float(np.sqrt(_power(circle, at, power, at).max()))
    return Peak(
        Circle(circle.natural_hz, circle.damping_ratio, height),
        float(fine[curve.argmax()]) if fine[0] < fine[curve.argmax()] < fine[-1] else None,
        float(np.sqrt(np.mean((np.sqrt(_power(circle, at, power, at)) - np.sqrt(power)) ** 2)))
        / height,
    )


def _power(circle: Circle, at: Array, power: Array, wanted_hz: Array) -> Array:
    """The best curve with this pole through the points, at the frequencies wanted."""

    def terms(hz: Array) -> Array:
        shape, along = circle.receptance(hz), (hz - at[0]) / (at[-1] - at[0])
        return np.column_stack([shape.real, shape.imag, np.ones(len(hz)), along])

    # Midway between the weights for noise that is steady and noise that grows with the amplitude.
    weights = (np.abs(circle.receptance(at)) ** 2 + 0.01) ** -0.75
    sizes = np.linalg.lstsq(terms(at) * weights[:, None], power * weights)[0]
    return np.asarray(np.maximum(terms(wanted_hz) @ sizes, 1e-6 * power.min()))
