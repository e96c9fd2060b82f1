"""Figures that would ease the checks, and that the rest of the job gives cause to doubt.

The bounds are Tailshaft's, not VSB6's.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from calculations.layout import Layout
from calculations.units import format_figure
from certification.procedure.features import shaft_label
from certification.procedure.originals import differ

# Below the first gear of any truck or bus gearbox known to us, its converter included.
LEAST_STARTING_RATIO = 3
# A spline is usually a third to two thirds as wide as its tube.
LEAST_SPLINE_SHARE = 0.2

_LOWER, _HIGHER = -1, 1


class _Figure(NamedTuple):
    label: str
    eases: int
    changed_by: tuple[str, ...]


# For each: which way it eases the checks, and the declared changes that could explain it.
_POWERTRAIN = {
    "engine_speed_rpm": _Figure("engine speed", _LOWER, ("engine",)),
    "engine_torque_nm": _Figure("engine torque", _LOWER, ("engine",)),
    "top_gear_ratio": _Figure("top gear ratio", _HIGHER, ("transmission",)),
    "low_gear_ratio": _Figure("lowest gear ratio", _LOWER, ("transmission",)),
    "converter_stall_ratio": _Figure("converter stall ratio", _LOWER, ("transmission",)),
    "retarder_torque_nm": _Figure("retarder torque", _LOWER, ("retarder", "transmission")),
    "final_drive_ratio": _Figure("final drive ratio", _LOWER, ("axle",)),
}


def unexplained_easings(before: Layout, after: Layout, changes: Collection[str]) -> list[str]:
    """A clause for each powertrain figure that became kinder, with no change to explain it."""
    found = []
    for key, figure in _POWERTRAIN.items():
        then, now = getattr(before.powertrain, key), getattr(after.powertrain, key)
        # Without the engine's torque, a stall ratio of 1 is only the default.
        unstated = key == "converter_stall_ratio" and after.powertrain.engine_torque_nm is None
        if unstated or not differ(then, now) or any(each in changes for each in figure.changed_by):
            continue
        if (now - then) * figure.eases > 0:
            was, is_now = (format_figure(each, 2, trim=True) for each in (then, now))
            found.append(f"the {figure.label} was {was} and is now {is_now}")
    return found


def doubtful_starting_ratio(layout: Layout) -> float | None:
    """The lowest gear × the stall ratio, if it is too small to start a laden vehicle."""
    power = layout.powertrain
    if power.engine_torque_nm is None or power.low_gear_ratio is None:
        return None
    ratio = round(power.low_gear_ratio * power.converter_stall_ratio, 6)
    return ratio if ratio < LEAST_STARTING_RATIO else None


class SlenderSpline(NamedTuple):
    key: str
    shaft: str
    diameter_mm: float
    tube_mm: float


def slender_splines(layout: Layout) -> Iterator[SlenderSpline]:
    """A spline's diameter sets the engagement and clearance that it needs."""
    for index, run in enumerate(layout.runs):
        for number, shaft in enumerate(run.shafts):
            spline_mm = shaft.spline.diameter_mm if shaft.spline else None
            tube_mm = shaft.outside_diameter_mm
            if spline_mm and round(spline_mm / tube_mm, 6) < LEAST_SPLINE_SHARE:
                name = shaft_label(layout, index, number)
                yield SlenderSpline(f"{index + 1}:{number + 1}", name, spline_mm, tube_mm)
