"""A line chart with markers, rules and bands, laid out for the width that it is given."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from calculations.drawings.curves import clip, inside, thin
from calculations.drawings.labels import Box, FreeSpace, around
from calculations.drawings.lettering import shorten, text_width, wrap
from calculations.drawings.palette import FAINT, GRID, INK, MUTED, PAPER, WASH, line_style
from calculations.drawings.scales import Range, fit_range
from calculations.drawings.svg import WIDE, Canvas, Markup, Point, drawing_width
from calculations.drawings.symbols import STATUS_WORDS, Key, legend, status_symbol

_LABEL_SIZE = 11
_LABEL_HEIGHT = 14
_MOST_DOTS = 400


@dataclass(frozen=True)
class Axis:
    """An end left out is fitted to the data."""

    label: str
    low: float | None = None
    high: float | None = None
    log: bool = False
    ticks: Sequence[float] | None = None


@dataclass(frozen=True)
class Series:
    """A curve. NaN breaks it, `fill` shades it down to zero, and no label means no legend entry."""

    label: str
    xs: Iterable[float]
    ys: Iterable[float]
    colour: str | None = None
    dash: str | None = None
    dots: bool = False
    line: bool = True
    fill: bool = False


@dataclass(frozen=True)
class Marker:
    x: float
    y: float
    label: str = ""
    status: str | None = None


@dataclass(frozen=True)
class Rule:
    """A line across the plot at one value of an axis."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""


@dataclass(frozen=True)
class Band:
    """A shaded strip across the plot between two values of an axis."""

    axis: Literal["x", "y"]
    low: float
    high: float
    label: str = ""


@dataclass(frozen=True)
class _Plot:
    canvas: Canvas
    box: Box
    x: Range
    y: Range
    space: FreeSpace

    def pixel(self, shares: Point) -> Point:
        left, top, right, bottom = self.box
        return left + shares[0] * (right - left), bottom - shares[1] * (bottom - top)

    def across(self, axis: str, value: float) -> tuple[Point, Point]:
        """The ends of a line across the plot, the value being held within its axis."""
        share = (self.x if axis == "x" else self.y).share(value)
        share = min(share, 1) if share > 0 else 0
        if axis == "x":
            return self.pixel((share, 1)), self.pixel((share, 0))
        return self.pixel((0, share)), self.pixel((1, share))


def line_chart(
    *,
    title: str,
    x: Axis,
    y: Axis,
    series: Sequence[Series],
    description: str = "",
    markers: Sequence[Marker] = (),
    rules: Sequence[Rule] = (),
    bands: Sequence[Band] = (),
    width: float = WIDE,
    height: float | None = None,
    equal_scales: bool = False,
) -> Markup:
    """`height` includes the axes; the legend is added below it."""
    width = drawing_width(width)
    height = height or min(320, 150 + width * 0.26)
    canvas = Canvas(width, height, title=title, description=description)
    curves = [list(zip(map(float, s.xs), map(float, s.ys), strict=True)) for s in series]
    points = [point for curve in curves for point in curve] + [(m.x, m.y) for m in markers]
    xs = [point[0] for point in points] + [rule.value for rule in rules if rule.axis == "x"]
    ys = [point[1] for point in points] + [rule.value for rule in rules if rule.axis == "y"]
    x_range = fit_range(xs, low=x.low, high=x.high, log=x.log, padding=0.06 * equal_scales)
    y_range = fit_range(ys, low=y.low, high=y.high, log=y.log, padding=0.08)
    plot = _lay_out(canvas, x_range, y_range, y, equal_scales=equal_scales)

    for band in bands:
        low, high = plot.across(band.axis, band.low), plot.across(band.axis, band.high)
        canvas.polygon([*low, *reversed(high)], fill=WASH)
    bottom = _draw_axes(plot, x, y)
    keys = [
        _draw_series(plot, one, curve, index)
        for index, (one, curve) in enumerate(zip(series, curves, strict=True))
    ]
    _annotate(plot, markers, rules, bands)
    statuses = {marker.status for marker in markers}
    keys += [
        Key(word, status=status) for status, word in STATUS_WORDS.items() if status in statuses
    ]
    canvas.height = legend(canvas, 2, bottom + 2, [key for key in keys if key.label]) + 2
    return canvas.render()


def _ticks(axis: Axis, span: Range, count: float) -> list[tuple[float, str]]:
    if axis.ticks is None:
        return span.ticks(max(2, int(count)))
    return [(tick, f"{tick:g}") for tick in axis.ticks if span.low <= tick <= span.high]


def _lay_out(canvas: Canvas, x: Range, y: Range, y_axis: Axis, *, equal_scales: bool) -> _Plot:
    top, right, bottom = 26, canvas.width - 14, canvas.height - 40
    if equal_scales:
        per_px = max((x.high - x.low) / (right - 50), (y.high - y.low) / (bottom - top))
        y = _widened(y, per_px * (bottom - top))
    labels = [label for _, label in _ticks(y_axis, y, (bottom - top) / 22)]
    left = 10 + max([24, *(text_width(label, _LABEL_SIZE) for label in labels)])
    if equal_scales:
        left = max(left, 50)
        per_px = max(per_px, (x.high - x.low) / (right - left))
        x, y = _widened(x, per_px * (right - left)), _widened(y, per_px * (bottom - top))
    box = Box(left, top, right, bottom)
    return _Plot(canvas, box, x, y, FreeSpace(Box(left + 2, top, right, bottom - 1)))


def _widened(span: Range, size: float) -> Range:
    middle = (span.low + span.high) / 2
    return Range(middle - size / 2, middle + size / 2)


