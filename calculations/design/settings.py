"""Where a workshop sets each bearing and unit of a run, and how far each may stray."""

from math import ceil, dist, floor
from typing import NamedTuple

from calculations.design.before_and_after import earlier_runs
from calculations.driveline import End, driveline_of
from calculations.layout import Adjustable, Layout, Run, at
from calculations.solver.adjustments import bearing_position_mm
from calculations.solver.proposals import Window
from calculations.solver.solving import windows_of

_BUILT = "unladen"
# A bearing this near an old one's place hangs from the same cross-member.
_SAME_MOUNT_MM = 25
# A first joint this near an old run's is on the same transmission.
_SAME_UNIT_MM = 300
# How far windows are searched. A part that the solver was told to leave can still be built wrong.
_SEARCH = Adjustable(output_slope_deg=3.0)

Range = tuple[float, float]


class BearingSetting(NamedTuple):
    """`drop_mm` is below the chassis rail. `lowered_mm` is from an old bearing in its place."""

    x_mm: float
    left_mm: float
    drop_mm: float
    window_mm: Range | None
    is_narrow: bool
    lowered_mm: float | None


class UnitSetting(NamedTuple):
    """`tilted_deg` is from the slope before the work; positive falls more toward the rear."""

    slope_deg: float
    window_deg: Range | None
    tilted_deg: float | None


class Settings(NamedTuple):
    bearings: list[BearingSetting]
    input: UnitSetting
    output: UnitSetting
    driver: int | None  # the run whose output unit is this one's input, and is set with it


def settings_of(layout: Layout, index: int, before: Layout | None = None) -> Settings:
    """Unladen. A window holds while the other parts stay as set; None if nothing passes."""
    run, driver = layout.runs[index], driveline_of(layout).driver(index)
    runs = list(layout.runs)
    runs[index] = run.model_copy(update={"adjustable": _SEARCH})
    windows = windows_of(layout.model_copy(update={"runs": tuple(runs)}), index)
    earlier = earlier_runs(before, layout).get(index) if before else None
    old = before.runs[earlier] if before and earlier is not None else None

    def window(kind: str, shaft: int = 0) -> Window | None:
        return next((w for w in windows if (w.kind, w.run, w.shaft) == (kind, index, shaft)), None)

    def unit(end: End, was: Run | None) -> UnitSetting:
        now, found = _slope_deg(run, end), window(end)
        return UnitSetting(
            now,
            inward(now + found.low, now + found.high, now, 1) if found else None,
            now - _slope_deg(was, end) if was else None,
        )

    # Not always `old`: a retarder put in gives the transmission a run that it did not have.
    old_runs = before.runs if before and driver is None else ()
    from_same = (each for each in old_runs if abs(_start_mm(each) - _start_mm(run)) < _SAME_UNIT_MM)
    bearings = [_bearing(run, n, window("bearing", n), old) for n in range(len(run.shafts) - 1)]
    return Settings(bearings, unit("input", next(from_same, None)), unit("output", old), driver)


def _slope_deg(run: Run, end: End) -> float:
    return at(run.input_slope_deg if end == "input" else run.output_slope_deg, _BUILT)


def _start_mm(run: Run) -> float:
    return run.joints[0].position(_BUILT)[0]


def _bearing(run: Run, shaft: int, window: Window | None, old: Run | None) -> BearingSetting:
    x_mm, z_mm = bearing_position_mm(run, shaft, _BUILT)
    count = len(old.shafts) - 1 if old else 0
    mounts = [bearing_position_mm(old, n, _BUILT) for n in range(count) if old]
    front, rear = (joint.position(_BUILT) for joint in run.joints[shaft : shaft + 2])
    share = run.shafts[shaft].bearing_to_rear_joint_mm / dist(front, rear)
    return BearingSetting(
        x_mm,
        rear[1] + share * (front[1] - rear[1]),
        z_mm,
        # A window counts upward, and a drop downward.
        inward(z_mm - window.high, z_mm - window.low, z_mm, 0) if window else None,
        bool(window and window.narrow),
        next((z_mm - z for x, z in mounts if abs(x - x_mm) <= _SAME_MOUNT_MM), None),
    )


def inward(low: float, high: float, value: float, places: int) -> Range:
    """Rounded so that both ends pass, with more decimals only if `value` would fall outside.

    >>> inward(318.2, 331.7, 324.4, 0), inward(324.25, 324.9, 324.4, 0)
    ((319.0, 331.0), (324.3, 324.9))
    """
    for finer in range(places, places + 3):
        least, most = ceil(low * 10**finer) / 10**finer, floor(high * 10**finer) / 10**finer
        if least <= value <= most:
            return least, most
    return value, value
