"""Rows from xlsx and ods workbooks.

calamine lays a sheet out in full, and ends the whole process if memory runs out. A file of a few
hundred bytes can describe billions of cells, so each part is measured first, and calamine is given
a new archive of the measured parts alone.
"""

import io
import lzma
import re
import zipfile
import zlib
from datetime import date, time, timedelta
from xml.parsers import expat

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from calculations.errors import InputError
from calculations.tables.cell_formats import Shown, as_shown, shown_in_xlsx
from calculations.tables.table import Cell, Row

MAX_UNPACKED_BYTES = 12 * 1024 * 1024
MAX_PARTS = 500
MAX_CELLS = 500_000
MAX_TEXT_BYTES = 64 * 1024 * 1024

_TOO_LARGE = (
    "The spreadsheet is too large, or has cells far from its table. "
    "Copy the table alone into a new one."
)
_DAMAGED = "This is not an xlsx or ods spreadsheet, or it is damaged. Save it again."
_ZIP_ERRORS = (
    zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError,
    LookupError, OverflowError,
)  # fmt: skip
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})")


def read_sheets(content: bytes) -> dict[str, list[Row]]:
    """Each visible sheet's rows that hold anything."""
    archive = _measured_copy(content)
    try:
        shown = shown_in_xlsx(archive)
        archive.seek(0)
        with CalamineWorkbook.from_filelike(archive) as workbook:
            return {
                sheet.name: _rows(workbook, sheet.name, shown.get(sheet.name, Shown({}, {}, [])))
                for sheet in workbook.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet
                and sheet.visible == SheetVisibleEnum.Visible
            }
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A Rust panic arrives as a BaseException with no public class.
        raise InputError(_DAMAGED) from error


def _rows(workbook: CalamineWorkbook, name: str, shown: Shown) -> list[Row]:
    grid = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return as_shown([list(map(_cell, cells)) for cells in grid], shown)


def _cell(value: object) -> Cell:
    if isinstance(value, date | time | timedelta):
        # Spreadsheets turn 1/2 into a date. The words keep it from being read as a number.
        return f"the date or time {value}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return str(value).strip()


def _measured_copy(content: bytes) -> io.BytesIO:
    copy, size, room = io.BytesIO(), _Size(), MAX_UNPACKED_BYTES
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(copy, "w") as target:
            parts = {part.filename: part for part in source.infolist()}
            if len(parts) > MAX_PARTS:
                raise InputError(_TOO_LARGE)
            for name, part in parts.items():
                is_xml = name.lower().endswith((".xml", ".rels"))
                if not (is_xml or name == "mimetype") or not part.file_size:
                    continue
                # Only these two can be unpacked a bounded piece at a time.
                if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(_DAMAGED)
                with source.open(part) as file:
                    data = file.read(room + 1 if is_xml else 100)
                room -= len(data)
                if room < 0:
                    raise InputError(_TOO_LARGE)
                if is_xml:
                    size.add(data)
                target.writestr(name, data)
    except InputError:
        raise
    except (*_ZIP_ERRORS, expat.ExpatError) as error:
        raise InputError(_DAMAGED) from error
    size.check_total()
    copy.seek(0)
    return copy


class _Size:
    """An upper bound on the cells and text that a workbook's XML unfolds into."""

    def __init__(self) -> None:
        self.cells = self.filled = self.longest_text = self.spaces = 0
        self.sheets_named = self.sheets_held = self.largest_sheet = 0
        self.row = self.column = self.height = self.width = self.text = self.depth = 0
        self.row_repeats = 1

    def add(self, xml: bytes) -> None:
        parser = expat.ParserCreate()
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._count_text
        parser.Parse(xml, True)
        self._end_sheet()

    def check_total(self) -> None:
        # Many sheets can name one part, and many cells one long shared string.
        copies = max(self.sheets_named - self.sheets_held, 0)
        if (
            self.cells + copies * self.largest_sheet > MAX_CELLS
            or self.sheets_named > MAX_PARTS
            or self.filled * self.longest_text * (1 + copies) + self.spaces > MAX_TEXT_BYTES
        ):
            raise InputError(_TOO_LARGE)

    def _refuse_doctype(self, name: str, system: object, public: object, subset: int) -> None:
        if subset:
            raise InputError(_DAMAGED)

    def _start(self, tag: str, qualified: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        given = {key.rpartition(":")[2]: value for key, value in qualified.items()}
        self.depth += 1
        if len(given) < len(qualified) and name in ("c", "row", "table-row"):
            raise InputError(_DAMAGED)
        if name in ("row", "table-row"):
            self.row_repeats = _count(given.get("number-rows-repeated", "1"))
            self.row = _count(given["r"]) if "r" in given else self.row + self.row_repeats
            self.column = 0
        elif name in ("c", "table-cell", "covered-table-cell"):
            self._start_cell(given)
        elif name in ("v", "is", "f"):
            self._fill(1)
        elif name == "si":
            self.text = 0
        elif name == "s":
            self.spaces += _count(given.get("c", "1"))
            self._lengthen(_count(given.get("c", "1")))
        elif name == "sheet":
            self.sheets_named += 1
        elif name == "sheetData":
            self.sheets_held += 1
        if self.depth > 100 or (
            name == "sst" and _count(given.get("uniqueCount", "0")) > MAX_CELLS
        ):
            raise InputError(_TOO_LARGE)

    def _start_cell(self, given: dict[str, str]) -> None:
        repeats = _count(given.get("number-columns-repeated", "1"))
        self.column += repeats
        self.text = 0
        if "r" in given:
            reference = _REFERENCE.fullmatch(given["r"])
            if reference is None:
                raise InputError(_DAMAGED)
            letters = reversed(reference[1].upper())
            self.column = sum((ord(c) - 64) * 26**place for place, c in enumerate(letters))
            self.row = int(reference[2])
        if any("value" in key or key == "formula" for key in given):
            self._fill(repeats)
            self._lengthen(max(map(len, given.values())))

    def _fill(self, repeats: int) -> None:
        self.filled += repeats * self.row_repeats
        self.height, self.width = max(self.height, self.row), max(self.width, self.column, 1)
        if max(self.cells + self.height * self.width, self.filled / 2) > MAX_CELLS:
            raise InputError(_TOO_LARGE)

    def _count_text(self, text: str) -> None:
        self._lengthen(len(text))

    def _lengthen(self, characters: int) -> None:
        self.text += characters
        self.longest_text = max(self.longest_text, self.text)

    def _end(self, tag: str) -> None:
        self.depth -= 1
        if tag.rpartition(":")[2] == "table":
            self._end_sheet()

    def _end_sheet(self) -> None:
        self.cells += self.height * self.width
        self.largest_sheet = max(self.largest_sheet, self.height * self.width)
        self.row = self.column = self.height = self.width = self.text = 0
        self.row_repeats = 1


def _count(text: str) -> int:
    if not re.fullmatch("[0-9]{1,18}", text):
        raise InputError(_DAMAGED)
    return int(text)
