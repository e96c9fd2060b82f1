"""A resonance test's findings, put into words, tables and plots."""

from collections.abc import Iterator, Sequence
from functools import partial

from calculations.analysis_report import RESONANCE, Figure, Report, Table, Working, figure
from calculations.findings import Step
from calculations.vibration.resonance import plots
from calculations.vibration.resonance.readings import (
    WEAK,
    Readings,
    Resonance,
    pair_with_predictions,
    read_test,
)
from calculations.vibration.resonance.response import ResonanceTest
from calculations.vibration.resonance.wording import notes, summary, warnings

_MOST_CIRCLES_DRAWN = 6


def resonance_report(test: ResonanceTest) -> Report:
    readings = read_test(test)
    modes, recording = readings.modes, test.recording
    measured_hz, strengths = [m.frequency_hz for m in modes], [m.strength for m in modes]
    pairs = (
        pair_with_predictions(measured_hz, test.predicted_hz, strengths)
        if test.predicted_hz
        else []
    )
    return Report(
        kind=RESONANCE,
        inputs=test.to_json(),
        results={
            "modes": [mode.to_json() for mode in modes],
            "comparison": [{"measured_hz": m, "predicted_hz": p} for m, p in pairs],
            "range_hz": list(test.range_hz),
            "sample_rate_hz": recording and recording.sample_rate_hz,
            "taps": recording and len(recording.taps_s),
        },
        summary=summary(test, modes),
        warnings=list(warnings(test, readings)),
        tables=[
            _modes_table(modes),
            *([_comparison(test, pairs)] if pairs else []),
            *([_methods_table(modes)] if test.has_phase else []),
        ],
        figures=list(_figures(test, readings)),
        input_tables=[_facts(test)],
        working=[_working(number, mode, test) for number, mode in enumerate(modes, 1)],
        notes=list(notes(test, readings)),
    )


def _modes_table(modes: Sequence[Resonance]) -> Table:
    rows = [
        (
            str(number),
            figure(mode.frequency_hz, 5),
            figure(60 * mode.frequency_hz, 3),
            figure(100 * mode.strength, 2) + (" weak" if mode.strength < WEAK else ""),
            figure(100 * mode.damping_ratio, 2 if mode.doubt else 3)
            + (" uncertain" if mode.doubt else ""),
        )
        for number, mode in enumerate(modes, 1)
    ]
    columns = ("Mode", "Frequency (Hz)", "Per minute", "Strength (%)", "Damping (%)")
    return Table("Measured frequencies", columns, rows)


def _methods_table(modes: Sequence[Resonance]) -> Table:
    keys = ("peak_hz", "phase_90_hz", "kennedy_pancu_hz")
    rows = [
        (str(number), *(figure(mode.to_json()[key], 5) for key in keys))
        for number, mode in enumerate(modes, 1)
    ]
    return Table(
        "By each method", ("Mode", "Peak (Hz)", "90° phase (Hz)", "Kennedy-Pancu (Hz)"), rows
    )


def _comparison(test: ResonanceTest, pairs: list[tuple[float | None, float | None]]) -> Table:
    def difference(measured: float | None, predicted: float | None) -> str:
        if measured and predicted:
            return f"{100 * (measured / predicted - 1):+.1f} %".replace("-", "−")
        if predicted is None:
            return "Not predicted"
        if test.recording and predicted > test.recording.sample_rate_hz / 2:
            return "Sampled too slowly to see"
        low_hz, high_hz = test.range_hz
        return "Not found" if low_hz <= predicted <= high_hz else "Outside the sweep"

    return Table(
        "Measured beside predicted",
        ("Measured (Hz)", "Predicted (Hz)", "Difference"),
        [(figure(m, 5), figure(p, 5), difference(m, p)) for m, p in pairs],
    )