def _draw_axes(plot: _Plot, x: Axis, y: Axis) -> float:
    """Returns the y below the lower axis's label."""
    canvas, (left, top, right, bottom) = plot.canvas, plot.box
    grid = []
    for value, label in _ticks(y, plot.y, (bottom - top) / 22):
        grid.append(plot.across("y", value))
        canvas.text(left - 6, grid[-1][0][1] + 4, label, size=_LABEL_SIZE, anchor="end", fill=MUTED)
    free_from = 0.0
    for value, label in _ticks(x, plot.x, (right - left) / 48):
        grid.append(plot.across("x", value))
        half = text_width(label, _LABEL_SIZE) / 2
        middle = min(grid[-1][0][0], canvas.width - half)
        if middle - half >= free_from:
            canvas.text(middle, bottom + 16, label, size=_LABEL_SIZE, anchor="middle", fill=MUTED)
            free_from = middle + half + 6
    canvas.lines(grid, stroke=GRID)
    canvas.polyline([(left, top), (left, bottom), (right, bottom)], stroke=FAINT)
    if plot.y.low < 0 < plot.y.high:
        canvas.lines([plot.across("y", 0)], stroke=FAINT)
    canvas.text(2, 14, shorten(y.label, canvas.width - 4))
    baseline = bottom + 19
    for line in wrap(x.label, right - left):
        baseline += 15
        canvas.text((left + right) / 2, baseline, line, anchor="middle")
    return baseline + 6


def _draw_series(plot: _Plot, series: Series, curve: list[Point], index: int) -> Key:
    colour, dash = line_style(index)
    if series.colour or series.dash:
        colour, dash = series.colour or colour, series.dash
    canvas = plot.canvas
    shares = [(plot.x.share(x), plot.y.share(y)) for x, y in curve]
    for piece in clip(shares) if series.line else ():
        pixels = [plot.pixel(point) for point in thin(piece, 2 * int(canvas.width))]
        plot.space.avoid(pixels)
        if series.fill:
            zero = plot.across("y", 0)[0][1]
            outline = [(pixels[0][0], zero), *pixels, (pixels[-1][0], zero)]
            canvas.polygon(outline, fill=colour, fill_opacity=0.12)
        canvas.polyline(pixels, stroke=colour, stroke_width=1.8, stroke_dasharray=dash)
    if series.dots:
        for point in thin([point for point in shares if inside(point)], _MOST_DOTS):
            canvas.circle(*plot.pixel(point), 2.2, fill=colour)
    return Key(series.label, colour, dash, dot=not series.line)


def _annotate(
    plot: _Plot, markers: Sequence[Marker], rules: Sequence[Rule], bands: Sequence[Band]
) -> None:
    canvas = plot.canvas
    rules = [
        rule
        for rule in rules
        if inside(((plot.x if rule.axis == "x" else plot.y).share(rule.value), 0))
    ]
    canvas.lines([plot.across(rule.axis, rule.value) for rule in rules], stroke_dasharray="5 3")
    placed = []
    for marker in markers:
        if inside(shares := (plot.x.share(marker.x), plot.y.share(marker.y))):
            x, y = plot.pixel(shares)
            plot.space.reserve(Box(x - 7, y - 7, x + 7, y + 7))
            placed.append((marker, x, y))
    for rule in rules:
        _label_line(plot, rule.axis, rule.value, rule.label, INK)
    for marker, x, y in placed:
        _label_point(plot, x, y, marker.label)
    for band in bands:
        _label_line(plot, band.axis, band.low, band.label, MUTED)
    # The worst status is painted last, so that a pass can never hide a fail.
    order = [None, "note", *STATUS_WORDS]
    for marker, x, y in sorted(placed, key=lambda each: order.index(each[0].status)):
        if marker.status:
            status_symbol(canvas, x, y, marker.status)
        else:
            canvas.circle(x, y, 4, fill=PAPER, stroke=INK, stroke_width=1.8)


def _fitted(plot: _Plot, label: str) -> tuple[str, float]:
    label = shorten(label, plot.box.right - plot.box.left - 8, _LABEL_SIZE)
    return label, text_width(label, _LABEL_SIZE) + 4


def _label_line(plot: _Plot, axis: str, value: float, label: str, colour: str) -> None:
    if not label:
        return
    label, width = _fitted(plot, label)
    (x, y), (end_x, end_y) = plot.across(axis, value)
    if axis == "x":
        rows = range(int(y), int(end_y), _LABEL_HEIGHT + 1)
        sides = [x + 2, x - width - 2] if x + width < plot.box.right else [x - width - 2]
        corners = [(side, float(row)) for row in rows for side in sides]
    else:
        gaps = (-_LABEL_HEIGHT - 2, 2, 10, -_LABEL_HEIGHT - 10)
        corners = [(side, y + gap) for gap in gaps for side in (x, end_x - width)]
    if box := plot.space.take(width, _LABEL_HEIGHT, corners):
        _write_label(plot.canvas, box, label, colour)


def _label_point(plot: _Plot, x: float, y: float, label: str) -> None:
    if not label:
        return
    label, width = _fitted(plot, label)
    if box := plot.space.take(width, _LABEL_HEIGHT, around(x, y, width, _LABEL_HEIGHT)):
        nearest = max(box.left, min(x, box.right)), max(box.top, min(y, box.bottom))
        if math.dist(nearest, (x, y)) > 12:
            plot.canvas.line(x, y, *nearest, stroke=FAINT)
        _write_label(plot.canvas, box, label, INK)


def _write_label(canvas: Canvas, box: Box, label: str, colour: str) -> None:
    canvas.rect(
        box.left, box.top, box.right - box.left, _LABEL_HEIGHT, fill=PAPER, fill_opacity=0.8
    )
    canvas.text(box.left + 2, box.bottom - 3, label, size=_LABEL_SIZE, fill=colour)
