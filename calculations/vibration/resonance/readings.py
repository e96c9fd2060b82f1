"""Each mode's frequency by the three methods, and how it compares with a prediction."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from calculations.vibration.beam import Array
from calculations.vibration.resonance.circles import LEAST_DAMPING, Circle, total
from calculations.vibration.resonance.peaks import Peak, find_peaks
from calculations.vibration.resonance.response import ComplexArray, ResonanceTest
from calculations.vibration.resonance.search import (
    MAX_RESONANCES,
    background_degree,
    find_circles,
    leftover,
    no_resonance,
    own_peak,
    share_a_peak,
)
from calculations.vibration.resonance.sweep import Sweep

Doubt = Literal["coarse", "misshapen", "overlapping", "ringing"]

# A mode of less than this share of the strongest one's height is called weak.
WEAK = 0.1
LEAST_POINTS_IN_BAND = 3

# A prediction further off than this factor is taken to be of some other mode.
_FURTHEST_MATCH = 1.35
_CURVE_HALF_WIDTHS = np.linspace(-3, 3, 1201)
# Points a little beyond the range asked for still shape a mode at its edge.
_MARGIN = 1.15
_MOST_SCATTER = 0.15
# A fit that is this far beyond the noise has the wrong shape, and less scatter is then too much.
_MISSHAPEN, _MOST_MISSHAPEN_SCATTER = 10, 0.04
# Noise seldom peaks so far above its median; a lone mode peaks at ten times that around it.
_LEAST_CONTRAST, _CLEAN_SCATTER = 4, 0.02


@dataclass(frozen=True)
class Resonance:
    """The peak or the 90° phase is None where other modes keep the response from having one.

    `points` are those near the mode, less the other modes; `centre` is that of their circle. A mode
    that was read from amplitude alone has no points. `doubt` is why its damping is uncertain.
    """

    peak_hz: float | None
    phase_90_hz: float | None
    circle: Circle
    centre: complex
    points: ComplexArray
    points_in_band: int
    scatter: float
    """The points' root-mean-square distance from the fit, as a share of the diameter."""
    strength: float = 1.0
    channel: int = 0
    doubt: Doubt | None = None
    better: Circle | None = None
    """The amplitude's own fit, where the phase is too erratic to trust the circle."""

    @property
    def frequency_hz(self) -> float:
        return (self.better or self.circle).natural_hz

    @property
    def damping_ratio(self) -> float:
        return (self.better or self.circle).damping_ratio

    @property
    def has_circle(self) -> bool:
        return bool(len(self.points))

    def to_json(self) -> dict[str, float | None]:
        return {
            "frequency_hz": self.frequency_hz,
            "strength": self.strength,
            "peak_hz": self.peak_hz,
            "phase_90_hz": self.phase_90_hz,
            "kennedy_pancu_hz": self.circle.natural_hz if self.has_circle else None,
            "damping_ratio": self.damping_ratio,
            "damping_uncertain": self.doubt is not None,
        }


@dataclass(frozen=True)
class Readings:
    """A sweep for each channel. Steady tones, and so many of the weakest modes, are left out."""

    sweeps: tuple[Sweep, ...]
    modes: tuple[Resonance, ...]
    steady_hz: tuple[float, ...]
    unlisted: int


def read_resonances(test: ResonanceTest) -> tuple[Sweep, tuple[Resonance, ...]]:
    readings = read_test(test)
    return readings.sweeps[0], readings.modes


def read_test(test: ResonanceTest) -> Readings:
    """A mode that several channels show is read from the one where it is strongest."""
    (low_hz, high_hz), at = test.range_hz, np.array(test.frequency_hz)
    within = (at >= low_hz / _MARGIN) & (at <= high_hz * _MARGIN)
    sweeps: list[Sweep] = []
    found: list[Resonance] = []
    for values in (each.values[within] for each in test.channels):
        if np.abs(values).max() < 1e-30:
            values = np.full_like(values, 1e-30)
        sweep, modes = _read_channel(at[within], values, test)
        found += [replace(mode, channel=len(sweeps)) for mode in modes]
        sweeps.append(sweep)
    found = [mode for mode in found if low_hz <= mode.frequency_hz <= high_hz]
    steady_hz = tuple(mode.frequency_hz for mode in found if _is_steady(mode, test))
    distinct: list[Resonance] = []
    for mode in sorted(found, key=lambda mode: -abs(mode.circle.diameter)):
        if not (_is_steady(mode, test) or any(_same(mode, each, sweeps[0]) for each in distinct)):
            distinct.append(mode)
    if not distinct or (test.recording and _is_a_knock(sweeps[0], distinct)):
        raise no_resonance(low_hz, high_hz)
    highest = abs(distinct[0].circle.diameter)
    listed = (
        _unwindowed(replace(mode, strength=abs(mode.circle.diameter) / highest), test)
        for mode in sorted(distinct[:MAX_RESONANCES], key=lambda mode: mode.frequency_hz)
    )
    return Readings(tuple(sweeps), tuple(listed), steady_hz, len(distinct[MAX_RESONANCES:]))


