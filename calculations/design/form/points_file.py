"""A points file read into the form, however little else has been typed."""

from collections.abc import Mapping
from dataclasses import dataclass

from calculations.design.form import restructuring, samples, specs
from calculations.design.form.entry import Entry, RunEntry, Values
from calculations.design.form.filling import values_from
from calculations.design.form.interpret import interpret
from calculations.errors import InputError
from calculations.geometry import at
from calculations.layout import Layout
from calculations.points.frame import HEIGHTS, LENGTHWAYS, Frame, PointsInDoubt, parse_units
from calculations.points.joints import Point, Understood, understand, with_points

_AXES = (specs.X, specs.Y, specs.Z)


@dataclass(frozen=True)
class PointsPreview:
    """A file that waits for the user to say how it was measured."""

    run_index: int
    content: bytes
    stated: Mapping[str, str]
    points: list[Point]
    notices: list[str]
    doubts: list[PointsInDoubt]


def stated_in(posted: Mapping[str, str]) -> dict[str, str]:
    return {name: posted.get(f"points_{name}", "") for name in ("z", "x", "unit", "condition")}


def preview_points(
    entry: Entry, run_index: int, content: bytes, stated: Mapping[str, str]
) -> PointsPreview:
    try:
        read = _understood(entry, run_index, content, stated)[0]
    except PointsInDoubt as doubt:
        return PointsPreview(run_index, content, stated, [], [], [doubt])
    return PointsPreview(run_index, content, stated, read.points, read.notices, read.doubts)


def take_points(
    entry: Entry, run_index: int, content: bytes, stated: Mapping[str, str] | None = None
) -> list[str]:
    """Place one run's joints, with as many shafts as they call for. Returns what to say."""
    read, layout = _understood(entry, run_index, content, stated or {})
    run, points = entry.runs[run_index], read.points
    for doubt in read.doubts:
        raise doubt
    if layout and len(points) == len(run.joints):
        with_points(layout, run_index, read)  # For its refusals, which name the file's rows.
    elif _has_offsets(run) and not any(point["y_mm"] for point in points):
        raise InputError(
            "The file has no y column, or only zeros in it, but the form has sideways offsets. "
            "Add them to the file, or clear them here first."
        )

    notices = [f"Read the positions of {len(points)} joints.", *read.notices]
    if at(points[-1]["x_mm"], "unladen") < at(points[0]["x_mm"], "unladen"):
        notices.append("By these points the power flows forward, as from a rear engine.")
    if len(points) != len(run.joints):
        notices.append("The number of shafts has changed to suit: check each one’s details.")
    restructuring.switch_method(entry, run_index, measured=False)
    while len(run.joints) < len(points):
        restructuring.add_blank_shaft(run)
    while len(run.joints) > len(points):
        restructuring.drop_shaft(run, len(run.shafts) - 2)
    for joint, point in zip(run.joints, points, strict=True):
        _place(joint, point, conditions_of(entry))
    return notices


def conditions_of(entry: Entry) -> list[str]:
    names = [" ".join(name.split()) for name in entry.conditions]
    return [name.lower() if name.lower() in ("unladen", "laden") else name for name in names]


def _understood(
    entry: Entry, run_index: int, content: bytes, stated: Mapping[str, str]
) -> tuple[Understood, Layout | None]:
    """Only real positions are a yardstick for the file's axes."""
    if not all(name.strip() for name in entry.conditions):
        raise InputError("First give each load condition its name.")
    frame = Frame(
        z=stated.get("z") if stated.get("z") in HEIGHTS else None,
        x=stated.get("x") if stated.get("x") in LENGTHWAYS else None,
        unit=parse_units(stated.get("unit", "")),
        condition=stated.get("condition") or None,
    )
    is_sample = samples.any_among(entry.runs[run_index].geometry())
    layout = None if is_sample else interpret(entry).layout
    read = understand(content, conditions_of(entry), frame, layout, run_index, may_be_partial=True)
    return read, layout


def _place(joint: Values, point: Point, conditions: list[str]) -> None:
    """A height that the file does not give keeps what was typed for that load, or stays blank."""
    heights = point["z_mm"]
    typed = {key: text for key, text in joint.of(specs.Z).items() if not joint.is_sample(key)}
    absent = [n for n in conditions if n not in heights] if isinstance(heights, dict) else []
    filled = point | {"z_mm": heights | dict.fromkeys(absent, 0.0)} if absent else point
    placed = values_from(filled, _AXES, conditions)
    if absent:
        for name, key in zip(conditions, placed.keys_of(specs.Z, len(conditions)), strict=True):
            placed[key] = typed.get(key, "") if name in absent else placed[key]
    for spec in _AXES:
        joint.put(spec, placed.of(spec))


def _has_offsets(run: RunEntry) -> bool:
    return any(text.strip(" 0.") for joint in run.joints for text in joint.of(specs.Y).values())
