"""A gearbox, retarder or axle as one rigid body, and the runs that such bodies tie together."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from math import cos, radians, sin

import numpy as np

from calculations.driveline import Driveline, End, Flange, driveline_of
from calculations.geometry import Vector
from calculations.layout import Layout, Run
from calculations.solver.adjustments import Adjustment, Array, adjusted, adjustments_of, shifted


def unit_tilts(layout: Layout) -> list[Adjustment]:
    """One for each unit that may be tilted, named by the flange that it turns about."""
    driveline, tilts = driveline_of(layout), []
    for driver in (*range(len(layout.runs)), None):
        # A transmission turns about its main output, not about a PTO.
        pivot, *carried = sorted(
            driveline.flanges_after(driver),
            key=lambda each: each.end == "input" and driveline.ends_at[each.run] == "pto",
        )
        if reach_deg := _reach_deg(layout, [pivot, *carried]):
            tilts.append(Adjustment(pivot.end, reach_deg, run=pivot.run, carried=tuple(carried)))
    return tilts


def _reach_deg(layout: Layout, flanges: list[Flange]) -> float:
    """Any of its runs may free a unit, unless the one that drives it says how far."""
    run = layout.runs[flanges[0].run]
    inputs = [layout.runs[at].adjustable.input_slope_deg for at, end in flanges if end == "input"]
    if flanges[0].end == "input":
        return max(inputs)
    if run.adjustable.output_slope_deg is not None or run.unaltered_inter_axle_shafts:
        return run.output_slope_range_deg
    return max([run.output_slope_range_deg, *inputs])


def adjustments_among(
    layout: Layout, runs: Collection[int], new_bearings: Mapping[int, Collection[int]]
) -> list[Adjustment]:
    bearings = [
        replace(each, run=index)
        for index in runs
        for each in adjustments_of(layout.runs[index], new_bearings.get(index, ()))
        if each.is_height
    ]
    return bearings + [each for each in unit_tilts(layout) if each.run in runs]


def long_paths(driveline: Driveline) -> list[tuple[int, ...]]:
    """Those along which the runs' non-uniformities add up."""
    return [path for path in driveline.paths_to_first_axles if len(path) > 1]


def tied_runs(layout: Layout) -> list[tuple[int, ...]]:
    """Groups of runs that must be mended together: they share a unit that may move, or a sum."""
    ties = [{each.run or 0, *(at for at, _ in each.carried)} for each in unit_tilts(layout)]
    groups = [{index} for index in range(len(layout.runs))]
    for tie in (*ties, *map(set, long_paths(driveline_of(layout)))):
        joined = set().union(*(group for group in groups if group & tie))
        groups = [joined, *(group for group in groups if not group & tie)]
    return sorted(tuple(sorted(group)) for group in groups)


def tilts(adjustment: Adjustment, index: int, end: End) -> bool:
    """Whether it tilts this end of this run."""
    is_own = adjustment.kind == end and adjustment.is_of(index)
    return is_own or Flange(index, end) in adjustment.carried


def first_joint_levers(
    layout: Layout, index: int, adjustments: Sequence[Adjustment]
) -> tuple[Array, Array]:
    """How far a run's first joint goes rearward, and down, for a degree of each adjustment."""
    rearward, downward = np.zeros((2, len(adjustments)))
    for place, adjustment in _carrying(adjustments, index):
        x_mm, _, z_mm = _arm(layout, adjustment, index, layout.conditions[0])
        rearward[place], downward[place] = -z_mm * radians(1), x_mm * radians(1)
    return rearward, downward


def adjusted_runs(
    layout: Layout, adjustments: Sequence[Adjustment], setting: Array, own_run: int = 0
) -> dict[int, Run]:
    """Every run that a setting touches. `own_run` is that of adjustments which name none."""
    placed = [replace(each, run=own_run) if each.run is None else each for each in adjustments]
    touched = {at for each in placed for at in (each.run or 0, *(f.run for f in each.carried))}
    return {index: _adjusted_run(layout, index, placed, setting) for index in sorted(touched)}


def _adjusted_run(
    layout: Layout, index: int, adjustments: Sequence[Adjustment], setting: Array
) -> Run:
    run, first = layout.runs[index], layout.conditions[0]
    for place, unit in _carrying(adjustments, index):
        if turn_deg := float(setting[place]):
            swings = {n: _swing(_arm(layout, unit, index, n), turn_deg) for n in layout.conditions}
            run = adjusted(
                run, adjustments, setting, first, index=index, first_drop_mm=swings[first][2]
            )
            return _carried_round(run, swings, turn_deg)
    return adjusted(run, adjustments, setting, first, index=index)


def _carrying(adjustments: Sequence[Adjustment], index: int) -> Iterator[tuple[int, Adjustment]]:
    flange = Flange(index, "input")
    return ((place, each) for place, each in enumerate(adjustments) if flange in each.carried)


def _arm(layout: Layout, unit: Adjustment, index: int, condition: str) -> Vector:
    pivot = layout.runs[unit.run or 0].joints[-1 if unit.kind == "output" else 0]
    (x0, y0, z0), (x, y, z) = (j.position(condition) for j in (pivot, layout.runs[index].joints[0]))
    return (x - x0, y - y0, z - z0)


def _swing(arm: Vector, turn_deg: float) -> Vector:
    (x, _, z), c, s = arm, cos(radians(turn_deg)), sin(radians(turn_deg))
    return (x * c - z * s - x, 0.0, x * s + z * c - z)


def _carried_round(run: Run, swings: Mapping[str, Vector], turn_deg: float) -> Run:
    joint, update = run.joints[0], dict[str, object]()
    for key, axis in (("x_mm", 0), ("z_mm", 2)):
        moved = {n: round(joint.position(n)[axis] + swing[axis], 3) for n, swing in swings.items()}
        is_one = len(set(moved.values())) == 1 and not isinstance(getattr(joint, key), Mapping)
        update[key] = next(iter(moved.values())) if is_one else moved
    return run.model_copy(
        update={
            "joints": (joint.model_copy(update=update), *run.joints[1:]),
            "input_slope_deg": shifted(run.input_slope_deg, turn_deg),
        }
    )
