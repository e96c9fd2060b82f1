"""Several runs' geometry as one, for settings that reach across a unit."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from calculations.solver.adjustments import Array
from calculations.solver.shapes import Linkage, Shapes


class Assembly:
    """Its shapes are those of its runs, one after another along the first axis."""

    def __init__(self, linkages: Sequence[Linkage]) -> None:
        self._linkages = linkages
        joints = [len(each.angle_rates) for each in linkages]
        self._spans = list(pairwise(accumulate(joints, initial=0)))
        self.reach = linkages[0].reach
        self.angles_at_rest_deg = np.concatenate([each.angles_at_rest_deg for each in linkages])
        self.angle_rates = np.vstack([each.angle_rates for each in linkages])
        self.degrees_per_unit: Array = np.abs(self.angle_rates).max(axis=0)

    def shapes(self, settings: Array) -> Shapes:
        each = [linkage.shapes(settings) for linkage in self._linkages]
        return Shapes(*map(np.concatenate, zip(*each, strict=True)))

    def split(self, shapes: Shapes) -> list[Shapes]:
        # Each run has one more slope than it has joints.
        return [
            Shapes(shapes.falls[start + at : end + at + 1], shapes.side_angles_deg[start:end])
            for at, (start, end) in enumerate(self._spans)
        ]

    def equivalent_angles_deg(self, shapes: Shapes) -> Array:
        pairs = zip(self._linkages, self.split(shapes), strict=True)
        return np.concatenate([linkage.equivalent_angles_deg(own) for linkage, own in pairs])
