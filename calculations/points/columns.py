"""Which column of a points file holds what, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.points.bare_numbers import check_plainly_mm, units_besides_mm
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
# Only our own directions: a column headed "z up" is refused.
_DIRECTIONS = {
    "x": frozenset(words_of("aft back from front axle longitudinal rear rearward rearwards")),
    "y": frozenset(words_of("lateral left sideways")),
    "z": frozenset(words_of("below chassis down downward downwards from rail vertical")),
}
_LABELS = ("joint", "joints", "uj", "point", "label", "name", "id", "no", "number", "item")
_SIDEWAYS = frozenset(words_of("horizontal lateral offset sideways transverse"))
_OTHER_NAMES = {"loaded": "laden", "unloaded": "unladen", "empty": "unladen"}
_RUN_ON = re.compile(r"([xyz])((?:un)?(?:laden|loaded)|pos|coord)?(mm|cm|in|m)?")
# Headings that we do not read, but that may well stand over a coordinate that the file lacks.
_LIKE_Y = re.compile(r"d?y\d*|[^\W\dn]|side|left|right|across|lat")
_LIKE_Z = re.compile(r"d?z\d*|height|drop|full")


def has_axes(headings: Sequence[Heading]) -> bool:
    return {"x", "z"} <= {_axis_of(heading) for heading in headings}


def _words(heading: Heading) -> list[str]:
    """With an axis parted from a word that is run on to it, as in zladen or xmm."""
    parts = [match.groups() if (match := _RUN_ON.fullmatch(w)) else (w,) for w in heading.words]
    return [word for part in parts for word in part if word]


def _axis_of(heading: Heading) -> str | None:
    axes = [word for word in _words(heading) if word in AXES]
    return axes[0] if len(axes) == 1 else None


@dataclass(frozen=True)
class _Column:
    heading: Heading
    unit: str | None


class PointColumns:
    def __init__(self, table: Table, conditions: Sequence[str]) -> None:
        self.table = table
        self._conditions = conditions
        self._axes: dict[str, dict[str | None, _Column]] = {axis: {} for axis in AXES}
        others = []
        for heading in table.headings:
            if axis := _axis_of(heading):
                self._add(axis, heading)
            else:
                others.append(heading)
        self._others = others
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

    def point(self, row: Row) -> dict[str, float | dict[str, float]]:
        return {f"{axis}_mm": self._position(row, axis) for axis in AXES}

    def _position(self, row: Row, axis: str) -> float | dict[str, float]:
        values = {name: self._value(row, column) for name, column in self._axes[axis].items()}
        if len(set(values.values())) < 2:
            return next(iter(values.values()), 0.0)
        return {name: values[name] for name in self._conditions}

    def _value(self, row: Row, column: _Column) -> float:
        unit = column.unit or self._bare_unit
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
        condition, words = self._take_condition(words)
        units = [word for word in words if LENGTH.find_unit(word)]
        if units[:1] == ["in"] and len(units) > 1:
            units.pop(0)  # as in "x in mm"
        unknown = [
            word
            for word in words
            if not LENGTH.find_unit(word) and word not in _FILLER | _DIRECTIONS[axis]
        ]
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

    def _take_condition(self, words: list[str]) -> tuple[str | None, list[str]]:
        """The longest condition name in a heading, however it is spaced, and the other words."""
        names = {word: name for word, name in _OTHER_NAMES.items() if name in self._conditions}
        names |= {"".join(words_of(name)): name for name in self._conditions}
        for length in range(len(words), 0, -1):
            for start in range(len(words) - length + 1):
                if name := names.get("".join(words[start : start + length])):
                    return name, words[:start] + words[start + length :]
        return None, words

    def _check_complete(self, others: list[Heading]) -> None:
        for axis, columns in self._axes.items():
            absent = [name for name in self._conditions if name not in columns]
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
            if self._take_condition(list(heading.words))[0]:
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
        for heading in self._others:
            for row in self.table.rows:
                condition, rest = self._take_condition(list(words_of(row.text(heading))))
                if condition and not rest and None in self._axes["z"]:
                    raise row.refusal(
                        "this row is for one load condition only. Give each joint one row, with "
                        "a z column for each load condition.",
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
