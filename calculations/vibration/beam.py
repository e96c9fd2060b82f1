"""A beam as the solver sees it: stations joined by uniform spans, in SI units."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Span:
    """A uniform length. A rigid one has infinite stiffness; a massless one has no inertia.

    With a shear stiffness (κGA) or a rotary inertia (ρI), it is a Timoshenko beam.
    """

    length_m: float
    bending_stiffness_n_m2: float = math.inf
    torsional_stiffness_n_m2: float = math.inf
    mass_kg_per_m: float = 0.0
    polar_inertia_kg_m2_per_m: float = 0.0
    shear_stiffness_n: float = math.inf
    rotary_inertia_kg_m2_per_m: float = 0.0

    @property
    def is_timoshenko(self) -> bool:
        return math.isfinite(self.shear_stiffness_n) or self.rotary_inertia_kg_m2_per_m > 0

    @property
    def is_rigid(self) -> bool:
        return math.isinf(self.bending_stiffness_n_m2)

    def bending_phase(self, omega: float) -> float:
        """βL, where β⁴ = μω² ÷ EI: the radians of bending wave that fit in the span."""
        ratio = self.mass_kg_per_m / self.bending_stiffness_n_m2
        return self.length_m * math.sqrt(omega * math.sqrt(ratio))

    def shear_phase(self, omega: float) -> float:
        """The radians of wave that shear and rotary inertia alone would fit in the span."""
        shearing = self.mass_kg_per_m / self.shear_stiffness_n
        tilting = self.rotary_inertia_kg_m2_per_m / self.bending_stiffness_n_m2
        return self.length_m * omega * math.sqrt(shearing + tilting)

    def torsion_phase(self, omega: float) -> float:
        ratio = self.polar_inertia_kg_m2_per_m / self.torsional_stiffness_n_m2
        return self.length_m * omega * math.sqrt(ratio)


@dataclass(frozen=True)
class Body:
    """A point mass. Both inertias are about its own centre."""

    mass_kg: float
    bending_inertia_kg_m2: float = 0.0
    polar_inertia_kg_m2: float = 0.0
    eccentricity_m: float = 0.0

    def inertia_matrix(self) -> Array:
        """Against deflection, slope and twist. About the beam's axis, J gains m r²."""
        coupling = self.mass_kg * self.eccentricity_m
        return np.array(
            [
                [self.mass_kg, 0.0, coupling],
                [0.0, self.bending_inertia_kg_m2, 0.0],
                [coupling, 0.0, self.polar_inertia_kg_m2 + coupling * self.eccentricity_m],
            ]
        )


@dataclass(frozen=True)
class Station:
    """What sits at one point. A pin is a support of infinite stiffness."""

    at_m: float
    bodies: tuple[Body, ...] = ()
    support_n_per_m: float = 0.0
    clamped: bool = False
    hinged: bool = False


@dataclass(frozen=True)
class Branch:
    """A shaft in parallel with the beam, built in at two stations and carrying bending only."""

    first_station: int
    last_station: int
    span: Span


@dataclass(frozen=True)
class Beam:
    stations: tuple[Station, ...]
    spans: tuple[Span, ...]
    branches: tuple[Branch, ...] = ()
    torsion: bool = False

    @property
    def length_m(self) -> float:
        return self.stations[-1].at_m

    @property
    def freedoms(self) -> int:
        """Deflection and slope, then twist if it is modelled."""
        return 3 if self.torsion else 2

    @cached_property
    def spans_with_mass(self) -> tuple[Span, ...]:
        spans = (*self.spans, *(branch.span for branch in self.branches))
        return tuple(span for span in spans if span.mass_kg_per_m)
