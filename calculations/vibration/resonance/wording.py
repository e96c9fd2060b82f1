"""What a resonance test's report says: its summary, its warnings and its notes."""

from collections.abc import Iterable, Iterator, Sequence

from calculations.analysis_report import figure
from calculations.vibration.resonance.readings import (
    LEAST_POINTS_IN_BAND,
    WEAK,
    Doubt,
    Readings,
    Resonance,
)
from calculations.vibration.resonance.response import Recording, ResonanceTest
from calculations.vibration.resonance.search import MAX_RESONANCES

# A sound recorder filters out what it cannot sample, and sees every mode that matters.
_AMPLE_RATE_HZ = 10_000

_DOUBTS: dict[Doubt, str] = {
    "coarse": f"fewer than {LEAST_POINTS_IN_BAND} points lie between the half-power frequencies. "
    "Measure again in steps of {step_hz} Hz or less.",
    "overlapping": "they share one peak. They may be one mode whose frequency moved between hits.",
    "misshapen": "the points lie well off the fitted curve. The signal is weak or distorted there, "
    "or another mode overlaps, so take the frequency as approximate too.",
    "ringing": "it had hardly faded when the tap's record ended. Let the shaft ring for longer.",
}
_METHODS = (
    "The Kennedy-Pancu frequency is the natural frequency. The peak lies a little below it where "
    "damping is heavy, and a neighbouring mode shifts both the peak and the 90° phase. Those two "
    "are read off a curve fitted through the points, so that noise in one point does not move them."
)
_DASH = (
    "A dash means that the response has no such peak, phase or circle there. A stronger mode can "
    "hide them; a velocity signal, or a delay in the instruments, moves the phase."
)
_AMPLITUDE_ALONE = (
    "With no phase, each frequency comes from a curve fitted to its peak. Two modes under one peak "
    "show as one, and a peak may be something else that was ringing or running."
)
_AS_HELD = (
    "The frequencies are of the shaft as it was held. Hung on cords, a bare tube rings at over "
    "twice its critical speed between joints, so compare only with a model that has the same ends."
)
_STRENGTH = (
    "Strength is a mode's height beside the highest. A mode is weak when it is measured near one "
    "of its nodes, so a weak one can still matter."
)


def summary(test: ResonanceTest, modes: Sequence[Resonance]) -> str:
    found = "One resonance" if len(modes) == 1 else f"{len(modes)} resonances"
    swept = "from {} to {} Hz".format(*map(figure, test.range_hz))
    where = f"in the sweep {swept}"
    if test.recording:
        taps = len(test.recording.taps_s)
        where = "in one tap" if taps == 1 else f"in {taps} taps"
        where += f", looking {swept}" if test.from_hz or test.to_hz else ""
    main = [f"{figure(mode.frequency_hz)} Hz" for mode in modes if mode.strength >= WEAK]
    if len(main) == len(modes):
        return f"{found} {where}, at {', '.join(main)}."
    lowest = f" The lowest is a weak one at {figure(modes[0].frequency_hz)} Hz."
    return (
        f"{found} {where}. The main {'ones are' if main[1:] else 'one is'} at {', '.join(main)}."
        + (lowest if modes[0].strength < WEAK else "")
    )


def warnings(test: ResonanceTest, readings: Readings) -> Iterator[str]:
    yield from test.doubts
    if test.recording and test.recording.sample_rate_hz < _AMPLE_RATE_HZ:
        yield f"{_unseen(test.recording)} A mode above that can show as a false one below it."
        yield from _aliases(test.recording, test.predicted_hz, readings.modes)
    for doubt, cause in _DOUBTS.items():
        if doubted := {n: mode for n, mode in enumerate(readings.modes, 1) if mode.doubt == doubt}:
            step_hz = figure(min(mode.circle.half_width_hz for mode in doubted.values()) / 2, 1)
            which = f"mode{'s' * (len(doubted) > 1)} {_listed(map(str, doubted))}"
            yield f"For {which}, the damping is uncertain: {cause.format(step_hz=step_hz)}"
    if readings.steady_hz:
        yield (
            f"What sounds at {_listed(map(figure, readings.steady_hz[:8]))} Hz does not fade, so "
            "it was taken for hum and left out. If it is the shaft, record a second of quiet first."
        )
    if readings.unlisted:
        yield (
            f"There are more than {MAX_RESONANCES} resonances, and only the strongest are listed. "
            "Give the range of frequencies that matters."
        )


def notes(test: ResonanceTest, readings: Readings) -> Iterator[str]:
    yield from test.remarks
    if test.recording and test.recording.sample_rate_hz >= _AMPLE_RATE_HZ:
        yield _unseen(test.recording)
    if delay_s := max((sweep.delay_s for sweep in readings.sweeps), key=abs):
        yield f"A delay of {figure(1000 * abs(delay_s), 3)} ms was taken out of the phase."
    if len(readings.sweeps) > 1:
        yield f"Each mode is read from whichever of {len(readings.sweeps)} channels shows it best."
    yield _AS_HELD
    yield _STRENGTH
    yield _METHODS if test.has_phase else _AMPLITUDE_ALONE
    if test.has_phase and any(None in mode.to_json().values() for mode in readings.modes):
        yield _DASH


def _unseen(recording: Recording) -> str:
    rate_hz = recording.sample_rate_hz
    return (
        f"At a sampling rate of {figure(rate_hz)} a second, nothing above {figure(rate_hz / 2)} Hz "
        "can be seen."
    )


def _aliases(
    recording: Recording, predicted_hz: Sequence[float], modes: Sequence[Resonance]
) -> Iterator[str]:
    rate_hz = recording.sample_rate_hz
    for hz in [each for each in sorted(predicted_hz) if each > rate_hz / 2][:1]:
        folded_hz = abs(hz - rate_hz * round(hz / rate_hz))
        nearest_hz = min((mode.frequency_hz for mode in modes), key=lambda at: abs(at - folded_hz))
        if abs(nearest_hz - folded_hz) < 0.1 * hz:
            yield (
                f"The peak at {figure(nearest_hz)} Hz may be the false image of the mode predicted "
                f"at {figure(hz)} Hz. Record with the microphone to be sure."
            )


def _listed(texts: Iterable[str]) -> str:
    *first, last = texts
    return f"{', '.join(first)} and {last}" if first else last
