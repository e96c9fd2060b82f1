"""Finding the table in a file, among titles, remarks and other sheets."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice, zip_longest

from calculations.decoding import MAX_FILE_BYTES, check_size, decode_text
from calculations.errors import InputError
from calculations.tables.delimited import SEPARATORS, check_alignment, split_rows
from calculations.tables.table import (
    MAX_COLUMNS,
    MAX_ROWS,
    Heading,
    Row,
    Table,
    is_error,
    is_numeric,
)
from calculations.units import ANGLE, FREQUENCY, LENGTH, quoted

IsHeader = Callable[[Sequence[Heading]], bool]
Arrange = Callable[[list[Row]], list[list[Row]]]

# For text that may be larger than usual: two minutes at 2,000 samples a second, with its titles.
MAX_LOG_ROWS = 250_000
MAX_LOG_CELLS = 2_000_000

_MAX_TITLE_ROWS = 100
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_ZIP_SIGNATURE = b"PK\x03\x04"
_RULE = re.compile(r"[-=:_+|`\s]*")
_SUMMARY = re.compile(r"(?:grand )?totals?:?|sum|average|mean", re.IGNORECASE)


def read_table(content: bytes, is_header: IsHeader, *, expected: str) -> Table:
    """The one table whose headings `is_header` accepts; `expected` names them in a refusal."""
    return only_table(read_tables(content, is_header, expected=expected))


def only_table(sheets: dict[str, list[Table]]) -> Table:
    if len(sheets) > 1:
        first, second, *_ = map(quoted, sheets)
        raise InputError(f"Sheets {first} and {second} both hold a table. Keep only one.")
    return next(iter(sheets.values()))[0]


def read_tables(
    content: bytes,
    is_header: IsHeader,
    *,
    expected: str,
    arrange: Arrange = lambda rows: [rows],
    most_bytes: int = MAX_FILE_BYTES,
) -> dict[str, list[Table]]:
    """Each sheet's tables. `arrange` parts a sheet's rows into blocks, each with its headings."""
    if content.startswith((_OLE_SIGNATURE, _ZIP_SIGNATURE)):
        check_size(content, most_bytes)
        sheets = _sheets_of(content)
        found = {name: _tables(rows, is_header, arrange) for name, rows in sheets.items()}
    else:
        text = decode_text(content, guess=True, most_bytes=most_bytes)
        most_rows = MAX_ROWS if most_bytes == MAX_FILE_BYTES else MAX_LOG_ROWS
        if len(text) > MAX_FILE_BYTES:
            _check_log_size(text)
        found = {"": _from_text(text, is_header, arrange, most_rows)}
    filled = {name: [table for table in each if table.rows] for name, each in found.items()}
    if any(filled.values()):
        return {name: tables for name, tables in filled.items() if tables}
    for table in chain.from_iterable(found.values()):
        raise table.header.refusal("there are no values under these headings.")
    raise InputError(f"No row of headings was found. The table needs {expected}.")


def _check_log_size(text: str) -> None:
    """Counting is far quicker than splitting. Some programs leave a blank line after each row."""
    beyond = islice(re.finditer(r"\d[^\r\n]*", text), MAX_LOG_ROWS, None)
    if any(beyond) or max(map(text.count, "\r\n")) > 3 * MAX_LOG_ROWS:
        raise InputError(f"The table has more than {MAX_LOG_ROWS:,} rows.")
    gaps = islice(re.finditer(r" +", text), MAX_LOG_CELLS, None)
    if max(map(text.count, "\t;|,")) > MAX_LOG_CELLS or any(gaps):
        raise InputError(f"The table has more than {MAX_LOG_CELLS:,} cells.")


def _sheets_of(content: bytes) -> dict[str, list[Row]]:
    # Each library is slow to import, and most files are text.
    if content.startswith(_OLE_SIGNATURE):
        from calculations.tables.old_workbooks import read_old_sheets

        return read_old_sheets(content)
    from calculations.tables.workbooks import read_sheets

    return read_sheets(content)


def _from_text(text: str, is_header: IsHeader, arrange: Arrange, most_rows: int) -> list[Table]:
    if not text.strip():
        raise InputError("The file is empty.")
    unclosed, doubtful = None, None
    for separator in filter(text.__contains__, SEPARATORS):
        try:
            top = list(islice(split_rows(text, separator), _MAX_TITLE_ROWS))
        except InputError as error:
            unclosed = unclosed or error
            continue
        top = arrange(top)[0]
        place = _header_place(top, is_header)
        if place is None:
            continue
        if any(map(_holds_values, top[place + 1 :])):
            return _tables(split_rows(text, separator), is_header, arrange, separator, most_rows)
        doubtful = doubtful or separator
    if unclosed:
        raise unclosed
    return _tables(split_rows(text, doubtful), is_header, arrange, doubtful) if doubtful else []


def _tables(
    source: Iterable[Row],
    is_header: IsHeader,
    arrange: Arrange,
    separator: str | None = None,
    most_rows: int = MAX_ROWS,
) -> list[Table]:
    rows = list(islice(source, most_rows + 1))
    if len(rows) > most_rows:
        raise InputError(f"The table has more than {most_rows:,} rows.")
    tables = [table for block in arrange(rows) if (table := _find(block, is_header, separator))]
    for table in tables:
        if separator and table.rows:
            check_alignment(table.header, list(table.rows), separator)
    return tables


def _holds_values(row: Row) -> bool:
    return sum(map(is_numeric, row.cells)) > 1


def _headings(row: Row) -> tuple[Heading, ...]:
    cells = enumerate(row.cells[:MAX_COLUMNS])
    return tuple(Heading(index, cell) for index, cell in cells if cell and isinstance(cell, str))


def _heads(row: Row, is_header: IsHeader) -> bool:
    headings = _headings(row)
    return len(headings) > 1 and is_header(headings)


def _find(rows: list[Row], is_header: IsHeader, separator: str | None) -> Table | None:
    start = _header_place(rows, is_header)
    if start is None:
        return None
    header, notes = rows[start], rows[:start]
    if any(cell != "" for cell in header.cells[MAX_COLUMNS:]):
        raise header.refusal(f"there are more than {MAX_COLUMNS} columns.")
    body = []
    for row in rows[start + 1 :]:
        if any(map(is_error, row.cells)):
            body.append(row)
        elif str(row.cells[0]).startswith("#") and not any(map(is_numeric, row.cells[1:])):
            notes.append(row)
        elif row.cells != header.cells and not _is_rule(row):
            body.append(row)
    if body and _continues_header(header, body[0]):
        header = _joined(header, body.pop(0))
    while body and _is_remark(body[-1], separator):
        notes.append(body.pop())
    return Table(header, _headings(header), tuple(body), tuple(notes), separator)


def _header_place(rows: list[Row], is_header: IsHeader) -> int | None:
    """A title can read like headings, so the last such row before any numbers is taken."""
    place = None
    for index, row in enumerate(rows[:_MAX_TITLE_ROWS]):
        if place is not None and _holds_values(row):
            break
        if _heads(row, is_header):
            place = index
    return place


def _is_rule(row: Row) -> bool:
    return all(isinstance(cell, str) and _RULE.fullmatch(cell) for cell in row.cells)


def _is_remark(row: Row, separator: str | None) -> bool:
    """A total or a sentence below the table, unlike a row that has lost its numbers."""
    if _SUMMARY.fullmatch(str(row.cells[0])):
        return True
    if any(map(is_error, row.cells)):
        return False
    text = " ".join(str(cell) for cell in row.cells if cell != "")
    if len(re.findall(r"[^\W\d_]{2,}", text)) < 2:
        return False
    if separator == " ":
        return not any(map(is_numeric, row.cells))
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) <= 2 and not any(map(is_numeric, filled))


def _continues_header(header: Row, row: Row) -> bool:
    """A second row of headings gives units, or divides a heading that spans columns."""
    if any(is_numeric(cell) or is_error(cell) for cell in row.cells):
        return False
    for above, cell in zip_longest(header.cells, row.cells, fillvalue=""):
        spelling = str(cell).strip("()[] ")
        if any(quantity.find_unit(spelling) for quantity in (LENGTH, ANGLE, FREQUENCY)):
            return True
        if spelling and not above:
            return True
    return False


def _joined(header: Row, row: Row) -> Row:
    cells, spanning = [], ""
    for above, below in zip_longest(header.cells, row.cells, fillvalue=""):
        spanning = str(above) or spanning
        cells.append(f"{spanning} {below}".strip() if below else str(above))
    return Row(header.number, tuple(cells), header.place)
