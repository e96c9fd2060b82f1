"""A response with its noise measured, its phase as a lag, and any delay taken out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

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

SMOOTHING_POINTS = (1, 3, 9, 27, 81, 243)
# No real structure follows the model more closely than this share of its amplitude.
NOISE_FLOOR = 0.002

_MOST_FITTED_POINTS = 600
_WINDOW_HALF_WIDTHS = 4
_WINDOW_LEAST_POINTS = 6
# A peak's prominence, in standard deviations of the noise.
_PEAK_SIGMAS = 5
_RAYLEIGH_MEDIAN = 1.177
# A delay is taken out if that lines the phases up this much better. The fit absorbs a lesser one.
_PLAIN_DELAY = 2
_MOST_DELAY_STEPS = 65_536


@dataclass(frozen=True)
class Sweep:
    """`noise` is in each part of each point. `delay_s` has already been taken out of `values`.

    `plain_peaks` are those that the amplitude shows by itself, highest first.
    """

    frequencies_hz: Array
    values: ComplexArray
    noise: Array
    delay_s: float = 0.0
    plain_peaks: Sequence[Circle] = ()

    def reach(self, circle: Circle) -> tuple[int, int]:
        """The first of the points that decide a circle, and the one after the last."""
        at, reach_hz = self.frequencies_hz, _WINDOW_HALF_WIDTHS * circle.half_width_hz
        low, middle, high = at.searchsorted(circle.natural_hz + np.array([-reach_hz, 0, reach_hz]))
        return (
            max(0, min(low, middle - _WINDOW_LEAST_POINTS)),
            min(len(at), max(high, middle + _WINDOW_LEAST_POINTS)),
        )

    def near(self, circles: Sequence[Circle]) -> NDArray[np.int64]:
        """The points that decide these circles."""
        reaches = [self.reach(circle) for circle in circles]
        first, last = min(low for low, _ in reaches), max(high for _, high in reaches)
        return np.arange(first, last, 1 + (last - first) // _MOST_FITTED_POINTS)

    def step_hz(self, at_hz: float) -> float:
        at = self.frequencies_hz
        index = int(np.clip(at.searchsorted(at_hz), 2, len(at) - 3))
        return float(at[index + 2] - at[index - 2]) / 4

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

    def peaks(self, heights: Array, smoothing: int) -> list[Circle]:
        """A first guess at each peak of a curve that was smoothed so much, clearest first."""
        from scipy.signal import find_peaks

        at = self.frequencies_hz
        if smoothing > max(1, len(at) // 12):
            return []
        noise = np.maximum(self.noise / np.sqrt(smoothing), NOISE_FLOOR * np.abs(self.values))
        tops, sizes = find_peaks(heights, prominence=_PEAK_SIGMAS * noise, width=0, rel_height=0.3)
        low, high = (
            np.interp(sizes[end], np.arange(len(at)), at) for end in ("left_ips", "right_ips")
        )
        damping = np.clip((high - low) / (2 * at[tops]), 10 * LEAST_DAMPING, MOST_DAMPING / 2)
        clearness = sizes["prominences"] / noise[tops]
        return [Circle(float(at[tops[i]]), float(damping[i])) for i in np.argsort(-clearness)]


def prepared(frequencies_hz: Array, values: ComplexArray, peaks: Sequence[Circle]) -> Sweep:
    """Instruments add delays, and disagree on the sign of phase. The strongest peaks show it."""
    from scipy.ndimage import uniform_filter1d

    versions = []
    for delay_s in _possible_delays_s(frequencies_hz, values):
        turned = values * np.exp(2j * np.pi * frequencies_hz * delay_s)
        versions.append(Sweep(frequencies_hz, turned, _noise(turned), delay_s, peaks))
    lag = min(versions, key=lambda version: float(np.median(version.noise)))
    lead = replace(lag, values=lag.values.conj(), delay_s=-lag.delay_s)
    smoothed = ((uniform_filter1d(np.abs(values), each), each) for each in SMOOTHING_POINTS)
    strongest = peaks or next(filter(None, (lag.peaks(*each) for each in smoothed)), [])

    def misfit(version: Sweep) -> float:
        fits = (version.fit(version.near([peak]), [peak]) for peak in strongest[:4])
        return sum(np.log1p(fit.squares) for fit in fits)

    return min(lag, lead, key=misfit)


def noise_stride(values: Array | ComplexArray) -> int:
    """Over how many points the noise is alike, as it is in a windowed or padded spectrum.

    Differences of noise stop growing with their stride once they pass that; a curve's go on.
    """
    strides = [stride for stride in (1, 2, 4, 8, 16, 32, 64, 128) if 24 * stride <= len(values)]
    sizes = [np.median(roughness(values, stride)) for stride in strides]
    settled = zip(strides, sizes, sizes[1:], strict=False)
    stride = next((stride for stride, size, wider in settled if wider < 1.4 * size), 1)
    # They also stop at the spacing of many modes; but a mode is rough only at its peak.
    fine = roughness(values, max(1, stride // 4))
    stretches = np.array_split(fine, max(1, len(fine) // (24 * stride)))
    is_even = [np.quantile(each, 0.8) < 4 * np.median(each) for each in stretches if stride > 1]
    return stride if 2 * sum(is_even) >= len(stretches) else 1


def roughness(values: Array | ComplexArray, stride: int) -> Array:
    """Third differences cancel a smooth curve. These are scaled to be as large as its noise."""
    for _ in range(3):
        values = values[stride:] - values[:-stride]
    before = 3 * stride // 2
    return np.asarray(
        np.pad(np.abs(values) / np.sqrt(20), (before, 3 * stride - before), "reflect")
    )


def _noise(values: ComplexArray) -> Array:
    """Points that share their noise are together worth one."""
    from scipy.ndimage import median_filter, uniform_filter1d

    stride = noise_stride(values)
    noise = median_filter(roughness(values, stride), 50 * stride + 1, mode="reflect")
    level = uniform_filter1d(np.abs(values), 5)
    floor = NOISE_FLOOR * level + 1e-9 * level.max()
    return np.asarray(np.maximum(noise * np.sqrt(stride) / _RAYLEIGH_MEDIAN, floor))


def _possible_delays_s(frequencies_hz: Array, values: ComplexArray) -> list[float]:
    """Doubling the phase hides each mode's half turn, and leaves a delay's steady slope.

    That slope fits two delays, half the record's length apart.
    """
    span_hz = frequencies_hz[-1] - frequencies_hz[0]
    steps = int(min(round(span_hz / np.median(np.diff(frequencies_hz))), _MOST_DELAY_STEPS))
    even_hz = np.linspace(frequencies_hz[0], frequencies_hz[-1], steps + 1)
    size, amplitudes = 1 << (16 * steps).bit_length(), np.abs(values)
    # Where most points are only noise, the highest alone show the slope.
    for least in (0, 2.5 * np.median(amplitudes)):
        turning = np.exp(1j * np.angle(values)) * (amplitudes >= least)
        doubled = np.interp(even_hz, frequencies_hz, turning**2)
        agreement = np.abs(np.fft.ifft(doubled, size)) * size
        if agreement.max() > 4.5 * np.linalg.norm(doubled):
            break
    else:
        return [0.0]
    # Heavy damping blurs the half turns, but leaves the phase itself within bounds.
    undoubled = abs(turning.mean()) * len(doubled)
    if agreement.max() < max(_PLAIN_DELAY * agreement[0], undoubled):
        return [0.0]
    turns, record_s = np.fft.fftfreq(size)[agreement.argmax()], steps / span_hz
    return [float(turns * record_s / 2), float((turns + 1) * record_s / 2)]
