"""Synthetic resonance tests, from the textbook receptance of damped modes."""

import io
import tempfile
from pathlib import Path

import numpy as np
import pyuff
from scipy.io import wavfile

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


def universal(function_type, along, values, binary=0):
    """A dataset 58, as pyuff writes it."""
    dataset = pyuff.prepare_58(
        binary=binary, func_type=function_type, rsp_node=1, rsp_dir=1, ref_node=1, ref_dir=1,
        data=values, x=along, abscissa_spacing=1,
        abscissa_spec_data_type=17 if function_type == 1 else 18,
        ordinate_spec_data_type=12, orddenom_spec_data_type=13,
    )  # fmt: skip
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "test.uff")
        pyuff.UFF(str(path)).write_sets(dataset, "add")
        return path.read_bytes()


def ringing(times_s, modes, taps_s, noise=0.003, seed=0):
    """Each tap sets each (frequency, damping, size) ringing."""
    signal = np.random.default_rng(seed).normal(0, noise, len(times_s))
    for number, tap_s in enumerate(taps_s):
        since = np.maximum(times_s - tap_s, 0)
        for hz, ratio, size in modes:
            turns = 2 * np.pi * hz * since
            signal += (1 - number % 3 / 5) * size * np.exp(-ratio * turns) * np.sin(turns)
    return signal


def wav_bytes(rate_hz, samples):
    file = io.BytesIO()
    wavfile.write(file, rate_hz, samples)
    return file.getvalue()
