"""The Campbell diagram: where a shaft's orders cross its modes."""

from collections.abc import Iterator

from calculations.analysis_report import figure
from calculations.drawings.chart import Axis, Marker, Rule, Series, line_chart
from calculations.drawings.svg import Markup
from calculations.units import format_figure
from calculations.vibration.driveline.run_modes import ORDERS, RunModes

ORDER_NAMES = {1: "Once a turn", 2: "Twice a turn"}

# Modes closer than this factor share their labels, which would otherwise crowd each other away.
_CLOSE = 1.12


def campbell_chart(found: RunModes, width: float) -> Markup:
    per_rpm, lowest_hz = found.kmh_per_rpm or 1.0, found.modes[0].frequency_hz
    unit = "km/h" if found.kmh_per_rpm else "rpm"
    last_rpm = 1.1 * (found.top_rpm or 60 * lowest_hz)
    highest_hz = max(max(ORDERS) * last_rpm / 60, 1.15 * lowest_hz)
    shown_hz = [mode.frequency_hz for mode in found.modes if mode.frequency_hz < highest_hz]
    rules, markers = [], []
    for group in _close_groups(shown_hz):
        numbers = _from_to([str(index + 1) for index in group])
        hertz = _from_to([figure(shown_hz[index]) for index in group])
        label = f"Mode{'s' if len(group) > 1 else ''} {numbers}: {hertz} Hz"
        rules += [Rule("y", shown_hz[i], label if i == group[-1] else "") for i in group]
        for order in ORDERS:
            met = [each for each in found.crossings if each.order == order and each.mode in group]
            speeds = [format_figure(each.shaft_rpm * per_rpm, grouped=True) for each in met]
            markers += [
                Marker(
                    each.shaft_rpm * per_rpm,
                    shown_hz[each.mode],
                    f"{_from_to(speeds)} {unit}" if each is met[0] else "",
                )
                for each in met
            ]
    if found.top_rpm:
        rules.append(Rule("x", found.top_rpm * per_rpm, "Design speed"))
    return line_chart(
        title="Campbell diagram",
        description="The shaft's first and second orders against speed, and the modes they cross.",
        x=Axis(f"{'Road' if found.kmh_per_rpm else 'Shaft'} speed ({unit})", 0, last_rpm * per_rpm),
        y=Axis("Frequency (Hz)", 0, highest_hz),
        series=[
            Series(ORDER_NAMES[order], (0, last_rpm * per_rpm), (0, order * last_rpm / 60))
            for order in ORDERS
        ],
        rules=rules,
        markers=markers,
        width=width,
        height=340,
    )


def _close_groups(frequencies_hz: list[float]) -> Iterator[range]:
    start = 0
    for end in range(1, len(frequencies_hz) + 1):
        if end == len(frequencies_hz) or frequencies_hz[end] > _CLOSE * frequencies_hz[end - 1]:
            yield range(start, end)
            start = end


def _from_to(texts: list[str]) -> str:
    return "–".join(dict.fromkeys((texts[0], texts[-1])))
