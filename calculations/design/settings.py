"""Where a workshop sets each bearing and unit of a run, and how far each may stray."""

from math import ceil, dist, floor
from typing import NamedTuple

from calculations.design.before_and_after import earlier_runs
from calculations.driveline import End, driveline_of
from calculations.layout import Adjustable, Layout, Run, at
from calculations.solver.adjustments import bearing_position_mm
from calculations.solver.leeway import Leeway, leeways

_BUILT = "unladen"
# A bearing this near an old one's place hangs from the same cross-member.
_SAME_MOUNT_MM = 25
# A first joint this near an old run's is on the same transmission.
_SAME_UNIT_MM = 300
# A part that the solver was told to leave can still be built wrong.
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
    """Unladen. A window holds while the other parts stay as set; None if the design fails."""
    run, driver = layout.runs[index], driveline_of(layout).driver(index)
    runs = list(layout.runs)
    runs[index] = run.model_copy(update={"adjustable": _SEARCH})
    found = leeways(layout.model_copy(update={"runs": tuple(runs)}), index)
    leeway = {(each.adjustment.kind, each.adjustment.shaft): each for each in found}
    earlier = earlier_runs(before, layout).get(index) if before else None
    old = before.runs[earlier] if before and earlier is not None else None

    def unit(end: End, was: Run | None) -> UnitSetting:
        now = _slope_deg(run, end)
        return UnitSetting(
            now,
            _window(now, leeway.get((end, 0)), 1),
            now - _slope_deg(was, end) if was else None,
        )

    # Not always `old`: a retarder put in gives the transmission a run that it did not have.
    old_runs = before.runs if before and driver is None else ()
    from_same = (each for each in old_runs if abs(_start_mm(each) - _start_mm(run)) < _SAME_UNIT_MM)
    bearings = [
        _bearing(run, n, leeway.get(("bearing", n)), old, layout.tolerance.length_mm)
        for n in range(len(run.shafts) - 1)
    ]
    return Settings(bearings, unit("input", next(from_same, None)), unit("output", old), driver)


def _slope_deg(run: Run, end: End) -> float:
    return at(run.input_slope_deg if end == "input" else run.output_slope_deg, _BUILT)


def _start_mm(run: Run) -> float:
    return run.joints[0].position(_BUILT)[0]


def _bearing(
    run: Run, shaft: int, leeway: Leeway | None, old: Run | None, tolerance_mm: float
) -> BearingSetting:
    x_mm, z_mm = bearing_position_mm(run, shaft, _BUILT)
    count = len(old.shafts) - 1 if old else 0
    mounts = [bearing_position_mm(old, n, _BUILT) for n in range(count) if old]
    front, rear = (joint.position(_BUILT) for joint in run.joints[shaft : shaft + 2])
    share = run.shafts[shaft].bearing_to_rear_joint_mm / dist(front, rear)
    return BearingSetting(
        x_mm,
        rear[1] + share * (front[1] - rear[1]),
        z_mm,
        _window(z_mm, leeway, 0),
        bool(leeway and leeway.high - leeway.low < 2 * tolerance_mm),
        next((z_mm - z for x, z in mounts if abs(x - x_mm) <= _SAME_MOUNT_MM), None),
    )


def _window(value: float, leeway: Leeway | None, places: int) -> Range | None:
    return inward(value + leeway.low, value + leeway.high, value, places) if leeway else None


def inward(low: float, high: float, value: float, places: int) -> Range:
    """Rounded so that both ends hold. An end has more decimals only to keep `value` inside.

    >>> inward(318.2, 331.7, 324.4, 0), inward(324.25, 324.9, 324.4, 0)
    ((319.0, 331.0), (324.3, 324.9))
    >>> inward(324.33, 331.7, 324.36, 0)
    (324.4, 331.0)
    """
    scales = [10**finer for finer in range(places, places + 3)]
    for scale in scales[1:]:
        shown = round(value * scale) / scale  # As the setting itself is then printed.
        if low <= shown <= high:
            least = next(end for each in scales if (end := ceil(low * each) / each) <= shown)
            most = next(end for each in scales if (end := floor(high * each) / each) >= shown)
            return least, most
    return value, value
