"""A sketch of a resonance test, and the plots of what it measured."""

from collections.abc import Sequence

import numpy as np

from calculations.analysis_report import figure
from calculations.drawings.chart import Axis, Band, Marker, Rule, Series, line_chart
from calculations.drawings.palette import ACCENT, ACCENT_WASH, INK, MUTED, WASH
from calculations.drawings.svg import Canvas, Markup, drawing_width
from calculations.vibration.resonance.readings import WEAK, Resonance
from calculations.vibration.resonance.response import Recording
from calculations.vibration.resonance.sweep import Sweep

# The first mode of a free, uniform beam has its nodes this far from each end.
_NODE = 0.224


def rig_sketch(width: float) -> Markup:
    width = drawing_width(width)
    canvas = Canvas(
        width,
        152,
        title="A shaft set up for a resonance test",
        description="It hangs on soft cords at its nodes, and is tapped midway near a phone.",
    )
    left, length, middle = 16, width - 32, width / 2
    canvas.line(left, 8, width - left, 8, stroke=MUTED, stroke_width=4)
    for x in (left + _NODE * length, width - left - _NODE * length):
        coils = [(x + 4 * (-1) ** turn, 16 + 6 * turn) for turn in range(9)]
        canvas.polyline([(x, 8), *coils, (x, 72)])
    canvas.text(middle, 28, "Soft cords, at nodes", anchor="middle")
    canvas.rect(left, 72, length, 16, fill=ACCENT_WASH, stroke=ACCENT)
    canvas.rect(middle - 6, 62, 12, 10, fill=INK)
    canvas.text(middle, 56, "Pick-up, if any", anchor="middle")
    canvas.line(middle, 110, middle - 62, 122, stroke_width=4)
    canvas.rect(middle - 9, 95, 18, 28, rx=4, fill=INK)
    canvas.text(middle - 30, 144, "Tap, or shake", anchor="middle")
    canvas.rect(middle + 48, 97, 18, 32, rx=4, fill=WASH, stroke=INK)
    canvas.text(middle + 57, 144, "Phone", anchor="middle")
    return canvas.render()


def trace_chart(recording: Recording, width: float) -> Markup:
    times_s = np.linspace(0, recording.length_s, len(recording.trace))
    return line_chart(
        title="The recording against time",
        description="The shaded part after each tap was used.",
        x=Axis("Time (s)", 0, recording.length_s),
        y=Axis("Signal (share of the greatest)", -1.3, 1.3, ticks=(-1, 0, 1)),
        series=[Series("", times_s, recording.trace)],
        bands=[
            Band("x", at_s, at_s + recording.tap_length_s, f"Tap {number}")
            for number, at_s in enumerate(recording.taps_s, 1)
        ],
        width=width,
        height=200,
    )


def amplitude_chart(
    sweep: Sweep,
    modes: Sequence[Resonance],
    predicted_hz: Sequence[float],
    width: float,
    *,
    others: Sequence[Sweep] = (),
    range_hz: tuple[float, float] | None = None,
) -> Markup:
    low_hz, high_hz = range_hz or (sweep.frequencies_hz[0], sweep.frequencies_hz[-1])
    shown = (sweep.frequencies_hz >= low_hz) & (sweep.frequencies_hz <= high_hz)
    at, amplitudes = (
        sweep.frequencies_hz[shown],
        np.abs([s.values[shown] for s in (sweep, *others)]),
    )
    # Drift near 0 Hz can dwarf every mode, so the scale is set by the modes.
    heights = [np.interp(m.frequency_hz, at, amplitudes[m.channel if others else 0]) for m in modes]
    highest = max(heights, default=amplitudes.max())
    decibels = 20 * np.log10(np.maximum(amplitudes / highest, 1e-6))
    return line_chart(
        title="Amplitude against frequency",
        x=Axis("Frequency (Hz)", low_hz, high_hz),
        y=Axis("Amplitude (dB from the highest mode)", high=12),
        series=[
            Series(f"Channel {number}" if others else "", at, levels)
            for number, levels in enumerate(decibels, 1)
        ],
        markers=[
            Marker(
                mode.frequency_hz,
                float(20 * np.log10(max(height / highest, 1e-6))),
                f"{figure(mode.frequency_hz)} Hz" if mode.strength >= WEAK else "",
            )
            for mode, height in sorted(zip(modes, heights, strict=True), key=lambda each: -each[1])
        ],
        rules=[Rule("x", hz, "Predicted") for hz in predicted_hz if low_hz <= hz <= high_hz],
        width=width,
    )


def phase_chart(sweep: Sweep, modes: Sequence[Resonance], width: float) -> Markup:
    # The scale is cut midway between the phases at which a lightly damped response rests.
    at, lag = sweep.frequencies_hz, (45 - np.degrees(np.angle(sweep.values))) % 360 - 45
    wraps = np.flatnonzero(np.abs(np.diff(lag)) > 270) + 1
    markers = [
        Marker(hz, 90 if np.interp(hz, at, sweep.values.imag) < 0 else 270, f"{figure(hz)} Hz")
        for mode in modes
        if (hz := mode.phase_90_hz)
    ]
    return line_chart(
        title="Phase against frequency",
        x=Axis("Frequency (Hz)", at[0], at[-1]),
        y=Axis("Lag behind the force (degrees)", -45, 315, ticks=(0, 90, 180, 270)),
        series=[Series("", np.insert(at, wraps, np.nan), np.insert(lag, wraps, np.nan))],
        markers=markers,
        width=width,
    )


def circle_chart(mode: Resonance, width: float) -> Markup:
    size = abs(mode.circle.diameter)
    points, radius = mode.points / size, mode.circle.diameter / size / 2
    circle = mode.centre / size + radius * np.exp(2j * np.pi * np.linspace(0, 1, 73))
    natural = f"{figure(mode.circle.natural_hz)} Hz"
    return line_chart(
        title=f"Receptance near {natural}, and its circle",
        x=Axis("Real part, in diameters"),
        y=Axis("Imaginary part"),
        series=[
            Series("Measured, less other modes", points.real, points.imag, dots=True, line=False),
            Series("Fitted circle", circle.real, circle.imag),
        ],
        markers=[Marker(circle[0].real, circle[0].imag, natural)],
        width=width,
        height=280,
        equal_scales=True,
    )
