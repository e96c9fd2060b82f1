"""What work on a tail shaft leaves as it was: the axles, their offset and their travel.

Leaving one out of the new layout would ease the checks. The bounds are Tailshaft's.
"""

from collections.abc import Collection, Iterator

from calculations.driveline import driveline_of
from calculations.layout import Layout, Run
from calculations.units import format_figure
from certification.procedure.doubtful_figures import Doubt
from certification.procedure.features import LENGTH_MM
from certification.procedure.originals import old_run

# A new wheelbase shifts some weight, and so changes the travel a little.
LEAST_TRAVEL_SHARE = 0.75


def inter_axle_shafts(layout: Layout) -> int:
    """Measured, or recorded as unaltered."""
    return sum(run.inter_axle + (run.unaltered_inter_axle_shafts or 0) for run in layout.runs)


def doubts(before: Layout, after: Layout, changes: Collection[str]) -> Iterator[Doubt]:
    """`changes` are the keys of those that are declared under other codes."""
    for index in driveline_of(after).axle_runs:
        run, old = after.runs[index], old_run(before, after, index)
        if old is None:
            continue
        name = f"The axle of “{after.run_label(index)}”"
        was_mm, now_mm = _travel_mm(old), _travel_mm(run)
        if "suspension" not in changes and now_mm < min(
            was_mm - LENGTH_MM, LEAST_TRAVEL_SHARE * was_mm
        ):
            message = (
                f"{name} moves {_mm(now_mm)} when laden, but {_mm(was_mm)} in the old layout, and "
                "no change of suspension is declared. Check the laden figures."
            )
            yield Doubt(f"travel:{index + 1}", "Suspension travel", message, now_mm)
        was_mm, now_mm = _offset_mm(old), _offset_mm(run)
        if "axle" not in changes and now_mm < was_mm - LENGTH_MM:
            message = (
                f"{name} has a sideways offset of {_mm(now_mm)}, but {_mm(was_mm)} in the old "
                "layout, and no change of axle is declared. Check the offset."
            )
            yield Doubt(f"offset:{index + 1}", "Sideways offset", message, now_mm)


def lost_runs(earlier: Layout, after: Layout) -> int:
    """Apart from those between axles, which may be recorded as unaltered instead."""
    then, now = (sum(not run.inter_axle for run in each.runs) for each in (earlier, after))
    return max(then - now, 0)


def _travel_mm(run: Run) -> float:
    unladen, laden = (run.joints[-1].position(each)[2] for each in ("unladen", "laden"))
    return round(abs(unladen - laden), 1)


def _offset_mm(run: Run) -> float:
    first, last = (run.joints[end].position("unladen")[1] for end in (0, -1))
    return round(abs(last - first), 1)


def _mm(value: float) -> str:
    return format_figure(value, 0, "mm")
