"""Myklestad's method: carry trial frequencies along the beam and see what is left at the far end.

The classical form carries deflection, slope, moment and shear, whose growing exponentials swamp
the answer at high modes. This is the Riccati form, which carries the ratio of forces to motions
instead. Its pivots also count the natural frequencies below each trial (Wittrick and Williams),
so close pairs cannot hide.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from calculations.vibration.beam import Array, Beam, Branch, Span, Station
from calculations.vibration.elements import dynamic_stiffness, pieces_needed
from calculations.vibration.free_motion import massless_motions
from calculations.vibration.front import LOAD, Front

# A support stiffer than this many times the beam would drown it in rounding. The excess is
# carried as an unknown reaction until this share of the beam's flexible length has been passed.
_STIFFEST_SPRING = 1e5
_REACTION_REACH = 0.02
_TRACED_POINTS = 96

TracedPath = list[tuple[float, list[int]]]


@dataclass(frozen=True)
class Residuals:
    """Per trial: the roots below it, and the log of the size of a residual that has no poles."""

    roots_below: NDArray[np.int64]
    log_size: Array


class March:
    """One pass along a beam, cut finely enough for trials up to `ceiling` (all in rad/s)."""

    def __init__(self, beam: Beam, omegas: Array, ceiling: float, *, traced: bool = False) -> None:
        self.beam, self.omegas, self.ceiling = beam, omegas, ceiling
        self.front = Front(len(omegas), traced=traced)
        # The beam's own points, then each branch's, with the unknowns found there.
        self.paths: list[TracedPath] = [[] for _ in range(1 + len(beam.branches))]
        self._loads = np.random.default_rng(0) if traced else None
        self._reach = sum(map(_reach, beam.spans))
        self._spring_n_per_m = _STIFFEST_SPRING / self._reach**3 if self._reach else 1e12
        self._reactions: list[tuple[float, int]] = []
        self._reaction_count = 0
        self._branch_ends: dict[int, tuple[list[int], list[int]]] = {}
        self._here = self.front.add(beam.freedoms)
        with np.errstate(all="ignore"):
            self._run()

    def residuals(self) -> Residuals:
        pivots = np.array(self.front.pivots)
        # A trial within rounding of a root can zero a pivot. Either side of the root suits it.
        with np.errstate(all="ignore"):
            log_size = np.log(np.abs(pivots)).sum(axis=0)
        # Each unknown reaction brings one negative pivot that is no root.
        return Residuals((pivots < 0).sum(axis=0) - self._reaction_count, log_size)

    def _run(self) -> None:
        self._steady_massless_motions()
        self._visit(0, 0.0, self._here)
        reach = 0.0
        for index, station in enumerate(self.beam.stations):
            self._add_station(station, reach)
            for number, branch in enumerate(self.beam.branches):
                if index == branch.first_station:
                    self._open_branch(number, branch)
                elif index == branch.last_station:
                    self._close_branch(number)
            if index < len(self.beam.spans):
                span = self.beam.spans[index]
                self._here = self._cross(0, station.at_m, span, self._here)
                reach += _reach(span)
                self._settle_reactions(reach - _REACTION_REACH * self._reach)
        self.front.eliminate(self._here)
        self._settle_reactions(math.inf)

    def _steady_massless_motions(self) -> None:
        """A spring on a motion that moves no mass changes no frequency, but makes it definite."""
        size = self.beam.freedoms
        levers = np.array([1.0, self.beam.length_m, self.beam.length_m])[:size]
        for motion in massless_motions(self.beam) * levers:
            spring = np.outer(motion, motion) * self._spring_n_per_m / _STIFFEST_SPRING
            self.front.matrix[:size, :size] += spring[:, :, None]

    def _add_station(self, station: Station, reach: float) -> None:
        size = self.beam.freedoms
        self.front.put_first(self._here)
        for body in station.bodies:
            inertia = body.inertia_matrix()[:size, :size, None]
            self.front.matrix[:size, :size] -= inertia * self.omegas**2
        if station.support_n_per_m:
            self._support(self._here[0], station.support_n_per_m, self._spring_n_per_m, reach)
        if station.clamped:
            spring = self._spring_n_per_m * self.beam.length_m**2 / 1e3
            self._support(self._here[1], math.inf, spring, reach)
        if station.hinged:
            self.front.eliminate([self._here[1]])
            self._here = [self._here[0], *self.front.add(1), *self._here[2:]]

    def _support(self, unknown: int, stiffness: float, spring: float, reach: float) -> None:
        self.front.couple(unknown, unknown, min(stiffness, spring))
        if stiffness > spring:
            reaction = self._add_reaction(unknown)
            self.front.couple(reaction, reaction, -1 / (stiffness - spring))
            self._reactions.append((reach, reaction))

    def _add_reaction(self, unknown: int) -> int:
        [reaction] = self.front.add(1)
        self.front.couple(reaction, unknown, 1.0)
        self._reaction_count += 1
        return reaction

    def _settle_reactions(self, before_reach: float) -> None:
        while self._reactions and self._reactions[0][0] < before_reach:
            self.front.eliminate([self._reactions.pop(0)[1]])

    def _open_branch(self, number: int, branch: Branch) -> None:
        """Follow the branch to its far end. The shear and moment that it takes are unknowns."""
        start = self.front.add(2)
        reactions = [self._add_reaction(unknown) for unknown in self._here[:2]]
        for reaction, unknown in zip(reactions, start, strict=True):
            self.front.couple(reaction, unknown, -1.0)
        at_m = self.beam.stations[branch.first_station].at_m
        self._visit(number + 1, at_m, start)
        self._branch_ends[number] = self._cross(number + 1, at_m, branch.span, start), reactions

    def _close_branch(self, number: int) -> None:
        end, reactions = self._branch_ends.pop(number)
        for unknown, own in zip(end, self._here, strict=False):
            self.front.merge(unknown, into=own)
        self.front.eliminate(reactions)

    def _cross(self, path: int, from_m: float, span: Span, start: list[int]) -> list[int]:
        size = len(start)
        pieces = pieces_needed(span, self.ceiling, torsion=size == 3)
        if self._loads:
            share = span.length_m / self.beam.length_m
            pieces = max(3 * pieces if span.mass_kg_per_m else 1, math.ceil(share * _TRACED_POINTS))
        length_m = span.length_m / pieces
        stiffness = None
        if not span.is_rigid:
            stiffness = dynamic_stiffness(span, length_m, self.omegas, torsion=size == 3)
        self.front.put_first(start)
        for piece in range(1, pieces + 1):
            self.front.cross(size, length_m, stiffness)
            self._visit(path, from_m + piece * length_m, self.front.unknowns[:size])
        return self.front.unknowns[:size]

    def _visit(self, path: int, at_m: float, unknowns: list[int]) -> None:
        """When tracing, shake each point unevenly: at a root, the response is the mode shape."""
        if self._loads:
            self.paths[path].append((at_m, unknowns))
            for unknown in unknowns:
                self.front.couple(unknown, LOAD, self._loads.standard_normal(len(self.omegas)))


def _reach(span: Span) -> float:
    """A length that counts for more where the span is weak: its cube is a flexibility."""
    return span.length_m / math.cbrt(span.bending_stiffness_n_m2)
