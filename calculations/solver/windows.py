"""How far each part may stray from a proposal and still pass."""

from collections.abc import Iterator

import numpy as np

from calculations.solver.adjustments import Array
from calculations.solver.limits import Limits

# Each scan (step in degrees of joint angle, count) refines the last step of the one before.
_SCANS = ((0.1, 64), (0.1 / 16, 16), (0.1 / 256, 16))


def passing_ranges(limits: Limits, setting: Array) -> Iterator[tuple[float, float]]:
    """For each adjustment, its least and greatest passing value with the others held.

    The range that the solver may use plays no part: an error in building does not keep to it.
    Nor does a limit that the setting is already past.
    """
    size = len(setting)
    directions = np.vstack([-np.eye(size), np.eye(size)]) / limits.linkage.degrees_per_unit
    reached_deg = np.zeros(2 * size)
    is_met = limits.slacks(limits.linkage.shapes(setting[None]))[:, 0] >= 0
    for step_deg, count in _SCANS:
        tried_deg = reached_deg[:, None] + step_deg * np.arange(1, count + 1)
        settings = setting + tried_deg[..., None] * directions[:, None]
        slacks = limits.slacks(limits.linkage.shapes(settings.reshape(-1, size)))
        passes = (slacks[is_met] >= 0).all(axis=0).reshape(2 * size, count)
        reached_deg += step_deg * passes.cumprod(axis=1).sum(axis=1)
    below, above = reached_deg.reshape(2, size) / limits.linkage.degrees_per_unit
    yield from zip((setting - below).tolist(), (setting + above).tolist(), strict=True)
