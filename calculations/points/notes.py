"""What a points file's titles and remarks say about its numbers."""

import re

from calculations.tables import Row, Table
from calculations.units import LENGTH

_WORDS = r"inches|(?:milli|centi)?met(?:re|er)s?"
# A unit with a number before or after it belongs to that number: "Wheelbase (m): 5.2".
_UNIT = re.compile(
    rf"(?<![\d½])(?<![\d½] )(?:\b(?:in|units?\W*)\s*(mm|cm|m|in|ft|inch|feet|{_WORDS})\b"
    rf"|[(\[](mm|cm|m|in|ft)[)\]]|\b({_WORDS})\b)(?!\s*tube|[\s:=]*[\d.]+\s*$)"
)
_OTHER_DIRECTION = re.compile(
    r"\b(?:z|heights?)\b(?:(?!\bdown|\bbelow|\b[xy]\b)[^,;.]){0,40}\b(?:up|upwards?|ground|floor)\b"
    r"|\bx\b(?:(?!\brear|\b[yz]\b)[^,;.\d]){0,30}\bforwards?\b"
)


def _text(row: Row) -> str:
    return " ".join(str(cell) for cell in row.cells if cell != "")[:500].lower()


def stated_units(table: Table) -> list[str]:
    """The symbols of the units given for the table as a whole, as in "All dimensions in cm"."""
    spellings = ("".join(groups) for row in table.notes for groups in _UNIT.findall(_text(row)))
    return sorted({unit.symbol for unit in map(LENGTH.find_unit, spellings) if unit})


def check_stated_directions(table: Table) -> None:
    for row in table.notes:
        if _OTHER_DIRECTION.search(_text(row)):
            raise row.refusal(
                "by this remark the points are measured another way. Measure x rearward, and z "
                "downward from the chassis rail."
            )
