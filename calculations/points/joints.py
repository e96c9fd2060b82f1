"""A points file's rows as the joints of one run, in order."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from calculations.errors import InputError, Problem
from calculations.geometry import at, joint_letter
from calculations.layout import MAX_SHAFTS, Layout, Run, parse_layout
from calculations.points.columns import AXES, PointColumns, has_axes
from calculations.points.notes import check_stated_directions
from calculations.tables import Heading, Row, Table, read_table, words_of
from calculations.units import quoted

Point = dict[str, Any]

_SEQUENCE_LABEL = re.compile(
    r"(?:(?:u ?)?joint|uj|uni|point|pt|[jpu](?= ?[0-9]))? ?([a-z]|[0-9]{1,3})"
)


def read_points(content: bytes, conditions: Sequence[str]) -> list[Point]:
    """Each joint's `x_mm`, `y_mm` and `z_mm` as a layout file holds them, from joint A on."""
    _, rows, columns = _read(content, conditions)
    return [columns.point(row) for row in rows]


def apply_points(layout: Layout, content: bytes, run_index: int = 0) -> Layout:
    """The layout with one run's joints moved to the file's positions."""
    lettered, rows, columns = _read(content, layout.conditions)
    points = [columns.point(row) for row in rows]
    run = layout.runs[run_index]
    if len(points) != len(run.joints):
        raise InputError(
            f"Rows {min(row.number for row in rows)} to {max(row.number for row in rows)} hold "
            f"{len(points)} joints, but {layout.run_label(run_index)} has {len(run.joints)}. "
            "Give one row for each joint, or change the number of shafts first."
        )
    _check_same_frame(run, points, layout.conditions, columns, lettered=lettered)
    data = layout.to_json()
    for joint, point in zip(data["runs"][run_index]["joints"], points, strict=True):
        joint.update(point)
    try:
        return parse_layout(data)
    except InputError as error:
        raise InputError(_at_its_row(problem, rows) for problem in error.problems) from None


def _read(content: bytes, conditions: Sequence[str]) -> tuple[bool, list[Row], PointColumns]:
    table = read_table(content, has_axes, expected="columns headed x and z, with a row a joint")
    if len(table.rows) > MAX_SHAFTS + 1:
        raise table.rows[MAX_SHAFTS + 1].refusal(f"a run has at most {MAX_SHAFTS + 1} joints.")
    check_stated_directions(table)
    columns = PointColumns(table, conditions)
    xs = {row.number: at(columns.point(row)["x_mm"], conditions[0]) for row in table.rows}
    if len(table.rows) < 2:
        raise table.rows[0].refusal("this is the only joint; a shaft needs two.")
    in_sequence = _by_label(table, columns.label) if columns.label else None
    columns.check_rows_serve_every_condition()
    rows = in_sequence or list(table.rows)
    rearward = xs[rows[-1].number] > xs[rows[0].number]
    for before, row in pairwise(rows):
        step = xs[row.number] - xs[before.number]
        if step == 0 or (step > 0) != rearward:
            raise row.refusal(
                f"x is {xs[row.number]:g} mm after {xs[before.number]:g} mm in row "
                f"{before.number}. The joints must follow one another along the vehicle."
            )
    return in_sequence is not None, rows, columns


def _by_label(table: Table, label: Heading) -> list[Row] | None:
    """The rows in the order of their letters or numbers; None where joints have other names."""
    seen: dict[str, Row] = {}
    for row in table.rows:
        name = " ".join(words_of(row.text(label)))
        match = _SEQUENCE_LABEL.fullmatch(name)
        if match is None:
            return None
        if match[1] in seen:
            raise row.refusal(
                f"joint {quoted(row.text(label))} is also in row {seen[match[1]].number}. Give "
                "each joint one row, with a z column for each load condition."
            )
        seen[match[1]] = row
    if len({name.isdecimal() for name in seen}) > 1:
        return None
    places = {int(name) if name.isdecimal() else ord(name): row for name, row in seen.items()}
    for before, place in pairwise(sorted(places)):
        if place != before + 1:
            raise places[place].refusal(
                f"joint {quoted(places[place].text(label))} follows "
                f"{quoted(places[before].text(label))}, so one is missing between them."
            )
    return [places[place] for place in sorted(places)]


def _check_same_frame(
    run: Run,
    points: list[Point],
    conditions: Sequence[str],
    columns: PointColumns,
    *,
    lettered: bool,
) -> None:
    """Refuse what would be a valid driveline, but very likely not the one that was meant."""
    old_x, old_y, old_z = (
        [at(getattr(joint, f"{axis}_mm"), name) for joint in run.joints for name in conditions]
        for axis in AXES
    )
    new_x, new_y, new_z = (
        [at(point[f"{axis}_mm"], name) for point in points for name in conditions] for axis in AXES
    )
    header = columns.table.header
    if not columns.has_y and len(set(old_y)) > 1:
        raise header.refusal(
            "there is no y column, but the layout has sideways offsets. Add one, with 0 for none."
        )
    turned = (new_x[-1] > new_x[0]) != (old_x[-1] > old_x[0])
    if turned and (not lettered or max(new_x) <= 0 < max(old_x)):
        raise header.refusal(
            "the joints run the opposite way to the layout's. Measure x rearward, and letter the "
            "joints A, B, C along the power flow."
        )
    if len(set(new_z)) == len(set(old_y)) == 1 < min(len(set(new_y)), len(set(old_z))):
        raise header.refusal(
            "y changes and z does not, as if y were the height. Measure z downward from the "
            "chassis rail, and y to the vehicle's left."
        )
    if max(new_z) < 0 < min(old_z) and (new_z[-1] - new_z[0]) * (old_z[-1] - old_z[0]) < 0:
        raise header.refusal(
            "every z is negative, as if measured upward. Measure z downward from the chassis rail."
        )


def _at_its_row(problem: Problem, rows: list[Row]) -> Problem:
    match problem.path:
        case ("runs", _, "joints", int(index), *_):
            return Problem(
                (), f"Row {rows[index].number}, joint {joint_letter(index)}: {problem.message}"
            )
    return Problem(problem.path, f"With these points: {problem.message}")
