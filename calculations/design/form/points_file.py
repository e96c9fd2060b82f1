"""A points file read into the form, however little else has been typed."""

from typing import Any

from calculations.design.form import restructuring, samples, specs
from calculations.design.form.entry import Entry, RunEntry
from calculations.design.form.filling import values_from
from calculations.design.form.interpret import interpret
from calculations.errors import InputError
from calculations.geometry import at
from calculations.points import apply_points, read_points

_AXES = (specs.X, specs.Y, specs.Z)


def take_points(entry: Entry, run_index: int, content: bytes) -> list[str]:
    """Place one run's joints, with as many shafts as they call for. Returns what to say."""
    if not all(name.strip() for name in entry.conditions):
        raise InputError("First give each load condition its name.")
    layout, run = interpret(entry).layout, entry.runs[run_index]
    conditions = layout.conditions if layout else entry.conditions
    points = read_points(content, conditions)
    if layout and len(points) == len(run.joints) and not samples.any_among(run.geometry()):
        # Real positions are a yardstick: this refuses a file that is measured on other axes.
        apply_points(layout, content, run_index)
    elif _has_offsets(run) and not any(point["y_mm"] for point in points):
        raise InputError(
            "The file has no y column, or only zeros in it, but the form has sideways offsets. "
            "Add them to the file, or clear them here first."
        )

    notices = [f"Read the positions of {len(points)} joints.", *_doubts(points, conditions[0])]
    if len(points) != len(run.joints):
        notices.append("The number of shafts has changed to suit: check each one’s details.")
    restructuring.switch_method(entry, run_index, measured=False)
    while len(run.joints) < len(points):
        restructuring.add_blank_shaft(run)
    while len(run.joints) > len(points):
        restructuring.drop_shaft(run, len(run.shafts) - 2)
    for joint, point in zip(run.joints, points, strict=True):
        placed = values_from(point, _AXES, conditions)
        for spec in _AXES:
            joint.put(spec, placed.of(spec))
    return notices


def _has_offsets(run: RunEntry) -> bool:
    return any(text.strip(" 0.") for joint in run.joints for text in joint.of(specs.Y).values())


def _doubts(points: list[dict[str, Any]], condition: str) -> list[str]:
    """Possible, but also what a file on a CAD model's own axes looks like."""
    doubts = []
    if all(at(point["z_mm"], condition) < 0 for point in points):
        doubts.append("Every joint is above the chassis rail: was z measured upward by mistake?")
    if at(points[-1]["x_mm"], condition) < at(points[0]["x_mm"], condition):
        doubts.append("By these points the power flows forward, as from a rear engine.")
    return doubts
