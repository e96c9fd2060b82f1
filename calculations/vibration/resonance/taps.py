"""Find the taps in a recording, and average the spectra of their ringing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.vibration.beam import Array
from calculations.vibration.resonance.measured import Measured
from calculations.vibration.resonance.response import (
    MAX_STEADY_TONES,
    MAX_TAPS,
    TRACE_POINTS,
)

MAX_SECONDS = 120
LEAST_RATE_HZ, MOST_RATE_HZ = 20, 192_000

_LEAST_SAMPLES = 64
_LONGEST_TAP_S = 4.0
# Each tap is faded out by e to this power, so that its end adds no ripple and little noise.
_WINDOW_DECAYS = 6
# A tap is so much louder than the moment before it and than the quiet, and near the loudest.
_MOMENT_S, _OVER_BEFORE, _OVER_QUIET, _OF_LOUDEST = 0.15, 1.6, 4, 0.1
# Above so many steps of the spectrum, they widen in proportion to the frequency.
_FINE_STEPS = 3000


@dataclass(frozen=True)
class _Taps:
    """In samples. `lead_in` is the loudness before the first tap, if that was recorded."""

    starts: list[int]
    length: int
    lead_in: float | None


def tap_spectrum(measured: Measured) -> dict[str, Any]:
    """As a `ResonanceTest` holds it. The channels' powers are added, so any axis shows a mode."""
    rate_hz, tracks = _evenly_sampled(measured)
    taps = _find_taps(tracks, rate_hz)
    starts = _past_clipping(tracks, taps, measured)
    early, late = np.zeros((2, taps.length // 2 + 1))
    window = np.exp(-_WINDOW_DECAYS * np.arange(taps.length) / taps.length)
    for track in tracks:
        for start, clean in zip(taps.starts, starts, strict=True):
            ring = _level(track[clean : start + taps.length].astype(np.float64))
            for power, fade in ((early, window[: len(ring)]), (late, window[: len(ring)][::-1])):
                power += np.abs(np.fft.rfft(ring * fade, taps.length)) ** 2 / len(starts)
    step_hz = rate_hz / taps.length
    kept = _kept_steps(max(3, int(3 / step_hz)), len(early) - 1)
    amplitudes = np.sqrt(early[kept] / early[kept].max())
    return {
        "frequency_hz": _rounded(kept * step_hz, 8),
        "real": _rounded(amplitudes, 5),
        "imaginary": [0.0] * len(kept),
        "has_phase": False,
        "window_decay_per_s": _WINDOW_DECAYS * step_hz,
        "recording": {
            "sample_rate_hz": rate_hz,
            "length_s": len(tracks[0]) / rate_hz,
            "taps_s": [start / rate_hz for start in taps.starts],
            "tap_length_s": taps.length / rate_hz,
            "trace": _trace(max(tracks, key=lambda track: float(track.max()) - float(track.min()))),
            "steady_hz": _rounded(_steady_steps(early, late, taps) * step_hz, 6),
        },
    }


def _evenly_sampled(measured: Measured) -> tuple[float, list[NDArray[Any]]]:
    tracks = [values for _, values in measured.channels]
    if len(tracks[0]) < _LEAST_SAMPLES:
        raise InputError(
            f"The recording has {len(tracks[0])} samples, and needs at least {_LEAST_SAMPLES}."
        )
    if not all(-1e15 < track.min() <= track.max() < 1e15 for track in tracks):
        raise InputError("The recording holds values that are out of all range.")
    if measured.along is None:
        rate_hz = measured.sample_rate_hz or 0
        _check_rate(rate_hz, len(tracks[0]) / max(rate_hz, 1))
        return rate_hz, tracks
    order = np.argsort(measured.along, kind="stable")
    times_s, tracks = measured.along[order] - measured.along.min(), [each[order] for each in tracks]
    steps_s = np.diff(times_s)
    is_gap = steps_s > 8 * np.quantile(steps_s, 0.9)
    rate_hz = 1 / max(float(steps_s[~is_gap].mean()), 1e-12)
    _check_rate(rate_hz, float(times_s[-1]))
    if _is_even(times_s):
        return rate_hz, tracks
    from scipy.interpolate import CubicSpline

    if is_gap.any():
        measured.doubts.append(
            f"The recording stops for {steps_s.max():.2f} s at {times_s[steps_s.argmax()]:.1f} s. "
            "A tap that was still ringing then gives too much damping."
        )
    measured.remarks.append("The samples were unevenly spaced, and have been evened out.")
    # A spline swings wide between samples that are almost together, or far apart.
    apart = np.append(True, steps_s > 0.2 / rate_hz)
    even_s = np.arange(min(int(times_s[-1] * rate_hz), 4 * len(times_s)) + 1) / rate_hz
    in_gap = is_gap[(times_s.searchsorted(even_s, "right") - 1).clip(0, len(is_gap) - 1)]
    return rate_hz, [
        np.where(in_gap, np.median(each), CubicSpline(times_s[apart], each[apart])(even_s))
        for each in tracks
    ]


def _check_rate(rate_hz: float, length_s: float) -> None:
    if not LEAST_RATE_HZ <= rate_hz <= MOST_RATE_HZ * 1.01:
        raise InputError(
            f"The recording has {rate_hz:,.4g} samples a second, and needs from {LEAST_RATE_HZ} to "
            f"{MOST_RATE_HZ:,}. Check the unit of its time, and set the sensor to its fastest."
        )
    # Nobody stops a recording on the second.
    if length_s > MAX_SECONDS + 2:
        raise InputError(
            f"The recording is {length_s:,.0f} s long; the limit is two minutes. Cut it down to a "
            "few taps."
        )


def _is_even(times_s: Array) -> bool:
    """Times that are only rounded must not be evened out: that would make tones of their own."""
    units_s = (
        unit
        for unit in (1e-2, 1e-3, 1e-4, 1e-5)
        if np.allclose(times_s / unit, np.round(times_s / unit), 0, 0.01)
    )
    even_s = np.linspace(0, times_s[-1], len(times_s))
    return bool(np.abs(times_s - even_s).max() <= max(1.01 * next(units_s, 0), 0.01 * even_s[1]))


def _level(samples: Array) -> Array:
    """Without gravity, or its slow change as a sensor tilts."""
    along = np.linspace(-1, 1, len(samples), dtype=samples.dtype)
    return np.asarray(samples - samples.mean() - along * ((along @ samples) / (along @ along)))


def _loudness(tracks: list[NDArray[Any]], rate_hz: float, block: int) -> Array:
    """The root mean square of each block, without rumble or the sway of a hand."""
    from scipy.signal import butter, sosfilt, sosfilt_zi

    sections = butter(2, min(rate_hz / 100, 40), "highpass", fs=rate_hz, output="sos")
    blocks, at_once = len(tracks[0]) // block, 500 * block
    power = np.zeros(blocks)
    for track in tracks:
        state = sosfilt_zi(sections) * float(np.median(track[: 8 * block]))
        for start in range(0, blocks * block, at_once):
            part = track[start : min(start + at_once, blocks * block)].astype(np.float64)
            filtered, state = sosfilt(sections, part, zi=state)
            power[start // block :][:500] += (filtered.reshape(-1, block) ** 2).mean(axis=1)
    return np.sqrt(power)


def _find_taps(tracks: list[NDArray[Any]], rate_hz: float) -> _Taps:
    block = max(8, min(int(rate_hz / 100), len(tracks[0]) // 50))
    loudness, moment = _loudness(tracks, rate_hz, block), max(2, round(_MOMENT_S * rate_hz / block))
    # Some recorders begin with, or gate down to, perfect silence. That is not the room's quiet.
    heard = loudness[loudness > 1e-7 * loudness.max()]
    quiet = float(np.quantile(heard, 0.04)) if len(heard) else np.inf
    padded = np.append(np.zeros(moment + 1), loudness)
    before = np.lib.stride_tricks.sliding_window_view(padded, moment).max(axis=1)[: len(loudness)]
    least = max(_OVER_QUIET * quiet, _OF_LOUDEST * loudness.max())
    rising = np.flatnonzero((loudness > _OVER_BEFORE * before) & (loudness > least))
    if not len(rising) and len(heard):
        rising = _start_of_a_long_ring(loudness)
    if not len(rising) or np.ptp(loudness) < 1e-9 * max(np.abs(each[0] * 1.0) for each in tracks):
        raise InputError(
            "No resonance found: no tap stands out of the noise in this recording. Tap harder, "
            "nearer the phone, with the engine off."
        )
    # A bounce is no tap of its own: the shaft rings freely only after the last one.
    firsts = rising[np.append(True, np.diff(rising) > 2)]
    onsets = firsts[np.append(np.diff(firsts) > moment, True)]
    ends = np.append(firsts, len(loudness))[firsts.searchsorted(onsets, "right")]
    rooms = (ends - onsets) * block
    is_loud = loudness > 2 * quiet
    ringing = max(int(is_loud[a:b].sum()) for a, b in zip(onsets, ends, strict=True))
    wanted = min(_LONGEST_TAP_S * rate_hz, max(rate_hz, 8 * ringing * block))
    length = min(int(wanted), int(rooms[rooms >= min(rooms.max() / 2, rate_hz)].min()))
    if length < _LEAST_SAMPLES // 2:
        raise InputError("The recording ends too soon after the tap. Let the shaft ring out.")
    starts = (np.maximum(onsets[rooms >= 0.8 * length] - 1, 0) * block)[:MAX_TAPS]
    lead_in = float(np.median(loudness[: firsts[0] - 1])) if firsts[0] > 3 else None
    return _Taps(starts.tolist(), length, lead_in)


def _start_of_a_long_ring(loudness: Array) -> NDArray[np.intp]:
    """A shaft can ring to the end of a recording, which then has no quiet to stand out from."""
    start = int((loudness > loudness.max() / 2).argmax())
    quarters = [part.mean() for part in np.array_split(loudness[start:], 4) if len(part) > 2]
    fades = len(quarters) == 4 and all(np.diff(quarters) < 0) and quarters[0] > 1.3 * quarters[3]
    leaps = (
        start > 3 and np.median(loudness[start:]) > _OVER_QUIET * loudness[: start - 1].max() > 0
    )
    return np.array([start] if fades or leaps else [], dtype=np.intp)


def _past_clipping(tracks: list[NDArray[Any]], taps: _Taps, measured: Measured) -> list[int]:
    """Where each tap is clean. A clipped wave has overtones that would be taken for modes."""
    starts = list(taps.starts)
    for track in (each for each in tracks if each.max() > each.min()):
        limits = track.min(), track.max()
        for index, start in enumerate(taps.starts):
            ring = track[start : start + taps.length]
            at_limit = [np.flatnonzero(ring == limit) for limit in limits]
            # A track of a few coarse steps is at its limits all the time, without being clipped.
            if max(map(len, at_limit)) > 3 and len(np.unique(ring[:5000])) > 30:
                last = int(np.concatenate(at_limit).max())
                starts[index] = max(starts[index], start + min(last + 1, len(ring) // 2))
    if starts != taps.starts:
        measured.doubts.append(
            "The tap was too hard for the sensor, so its loudest part was left out. Distrust a "
            "weak mode at 2, 3 or 5 times a strong one, and tap more softly."
        )
    return starts


def _steady_steps(early: Array, late: Array, taps: _Taps) -> NDArray[np.intp]:
    """Tones, such as mains hum, that are as loud at the end of a tap as at its start."""
    from scipy.ndimage import median_filter
    from scipy.signal import find_peaks

    tops = find_peaks(late, height=np.maximum(8 * median_filter(late, 61), early / 2))[0]
    if taps.lead_in is not None:
        # One that was not there before the tap is the shaft, however slowly it fades.
        tops = tops[np.sqrt(2 * late[tops]) * _WINDOW_DECAYS / taps.length < 3 * taps.lead_in]
    return np.sort(tops[np.argsort(-late[tops])[:MAX_STEADY_TONES]])


def _kept_steps(first: int, last: int) -> NDArray[np.intp]:
    count = int(_FINE_STEPS * np.log(max(last / _FINE_STEPS, 1)))
    wider = np.geomspace(_FINE_STEPS, max(last, _FINE_STEPS), count).astype(np.intp)
    return np.union1d(np.arange(first, min(last, _FINE_STEPS) + 1), wider)


def _trace(track: NDArray[Any]) -> list[float]:
    stretches = np.array_split(track, min(len(track), TRACE_POINTS) // 2)
    extremes = np.array([(each.max(), each.min()) for each in stretches], dtype=np.float64).ravel()
    extremes -= np.median(extremes)
    return [round(float(value), 3) for value in extremes / np.abs(extremes).max()]


def _rounded(values: NDArray[Any], digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
