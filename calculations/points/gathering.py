"""A points file's tables, rows and columns gathered into each joint's position by condition."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

from calculations.errors import InputError
from calculations.geometry import Vector
from calculations.layout import MAX_CONDITIONS, MAX_SHAFTS
from calculations.points.arranging import UNHEADED, arranged
from calculations.points.columns import AXES, PointColumns, has_axes
from calculations.points.conditions import conditions_in, text_of, titled_condition
from calculations.points.frame import Frame, PointsInDoubt, Positions
from calculations.points.notes import check_stated_directions, has_unit_alone
from calculations.tables import Heading, Row, Table, read_tables, words_of
from calculations.units import quoted

_SEQUENCE_LABEL = re.compile(
    r"(?:(?:u ?)?joint|uj|uni|point|pt|[jpu](?= ?[0-9]))? ?([a-z]|[0-9]{1,3})"
)
_EXPECTED = "columns headed x and z, with a row a joint"


@dataclass(frozen=True)
class Gathered:
    positions: Positions
    """On the file's own axes. Under "all" where the file names no condition."""
    rows: list[Row]
    header: Row
    has_y: bool
    bare_axes: list[str]
    is_from_cad: bool
    blanks: set[int]
    """Joints whose height is left out for some load, which is right only for a fixed joint."""


@dataclass(frozen=True)
class _Group:
    """The rows of one table that share a load condition, or that name none."""

    columns: PointColumns
    rows: list[Row]
    condition: str | None


def gather(content: bytes, conditions: Sequence[str], frame: Frame) -> Gathered:
    arrange = partial(arranged, conditions=conditions)
    sheets = read_tables(content, has_axes, expected=_EXPECTED, arrange=arrange)
    tables = [(sheet, table) for sheet, each in sheets.items() for table in each]
    groups = [
        group
        for sheet, table in tables[: MAX_CONDITIONS + 1]
        for group in _groups(_on_sheet(table, sheet, len(sheets)), sheet, conditions, frame)
    ]
    named = [group.condition for group in groups]
    if len(groups) > 1 and (None in named or len(set(named)) < len(named)):
        first, second = (group.columns.table.header.where for group in groups[:2])
        raise InputError(
            f"{first} and {second.lower()} both hold a table. Keep only one, or give each its "
            f"own load condition ({', '.join(conditions)}) as its title or its sheet's name."
        )
    groups.sort(key=lambda group: (-len(group.rows), group.condition != "unladen"))
    first_group = groups[0]
    positions: dict[str, tuple[Vector, ...]] = {}
    blanks: set[int] = set()
    for group in groups:
        rows = _matched(group, first_group)
        for name in [group.condition] if group.condition else group.columns.named or ["all"]:
            known = next(iter(positions.values()), None)
            points = [
                group.columns.coordinates(row, name, may_be_blank=bool(known)) if row else {}
                for row in rows
            ]
            blanks |= {at for at, point in enumerate(points) if "z" not in point}
            positions[name] = tuple(
                _vector(point, known[at] if known else (0.0, 0.0, 0.0))
                for at, point in enumerate(points)
            )
    _check_order(first_group.rows, next(iter(positions.values())))
    table = first_group.columns.table
    return Gathered(
        positions,
        first_group.rows,
        table.header,
        first_group.columns.has_y,
        first_group.columns.bare_axes,
        table.header.place == UNHEADED or has_unit_alone(table),
        blanks,
    )


def _vector(point: dict[str, float], otherwise: Vector) -> Vector:
    x, y, z = (point.get(axis, other) for axis, other in zip(AXES, otherwise, strict=True))
    return (x, y, z)


def _on_sheet(table: Table, sheet: str, sheets: int) -> Table:
    def placed(row: Row) -> Row:
        return replace(row, place=f"Sheet {quoted(sheet)}, {row.where.lower()}")

    if sheets == 1:
        return table
    return replace(table, header=placed(table.header), rows=tuple(map(placed, table.rows)))


