"""How a layout's runs connect: a tree from the transmission, with a rigid unit at each fork.

Runs are indexed from 0 here. Only `driven_by` counts from 1, as a layout file does.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import dist
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from calculations.layout import Layout, Run

EndsAt = Literal["axle", "unit", "pto"]
End = Literal["input", "output"]

TRANSMISSION = 0


class Flange(NamedTuple):
    """One end of a run: its first joint and input slope, or its last joint and output slope."""

    run: int
    end: End


@dataclass(frozen=True)
class Driveline:
    """Each run's `driven_by` and `ends_at`, as given or as inferred.

    `taken_as_axle` holds the runs that end at an axle only because no other does. `unconnected`
    holds those whose `driven_by` never leads back to the transmission; they are taken as driven
    by it, so that this is always a tree.
    """

    driven_by: tuple[int, ...]
    ends_at: tuple[EndsAt, ...]
    taken_as_axle: frozenset[int] = frozenset()
    unconnected: frozenset[int] = frozenset()

    def driver(self, run: int) -> int | None:
        """The run before this one, or None after the transmission."""
        return self.driven_by[run] - 1 if self.driven_by[run] else None

    def driven(self, run: int | None) -> tuple[int, ...]:
        """The runs that leave the unit at the end of this one; with None, the transmission."""
        return tuple(each for each in range(len(self.driven_by)) if self.driver(each) == run)

    def path_to(self, run: int) -> tuple[int, ...]:
        """The runs from the transmission to this one, in the order of the power flow."""
        driver = self.driver(run)
        return (run,) if driver is None else (*self.path_to(driver), run)

    @property
    def axle_runs(self) -> tuple[int, ...]:
        return tuple(run for run, end in enumerate(self.ends_at) if end == "axle")

    @property
    def paths_to_first_axles(self) -> tuple[tuple[int, ...], ...]:
        """Each path from the transmission that stops at the first axle on it."""
        paths = map(self.path_to, self.axle_runs)
        return tuple(path for path in paths if all(self.ends_at[r] != "axle" for r in path[:-1]))

    def flanges_after(self, run: int | None) -> tuple[Flange, ...]:
        """Every flange of the unit that this run drives; with None, of the transmission."""
        inputs = tuple(Flange(each, "input") for each in self.driven(run))
        return inputs if run is None else (Flange(run, "output"), *inputs)

    def unit_of(self, flange: Flange) -> tuple[Flange, ...]:
        """Every flange on the same rigid housing as this one, itself included."""
        return self.flanges_after(flange.run if flange.end == "output" else self.driver(flange.run))


def driveline_of(layout: "Layout") -> Driveline:
    runs = layout.runs
    stated = [_driven_by(runs, index) for index in range(len(runs))]
    unconnected = frozenset(index for index in range(len(runs)) if _leads_nowhere(stated, index))
    driven_by = tuple(TRANSMISSION if i in unconnected else each for i, each in enumerate(stated))
    ends_at = [_ends_at(run, number in driven_by) for number, run in enumerate(runs, start=1)]
    taken: list[int] = []
    if "axle" not in ends_at:
        last = [index for index in range(len(runs)) if index + 1 not in driven_by]
        # A declared PTO stays one while another run can turn the wheels.
        taken = [index for index in last if runs[index].ends_at != "pto"] or last
    for index in taken:
        ends_at[index] = "axle"
    return Driveline(driven_by, tuple(ends_at), frozenset(taken), unconnected)


def _driven_by(runs: Sequence["Run"], index: int) -> int:
    if (given := runs[index].driven_by) is not None:
        return given
    if index == 0:
        return TRANSMISSION
    start = runs[index].joints[0].position("unladen")
    gaps_mm = [dist(start, run.joints[-1].position("unladen")) for run in runs[:index]]
    if dist(start, runs[0].joints[0].position("unladen")) < min(gaps_mm):
        return TRANSMISSION
    return gaps_mm.index(min(gaps_mm)) + 1


def _leads_nowhere(driven_by: Sequence[int], index: int) -> bool:
    """Whether the run names one that does not exist, or is part of a loop."""
    number = driven_by[index]
    if number > len(driven_by):
        return True
    for _ in driven_by:
        if number == index + 1:
            return True
        if not TRANSMISSION < number <= len(driven_by):
            break
        number = driven_by[number - 1]
    return False


def _ends_at(run: "Run", drives_another: bool) -> EndsAt:
    if run.ends_at is not None:
        return run.ends_at
    if run.to_sprung_axle or run.inter_axle:
        return "axle"
    return "unit" if drives_another else "pto"
