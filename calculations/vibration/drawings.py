"""A sketch of a beam, and its mode shapes."""

import math
from collections.abc import Callable
from itertools import pairwise

from calculations.analysis_report import figure
from calculations.drawings.chart import Axis, Series, line_chart
from calculations.drawings.lettering import text_width, wrap
from calculations.drawings.palette import ACCENT, ACCENT_WASH, INK, MUTED, PAPER, line_style
from calculations.drawings.svg import Canvas, Markup, drawing_width
from calculations.vibration.beam import Beam, Span, Station
from calculations.vibration.shapes import Mode

_AXIS_Y = 58
_MARGIN = 26
_BRANCH_COLOUR, _ = line_style(1)
_TWIST_COLOUR, _TWIST_DASH = line_style(2)
_TWIST_RADIUS_M = 0.1


def sketch(beam: Beam, width: float) -> Markup:
    """Lengths are to scale. A span's depth shows its stiffness, and a disc's size its mass."""
    width = drawing_width(width)
    key = _key(beam)
    canvas = Canvas(width, 0, title="Sketch of the model", description=key)

    def x(at_m: float) -> float:
        return _MARGIN + at_m / beam.length_m * (width - 2 * _MARGIN)

    stiffest = max((s.bending_stiffness_n_m2 for s in beam.spans if not s.is_rigid), default=1.0)
    for span, (left, right) in zip(beam.spans, pairwise(beam.stations), strict=True):
        _draw_span(canvas, span, x(left.at_m), x(right.at_m), stiffest)
    for number, branch in enumerate(beam.branches):
        ends = (x(beam.stations[i].at_m) for i in (branch.first_station, branch.last_station))
        start, end = ends
        level = _AXIS_Y + 19 + 4 * (number % 2)
        outline = [(start, _AXIS_Y), (start, level), (end, level), (end, _AXIS_Y)]
        canvas.polyline(outline, stroke=_BRANCH_COLOUR, stroke_width=2.5)
    for station in beam.stations:
        _draw_support(canvas, station, x(station.at_m))
    _draw_bodies(canvas, beam, x)

    below = _AXIS_Y + 54
    canvas.line(x(0), below, x(beam.length_m), below, stroke=MUTED)
    ticks = [((x(each.at_m), below - 4), (x(each.at_m), below + 4)) for each in beam.stations]
    canvas.lines(ticks, stroke=MUTED)
    whole = f"{figure(1000 * beam.length_m)} mm"
    canvas.text(width - 2, below + 17, whole, size=11, anchor="end", fill=MUTED)
    places = [(x(each.at_m), figure(1000 * each.at_m)) for each in beam.stations[:-1]]
    _label_row(canvas, places, below + 17, width - 2 - text_width(whole, 11))
    canvas.height = below + 26
    for line in wrap(key, width - 8):
        canvas.height += 15
        canvas.text(4, canvas.height - 5, line, size=11, fill=MUTED)
    return canvas.render()


def _key(beam: Beam) -> str:
    holds = [station.support_n_per_m for station in beam.stations if not station.clamped]
    parts = {
        "shaded: tube": any(span.mass_kg_per_m for span in beam.spans),
        "dashed: massless": any(not (s.mass_kg_per_m or s.is_rigid) for s in beam.spans),
        "solid bar: rigid": any(span.is_rigid for span in beam.spans),
        "disc: mass": any(station.bodies for station in beam.stations),
        "cross: universal joint": any(station.hinged for station in beam.stations),
        "zigzag: spring": any(0 < hold < math.inf for hold in holds),
        "triangle: pin": math.inf in holds,
        "wall: clamp": any(station.clamped for station in beam.stations),
        "loop: parallel shaft": bool(beam.branches),
    }
    return "; ".join(part for part, present in parts.items() if present).capitalize() + "."