def _groups(table: Table, sheet: str, conditions: Sequence[str], frame: Frame) -> Iterator[_Group]:
    if len(table.rows) > (MAX_SHAFTS + 1) * MAX_CONDITIONS:
        raise table.rows[MAX_SHAFTS + 1].refusal(f"a run has at most {MAX_SHAFTS + 1} joints.")
    check_stated_directions(table, frame)
    columns = PointColumns(table, conditions, frame)
    by_row = columns.row_conditions()
    if by_row:
        rows = _labels_carried_down(table, columns.label)
        for name in dict.fromkeys(by_row):
            own = [row for row, each in zip(rows, by_row, strict=True) if each == name]
            yield _Group(columns, _in_order(own, columns.label), name)
        return
    condition = None
    if not columns.named:
        condition = titled_condition(table, sheet, conditions) or frame.condition
        if frame.condition is None:
            _check_no_remark_on_load(columns, condition, conditions)
    yield _Group(columns, _in_order(list(table.rows), columns.label), condition)


def _check_no_remark_on_load(
    columns: PointColumns, titled: str | None, conditions: Sequence[str]
) -> None:
    """One height for all loads would overwrite the one that a remark gives."""
    table = columns.table
    remarks = [(row, text_of(row)) for row in table.notes if row.number > table.header.number]
    remarks += [(row, row.text(other)) for other in columns.others for row in table.rows]
    for row, text in remarks:
        if others := conditions_in(text, conditions) - {titled}:
            raise PointsInDoubt(
                f"{row.where}: {quoted(text)} speaks of the {min(others)} condition, but the "
                "table has one z column. Give it one for each load condition.",
                "condition",
            )


def _labels_carried_down(table: Table, label: Heading | None) -> list[Row]:
    """A joint's name may be merged over its rows."""
    rows = list(table.rows)
    for at, row in enumerate(rows):
        if label and at and not row.text(label) and label.index < len(row.cells):
            cells = list(row.cells)
            cells[label.index] = rows[at - 1].text(label)
            rows[at] = replace(row, cells=tuple(cells))
    return rows


def _matched(group: _Group, first: _Group) -> Sequence[Row | None]:
    """A later condition may list only the joints that move, if it names them."""
    if group is first:
        return group.rows
    if group.columns.label and first.columns.label:
        names = [words_of(row.text(first.columns.label)) for row in first.rows]
        own = {words_of(row.text(group.columns.label)): row for row in group.rows}
        if len(set(names)) == len(names) and len(own) == len(group.rows):
            for name in own.keys() - set(names):
                raise own[name].refusal(f"this joint is not listed for {first.condition}.")
            return [own.get(name) for name in names]
    if len(group.rows) != len(first.rows):
        raise group.rows[0].refusal(
            f"{group.condition} has {len(group.rows)} joints and {first.condition} has "
            f"{len(first.rows)}. Give each load condition a row for every joint."
        )
    return group.rows


def _check_order(rows: list[Row], points: Sequence[Vector]) -> None:
    if len(rows) < 2:
        raise rows[0].refusal("this is the only joint; a shaft needs two.")
    rearward = points[-1][0] > points[0][0]
    for (before, (was_mm, _, _)), (row, (x_mm, _, _)) in pairwise(zip(rows, points, strict=True)):
        if x_mm == was_mm or (x_mm > was_mm) != rearward:
            raise row.refusal(
                f"x is {x_mm:g} mm after {was_mm:g} mm in {before.where.lower()}. The joints must "
                "follow one another along the vehicle."
            )


def _in_order(rows: list[Row], label: Heading | None) -> list[Row]:
    """By their letters or numbers; as they stand, where joints have other names."""
    if len(rows) > MAX_SHAFTS + 1:
        raise rows[MAX_SHAFTS + 1].refusal(f"a run has at most {MAX_SHAFTS + 1} joints.")
    if label is None:
        return rows
    seen: dict[str, Row] = {}
    for row in rows:
        match = _SEQUENCE_LABEL.fullmatch(" ".join(words_of(row.text(label))))
        if match is None:
            return rows
        if match[1] in seen:
            raise row.refusal(
                f"joint {quoted(row.text(label))} is also in {seen[match[1]].where.lower()}. Give "
                "each joint one row, or say which load condition each row is for."
            )
        seen[match[1]] = row
    if len({name.isdecimal() for name in seen}) > 1:
        return rows
    places = {int(name) if name.isdecimal() else ord(name): row for name, row in seen.items()}
    for before, place in pairwise(sorted(places)):
        if place != before + 1:
            raise places[place].refusal(
                f"joint {quoted(places[place].text(label))} follows "
                f"{quoted(places[before].text(label))}, so one is missing between them."
            )
    return [places[place] for place in sorted(places)]
