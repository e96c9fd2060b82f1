"""The new layout beside the old one: which shafts are new or longer, and which parts differ."""

from collections.abc import Iterator

from calculations.driveline import driveline_of
from calculations.geometry import pose_of
from calculations.layout import Joint, Layout, Run, Shaft
from calculations.placeholders import normalise
from calculations.units import format_figure
from calculations.units.sizes import Tube
from certification.procedure.features import DIAMETER_MM, POSITION_MM, WALL_MM, shaft_label

_TORQUE_FIGURES = {
    "engine_torque_nm": "engine torque",
    "low_gear_ratio": "lowest gear ratio",
    "converter_stall_ratio": "converter stall ratio",
    "retarder_torque_nm": "retarder torque",
    "manufacturer_max_torque_nm": "manufacturer’s maximum torque",
}


def old_run(before: Layout, after: Layout, index: int) -> Run | None:
    """The run whose place this one takes: the same one in order, among those with its role."""
    then, now = _roles(before), _roles(after)
    alike = [run for run, role in zip(before.runs, then, strict=True) if role == now[index]]
    place = now[:index].count(now[index])
    return alike[place] if place < len(alike) else None


def _roles(layout: Layout) -> list[tuple[object, ...]]:
    ends = driveline_of(layout).ends_at
    return [
        (end, run.inter_axle, pose_of(run, "unladen").points_rearward)
        for run, end in zip(layout.runs, ends, strict=True)
    ]


def has_guards(layout: Layout) -> bool:
    return any(shaft.guard for run in layout.runs for shaft in run.shafts)


def axle_shift_mm(before: Layout, after: Layout) -> float:
    """The greatest movement, along the vehicle, of a joint at which the drive reaches an axle."""
    then, now = _first_axles_mm(before), _first_axles_mm(after)
    if len(then) != len(now):
        then, now = then[-1:], now[-1:]
    return max((abs(new - old) for old, new in zip(then, now, strict=False)), default=0.0)


def _first_axles_mm(layout: Layout) -> list[float]:
    runs = (layout.runs[path[-1]] for path in driveline_of(layout).paths_to_first_axles)
    return sorted(run.joints[-1].position("unladen")[0] for run in runs)


def new_or_longer_shafts(before: Layout, after: Layout) -> Iterator[str]:
    for index, run in enumerate(after.runs):
        old = old_run(before, after, index)
        for number, shaft in enumerate(run.shafts):
            if (
                old is None
                or len(old.shafts) != len(run.shafts)
                or not _same_tube(old.shafts[number], shaft)
                or _length_mm(run, number) - _length_mm(old, number) > POSITION_MM
            ):
                yield shaft_label(after, index, number)


def _length_mm(run: Run, shaft: int) -> float:
    return round(pose_of(run, "unladen").lengths_mm[shaft], 3)


def departures(before: Layout, after: Layout, index: int) -> Iterator[str]:
    """Each way in which a run's parts or torque are not those of the old layout, as a clause."""
    run, old = after.runs[index], old_run(before, after, index)
    in_place = old is not None and len(old.shafts) == len(run.shafts)
    # A new run or shaft may repeat any of the old ones. An old inter-axle shaft is often left out.
    olds = [old] if old else [each for each in before.runs if each.inter_axle == run.inter_axle]
    shafts = [shaft for each in olds for shaft in each.shafts]
    joints = [joint for each in olds for joint in each.joints]
    for number, shaft in enumerate(run.shafts if olds else ()):
        tubes = [shafts[number]] if in_place else shafts
        name = shaft_label(after, index, number)
        if not any(_same_tube(each, shaft) for each in tubes):
            yield f"the old layout has a tube of {_tube(tubes[0])}, but {name} is {_tube(shaft)}"
        elif all(differ(each.torque_rating_nm, shaft.torque_rating_nm) for each in tubes):
            yield f"{name} has another rating than in the old layout"
    for number, joint in enumerate(run.joints if olds else ()):
        if not any(_same_joint(each, joint) for each in ([joints[number]] if in_place else joints)):
            letter = after.letter_of(index, number)
            yield f"joint {letter} is of another type or rating than in the old layout"
    if old and old.torque_ratio != run.torque_ratio:
        yield "the run has another torque ratio than in the old layout"
    for name, label in _TORQUE_FIGURES.items():
        then, now = getattr(before.powertrain, name), getattr(after.powertrain, name)
        unstated = name == "converter_stall_ratio" and before.powertrain.engine_torque_nm is None
        if differ(then, now) and not unstated:
            was, is_now = (format_figure(each, 2, trim=True) for each in (then, now))
            yield f"the {label} was {was} and is now {is_now}"


def differ(then: float | None, now: float | None) -> bool:
    """By more than a conversion of units could explain."""
    return then is not None and now is not None and abs(now - then) > 0.005 * then


def _tube(shaft: Shaft) -> str:
    return f"{Tube(shaft.outside_diameter_mm, shaft.wall_mm)} {shaft.material}"


def _same_tube(old: Shaft, new: Shaft) -> bool:
    return (
        round(abs(old.outside_diameter_mm - new.outside_diameter_mm), 6) <= DIAMETER_MM
        and round(abs(old.wall_mm - new.wall_mm), 6) <= WALL_MM
        and (old.made_of or old.material) == (new.made_of or new.material)
    )


def _same_joint(old: Joint, new: Joint) -> bool:
    return not (
        (old.type and new.type and normalise(old.type) != normalise(new.type))
        or (old.kind or "cardan") != (new.kind or "cardan")
        or differ(old.torque_rating_nm, new.torque_rating_nm)
    )
