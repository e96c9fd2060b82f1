"""A resonance test's findings, put into words, tables and plots."""

from collections.abc import Iterator, Sequence
from functools import partial

from calculations.analysis_report import NOT_KNOWN, Figure, Report, Table, Working, figure
from calculations.findings import Step
from calculations.vibration.resonance.plots import amplitude_chart, circle_chart, phase_chart
from calculations.vibration.resonance.readings import (
    Resonance,
    pair_with_predictions,
    read_resonances,
)
from calculations.vibration.resonance.response import ResonanceTest

_LEAST_POINTS_IN_BAND = 3
_MOST_SCATTER = 0.15

_METHOD = (
    "The Kennedy-Pancu frequency is the natural frequency. The peak lies a little below it where "
    "damping is heavy, and a neighbouring mode shifts both the peak and the 90° phase. Those two "
    "are read off a curve fitted through the points, so that noise in one point does not move them."
)
_DASH = (
    "A dash means that the response has no such peak or phase there. A stronger mode can hide "
    "either; a velocity signal, or a delay in the instruments, moves the phase."
)


def resonance_report(test: ResonanceTest) -> Report:
    sweep, modes = read_resonances(test)
    measured_hz = [mode.circle.natural_hz for mode in modes]
    pairs = pair_with_predictions(measured_hz, test.predicted_hz) if test.predicted_hz else []
    rows = [
        (
            str(number),
            *(figure(hz, 5) for hz in (mode.peak_hz, mode.phase_90_hz, mode.circle.natural_hz)),
            figure(100 * mode.circle.damping_ratio, 3),
        )
        for number, mode in enumerate(modes, 1)
    ]
    columns = ("Mode", "Peak (Hz)", "90° phase (Hz)", "Kennedy-Pancu (Hz)", "Damping (%)")
    circles = [
        Figure(f"Mode {number}: Kennedy-Pancu plot", partial(circle_chart, mode))
        for number, mode in enumerate(modes, 1)
    ]
    notes = [_METHOD]
    if any(NOT_KNOWN in row for row in rows):
        notes.append(_DASH)
    swept = f"{figure(test.frequency_hz[0])} to {figure(test.frequency_hz[-1])} Hz"
    facts = [("File", test.source), ("Sweep", swept), ("Points", f"{len(test.frequency_hz):,}")]
    found = "One resonance" if len(modes) == 1 else f"{len(modes)} resonances"
    listed = ", ".join(f"{figure(hz)} Hz" for hz in measured_hz)
    return Report(
        kind="resonance",
        inputs=test.to_json(),
        results={
            "modes": [mode.to_json() for mode in modes],
            "comparison": [{"measured_hz": m, "predicted_hz": p} for m, p in pairs],
        },
        summary=f"{found} in the sweep from {swept}, at {listed}.",
        warnings=list(_warnings(modes)),
        tables=[
            Table("Measured frequencies", columns, rows),
            *([_comparison(test, pairs)] if pairs else []),
        ],
        figures=[
            Figure("Amplitude", partial(amplitude_chart, sweep, modes, test.predicted_hz)),
            Figure("Phase", partial(phase_chart, sweep, modes)),
            *circles,
        ],
        input_tables=[Table("Test", ("Input", "Value"), [fact for fact in facts if fact[1]])],
        working=[_working(number, mode) for number, mode in enumerate(modes, 1)],
        notes=notes,
    )


def _warnings(modes: Sequence[Resonance]) -> Iterator[str]:
    for number, mode in enumerate(modes, 1):
        if mode.points_in_band < _LEAST_POINTS_IN_BAND:
            yield (
                f"Mode {number} has fewer than {_LEAST_POINTS_IN_BAND} points between its "
                "half-power frequencies, so its damping is uncertain. Measure it again in steps "
                f"of {figure(mode.circle.half_width_hz / 3, 1)} Hz or less."
            )
        elif mode.scatter > _MOST_SCATTER:
            yield (
                f"Mode {number}'s points lie well off its circle. The signal is weak or distorted "
                "there, or two modes overlap: take its figures as approximate."
            )


def _comparison(test: ResonanceTest, pairs: list[tuple[float | None, float | None]]) -> Table:
    def difference(measured: float | None, predicted: float | None) -> str:
        if measured and predicted:
            return f"{100 * (measured / predicted - 1):+.1f} %".replace("-", "−")
        if predicted is None:
            return "Not predicted"
        swept = test.frequency_hz[0] <= predicted <= test.frequency_hz[-1]
        return "Not found" if swept else "Outside the sweep"

    return Table(
        "Measured beside predicted",
        ("Measured (Hz)", "Predicted (Hz)", "Difference"),
        [(figure(m, 5), figure(p, 5), difference(m, p)) for m, p in pairs],
    )


def _working(number: int, mode: Resonance) -> Working:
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
    return Working(f"Mode {number}", steps)
