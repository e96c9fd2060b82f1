"""Find a beam's natural frequencies by counting the roots below trial frequencies."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from calculations.errors import InputError
from calculations.vibration.beam import Array, Beam
from calculations.vibration.free_motion import lumped_mode_count, rigid_body_mode_count
from calculations.vibration.march import March

DEFAULT_MODES = 4
MAX_MODES = 50

_HIGHEST_OMEGA = 2 * math.pi * 1e9
# A bracket this narrow is closed. The estimate within it is far closer, unless it holds two roots.
_TOLERANCE = 1e-6
_MAX_ROUNDS = 60
# Within a bracket, as shares of its width: quarters, which always shrink it, and a ladder on each
# side of the root's estimate, which usually shrinks it a thousandfold.
_QUARTERS = np.linspace([0], [1], 5).T
_LADDER = np.outer([-1, 1], [3e-2, 1e-2, 3e-3, 3e-4, 3e-5, 1e-6]).ravel()
_AROUND = np.array([[-2], [-1], [0], [1]])
_FIRST_TRIALS = np.concatenate([[0.0], np.geomspace(1e-5, 0.01, 12), np.linspace(0.12, 1, 96) ** 2])


def natural_frequencies_hz(beam: Beam, count: int = DEFAULT_MODES) -> tuple[float, ...]:
    """The lowest frequencies above zero, ascending; fewer if the beam has no more.

    A frequency that two modes share appears twice.
    """
    if not 1 <= count <= MAX_MODES:
        raise InputError(f"Ask for between 1 and {MAX_MODES} modes.", path=("count",))
    if not beam.spans_with_mass:
        count = min(count, lumped_mode_count(beam))
        if count == 0:
            raise InputError(
                "Nothing in this model can vibrate: no mass can move against any stiffness.",
                path=("masses",),
            )
    wanted = rigid_body_mode_count(beam) + np.arange(1, count + 1)[:, None]
    ceiling = _first_ceiling(beam, count)
    while True:
        first = March(beam, ceiling * _FIRST_TRIALS[1:], ceiling).residuals()
        if first.roots_below[-1] >= wanted[-1]:
            break
        ceiling *= 2 if beam.spans_with_mass else 16
        if ceiling > _HIGHEST_OMEGA:
            raise InputError("The model's frequencies are beyond 1 GHz. Check its units.")
    low, high, share = _narrow(
        np.tile(ceiling * _FIRST_TRIALS, (count, 1)),
        np.append(0, first.roots_below) >= wanted,
        np.tile(np.append(np.nan, first.log_size), (count, 1)),
    )
    for _ in range(_MAX_ROUNDS):
        open_ = high - low > _TOLERANCE * high
        if not open_.any():
            break
        ladder = np.clip(share[open_, None] + _LADDER, 0, 1)
        shares = np.sort(np.hstack([ladder, _QUARTERS.repeat(len(ladder), 0)]))
        trials = low[open_, None] + shares * (high - low)[open_, None]
        found = March(beam, trials.ravel(), float(trials.max())).residuals()
        low[open_], high[open_], share[open_] = _narrow(
            trials,
            (found.roots_below.reshape(trials.shape) >= wanted[open_]) & (shares > 0),
            found.log_size.reshape(trials.shape),
        )
    return tuple(np.sort((low + share * (high - low)) / (2 * math.pi)).tolist())


def frequencies_up_to(beam: Beam, highest_hz: float) -> tuple[float, ...]:
    """Those below a frequency, and the first beyond it."""
    lowest = natural_frequencies_hz(beam, MAX_MODES)
    return lowest[: 1 + sum(hz <= highest_hz for hz in lowest)]


def roots_below(beam: Beam, trials_hz: Sequence[float]) -> list[int]:
    """How many natural frequencies lie between zero and each trial."""
    omegas = 2 * math.pi * np.array(trials_hz)
    counts = March(beam, omegas, float(omegas.max())).residuals().roots_below
    return [int(count) for count in counts - rigid_body_mode_count(beam)]


def _first_ceiling(beam: Beam, count: int) -> float:
    """Each further mode puts about one more half wave along the beam, or one more twist."""
    if not beam.spans_with_mass:
        return 1e3
    phase = (count + 1) * math.pi
    ceiling = (phase / sum(span.bending_phase(1.0) for span in beam.spans_with_mass)) ** 2
    twist = sum(span.torsion_phase(1.0) for span in beam.spans) if beam.torsion else 0.0
    slowest = max(twist, sum(span.shear_phase(1.0) for span in beam.spans_with_mass))
    return min(ceiling, phase / slowest) if slowest else ceiling


def _narrow(
    trials: Array, past_root: NDArray[np.bool_], log_size: Array
) -> tuple[Array, Array, Array]:
    """Per row, the two trials around the root, and where between them the root should be.

    The residual is a straight line times a steep exponential. A plain secant makes the first guess;
    the next trial out on each side then gives the exponential, which is taken off for the second.
    """
    past_root[:, -1] = True
    around = np.minimum(np.maximum(past_root.argmax(axis=1) + _AROUND, 0), trials.shape[1] - 1)
    rows = np.arange(len(trials))
    (before, low, high, after), sizes = trials[rows, around], log_size[rows, around]
    with np.errstate(all="ignore"):
        rise = sizes[2] - sizes[1]
        guess = low + (high - low) / (1 + np.exp(rise))
        growth = sizes[3] - sizes[0] - np.log((after - guess) / (guess - before))
        share = 1 / (1 + np.exp(rise - growth * (high - low) / (after - before)))
    return low, high, np.where(np.isnan(share), 0.5, share)
