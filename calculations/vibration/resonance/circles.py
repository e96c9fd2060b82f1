"""Kennedy and Pancu's circle, fitted together with the spacing of the points round it.

Near a natural frequency fₙ, receptance is A ÷ (fₙ² − f² + 2iζ fₙ f) plus a slowly changing part
from the other modes. That traces a circle, and moves round it fastest at fₙ.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from calculations.vibration.beam import Array
from calculations.vibration.resonance.response import ComplexArray

LEAST_DAMPING = 1e-5
MOST_DAMPING = 0.5


@dataclass(frozen=True)
class Circle:
    """`diameter` is the mode's own receptance at its natural frequency."""

    natural_hz: float
    damping_ratio: float
    diameter: complex = 1

    @property
    def half_width_hz(self) -> float:
        """From the natural frequency to each half-power point."""
        return self.natural_hz * self.damping_ratio

    def receptance(self, frequencies_hz: Array) -> ComplexArray:
        ratio, loss = frequencies_hz / self.natural_hz, 2j * self.damping_ratio
        return np.asarray(self.diameter * loss / (1 - ratio**2 + loss * ratio), dtype=np.complex128)


@dataclass(frozen=True)
class Fit:
    """Circles and a polynomial background. `misfit` is each point's error in units of its noise."""

    circles: tuple[Circle, ...]
    background: np.polynomial.Polynomial
    misfit: ComplexArray

    @property
    def squares(self) -> float:
        return float(np.vdot(self.misfit, self.misfit).real)


def total(circles: Sequence[Circle], frequencies_hz: Array) -> ComplexArray:
    none = np.zeros(len(frequencies_hz), dtype=np.complex128)
    return sum((circle.receptance(frequencies_hz) for circle in circles), start=none)


def fit_circles(
    frequencies_hz: Array,
    values: ComplexArray,
    noise: Array,
    guesses: Sequence[Circle],
    *,
    background_degree: int = 1,
) -> Fit:
    """Least squares. Only frequencies and damping are searched for: the rest is linear."""
    from scipy.optimize import least_squares

    low, high = frequencies_hz[0], frequencies_hz[-1]
    powers = np.vander(
        (2 * frequencies_hz - low - high) / (high - low), background_degree + 1, True
    )
    size = len(guesses)

    def fitted(shifts: Array) -> Fit:
        """Frequencies shift in half widths, and damping by factors of e."""
        circles = [
            Circle(
                float(np.clip(guess.natural_hz + shift * guess.half_width_hz, low, high)),
                float(np.clip(guess.damping_ratio * np.exp(factor), LEAST_DAMPING, MOST_DAMPING)),
            )
            for guess, shift, factor in zip(
                guesses, shifts[:size], shifts[size:].clip(-20, 20), strict=True
            )
        ]
        terms = np.column_stack(
            [*(circle.receptance(frequencies_hz) for circle in circles), powers]
        )
        weights = np.linalg.lstsq(terms / noise[:, None], values / noise)[0]
        return Fit(
            tuple(
                Circle(circle.natural_hz, circle.damping_ratio, complex(weight))
                for circle, weight in zip(circles, weights, strict=False)
            ),
            np.polynomial.Polynomial(weights[size:], domain=(low, high)),
            (values - terms @ weights) / noise,
        )

    start = np.zeros(2 * size)
    if not guesses:
        return fitted(start)
    best = least_squares(lambda x: fitted(x).misfit.view(np.float64), start, max_nfev=25, ftol=1e-5)
    return fitted(best.x)
