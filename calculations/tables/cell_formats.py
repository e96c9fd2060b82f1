"""What a workbook shows beyond its cells' values: units in number formats, errors and merges."""

import io
import re
import zipfile
from itertools import islice
from typing import NamedTuple
from xml.etree import ElementTree

from calculations.tables.table import Cell, Row
from calculations.units import LENGTH

Place = tuple[int, int]  # row and column, from 0

_LITERAL = re.compile(r'\\(.)|"([^"]*)"|([”″])')
_REFERENCE = re.compile(r"\$?([A-Z]{1,3})\$?([0-9]{1,7})")
# A table that people merge cells in is small.
_MAX_MERGES, _MAX_MERGED_ROWS, _MAX_MERGED_COLUMNS = 1000, 64, 16


class Shown(NamedTuple):
    units: dict[Place, str]
    errors: dict[Place, str]
    merges: list[tuple[Place, Place]]
    """Each range's first and last cell."""


def unit_in_format(code: str) -> str | None:
    """
    >>> unit_in_format('0.000\\\\"'), unit_in_format('0 "cm"'), unit_in_format("0.00")
    ('in', 'cm', None)
    """
    literals = _LITERAL.findall(code.partition(";")[0])
    text = "".join(escaped + words + '"' * bool(mark) for escaped, words, mark in literals)
    unit = LENGTH.find_unit(text.replace("''", '"').replace("”", '"'))
    return unit.symbol if unit else None


def as_shown(grid: list[list[Cell]], shown: Shown) -> list[Row]:
    """The rows that hold anything. A merged number stands in each of its cells."""
    for (row, column), error in shown.errors.items():
        grid += [[] for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = error
    for (top, left), (bottom, right) in shown.merges[:_MAX_MERGES]:
        if isinstance(number := _at(grid, top, left), float):
            for row in range(top, min(bottom + 1, top + _MAX_MERGED_ROWS, len(grid))):
                for column in range(left, min(right + 1, left + _MAX_MERGED_COLUMNS)):
                    grid[row] += [""] * (column + 1 - len(grid[row]))
                    grid[row][column] = number
                    if unit := shown.units.get((top, left)):
                        shown.units[row, column] = unit
    for (row, column), unit in shown.units.items():
        if isinstance(number := _at(grid, row, column), float):
            # With an exponent, the point of 12.008 cannot be taken for a thousands separator.
            grid[row][column] = f"{number:.12e} {unit}"
    rows = (Row(number, tuple(cells)) for number, cells in enumerate(grid, 1))
    return [row for row in rows if any(cell != "" for cell in row.cells)]


def _at(grid: list[list[Cell]], row: int, column: int) -> Cell:
    return grid[row][column] if row < len(grid) and column < len(grid[row]) else ""


def shown_in_xlsx(measured: io.BytesIO) -> dict[str, Shown]:
    """By sheet name, from an archive whose size has been measured. An ods file gives none."""
    with zipfile.ZipFile(measured) as archive:

        def part(name: str) -> ElementTree.Element:
            held = name in archive.namelist()
            return ElementTree.fromstring(archive.read(name) if held else "<absent/>")

        styles = part("xl/styles.xml")
        codes = {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in styles.iterfind(".//{*}numFmts/{*}numFmt")
        }
        units = {
            str(index): unit
            for index, style in enumerate(styles.iterfind(".//{*}cellXfs/{*}xf"))
            if (unit := unit_in_format(codes.get(style.get("numFmtId"), "")))
        }
        paths = {
            each.get("Id"): "xl/" + each.get("Target", "").lstrip("/").removeprefix("xl/")
            for each in part("xl/_rels/workbook.xml.rels")
        }
        names = {
            paths.get(value, ""): sheet.get("name", "")
            for sheet in part("xl/workbook.xml").iterfind(".//{*}sheet")
            for key, value in sheet.items()
            if key.endswith("}id")
        }
        return {name: _shown_in_sheet(part(path), units) for path, name in names.items()}


def _shown_in_sheet(sheet: ElementTree.Element, units: dict[str, str]) -> Shown:
    shown = Shown({}, {}, [])
    for cell in sheet.iterfind(".//{*}c"):
        is_error, unit = cell.get("t") == "e", units.get(cell.get("s", "0"))
        for place in _places(cell.get("r", "")) if is_error or unit else ():
            if is_error and (error := cell.findtext("{*}v")):
                shown.errors[place] = error
            elif unit:
                shown.units[place] = unit
    for merge in islice(sheet.iterfind(".//{*}mergeCell"), _MAX_MERGES):
        if len(ends := _places(merge.get("ref", ""))) == 2:
            shown.merges.append((ends[0], ends[1]))
    return shown


def _places(references: str) -> list[Place]:
    return [
        (int(row) - 1, sum((ord(c) - 64) * 26**place for place, c in enumerate(letters[::-1])) - 1)
        for letters, row in _REFERENCE.findall(references.upper())
        if int(row)
    ]
