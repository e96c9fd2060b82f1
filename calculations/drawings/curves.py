"""Preparing a curve for a chart: cut to the plot, and thinned to what can be seen."""

import math
from collections.abc import Iterable

from calculations.drawings.svg import Point


def inside(point: Point) -> bool:
    """Whether a point lies in the unit square, give or take rounding."""
    return -1e-9 <= point[0] <= 1 + 1e-9 and -1e-9 <= point[1] <= 1 + 1e-9


def clip(points: Iterable[Point]) -> list[list[Point]]:
    """The pieces of a curve within the unit square. A point that is not finite breaks it.

    >>> clip([(0, 0.5), (0.5, 1.5), (1, 0.5)])
    [[(0.0, 0.5), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.5)]]
    """
    pieces: list[list[Point]] = []
    previous: Point | None = None
    pen_down = False
    for point in points:
        if pen_down and inside(point):
            pieces[-1].append(point)
        elif not math.isfinite(point[0] + point[1]):
            previous, pen_down = None, False
            continue
        elif previous is not None and (segment := _clip_segment(previous, point)):
            if pen_down:
                pieces[-1].append(segment[1])
            else:
                pieces.append(segment)
            pen_down = inside(point)
        else:
            pen_down = False
        previous = point
    return pieces


def _clip_segment(start: Point, end: Point) -> list[Point]:
    """Liang and Barsky's method."""
    enter, leave = 0.0, 1.0
    run, rise = end[0] - start[0], end[1] - start[1]
    for origin, change in ((start[0], run), (start[1], rise)):
        if change:
            first, second = sorted((-origin / change, (1 - origin) / change))
            enter, leave = max(enter, first), min(leave, second)
        elif not 0 <= origin <= 1:
            return []
    if enter > leave:
        return []
    return [(start[0] + share * run, start[1] + share * rise) for share in (enter, leave)]


def thin(points: list[Point], limit: int) -> list[Point]:
    """About `limit` of the points at most, keeping the ends and every stretch's extremes."""
    if len(points) <= limit:
        return points
    stretch = math.ceil(4 * len(points) / limit)
    xs, ys = zip(*points, strict=True)
    kept = {0, len(points) - 1}
    for start in range(0, len(points), stretch):
        indexes = range(start, min(start + stretch, len(points)))
        for values in (xs, ys):
            kept.add(min(indexes, key=values.__getitem__))
            kept.add(max(indexes, key=values.__getitem__))
    return [points[index] for index in sorted(kept)]
