"""Rows from text whose cells are parted by a separator."""

import csv
import io
import re
from collections.abc import Iterator

from calculations.errors import InputError
from calculations.tables.table import Row, is_numeric

# Commas and spaces also occur inside cells, so they are tried last. Two spaces mean a wide gap.
SEPARATORS = ("\t", ";", "|", ",", "  ", " ")

_END = "\x00"
# How spreadsheets mark a number that is to stay text.
_KEPT_AS_TEXT = re.compile(r"""="(.*)"|'([-+0-9.].*)""")


def split_rows(text: str, separator: str) -> Iterator[Row]:
    """The rows that hold anything."""
    for number, cells in enumerate(_records(text, separator), 1):
        if any(cell.strip() for cell in cells):
            yield Row(number, tuple(map(_unwrapped, cells)))


def check_alignment(header: Row, rows: list[Row], separator: str) -> None:
    """Refuse a row whose values may have slid into the wrong columns."""
    named = max(index for index, cell in enumerate(header.cells) if cell) + 1
    shortest = min(rows, key=lambda row: len(row.cells))
    for row in rows:
        if separator.startswith(" ") and len(row.cells) != len(header.cells):
            raise row.refusal(
                f"it has {len(row.cells)} values under {len(header.cells)} headings. "
                "Separate the columns with commas or tabs."
            )
        # A split number pushes a row's last number into a column where shorter rows have none.
        pushed = len(row.cells) > len(shortest.cells) and _last_number(row) > _last_number(shortest)
        if _last_number(row) >= named or (pushed and len(row.cells) > len(header.cells)):
            raise row.refusal(
                "it has more values than there are headings. A number with a comma in it needs "
                "quotation marks around it, and every column of numbers needs a heading."
            )
        if pushed:
            raise shortest.refusal(
                f"it has fewer values than row {row.number}. One is missing, or a separator has "
                "split a number."
            )


def _last_number(row: Row) -> int:
    return max((index for index, cell in enumerate(row.cells) if is_numeric(cell)), default=-1)


def _records(text: str, separator: str) -> Iterator[list[str]]:
    if separator.startswith(" "):
        gap = re.compile(rf"\s{{{len(separator)},}}")
        yield from (gap.split(line.strip()) for line in io.StringIO(text, newline=None))
        return
    # An unclosed quotation mark would swallow later rows unseen; it also swallows this end mark.
    lines = io.StringIO(f"{text}\n{_END}", newline=None)
    number = 0
    try:
        for cells in csv.reader(lines, delimiter=separator, skipinitialspace=True):
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            number += 1
            yield cells
    except csv.Error:
        raise InputError(f"Row {number + 1}: a cell is far too long.") from None
    raise InputError(f"Row {number + 1}: a quotation mark is opened and never closed.")


def _unwrapped(cell: str) -> str:
    cell = cell.strip()
    match = _KEPT_AS_TEXT.fullmatch(cell)
    return (match[1] or match[2] or "") if match else cell
