"""A table's headings and rows, and the values in its cells."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property

from calculations.errors import InputError
from calculations.units import (
    DecimalMark,
    Quantity,
    format_number,
    format_value,
    parse_value,
    quoted,
)
from calculations.units.numerals import decimal_readings

MAX_ROWS = 100_000
MAX_COLUMNS = 200

Cell = str | float

_WORD = re.compile(r'[^\W_]+|[°"%]')
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z][a-z]{2})|(?<=[a-z]{2})(?=[A-Z][a-z])")
_ERROR = re.compile(r"#(?:N/?[ADV]|[A-ZÄÖÜ¡¿/0]{3,12}[!?])|Err:\d{3}", re.IGNORECASE)
_SIGNS = str.maketrans("”″º", '""°')
_NUMERAL = re.compile(r"""[-+−]?([0-9.,][0-9., ]{0,30}(?:e[-+]?[0-9]+)?)[a-z°"”' ]{0,8}""")


def words_of(text: str) -> tuple[str, ...]:
    """
    >>> words_of("Z laden (mm)"), words_of("zLaden_mm")
    (('z', 'laden', 'mm'), ('z', 'laden', 'mm'))
    """
    plain = unicodedata.normalize("NFKC", text[:200].translate(_SIGNS))
    return tuple(_WORD.findall(_CAMEL_CASE.sub(" ", plain).casefold()))


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or bool(re.match(r"[-+−]?[.,]?\d", cell))


def is_error(cell: Cell) -> bool:
    """What a spreadsheet shows for a formula that failed, such as #N/A."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


@dataclass(frozen=True)
class Heading:
    index: int
    text: str

    @cached_property
    def words(self) -> tuple[str, ...]:
        return words_of(self.text)

    def unit(self, quantity: Quantity) -> str | None:
        """The last unit of this quantity that the heading names."""
        words = self.words[1:]
        for end in range(len(words), 0, -1):
            for spelling in ("/".join(words[max(end - 2, 0) : end]), words[end - 1]):
                if quantity.find_unit(spelling):
                    return spelling
        return None


@dataclass(frozen=True)
class Row:
    number: int
    """As a spreadsheet shows it, counting titles and empty rows."""
    cells: tuple[Cell, ...]
    place: str = ""
    """Where it is, if not simply at that row: on one of several sheets, or in a column."""

    @property
    def where(self) -> str:
        return self.place or f"Row {self.number}"

    def text(self, heading: Heading) -> str:
        cell = self.cells[heading.index] if heading.index < len(self.cells) else ""
        return cell if isinstance(cell, str) else format_number(cell)

    def refusal(self, cause: str, heading: Heading | None = None) -> InputError:
        column = f", column {quoted(heading.text)}" if heading else ""
        return InputError(f"{self.where}{column}: {cause}")


@dataclass(frozen=True)
class Table:
    header: Row
    headings: tuple[Heading, ...]
    rows: tuple[Row, ...]
    notes: tuple[Row, ...] = ()
    """Titles above the table, and remarks in and below it."""
    separator: str | None = None

    def value(
        self, row: Row, heading: Heading, quantity: Quantity, *, unit: str | None = None
    ) -> float:
        """A cell in the quantity's own unit. A bare number is in `unit`, or in its heading's."""
        text = row.text(heading)
        if not text:
            raise row.refusal("the cell is empty, or holds a formula with no result.", heading)
        if is_error(text):
            raise row.refusal(f"it holds {text}, from a formula that failed.", heading)
        unit = unit or heading.unit(quantity)
        try:
            if isinstance(row.cells[heading.index], float):
                return parse_value(text, quantity, unit=unit, decimal_mark=".")
            return self._parse(text, quantity, unit)
        except InputError as error:
            raise row.refusal(str(error), heading) from None

    def column(self, heading: Heading, quantity: Quantity) -> list[float]:
        unit = heading.unit(quantity)
        return [self.value(row, heading, quantity, unit=unit) for row in self.rows]

    @cached_property
    def _decimal_marks(self) -> set[DecimalMark]:
        """The marks shown by those numbers that can be read in only one way."""
        marks: set[DecimalMark] = set()
        for row in self.rows:
            for cell in row.cells:
                if isinstance(cell, str) and (match := _NUMERAL.fullmatch(cell.lower())):
                    readings = decimal_readings(match[1].strip())
                    if len(readings) == 1:
                        marks.update(readings)
        return marks

    def _parse(self, text: str, quantity: Quantity, unit: str | None) -> float:
        marks = self._decimal_marks
        if len(marks) == 1:
            return parse_value(text, quantity, unit=unit, decimal_mark=next(iter(marks)))
        if not marks and self.separator != ";":
            return parse_value(text, quantity, unit=unit)
        # Mixed marks, or semicolons, which go with decimal commas: custom settles nothing here.
        point = parse_value(text, quantity, unit=unit, decimal_mark=".")
        comma = parse_value(text, quantity, unit=unit, decimal_mark=",")
        if point == comma:
            return point
        column_unit = quantity.find_unit(unit) if unit else quantity.units[0]
        if not marks and column_unit and not column_unit.runs_to_thousands:
            return min(point, comma, key=abs)
        raise InputError(
            f"{quoted(text)} could mean {format_value(point, quantity)} or "
            f"{format_value(comma, quantity)}. Leave out thousands separators, and use one "
            "decimal mark throughout."
        )