def _read_channel(
    at: Array, values: ComplexArray, test: ResonanceTest
) -> tuple[Sweep, list[Resonance]]:
    sweep, peaks = find_peaks(at, np.abs(values), windowed=bool(test.window_decay_per_s))
    if not test.has_phase:
        return sweep, [_from_amplitude(sweep, peak) for peak in peaks]
    sweep, circles = find_circles(at, values, peaks)
    modes = [_resonance(sweep, circle, circles) for circle in circles]
    # A main peak is a mode even where its phase is too erratic to make a circle.
    for peak in peaks:
        is_main = abs(peak.circle.diameter) > WEAK * abs(sweep.plain_peaks[0].diameter)
        if is_main and not any(
            own_peak(sweep, circle) is peak.circle or share_a_peak(sweep, circle, peak.circle)
            for circle in circles
        ):
            modes.append(replace(_from_amplitude(sweep, peak), doubt="misshapen"))
    return sweep, modes


def _is_a_knock(sweep: Sweep, modes: Sequence[Resonance]) -> bool:
    """A short burst of noise has a spectrum of smooth humps, which hardly stand out."""

    def contrast(circle: Circle) -> float:
        near = np.abs(sweep.frequencies_hz - circle.natural_hz) < 20 * circle.half_width_hz
        return float(abs(circle.diameter) / np.median(np.abs(sweep.values[near])))

    return any(mode.scatter > _CLEAN_SCATTER for mode in modes) and all(
        mode.points_in_band > LEAST_POINTS_IN_BAND and contrast(mode.circle) < _LEAST_CONTRAST
        for mode in modes
    )


def _same(one: Resonance, other: Resonance, sweep: Sweep) -> bool:
    reach_hz = max(
        one.circle.half_width_hz, other.circle.half_width_hz, sweep.step_hz(one.frequency_hz)
    )
    return one.channel != other.channel and abs(one.frequency_hz - other.frequency_hz) < reach_hz


def _is_steady(mode: Resonance, test: ResonanceTest) -> bool:
    window_hz = test.window_decay_per_s / (2 * np.pi)
    tones_hz = test.recording.steady_hz if test.recording else ()
    return mode.circle.half_width_hz < 3 * window_hz and any(
        abs(hz - mode.frequency_hz) < 2 * window_hz + mode.frequency_hz / 3000 for hz in tones_hz
    )


def _unwindowed(mode: Resonance, test: ResonanceTest) -> Resonance:
    """An exponential window adds its own fading to the shaft's, and widens every peak alike."""
    if not test.window_decay_per_s:
        return mode
    added = test.window_decay_per_s / (2 * np.pi * mode.frequency_hz)
    damping = max(mode.circle.damping_ratio - added, LEAST_DAMPING)
    doubt: Doubt | None = "misshapen" if mode.scatter > _MOST_MISSHAPEN_SCATTER else None
    if damping < added * (0.1 + 10 * mode.scatter):
        doubt = "ringing"
    return replace(mode, circle=replace(mode.circle, damping_ratio=damping), doubt=doubt)


def _points_in_band(sweep: Sweep, circle: Circle) -> int:
    return int((np.abs(sweep.frequencies_hz - circle.natural_hz) <= circle.half_width_hz).sum())


def _from_amplitude(sweep: Sweep, peak: Peak) -> Resonance:
    in_band = _points_in_band(sweep, peak.circle)
    doubt: Doubt | None = "misshapen" if peak.scatter > _MOST_MISSHAPEN_SCATTER else None
    return Resonance(
        peak_hz=peak.top_hz,
        phase_90_hz=None,
        circle=peak.circle,
        centre=0,
        points=np.empty(0, dtype=np.complex128),
        points_in_band=in_band,
        scatter=peak.scatter,
        doubt="coarse" if in_band < LEAST_POINTS_IN_BAND else doubt,
    )


