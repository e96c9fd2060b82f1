"""From millimetres on the vehicle to px in a drawing. The vehicle's front is always at the left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.drawings.labels import Box
from calculations.drawings.svg import Point


@dataclass(frozen=True)
class Projection:
    """`across` is z in a side view and y in a plan view. Both increase down the drawing."""

    origin: Point
    px_per_mm: float
    exaggeration: int

    @classmethod
    def fit(
        cls, points_mm: Sequence[Point], box: Box, *, greatest_exaggeration: int
    ) -> "Projection":
        """Centres the points in the box, stretched across by the largest whole number that fits."""
        xs, acrosses = zip(*points_mm, strict=True)
        length_mm, depth_mm = max(max(xs) - min(xs), 1), max(max(acrosses) - min(acrosses), 1)
        greatest_across = (box.bottom - box.top) / depth_mm
        scale = min((box.right - box.left) / length_mm, greatest_across)
        exaggeration = max(1, min(greatest_exaggeration, int(greatest_across / scale)))
        origin = (
            (box.left + box.right - (max(xs) + min(xs)) * scale) / 2,
            (box.top + box.bottom - (max(acrosses) + min(acrosses)) * scale * exaggeration) / 2,
        )
        return cls(origin, scale, exaggeration)

    def pixel(self, x_mm: float, across_mm: float) -> Point:
        return (
            self.origin[0] + x_mm * self.px_per_mm,
            self.origin[1] + across_mm * self.px_per_mm * self.exaggeration,
        )

    def direction(self, angle_deg: float, *, rearward: bool) -> Point:
        """The unit vector, in px, of a line with this slope or yaw."""
        rise = math.tan(math.radians(angle_deg)) * self.exaggeration
        run = (1 if rearward else -1) / math.hypot(1, rise)
        return run, rise * run

    def scale_note(self, stretched: str) -> str:
        if self.exaggeration == 1:
            return "Same scale both ways"
        return f"{stretched} exaggerated ×{self.exaggeration}"
