"""What a points file's titles and remarks say about its numbers."""

import re

from calculations.points.conditions import text_of
from calculations.points.frame import Frame, PointsInDoubt
from calculations.tables import Table
from calculations.units import LENGTH

_WORDS = r"inches|(?:milli|centi)?met(?:re|er)s?"
# A unit with a number before or after it belongs to that number: "Wheelbase (m): 5.2".
_UNIT = re.compile(
    rf"(?<![\d½])(?<![\d½] )(?:\b(?:in|units?\W*)\s*(mm|cm|m|in|ft|inch|feet|{_WORDS})\b"
    rf"|[(\[](mm|cm|m|in|ft)[)\]]|\b({_WORDS})\b)(?!\s*tube|[\s:=]*[\d.]+\s*$)"
)
_OTHER_DIRECTIONS = {
    "z": re.compile(
        r"\b(?:z|heights?)\b(?:(?!\bdown|\bbelow|\b[xy]\b)[^,;.]){0,40}"
        r"\b(?:up|upwards?|ground|floor)\b|\by[ -](?:is )?(?:up|height|vertical)\b"
        r"|\b(?:from|above|off) (?:the )?(?:ground|floor)\b"
    ),
    "x": re.compile(r"\bx\b(?:(?!\brear|\b[yz]\b)[^,;.\d]){0,30}\bforwards?\b"),
}


def stated_units(table: Table) -> list[str]:
    """The symbols of the units given for the table as a whole, as in "All dimensions in cm"."""
    texts = [text_of(row).lower() for row in table.notes]
    spellings = [*texts, *("".join(groups) for text in texts for groups in _UNIT.findall(text))]
    return sorted({unit.symbol for unit in map(LENGTH.find_unit, spellings) if unit})


def has_unit_alone(table: Table) -> bool:
    """A unit by itself in the first cell is how CAD programs head their points."""
    return any(LENGTH.find_unit(text_of(row)) for row in table.notes)


def check_stated_directions(table: Table, frame: Frame | None = None) -> None:
    for row in table.notes:
        for axis, pattern in _OTHER_DIRECTIONS.items():
            if pattern.search(text_of(row).lower()) and not getattr(frame, axis, None):
                raise PointsInDoubt(
                    f"{row.where}: by this remark the points are not measured our way: x "
                    "rearward, and z downward from the chassis rail.",
                    axis,
                )