def _draw_span(canvas: Canvas, span: Span, left: float, right: float, stiffest: float) -> None:
    if span.is_rigid:
        canvas.rect(left, _AXIS_Y - 4, right - left, 8, fill=INK)
        return
    half = max(2.0, 12 * math.sqrt(math.sqrt(span.bending_stiffness_n_m2 / stiffest)))
    fill, dash = (ACCENT_WASH, None) if span.mass_kg_per_m else (PAPER, "4 3")
    canvas.rect(
        left,
        _AXIS_Y - half,
        right - left,
        2 * half,
        fill=fill,
        stroke=ACCENT,
        stroke_dasharray=dash,
    )


def _draw_support(canvas: Canvas, station: Station, x: float) -> None:
    top, ground = _AXIS_Y + 12, _AXIS_Y + 42
    if station.clamped:
        canvas.rect(x - 8 if station.at_m == 0 else x, _AXIS_Y - 28, 8, 56, fill=MUTED)
    elif math.isinf(station.support_n_per_m):
        canvas.polygon([(x, _AXIS_Y), (x - 10, top + 14), (x + 10, top + 14)], fill=MUTED)
    elif station.support_n_per_m:
        coils = [(x + 6 * (-1) ** turn, top + 6 + 4 * turn) for turn in range(6)]
        canvas.polyline([(x, _AXIS_Y), (x, top + 4), *coils, (x, ground)], stroke_width=1.4)
        canvas.line(x - 10, ground, x + 10, ground, stroke_width=2)


def _draw_bodies(canvas: Canvas, beam: Beam, x: Callable[[float], float]) -> None:
    heaviest = max((body.mass_kg for each in beam.stations for body in each.bodies), default=0)
    labels = []
    for station in beam.stations:
        at = x(station.at_m)
        for body in station.bodies:
            offset = (
                math.copysign(24, body.eccentricity_m)
                if beam.torsion and body.eccentricity_m
                else 0
            )
            canvas.line(at, _AXIS_Y, at, _AXIS_Y - offset, stroke_width=1.5)
            radius = 4 + 7 * math.cbrt(body.mass_kg / heaviest if heaviest else 0)
            canvas.circle(at, _AXIS_Y - offset, radius, fill=INK, stroke=PAPER)
        if station.bodies:
            labels.append((at, f"{figure(sum(body.mass_kg for body in station.bodies), 3)} kg"))
        if station.hinged:
            canvas.circle(at, _AXIS_Y, 6, fill=PAPER, stroke=INK)
            canvas.lines([((at - 4, _AXIS_Y + 4 * s), (at + 4, _AXIS_Y - 4 * s)) for s in (1, -1)])
    _label_row(canvas, labels, 15, canvas.width + 6)


def _label_row(canvas: Canvas, labels: list[tuple[float, str]], y: float, right: float) -> None:
    """Left to right, leaving out any that would run into the one before."""
    free_from = 0.0
    for at, label in labels:
        half = text_width(label, 11) / 2
        middle = min(max(at, half), canvas.width - half)
        if free_from <= middle - half and middle + half + 6 <= right:
            canvas.text(middle, y, label, size=11, anchor="middle", fill=MUTED)
            free_from = middle + half + 6


def shape_chart(mode: Mode, width: float) -> Markup:
    along_mm = 1000 * mode.beam.at_m
    twists = mode.torsion_share > 1e-6
    turning = _TWIST_RADIUS_M * mode.twist
    scale = max(
        abs(each).max() for each in (turning, *(c.deflection for c in (mode.beam, *mode.branches)))
    )
    series = [
        Series("Beam" if mode.branches or twists else "", along_mm, mode.beam.deflection / scale)
    ]
    series += [
        Series(
            "" if index else "Parallel shafts",
            1000 * each.at_m,
            each.deflection / scale,
            _BRANCH_COLOUR,
            "7 3",
        )
        for index, each in enumerate(mode.branches)
    ]
    if twists:
        label = "Twist, as movement at 100 mm radius"
        series.append(Series(label, along_mm, turning / scale, _TWIST_COLOUR, _TWIST_DASH))
    return line_chart(
        title=f"Mode shape at {figure(mode.frequency_hz)} Hz",
        description=mode.character,
        x=Axis("Position (mm)", 0, float(along_mm[-1])),
        y=Axis("Relative movement"),
        series=series,
        width=width,
        height=170,
    )
