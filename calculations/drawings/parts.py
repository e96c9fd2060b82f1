"""The driveline's parts as symbols. Their positions are to scale; their sizes are not."""

import math
from collections.abc import Iterable

from calculations.drawings.palette import ACCENT, ACCENT_WASH, FAINT, INK, MUTED, PAPER, WASH
from calculations.drawings.svg import Canvas, Point

# Half outlines, from the joint outward, as (distance along the axis, half width) in units of size.
_HOUSING = ((0.22, 0.1), (0.22, 0.2), (0.48, 0.26), (0.52, 0.36), (0.96, 0.42), (1, 0.38))
_PINION_NOSE = ((0.22, 0.1), (0.22, 0.17), (0.6, 0.25))
_FLANGE = ((0, 0.05), (0.13, 0.07), (0.13, 0.16), (0.18, 0.16), (0.18, 0.07), (0.24, 0.07))


def _along(start: Point, direction: Point, distance: float, aside: float = 0) -> Point:
    return (
        start[0] + direction[0] * distance - direction[1] * aside,
        start[1] + direction[1] * distance + direction[0] * aside,
    )


def _turned(start: Point, direction: Point, half: Iterable[Point], size: float = 1) -> list[Point]:
    """The whole outline of a part that is symmetrical about its axis."""
    (x, y), run, rise = start, direction[0] * size, direction[1] * size
    half = list(half)
    return [
        (x + run * distance - rise * aside, y + rise * distance + run * aside)
        for distance, aside in half + [(distance, -aside) for distance, aside in reversed(half)]
    ]


def _heading(start: Point, end: Point) -> tuple[Point, float]:
    length = math.dist(start, end)
    if length < 1e-6:
        return (1, 0), 0
    return ((end[0] - start[0]) / length, (end[1] - start[1]) / length), length


def shaft(canvas: Canvas, start: Point, end: Point, radius: float, *, inboard_slip: bool) -> None:
    """A tube that narrows to a yoke at each end, necked where it has a slip spline."""
    direction, length = _heading(start, end)
    yoke, neck = min(radius * 2.2, length / 3), radius * 0.45
    half = [(0.0, neck), (yoke * 0.6, neck), (yoke, radius)]
    if inboard_slip:
        sleeve, spline = yoke + min(26, length * 0.1), min(14, length * 0.08)
        half[-1:] = [(yoke, radius * 0.8), (sleeve, radius * 0.8), (sleeve, neck)]
        half += [(sleeve + spline, neck), (sleeve + spline * 1.4, radius)]
    half += [(length - yoke, radius), (length - yoke * 0.6, neck), (length, neck)]
    canvas.polygon(
        _turned(start, direction, half), fill=ACCENT_WASH, stroke=ACCENT, stroke_width=1.3
    )


def joint(canvas: Canvas, centre: Point, radius: float, colour: str = ACCENT) -> None:
    canvas.circle(*centre, radius, fill=PAPER, stroke=colour, stroke_width=1.6)
    canvas.circle(*centre, radius * 0.34, fill=colour)


def bearing(
    canvas: Canvas, start: Point, end: Point, share: float, radius: float, hung_from: float | None
) -> Point:
    """A centre bearing `share` of the way along a shaft. Returns its centre."""
    direction, length = _heading(start, end)
    x, y = centre = _along(start, direction, length * share)
    if hung_from is not None:
        hanger = [(x - 2, y), (x - 2, hung_from + 7), (x - 9, hung_from), (x + 9, hung_from)]
        canvas.polygon([*hanger, (x + 2, hung_from + 7), (x + 2, y)], fill=FAINT)
    half_width = max(3, radius * 0.75)
    half = ((-half_width, radius + 5), (half_width, radius + 5))
    canvas.polygon(_turned(centre, direction, half), fill=MUTED, stroke=INK)
    return centre


def guard(canvas: Canvas, start: Point, end: Point, radius: float) -> None:
    """A hoop round the front of a shaft."""
    direction, length = _heading(start, end)
    centre = _along(start, direction, min(length * 0.4, max(length * 0.25, radius * 10)))
    hoop = ((-2.5, radius + 3), (-2.5, radius + 7), (2.5, radius + 7), (2.5, radius + 3))
    canvas.polygon(_turned(centre, direction, hoop), fill="none", stroke=INK, stroke_width=1.2)


def unit(canvas: Canvas, at_joint: Point, outward: Point, size: float, *, axle: bool) -> None:
    """A gearbox or an axle, `size` px long, on the far side of an end joint."""
    body = _turned(at_joint, outward, _PINION_NOSE if axle else _HOUSING, size)
    canvas.polygon(_turned(at_joint, outward, _FLANGE, size), fill=FAINT, stroke=MUTED)
    canvas.polygon(body, fill=WASH, stroke=MUTED, stroke_width=1.2)
    if axle:
        centre = _along(at_joint, outward, size * 0.7)
        canvas.circle(*centre, size * 0.33, fill=WASH, stroke=MUTED, stroke_width=1.2)
        canvas.circle(*centre, size * 0.13, fill=PAPER, stroke=MUTED, stroke_width=1.2)
    unit_axis(canvas, at_joint, outward, size * 1.08, FAINT, "8 2 1 2")


def unit_axis(
    canvas: Canvas, at_joint: Point, outward: Point, size: float, colour: str, dash: str | None
) -> None:
    canvas.line(*at_joint, *_along(at_joint, outward, size), stroke=colour, stroke_dasharray=dash)


def dimension_chain(canvas: Canvas, xs: list[float], y: float, colour: str = MUTED) -> None:
    """A dimension line with an oblique tick at each x."""
    ticks = [((x - 3, y + 3), (x + 3, y - 3)) for x in xs]
    canvas.lines([((min(xs), y), (max(xs), y)), *ticks], stroke=colour)
