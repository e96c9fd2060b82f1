"""Charts of a result's speeds: safe speed against length, and speed through one turn."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from calculations.drawings.chart import Axis, Marker, Series, line_chart
from calculations.drawings.palette import line_style
from calculations.drawings.svg import WIDE, Markup
from calculations.findings import Result, ShaftResult, worst_status
from calculations.layout import Layout, Shaft
from calculations.units import format_figure

_CURVE_STEPS = 40


@dataclass(frozen=True)
class _PlottedShaft:
    name: str
    short_name: str
    shaft: Shaft
    figures: ShaftResult
    design_rpm: float | None
    status: str


def safe_speed_chart(layout: Layout, result: Result, width: float = WIDE) -> Markup:
    """The code's safe speed for each tube in use, with each shaft at its length and design speed.

    A shaft is within the code where it lies below and to the left of its tube's curve.
    """
    shafts = list(_shafts(layout, result))
    speeds = [each.design_rpm or each.figures.safe_rpm or 0 for each in shafts]
    stated = [each.shaft.manufacturer_safe_speed_rpm or 0 for each in shafts]
    top_rpm = max(6000, 2 * max(speeds), 1.1 * max(stated))
    is_crowded = len(layout.runs) > 1 and len(shafts) * 90 > width
    lengths = [each.figures.critical_length_mm for each in shafts]
    longest_mm = 1.2 * max(*lengths, *(each.figures.max_safe_length_mm or 0 for each in shafts))
    shortest_mm = max(0, math.floor(min(lengths) / 500 - 0.3) * 500)
    series = _tube_curves(shafts, top_rpm, longest_mm)
    markers = []
    for each in shafts:
        name = each.short_name if is_crowded else each.name
        length_mm, safe_rpm = each.figures.critical_length_mm, each.figures.safe_rpm
        if safe_rpm is not None and each.shaft.manufacturer_safe_speed_rpm is not None:
            markers.append(Marker(length_mm, safe_rpm, f"{name}: maker’s limit"))
        if each.design_rpm is not None:
            markers.append(Marker(length_mm, each.design_rpm, name, each.status))
        elif safe_rpm is not None:
            label = f"{name}: design speed unknown"
            markers.append(Marker(length_mm, safe_rpm, label, "missing"))
    x_label = "Length between supports (mm)" + ("; labels are run/shaft" if is_crowded else "")
    y_label = (
        "Safe speed, and each shaft’s design speed" if width > 340 else "Safe and design speed"
    )
    return line_chart(
        title="Safe speed against shaft length",
        description=" ".join(map(_describe, shafts)),
        x=Axis(x_label, shortest_mm, longest_mm),
        y=Axis(f"{y_label} (rpm)", 0, top_rpm),
        series=series,
        markers=markers,
        width=width,
    )


def turn_chart(layout: Layout, result: Result, run_index: int, width: float = WIDE) -> Markup:
    """How much faster and slower than its input a run's output turns, in each load condition."""
    series, swings = [], {}
    for name, condition in result.runs[run_index].conditions.items():
        changes = [(ratio - 1) * 100 for ratio in condition.speed_ratios]
        angles = [360 * step / (len(changes) - 1) for step in range(len(changes))]
        series.append(Series(name, angles, changes))
        swings[name] = max(map(abs, changes))
    # The floor keeps a driveline that cancels from looking like one that shakes.
    reach = max(0.1, *swings.values()) * 1.15
    return line_chart(
        title=f"Output speed through one turn: {layout.run_label(run_index)}",
        description=" ".join(
            f"{name}: ±{format_figure(swing, 2)} %." for name, swing in swings.items()
        ),
        x=Axis("Turn of the input (°)", 0, 360, ticks=range(0, 361, 90 if width < 500 else 45)),
        y=Axis("Output speed against input (%)", -reach, reach),
        series=series,
        width=width,
        height=230,
    )


def _shafts(layout: Layout, result: Result) -> Iterator[_PlottedShaft]:
    findings = result.of_check("safe-speed")
    for run_index, (run, run_result) in enumerate(zip(layout.runs, result.runs, strict=True)):
        prefix = f"Run {run_index + 1}, shaft" if len(layout.runs) > 1 else "Shaft"
        for index, (shaft, figures) in enumerate(zip(run.shafts, run_result.shafts, strict=True)):
            statuses = [f.status for f in findings if (f.run_index, f.index) == (run_index, index)]
            status = worst_status(statuses).value if statuses else "missing"
            yield _PlottedShaft(
                f"{prefix} {index + 1}",
                f"{run_index + 1}/{index + 1}",
                shaft,
                figures,
                run_result.design_rpm,
                status,
            )


def _tube_curves(shafts: list[_PlottedShaft], top_rpm: float, longest_mm: float) -> list[Series]:
    # Safe speed falls with the square of length, so one figure fixes a tube's whole curve.
    tubes: dict[tuple[str, str], tuple[float, list[str]]] = {}
    for each in shafts:
        if each.figures.code_safe_rpm is not None:
            constant = each.figures.code_safe_rpm * each.figures.critical_length_mm**2
            label = f"Limit for {each.shaft.outside_diameter_mm:g} × {each.shaft.wall_mm:g} mm"
            label += ", inboard slip" if each.shaft.slip == "inboard" else ""
            tubes.setdefault((label, f"{constant:.6g}"), (constant, []))[1].append(each.name)
    curves = []
    for index, ((label, _), (constant, names)) in enumerate(tubes.items()):
        first_mm = math.sqrt(constant / top_rpm)
        lengths = [
            first_mm * (longest_mm / first_mm) ** (step / _CURVE_STEPS)
            for step in range(_CURVE_STEPS + 1)
        ]
        if len(tubes) > 1 and len(names) == 1:
            label = f"{names[0]}: {label.removeprefix('Limit for ')}"
        speeds = [constant / length**2 for length in lengths]
        curves.append(Series(label, lengths, speeds, *line_style(index)))
    return curves


def _describe(each: _PlottedShaft) -> str:
    def rpm(value: float | None) -> str:
        return "unknown" if value is None else f"{format_figure(value)} rpm"

    return (
        f"{each.name}: {format_figure(each.figures.critical_length_mm)} mm, design speed"
        f" {rpm(each.design_rpm)}, safe speed {rpm(each.figures.safe_rpm)}, {each.status}."
    )
