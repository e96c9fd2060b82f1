"""The exact response of a uniform piece of beam that shears and has rotary inertia.

In units of the piece's length L and stiffness EI, with deflection y, tilt ψ, shear V and moment M:

    y′ = ψ + sV,   ψ′ = M,   V′ = −by,   M′ = −V − tψ

where s = EI ÷ κGAL², b = μω²L⁴ ÷ EI and t = ρIω²L² ÷ EI. The solution is summed as a power series,
so it needs no separate case above the frequency at which the second family of waves begins.
"""

import math

import numpy as np

from calculations.vibration.beam import Array, Span

# By Wirtinger's inequality, a built-in piece has no natural frequency below a phase of π.
MAX_PHASE = 3.0

_TERMS = 15


def shear_factor(outside_mm: float, inside_mm: float, poissons_ratio: float) -> float:
    """κ of a round tube or bar (Cowper, Journal of Applied Mechanics 33, 1966).

    κ = 6(1 + ν)(1 + m²)² ÷ [(7 + 6ν)(1 + m²)² + (20 + 12ν)m²], where m = d ÷ D.

    >>> round(shear_factor(50, 0, 0.3), 3), round(shear_factor(50, 50, 0.3), 3)
    (0.886, 0.531)
    """
    m_2, nu = (inside_mm / outside_mm) ** 2, poissons_ratio
    return 6 * (1 + nu) * (1 + m_2) ** 2 / ((7 + 6 * nu) * (1 + m_2) ** 2 + (20 + 12 * nu) * m_2)


def greatest_phase(span: Span, omega: float) -> float:
    """No less than the radians of either family's wave that fit in the span."""
    half = span.shear_phase(omega) ** 2 / 2
    return math.sqrt(half + math.hypot(half, span.bending_phase(omega) ** 2))


def stiffness_entries(span: Span, length_m: float, omegas: Array) -> Array:
    """The 16 entries of `elements.dynamic_stiffness` in the units above, for each trial."""
    scale = length_m**2 / span.bending_stiffness_n_m2
    s = 1 / (scale * span.shear_stiffness_n)
    b = span.mass_kg_per_m * length_m**2 * scale * omegas**2
    t = span.rotary_inertia_kg_m2_per_m * scale * omegas**2
    p = s * b + t
    e0, e1, c2, c3 = _series(p, b * (1 - s * t))
    c1 = 1 + e1
    # The near end's state from the far end's, in four blocks. `sway` and `swing` are what inertia
    # adds to moving rigidly and to statics, kept apart so that they lose no precision.
    sway = _matrices(e0 - s * b * c2, p * c3 - e1, -b * c3, e0 - t * c2)
    swing = _matrices(e0 - s * b * c2, b * c3, e1 - p * c3, e0 - t * c2)
    yielding = _matrices((1 + s * s * b) * c3 - s * c1, c2, -c2, t * c3 - c1)
    inertial = _matrices(b * (c1 - s * b * c3), -b * c2, b * c2, t * c1 - (b + t * t) * c3)
    holding = np.linalg.inv(yielding)
    entries = np.empty((len(omegas), 4, 4))
    entries[:, :2, :2] = -(np.array([[1, 0], [1, 1]]) + swing) @ holding
    lever = np.array([[1, 0], [-1, 1]])
    coupling = -lever @ swing @ holding
    entries[:, 2:, :2], entries[:, :2, 2:] = coupling, coupling.transpose(0, 2, 1)
    entries[:, 2:, 2:] = -lever @ inertial - coupling @ sway
    return entries.reshape(-1, 16).T


def _series(p: Array, q: Array) -> Array:
    """exp A = (1 + e₀) + (1 + e₁)A + c₂A² + c₃A³ where A⁴ = q − pA². Gives e₀, e₁, c₂ and c₃."""
    powers = [(np.zeros_like(p), np.ones_like(p))]
    for _ in range(_TERMS - 1):
        of_one, of_square = powers[-1]
        powers.append((q * of_square, of_one - p * of_square))
    weights = [[1 / math.factorial(2 * n + odd) for odd in (0, 1)] for n in range(1, _TERMS + 1)]
    return np.asarray(np.einsum("nit,nj->ijt", powers, weights).reshape(4, -1), dtype=np.float64)


def _matrices(*entries: Array) -> Array:
    return np.stack(entries, axis=-1).reshape(-1, 2, 2)