def _resonance(sweep: Sweep, circle: Circle, circles: Sequence[Circle]) -> Resonance:
    """Peak and phase are read off the curve through the points, since any one point is noisy."""
    points = sweep.near([circle])
    at = sweep.frequencies_hz[points]
    fit = sweep.fit(points, [], circles, background_degree(circle))
    fine = circle.natural_hz + circle.half_width_hz * _CURVE_HALF_WIDTHS
    nearest = np.abs(fine[:, None] - [each.natural_hz for each in circles]).argmin(axis=1)
    fine = fine[(nearest == circles.index(circle)) & (fine >= at[0]) & (fine <= at[-1])]
    curve = total(circles, fine) + fit.background(fine)
    falling = -np.diff(np.abs(curve))
    others = [each for each in circles if each is not circle]
    errors = np.abs(fit.misfit) * sweep.noise[points]
    scatter = float(np.sqrt(np.mean(errors**2)) / abs(circle.diameter))
    in_band = _points_in_band(sweep, circle)
    doubts: dict[Doubt, bool] = {
        "coarse": in_band < LEAST_POINTS_IN_BAND,
        "overlapping": any(share_a_peak(sweep, circle, other) for other in others),
        "misshapen": scatter
        > (_MOST_MISSHAPEN_SCATTER if leftover(fit.misfit) > _MISSHAPEN else _MOST_SCATTER),
    }
    # Once a delay is taken out, the phase is no longer known against the force's.
    phase_90_hz = _crossing(fine, curve.real, circle.natural_hz, rising_only=False)
    return Resonance(
        peak_hz=_crossing((fine[1:] + fine[:-1]) / 2, falling, circle.natural_hz, rising_only=True),
        phase_90_hz=None if sweep.delay_s else phase_90_hz,
        circle=circle,
        centre=complex(fit.background(circle.natural_hz)) + circle.diameter / 2,
        points=sweep.values[points] - total(others, at),
        points_in_band=in_band,
        scatter=scatter,
        better=own_peak(sweep, circle) if doubts["coarse"] and doubts["misshapen"] else None,
        doubt=next((doubt for doubt, holds in doubts.items() if holds), None),
    )


def _crossing(at: Array, values: Array, near_hz: float, *, rising_only: bool) -> float | None:
    change = np.diff((values > 0).astype(int))
    before = np.flatnonzero(change > 0 if rising_only else change)
    share = values[before] / (values[before] - values[before + 1])
    zeros = at[before] + share * (at[before + 1] - at[before])
    return float(zeros[np.abs(zeros - near_hz).argmin()]) if len(zeros) else None


def pair_with_predictions(
    measured_hz: Sequence[float], predicted_hz: Sequence[float], strengths: Sequence[float] = ()
) -> list[tuple[float | None, float | None]]:
    """(measured, predicted) in ascending order, with None where either has no partner.

    A main mode within 10 % of a prediction takes it from any weak one.

    >>> pair_with_predictions([196.0, 1050.0], [172.0, 561.0, 1199.0])
    [(196.0, 172.0), (None, 561.0), (1050.0, 1199.0)]
    """
    from scipy.optimize import linear_sum_assignment

    limit = np.log(_FURTHEST_MATCH) ** 2
    distances = np.subtract.outer(np.log(measured_hz), np.log(predicted_hz)) ** 2
    costs = distances.copy()
    costs[: len(strengths)] += np.log(1.1) ** 2 * (np.array(strengths)[:, None] < WEAK)
    rows, columns = linear_sum_assignment(
        np.where(distances < limit, np.minimum(costs, 0.999 * limit), limit)
    )
    partner = {i: j for i, j in zip(rows, columns, strict=True) if distances[i, j] < limit}
    pairs: list[tuple[float | None, float | None]] = [
        (hz, predicted_hz[partner[i]] if i in partner else None) for i, hz in enumerate(measured_hz)
    ]
    pairs += [(None, hz) for j, hz in enumerate(predicted_hz) if j not in partner.values()]
    return sorted(pairs, key=lambda pair: pair[0] or pair[1] or 0.0)
