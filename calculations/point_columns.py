"""Which column of a points file holds what, and in which unit."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from calculations.tables import Heading, Row, Table, words_of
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
_UNIT_IN_A_NOTE = re.compile(
    r"\b(?:in|units?\W*)\s*(mm|cm|m|in|ft|inch(?:es)?|feet|(?:milli|centi)?met(?:re|er)s?)\b"
    r"(?!\s*tube)|[(\[](mm|cm|m|in|ft)[)\]]|\b(inches|(?:milli|centi)?met(?:re|er)s)\b"
)


def has_axes(headings: Sequence[Heading]) -> bool:
    return {"x", "z"} <= {_axis_of(heading) for heading in headings}


def _words(heading: Heading) -> list[str]:
    """With an axis parted from a word that is run on to it, as in zladen or xmm."""
    run_on = re.compile(r"([xyz])((?:un)?laden|mm|cm|in|m|pos|coord)")
    parts = [match.groups() if (match := run_on.fullmatch(w)) else (w,) for w in heading.words]
    return [word for part in parts for word in part]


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
        self._check_complete(others)
        self.label = next(
            (h for name in _LABELS for h in others if name in h.words and "type" not in h.words),
            None,
        )
        self._unit_column = next((h for h in others if h.words in (("unit",), ("units",))), None)
        self._bare_unit = self._unit_of_bare_columns()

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
        return self.table.value(row, column.heading, LENGTH, unit=unit or "mm")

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
        names = {"".join(words_of(name)): name for name in self._conditions}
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

    def _unit_of_bare_columns(self) -> str | None:
        """The unit that a title or remark gives to columns whose headings name none."""
        columns = [column for axis in self._axes.values() for column in axis.values()]
        bare = next((column.heading for column in columns if not column.unit), None)
        if bare is None:
            return None
        noted = {
            LENGTH.find_unit("".join(groups))
            for row in self.table.notes
            for groups in _UNIT_IN_A_NOTE.findall(" ".join(map(str, row.cells))[:500].lower())
        }
        headed = {LENGTH.find_unit(column.unit) for column in columns if column.unit}
        symbols = sorted({unit.symbol for unit in (noted or headed) if unit})
        if not noted and symbols:
            symbols = sorted({*symbols, LENGTH.unit})
        if len(symbols) > 1:
            raise self.table.header.refusal(
                f"its unit could be {' or '.join(symbols)}. Put the unit in the heading.", bare
            )
        return symbols[0] if noted else None
