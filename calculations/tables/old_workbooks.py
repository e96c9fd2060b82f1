"""Rows from xls workbooks.

xlrd reads these, because calamine ends the whole process on a sheet that claims a vast size.
"""

import io
from typing import Any

import xlrd

from calculations.errors import InputError
from calculations.tables.cell_formats import Shown, as_shown, unit_in_format
from calculations.tables.table import Cell, Row

_MAX_SHEETS = 50
_MAX_CELLS = 500_000


def read_old_sheets(content: bytes) -> dict[str, list[Row]]:
    """Each visible sheet's rows that hold anything."""
    sheets, room = {}, _MAX_CELLS
    try:
        with xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        ) as book:
            for index in range(book.nsheets):
                sheet = book.sheet_by_index(index)
                room -= sum(map(sheet.row_len, range(sheet.nrows)))
                if room < 0 or index >= _MAX_SHEETS:
                    raise InputError("The workbook is too large. Copy the table into a new one.")
                if not sheet.visibility:
                    sheets[sheet.name] = _rows(book, sheet)
    except InputError:
        raise
    except Exception as error:  # A damaged file can fail anywhere in xlrd, with any error.
        raise InputError(
            "This is not an xls workbook, or it is damaged or has a password. Save it as xlsx "
            "or CSV."
        ) from error
    return sheets


def _rows(book: Any, sheet: Any) -> list[Row]:
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    units = [each and unit_in_format(each.format_str or "") for each in formats]
    cells = [sheet.row(row) for row in range(sheet.nrows)]
    with_units = {
        (row, column): units[cell.xf_index]
        for row, line in enumerate(cells)
        for column, cell in enumerate(line)
        if cell.ctype == xlrd.XL_CELL_NUMBER and units[cell.xf_index]
    }
    merges = [((top, left), (low - 1, right - 1)) for top, low, left, right in sheet.merged_cells]
    return as_shown([list(map(_cell, line)) for line in cells], Shown(with_units, {}, merges))


def _cell(cell: Any) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            return float(cell.value)
        case xlrd.XL_CELL_DATE:
            return "a date or time"
        case xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        case xlrd.XL_CELL_BOOLEAN:
            return str(bool(cell.value))
    return str(cell.value).strip()
