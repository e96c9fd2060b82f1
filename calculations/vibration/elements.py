"""The exact response of one uniform piece of beam at many trial frequencies at once.

A piece's near end is described by how far it departs from moving rigidly with the far end. In those
terms elastic and inertial forces are separate entries, so a short, stiff piece at a low frequency
loses no precision to the difference of two large numbers.
"""

import math
from fractions import Fraction

import numpy as np

from calculations.vibration import timoshenko
from calculations.vibration.beam import Array, Span

# Pieces stay below their own first built-in frequency (βL = 4.730 in bending, π in torsion), so
# their response has no pole that a search could take for a root.
MAX_BENDING_PHASE = 4.0
MAX_TORSION_PHASE = 2.5

_POWERS = np.arange(11)[:, None]


def _bending_series() -> Array:
    """Power series in (βL)⁴ of the 16 entries' numerators, then of their common denominator.

    They are the closed forms of EI y'''' = μω² y, with s, c, S, C the sine, cosine, sinh and cosh
    of βL, combined in exact fractions.
    """
    relative = np.array([[1, 0, 1, -1], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]], dtype=object)
    columns = []
    for power in range(len(_POWERS)):
        first, second, third, fourth = (
            Fraction(1, math.factorial(4 * power + offset)) for offset in (1, 2, 3, 4)
        )
        sign = (-4) ** power
        near_y = 2 * sign * first  # sC + cS
        near_both = 2 * sign * second  # sS
        near_slope = 4 * sign * third  # sC − cS
        far_y, far_both, far_slope = 2 * first, 2 * second, 2 * third  # S + s, C − c, S − s
        ends = np.array(
            [
                [near_y, near_both, -far_y, far_both],
                [near_both, near_slope, -far_both, far_slope],
                [-far_y, -far_both, near_y, -near_both],
                [far_both, far_slope, -near_both, near_slope],
            ]
        )
        columns.append([*(relative.T @ ends @ relative).ravel(), 4 * sign * fourth])  # 1 − cC
    return np.array(columns, dtype=np.float64).T


_BENDING_SERIES = _bending_series()
_LENGTH_POWERS = np.add.outer([0, 1, 0, 1], [0, 1, 0, 1]).reshape(16, 1) - 3.0
_BENDING_ENTRIES = np.ix_([0, 1, 3, 4], [0, 1, 3, 4])


def pieces_needed(span: Span, omega: float, *, torsion: bool) -> int:
    """Into how many equal pieces a span is cut for trials up to `omega` (rad/s)."""
    twist = span.torsion_phase(omega) / MAX_TORSION_PHASE if torsion else 0.0
    if span.is_timoshenko:
        bend = timoshenko.greatest_phase(span, omega) / timoshenko.MAX_PHASE
    else:
        bend = span.bending_phase(omega) / MAX_BENDING_PHASE
    return max(1, math.ceil(max(bend, twist)))


def dynamic_stiffness(span: Span, length_m: float, omegas: Array, *, torsion: bool) -> Array:
    """Force per unit of (near end's departure, far end's motion); the last axis is the trial."""
    rigidity = span.bending_stiffness_n_m2
    if span.is_timoshenko:
        entries = timoshenko.stiffness_entries(span, length_m, omegas)
    else:
        phase_4 = (span.mass_kg_per_m * length_m**4 / rigidity) * omegas**2
        sums = _BENDING_SERIES @ phase_4**_POWERS
        entries = sums[:16] / sums[16]
    bending: Array = (entries * (rigidity * length_m**_LENGTH_POWERS)).reshape(4, 4, -1)
    if not torsion:
        return bending
    coupled = np.zeros((6, 6, len(omegas)))
    coupled[_BENDING_ENTRIES] = bending
    phase = (span.torsion_phase(1.0) * length_m / span.length_m) * omegas
    spring = span.torsional_stiffness_n_m2 / length_m
    inertial = -spring * phase * np.tan(phase / 2)
    coupled[2, 2] = spring * np.cos(phase) / np.sinc(phase / math.pi)
    coupled[2, 5] = coupled[5, 2] = inertial
    coupled[5, 5] = 2 * inertial
    return coupled
