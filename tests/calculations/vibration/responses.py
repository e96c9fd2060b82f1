"""Synthetic resonance tests, from the textbook receptance of damped modes."""

import numpy as np

THREE_MODES = [(71, 0.02, 1), (310, 0.015, -6), (632, 0.01, 20)]
NOISES = ("each point", "amplitude only", "floor")


def receptance(modes, frequencies_hz, *, hysteretic=False):
    f = np.asarray(frequencies_hz, dtype=float)
    terms = (a / (fn**2 - f**2 + 2j * z * fn * (fn if hysteretic else f)) for fn, z, a in modes)
    return sum(terms, np.zeros(len(f), dtype=complex))


def with_noise(values, kind, seed):
    """1 % of each point, of its amplitude alone, or of the highest peak."""
    real, imaginary = np.random.default_rng(seed).normal(0, 0.01, (2, len(values)))
    if kind == "floor":
        return values + np.abs(values).max() * (real + 1j * imaginary)
    return values * (1 + real + 1j * imaginary * (kind == "each point"))


def columns(frequencies_hz, values):
    return {
        "frequency_hz": np.asarray(frequencies_hz, dtype=float).tolist(),
        "real": values.real.tolist(),
        "imaginary": values.imag.tolist(),
    }


def csv_bytes(header, *parts):
    rows = (",".join(f"{value:.9g}" for value in row) for row in zip(*parts, strict=True))
    return "\n".join([header, *rows]).encode()


def sample_csv():
    f = np.arange(20.0, 800.0)
    values = with_noise(receptance(THREE_MODES, f), "each point", 0)
    return csv_bytes("frequency_hz,real,imaginary", f, values.real, values.imag)