def _figures(test: ResonanceTest, readings: Readings) -> Iterator[Figure]:
    (sweep, *others), modes, (low_hz, high_hz) = readings.sweeps, readings.modes, test.range_hz
    if test.recording:
        yield Figure("Trace", partial(plots.trace_chart, test.recording))
        # Sound is sampled far beyond any mode that a tap excites.
        of_interest_hz = max((modes[-1].frequency_hz, *sorted(test.predicted_hz)[:2]))
        high_hz = high_hz if test.to_hz else min(high_hz, 2 * of_interest_hz)
    spectrum = partial(
        plots.amplitude_chart,
        sweep,
        modes,
        test.predicted_hz,
        others=others,
        range_hz=(low_hz, high_hz),
    )
    yield Figure("Spectrum" if test.recording else "Amplitude", spectrum)
    strongest = sorted(modes, key=lambda mode: -mode.strength)[:_MOST_CIRCLES_DRAWN]
    if test.has_phase:
        channel = strongest[0].channel
        own = [mode for mode in modes if mode.channel == channel and mode.strength >= WEAK]
        title = f"Phase of channel {channel + 1}" if others else "Phase"
        yield Figure(title, partial(plots.phase_chart, readings.sweeps[channel], own))
    for number, mode in enumerate(modes, 1):
        if mode.has_circle and any(mode is each for each in strongest):
            yield Figure(f"Mode {number}: Kennedy-Pancu plot", partial(plots.circle_chart, mode))


def _facts(test: ResonanceTest) -> Table:
    facts = [
        ("File", test.source),
        ("Sweep", f"{figure(test.frequency_hz[0])} to {figure(test.frequency_hz[-1])} Hz"),
        ("Points", f"{len(test.frequency_hz):,}"),
    ]
    if test.other_channels:
        channels = enumerate(test.channels, test.channel or 1)
        facts += [(f"Channel {number}", channel.name) for number, channel in channels]
    if recording := test.recording:
        facts += [
            ("Recording", f"{figure(recording.length_s, 3)} s"),
            ("Sampling rate", f"{figure(recording.sample_rate_hz)} a second"),
            (
                "Taps used",
                f"{len(recording.taps_s)}, for {figure(recording.tap_length_s, 3)} s each",
            ),
        ]
    return Table("Test", ("Input", "Value"), [fact for fact in facts if fact[1]])


def _working(number: int, mode: Resonance, test: ResonanceTest) -> Working:
    def hertz(value: float | None) -> str:
        return "None" if value is None else f"{figure(value, 5)} Hz"

    circle = mode.circle
    natural, half_width = circle.natural_hz, circle.half_width_hz
    fitted = (
        f"{len(mode.points)} points; diameter {figure(abs(circle.diameter), 3)}; "
        f"scatter {figure(100 * mode.scatter, 2)} % of it"
    )
    band = f"({figure(natural + half_width, 6)} − {figure(natural - half_width, 6)})"
    steps = [
        Step("Peak", "where the amplitude is greatest", "", hertz(mode.peak_hz)),
        Step("90° phase", "where the real part is zero", "", hertz(mode.phase_90_hz)),
        Step("Kennedy-Pancu fₙ", "where the circle is swept fastest", fitted, hertz(natural)),
        Step(
            "Damping ratio ζ",
            "(f₂ − f₁) ÷ 2fₙ, a quarter turn to each side",
            f"{band} ÷ (2 × {figure(natural, 6)})",
            figure(circle.damping_ratio, 3),
        ),
    ]
    if not mode.has_circle:
        scatter = f"scatter {figure(100 * mode.scatter, 2)} % of its height"
        window = ", less the window's own fading" if test.window_decay_per_s else ""
        steps[1:] = [
            Step(
                "Natural frequency fₙ", "of the curve that fits the peak", scatter, hertz(natural)
            ),
            steps[3]._replace(formula=f"(f₂ − f₁) ÷ 2fₙ, at half power{window}"),
        ]
    if mode.better:
        cause = "fitted to the amplitude alone, since the phase is erratic"
        answer = f"{hertz(mode.frequency_hz)}; {figure(mode.damping_ratio, 3)}"
        steps.append(Step("Frequency and damping given", cause, "", answer))
    channel = f", from channel {mode.channel + 1}" if len(test.channels) > 1 else ""
    return Working(f"Mode {number}{channel}", steps)
