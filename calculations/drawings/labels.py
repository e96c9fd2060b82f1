"""Placing labels so that none covers another."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from calculations.drawings.svg import Point


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class FreeSpace:
    """An area in which each label takes the first of its wished-for places that is still free."""

    def __init__(self, bounds: Box) -> None:
        self._bounds = bounds
        self._taken: list[Box] = []
        self._inked: list[Point] = []

    def reserve(self, box: Box) -> None:
        self._taken.append(box)

    def avoid(self, points: Iterable[Point]) -> None:
        """Points of a curve, which a label covers only if its first few places all would."""
        self._inked.extend(points)

    def take(self, width: float, height: float, corners: Iterable[Point]) -> Box | None:
        """The first free box with its top left at one of `corners`, moved within the bounds."""
        free = list(islice(self._free_boxes(width, height, corners), 6 if self._inked else 1))
        if not free:
            return None
        self._taken.append(next(filter(self._is_clear_of_curves, free), free[0]))
        return self._taken[-1]

    def _free_boxes(self, width: float, height: float, corners: Iterable[Point]) -> Iterator[Box]:
        bounds = self._bounds
        for x, y in corners:
            left = max(bounds.left, min(x, bounds.right - width))
            top = max(bounds.top, min(y, bounds.bottom - height))
            right, bottom = left + width, top + height
            if not any(
                left < box.right and box.left < right and top < box.bottom and box.top < bottom
                for box in self._taken
            ):
                yield Box(left, top, right, bottom)

    def _is_clear_of_curves(self, box: Box) -> bool:
        left, top, right, bottom = box
        return not any(left <= x <= right and top - 2 <= y <= bottom + 2 for x, y in self._inked)


def around(x: float, y: float, width: float, height: float) -> Iterator[Point]:
    """Top left corners for a label beside a point, nearest first."""
    for gap in (8, 22, 36, 50, 64):
        yield x + gap, y - height - gap + 6
        yield x - width - gap, y + gap - 6
        yield x + gap, y + gap - 6
        yield x - width - gap, y - height - gap + 6
        yield x - width / 2, y - height - gap
        yield x - width / 2, y + gap


def spread(centres: Sequence[float], pitch: float, low: float, high: float) -> list[float]:
    """Ascending centres moved as little as possible to lie `pitch` apart, from `low` to `high`.

    >>> spread([50, 52, 200], 20, 0, 190)
    [41.0, 61.0, 190]
    """
    # With the pitch taken out this is isotonic regression: pool neighbours that are out of order.
    pools: list[tuple[float, int]] = []
    for index, centre in enumerate(centres):
        total, count = centre - index * pitch, 1
        while pools and pools[-1][0] / pools[-1][1] > total / count:
            earlier_total, earlier_count = pools.pop()
            total, count = total + earlier_total, count + earlier_count
        pools.append((total, count))
    last_start = high - (len(centres) - 1) * pitch
    starts = [
        max(low, min(total / count, last_start)) for total, count in pools for _ in range(count)
    ]
    return [start + index * pitch for index, start in enumerate(starts)]
