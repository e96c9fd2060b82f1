"""Mode shapes, and where in the beam each mode's energy lies."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calculations.vibration.beam import Array, Beam
from calculations.vibration.march import March

# A trial within rounding of a root would divide by zero.
_DETUNING = 1 + 1e-8


@dataclass(frozen=True)
class Curve:
    at_m: Array
    deflection: Array


@dataclass(frozen=True)
class Mode:
    """A frequency and its shape, scaled so that the largest deflection is +1.

    Twist is in radians per metre of deflection. A mode that only twists has a largest twist of +1.
    The shares are of the kinetic energy: one per span, one per station, and two overall.
    """

    frequency_hz: float
    beam: Curve
    twist: Array
    branches: tuple[Curve, ...]
    span_shares: Array
    station_shares: Array
    torsion_share: float
    branch_share: float

    @property
    def character(self) -> str:
        if self.torsion_share > 0.9:
            return "Torsion"
        if self.torsion_share > 0.1:
            return "Bending with torsion"
        return "Bending, mostly of the parallel shafts" if self.branch_share > 0.5 else "Bending"


def mode_shapes(beam: Beam, frequencies_hz: Sequence[float]) -> tuple[Mode, ...]:
    omegas = 2 * math.pi * _DETUNING * np.array(frequencies_hz)
    march = March(beam, omegas, float(omegas.max()), traced=True)
    values = march.front.values()
    places = [np.array([at_m for at_m, _ in path]) for path in march.paths]
    # One array per path, indexed by point, freedom and mode.
    motions = [
        np.array([[values[unknown] for unknown in unknowns] for _, unknowns in path])
        for path in march.paths
    ]
    return tuple(
        _mode(beam, frequency_hz, places, [motion[:, :, index] for motion in motions])
        for index, frequency_hz in enumerate(frequencies_hz)
    )


def _mode(beam: Beam, frequency_hz: float, places: list[Array], motions: list[Array]) -> Mode:
    at_m, deflection, slope = places[0], motions[0][:, 0], motions[0][:, 1]
    twist = motions[0][:, 2] if beam.torsion else np.zeros_like(deflection)
    points = [int(np.abs(at_m - station.at_m).argmin()) for station in beam.stations]
    span_bending, span_torsion = np.zeros((2, len(beam.spans)))
    for index, span in enumerate(beam.spans):
        part = slice(points[index], points[index + 1] + 1)
        span_bending[index] = span.mass_kg_per_m * _square_sum(at_m[part], deflection[part])
        span_bending[index] += span.rotary_inertia_kg_m2_per_m * _square_sum(
            at_m[part], slope[part]
        )
        span_torsion[index] = span.polar_inertia_kg_m2_per_m * _square_sum(at_m[part], twist[part])
    body_bending, body_torsion = np.zeros((2, len(beam.stations)))
    for index, (station, point) in enumerate(zip(beam.stations, points, strict=True)):
        for body in station.bodies:
            centre = deflection[point] + body.eccentricity_m * twist[point]
            body_bending[index] += body.mass_kg * centre**2
            body_bending[index] += body.bending_inertia_kg_m2 * slope[point] ** 2
            body_torsion[index] += body.polar_inertia_kg_m2 * twist[point] ** 2
    in_branches = sum(
        branch.span.mass_kg_per_m * _square_sum(along, motion[:, 0])
        + branch.span.rotary_inertia_kg_m2_per_m * _square_sum(along, motion[:, 1])
        for branch, along, motion in zip(beam.branches, places[1:], motions[1:], strict=True)
    )
    in_torsion = span_torsion.sum() + body_torsion.sum()
    total = span_bending.sum() + body_bending.sum() + in_torsion + in_branches
    only_twists = in_torsion > total * (1 - 1e-6)
    scale = _largest(twist if only_twists else np.concatenate([each[:, 0] for each in motions]))
    own, *branches = (
        Curve(along, motion[:, 0] / scale) for along, motion in zip(places, motions, strict=True)
    )
    return Mode(
        frequency_hz=frequency_hz,
        beam=own,
        twist=twist / scale,
        branches=tuple(branches),
        span_shares=(span_bending + span_torsion) / total,
        station_shares=(body_bending + body_torsion) / total,
        torsion_share=float(in_torsion / total),
        branch_share=float(in_branches / total),
    )


def _square_sum(at_m: Array, motion: Array) -> float:
    return float(np.trapezoid(motion**2, at_m))


def _largest(motion: Array) -> float:
    """Of equal peaks, the leftmost, so that a symmetric shape is always drawn the same way up."""
    size = np.abs(motion)
    return math.copysign(size.max(), motion[(size > 0.999 * size.max()).argmax()])
