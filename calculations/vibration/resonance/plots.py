"""A sketch of a resonance test, and the plots of what it measured."""

from collections.abc import Sequence

import numpy as np

from calculations.analysis_report import figure
from calculations.drawings.chart import Axis, Marker, Rule, Series, line_chart
from calculations.drawings.palette import ACCENT, ACCENT_WASH, INK, MUTED, WASH
from calculations.drawings.svg import Canvas, Markup, drawing_width
from calculations.vibration.resonance.readings import Resonance
from calculations.vibration.resonance.search import Sweep

# The first mode of a free, uniform beam has its nodes this far from each end.
_NODE = 0.224


def rig_sketch(width: float) -> Markup:
    width = drawing_width(width)
    canvas = Canvas(
        width,
        176,
        title="A shaft set up for a resonance test",
        description="It hangs on soft cords at its nodes, with a shaker and a pick-up midway.",
    )
    left, length, middle = 16, width - 32, width / 2
    canvas.line(left, 8, width - left, 8, stroke=MUTED, stroke_width=4)
    for x in (left + _NODE * length, width - left - _NODE * length):
        coils = [(x + 4 * (-1) ** turn, 16 + 6 * turn) for turn in range(9)]
        canvas.polyline([(x, 8), *coils, (x, 72)])
    canvas.text(middle, 28, "Soft cords, at nodes", anchor="middle")
    canvas.rect(left, 72, length, 16, fill=ACCENT_WASH, stroke=ACCENT)
    canvas.rect(middle - 6, 62, 12, 10, fill=INK)
    canvas.text(middle, 56, "Pick-up", anchor="middle")
    canvas.line(middle, 88, middle, 128, stroke_width=2)
    canvas.rect(middle - 6, 96, 12, 10, fill=INK)
    canvas.text(middle + 12, 106, "Force gauge")
    canvas.rect(middle - 34, 128, 68, 40, rx=4, fill=WASH, stroke=INK)
    canvas.text(middle, 152, "Shaker", anchor="middle")
    return canvas.render()


def amplitude_chart(
    sweep: Sweep, modes: Sequence[Resonance], predicted_hz: Sequence[float], width: float
) -> Markup:
    at, amplitude = sweep.frequencies_hz, np.abs(sweep.values)
    decibels = 20 * np.log10(np.maximum(amplitude / amplitude.max(), 1e-6))
    peaks = [mode.peak_hz for mode in modes if mode.peak_hz]
    return line_chart(
        title="Amplitude against frequency",
        x=Axis("Frequency (Hz)", at[0], at[-1]),
        y=Axis("Amplitude (dB from the greatest)"),
        series=[Series("", at, decibels)],
        markers=[
            Marker(hz, float(np.interp(hz, at, decibels)), f"{figure(hz)} Hz") for hz in peaks
        ],
        rules=[Rule("x", hz, "Predicted") for hz in predicted_hz],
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
