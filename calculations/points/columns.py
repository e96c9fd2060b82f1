"""Which column of a points file holds what, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.points.bare_numbers import check_plainly_mm, units_besides_mm
from calculations.points.conditions import take_condition
from calculations.points.frame import Frame, PointsInDoubt
from calculations.points.notes import stated_units
from calculations.tables import Heading, Row, Table, words_of
from calculations.tables.table import is_numeric
from calculations.units import LENGTH, quoted

AXES = ("x", "y", "z")

_FILLER = frozenset(
    words_of(
        "axis center centre co coord coordinate coordinates dim distance joint location offset "
        "ordinate point pos position value"
    )
)
_DIRECTIONS = {
    "x": frozenset(
        words_of("aft along axle back behind chassis from front longitudinal rear rearward "
                 "rearwards station the")
    ),
    "y": frozenset(words_of("centreline from lateral left sideways the to")),
    "z": frozenset(
        words_of("below chassis depth down downward downwards drop from height rail the vertical")
    ),
}  # fmt: skip
_OTHER_DIRECTIONS = {
    "x": frozenset(words_of("forward forwards ahead")),
    "y": frozenset(words_of("up upward upwards height vertical")),
    "z": frozenset(words_of("above floor ground off up upward upwards")),
}
_LABELS = ("joint", "joints", "uj", "point", "label", "name", "id", "no", "number", "item")
_SIDEWAYS = frozenset(words_of("horizontal lateral offset sideways transverse"))
_AS_BEFORE = ("", "-", "–", "—", "same", "fixed", "ditto")
_RUN_ON = re.compile(r"([xyz])((?:un)?(?:laden|loaded)|pos|coord)?(mm|cm|in|m)?")
# Headings that we do not read, but that may well stand over a coordinate that the file lacks.
_LIKE_Y = re.compile(r"d?y\d*|[^\W\dn]|side|left|right|across|lat")
_LIKE_Z = re.compile(r"d?z\d*|height|drop|full")


def has_axes(headings: Sequence[Heading]) -> bool:
    return {"x", "z"} <= {axis_of(heading) for heading in headings}


def _words(heading: Heading) -> list[str]:
    """With an axis parted from a word that is run on to it, as in zladen or xmm."""
    parts = [match.groups() if (match := _RUN_ON.fullmatch(w)) else (w,) for w in heading.words]
    return [word for part in parts for word in part if word]


def axis_of(heading: Heading) -> str | None:
    axes = [word for word in _words(heading) if word in AXES]
    return axes[0] if len(axes) == 1 else None


@dataclass(frozen=True)
class _Column:
    heading: Heading
    unit: str | None


class PointColumns:
    def __init__(self, table: Table, conditions: Sequence[str], frame: Frame | None = None) -> None:
        self.table = table
        self._frame = frame or Frame()
        self._conditions = conditions
        self._axes: dict[str, dict[str | None, _Column]] = {axis: {} for axis in AXES}
        others = []
        for heading in table.headings:
            if axis := axis_of(heading):
                self._add(axis, heading)
            else:
                others.append(heading)
        self.others = others
        self._check_complete(others)
        self.label = next(
            (h for name in _LABELS for h in others if name in h.words and "type" not in h.words),
            None,
        )
        self._unit_column = next((h for h in others if h.words in (("unit",), ("units",))), None)
        self._check_nothing_overlooked()
        self._bare_unit = self._unit_in_the_notes()
        self._other_units = units_besides_mm(
            table,
            {column.heading: column.unit for column in self._columns()},
            heights=[column.heading for column in self._axes["z"].values()],
        )

    @property
    def has_y(self) -> bool:
        return bool(self._axes["y"])

    @property
    def named(self) -> list[str]:
        """The load conditions that head a column, unladen first."""
        names = {name for columns in self._axes.values() for name in columns if name}
        return sorted(names, key=lambda name: (name != "unladen", self._conditions.index(name)))

    @property
    def bare_axes(self) -> list[str]:
        """Those for which the file states no unit."""
        if self._bare_unit or self._unit_column:
            return []
        return [
            axis
            for axis, columns in self._axes.items()
            if any(
                not column.unit and row.text(column.heading)[-1:].isdigit()
                for column in columns.values()
                for row in self.table.rows
            )
        ]

    def point(self, row: Row) -> dict[str, float | dict[str, float]]:
        """A row's position in every load condition, as a layout file holds it."""
        each = {name: self.coordinates(row, name) for name in self._conditions}
        by_axis = {axis: {name: each[name].get(axis, 0.0) for name in each} for axis in AXES}
        return {
            f"{axis}_mm": values if len(set(values.values())) > 1 else values[self._conditions[0]]
            for axis, values in by_axis.items()
        }

    def coordinates(self, row: Row, name: str, *, may_be_blank: bool = False) -> dict[str, float]:
        """Those of x, y and z that a row gives for one load condition."""
        columns = {axis: each.get(name) or each.get(None) for axis, each in self._axes.items()}
        return {
            axis: self._value(row, column, axis)
            for axis, column in columns.items()
            if column and not (may_be_blank and row.text(column.heading).lower() in _AS_BEFORE)
        }

    def row_conditions(self) -> list[str]:
        """Each row's load condition, where a column gives them. One merged over rows carries on."""
        for heading in [] if self.named else self.others:
            texts = [row.text(heading) for row in self.table.rows]
            found = [take_condition(words_of(text), self._conditions) for text in texts]
            if not (found[0][0] and not found[0][1]):
                continue
            names: list[str] = []
            for row, text, (name, rest) in zip(self.table.rows, texts, found, strict=True):
                if text and (rest or not name):
                    raise row.refusal(
                        f"{quoted(text)} is not one of the layout's load conditions "
                        f"({', '.join(self._conditions)}).",
                        heading,
                    )
                names.append(name or names[-1])
            return names
        self.check_rows_serve_every_condition()
        return []

    def _value(self, row: Row, column: _Column, axis: str) -> float:
        unit = column.unit or self._frame.unit.get(axis) or self._bare_unit
        if self._unit_column:
            stated = row.text(self._unit_column)
            known = LENGTH.find_unit(stated)
            if known is None or (unit and known is not LENGTH.find_unit(unit)):
                cause = "disagrees with the headings" if known else "is not a unit of length"
                raise row.refusal(f"{quoted(stated)} {cause}.", self._unit_column)
            unit = stated
        value_mm = self.table.value(row, column.heading, LENGTH, unit=unit or "mm")
        if unit is None:
            check_plainly_mm(row, column.heading, value_mm, self._other_units)
        return value_mm

    def _add(self, axis: str, heading: Heading) -> None:
        words = _words(heading)
        words.remove(axis)
        condition, words = take_condition(words, self._conditions)
        units = [word for word in words if LENGTH.find_unit(word)]
        if units[:1] == ["in"] and len(units) > 1:
            units.pop(0)  # as in "x in mm"
        about = "x" if axis == "x" else "z"
        if _OTHER_DIRECTIONS[axis] & {*words} and getattr(self._frame, about) is None:
            raise PointsInDoubt(
                f"By its heading, {quoted(heading.text)} is not measured our way: x rearward, y "
                "to the left and z downward from the chassis rail.",
                about,
            )
        known = _FILLER | _DIRECTIONS[axis] | _OTHER_DIRECTIONS[axis] | {"at", "of"}
        unknown = [word for word in words if not LENGTH.find_unit(word) and word not in known]
        if unknown:
            raise self.table.header.refusal(
                f"{quoted(' '.join(unknown))} is neither a unit of length nor one of the layout's "
                f"load conditions ({', '.join(self._conditions)}). x runs rearward, y to the "
                "left and z downward.",
                heading,
            )
        if len({LENGTH.find_unit(unit) for unit in units}) > 1:
            raise self.table.header.refusal("it names two units.", heading)
        columns = self._axes[axis]
        rival = columns.get(condition) or columns.get(None)
        if rival or (condition is None and columns):
            other = (rival or next(iter(columns.values()))).heading
            raise self.table.header.refusal(
                f"column {quoted(other.text)} also gives {axis}. Give one {axis} column, or one "
                "for each load condition.",
                heading,
            )
        columns[condition] = _Column(heading, units[0] if units else None)

    def _check_complete(self, others: list[Heading]) -> None:
        wanted = {take_condition(heading.words, self._conditions)[0] for heading in others}
        for axis, columns in self._axes.items():
            absent = [
                n for n in self._conditions if n not in columns and n in {*self.named, *wanted}
            ]
            if columns and None not in columns and absent:
                raise self.table.header.refusal(
                    f"there is no {axis} column for {quoted(absent[0])}. Add one, or give a "
                    f"single column headed {axis} for all load conditions."
                )
        for heading in others:
            if not self.has_y and _SIDEWAYS.intersection(heading.words):
                raise self.table.header.refusal(
                    "if this is the offset to the vehicle's left, head it y.", heading
                )
            if take_condition(heading.words, self._conditions)[0]:
                raise self.table.header.refusal(
                    "it names a load condition but not x, y or z.", heading
                )

    def _check_nothing_overlooked(self) -> None:
        """Other columns are ignored, but an offset or a second height must not be lost that way."""
        places = [column.heading.index for column in self._columns()]
        headings = {heading.index: heading for heading in self.table.headings}
        for index in range(len(self.table.header.cells)):
            heading = headings.get(index, Heading(index, ""))
            cells = [row.text(heading) for row in self.table.rows]
            if index in places or heading == self.label or not _may_be_lengths(cells):
                continue
            first = heading.words[0] if heading.words else "y"
            amid = min(places) < index < max(places)
            if not self.has_y and (amid or _LIKE_Y.fullmatch(first)):
                advice = "If it is the offset to the vehicle's left, head it y"
            elif None in self._axes["z"] and (not heading.words or _LIKE_Z.fullmatch(first)):
                advice = "If it is a height, head each z column with its load condition"
            else:
                continue
            name = quoted(heading.text) if heading.text else f"{index + 1}, with no heading,"
            raise self.table.header.refusal(
                f"column {name} holds numbers that would be left out. {advice}; if not, remove it."
            )

    def check_rows_serve_every_condition(self) -> None:
        for heading in self.others:
            for row in self.table.rows:
                condition, rest = take_condition(words_of(row.text(heading)), self._conditions)
                if condition and not rest and None in self._axes["z"]:
                    raise row.refusal(
                        "this row names its load condition, but the first has "
                        f"{quoted(self.table.rows[0].text(heading))}, which is not one of the "
                        "layout's. Name it in every row.",
                        heading,
                    )

    def _columns(self) -> list[_Column]:
        return [column for axis in self._axes.values() for column in axis.values()]

    def _unit_in_the_notes(self) -> str | None:
        """The unit that a title or remark gives to columns whose headings name none."""
        bare = next((column.heading for column in self._columns() if not column.unit), None)
        symbols = stated_units(self.table) if bare else []
        if len(symbols) > 1:
            raise self.table.header.refusal(
                f"its unit could be {' or '.join(symbols)}. Put the unit in the heading.", bare
            )
        return symbols[0] if symbols else None


def _may_be_lengths(cells: list[str]) -> bool:
    """Numbers, but neither all alike nor a count of the rows."""
    counts = ([str(start + place) for place in range(len(cells))] for start in (0, 1))
    filled = [cell for cell in cells if cell]
    return (
        bool(filled)
        and all(map(is_numeric, filled))
        and len(set(cells)) > 1
        and cells not in counts
    )
