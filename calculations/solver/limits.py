"""The limits that a set of adjustments can affect, in every run that it reaches.

Every slack is in degrees of joint angle, so that the least of them is a setting's margin.
"""

from collections.abc import Sequence
from itertools import product

import numpy as np

from calculations.c1.context import RunContext
from calculations.solver.adjustments import Adjustment, Array
from calculations.solver.assembly import Assembly
from calculations.solver.run_limits import N_ROUNDING, Limit, RunLimits
from calculations.solver.shapes import Linkage, Shapes
from calculations.solver.units import long_paths


class Limits:
    """With `shorten`, a shaft that is over a length limit must come under it, if it can.

    `others` are the runs that are tied to the first, through a unit or a sum.
    """

    def __init__(
        self,
        context: RunContext,
        adjustments: Sequence[Adjustment],
        *,
        shorten: bool = True,
        others: Sequence[RunContext] = (),
    ) -> None:
        self.context, self.adjustments = context, adjustments
        self.runs = [RunLimits(each, adjustments, shorten=shorten) for each in (context, *others)]
        linkages = [run.linkage for run in self.runs]
        self._assembly = Assembly(linkages) if others else None
        self.linkage: Assembly | Linkage = self._assembly or linkages[0]
        self.shortens = any(run.shortens for run in self.runs)
        self.slowed_by_angle = self.runs[0].slowed_by_angle
        places = {run.context.index: place for place, run in enumerate(self.runs)}
        self._paths = [
            [places[index] for index in path]
            for path in long_paths(context.driveline)
            if set(path) <= set(places) and any(self.runs[places[at]].each for at in path)
        ]
        self.each = [
            *(
                limit._replace(demand=limit.demand + self.of_run(run.context))
                for run in self.runs
                for limit in run.each
            ),
            *self._sums_named(),
        ]

    def context_of(self, adjustment: Adjustment) -> RunContext:
        return next(run.context for run in self.runs if adjustment.is_of(run.context.index))

    def of_run(self, context: RunContext) -> str:
        return f" in “{context.layout.run_label(context.index)}”" if self._assembly else ""

    def slacks(self, shapes: Shapes) -> Array:
        """A row for each of `each`, and a column for each setting."""
        if self._assembly is None:
            return self.runs[0].slacks(shapes)
        each = self._assembly.split(shapes)
        rows = [run.slacks(own) for run, own in zip(self.runs, each, strict=True)]
        return np.concatenate(rows + [self._sum_slacks(path, each) for path in self._paths])

    def margins(self, settings: Array) -> Array:
        margins: Array = self.slacks(self.linkage.shapes(settings)).min(axis=0)
        return margins

    def excess_deg(self, shapes: Shapes) -> Array:
        """How far the worst joint is past the angle at which a caution becomes a fail."""
        each = self._assembly.split(shapes) if self._assembly else [shapes]
        excess: Array = np.max(list(map(RunLimits.excess_deg, self.runs, each)), axis=0)
        return excess

    def _sum_slacks(self, path: list[int], shapes: list[Shapes]) -> Array:
        """A size has a corner at zero, which a climb cannot follow: so one row for each sign."""
        terms, per_degree = [], np.zeros(1)
        for place in path:
            run, own = self.runs[place], shapes[place]
            n, n_per_degree = run.non_uniformity(own)
            terms.append([n, -n])
            per_degree = np.hypot(per_degree, n_per_degree)
            if run.twisted:
                angles = np.radians(run.linkage.equivalent_angles_deg(own))
                terms[-1].append(np.sin(angles) * np.tan(angles))
        most = self.context.edition.max_non_uniformity + N_ROUNDING
        return np.concatenate([(most - sum(each)) / per_degree for each in product(*terms)])

    def _sums_named(self) -> list[Limit]:
        demand = f"total non-uniformity at most {self.context.edition.max_non_uniformity:g}"
        return [
            Limit(demand, name, True)
            for path in self._paths
            for _ in product(*(range(2 + bool(self.runs[place].twisted)) for place in path))
            for name in self.context.layout.conditions
        ]
