"""Finding the table in a file, among titles, remarks and other sheets."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, zip_longest

from calculations.decoding import check_size, decode_text
from calculations.errors import InputError
from calculations.tables.delimited import SEPARATORS, check_alignment, split_rows
from calculations.tables.table import MAX_COLUMNS, MAX_ROWS, Heading, Row, Table, is_numeric
from calculations.units import ANGLE, FREQUENCY, LENGTH, quoted

IsHeader = Callable[[Sequence[Heading]], bool]

_MAX_TITLE_ROWS = 100
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_RULE = re.compile(r"[-=:_+|`\s]*")
_SUMMARY = re.compile(r"(?:grand )?totals?:?|sum|average|mean", re.IGNORECASE)


def read_table(content: bytes, is_header: IsHeader, *, expected: str) -> Table:
    """The one table whose headings `is_header` accepts; `expected` names them in a refusal."""
    check_size(content)
    if content.startswith(_OLE_SIGNATURE):
        raise InputError(
            "This is an old .xls workbook, or one with a password. Save it as xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        table = _from_workbook(content, is_header)
    else:
        table = _from_text(decode_text(content, guess=True), is_header)
    if table is None:
        raise InputError(f"No row of headings was found. The table needs {expected}.")
    if not table.rows:
        raise table.header.refusal("there are no values under these headings.")
    return table


def _from_workbook(content: bytes, is_header: IsHeader) -> Table | None:
    from calculations.tables.workbooks import read_sheets

    found = {name: _find(rows, is_header) for name, rows in read_sheets(content).items()}
    tables = {name: table for name, table in found.items() if table}
    filled = {name: table for name, table in tables.items() if table.rows}
    if len(filled) > 1:
        first, second, *_ = map(quoted, filled)
        raise InputError(f"Sheets {first} and {second} both hold a table. Keep only one.")
    return next(iter((filled or tables).values()), None)


def _from_text(text: str, is_header: IsHeader) -> Table | None:
    if not text.strip():
        raise InputError("The file is empty.")
    unclosed, doubtful = None, None
    for separator in filter(text.__contains__, SEPARATORS):
        try:
            top = list(islice(split_rows(text, separator), _MAX_TITLE_ROWS))
        except InputError as error:
            unclosed = unclosed or error
            continue
        place = _header_place(top, is_header)
        if place is None:
            continue
        if any(map(_holds_values, top[place + 1 :])):
            return _split_at(separator, text, is_header)
        doubtful = doubtful or separator
    if unclosed:
        raise unclosed
    return _split_at(doubtful, text, is_header) if doubtful else None


def _split_at(separator: str, text: str, is_header: IsHeader) -> Table | None:
    table = _find(split_rows(text, separator), is_header, separator)
    if table and table.rows:
        check_alignment(table.header, list(table.rows), separator)
    return table


def _holds_values(row: Row) -> bool:
    return sum(map(is_numeric, row.cells)) > 1


def _headings(row: Row) -> tuple[Heading, ...]:
    cells = enumerate(row.cells[:MAX_COLUMNS])
    return tuple(Heading(index, cell) for index, cell in cells if cell and isinstance(cell, str))


def _heads(row: Row, is_header: IsHeader) -> bool:
    headings = _headings(row)
    return len(headings) > 1 and is_header(headings)


def _find(source: Iterable[Row], is_header: IsHeader, separator: str | None = None) -> Table | None:
    rows = list(islice(source, MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise InputError(f"The table has more than {MAX_ROWS:,} rows.")
    start = _header_place(rows, is_header)
    if start is None:
        return None
    header, notes = rows[start], rows[:start]
    if any(cell != "" for cell in header.cells[MAX_COLUMNS:]):
        raise header.refusal(f"there are more than {MAX_COLUMNS} columns.")
    body = []
    for row in rows[start + 1 :]:
        if str(row.cells[0]).startswith("#") and not any(map(is_numeric, row.cells[1:])):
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
    text = " ".join(str(cell) for cell in row.cells if cell != "")
    if len(re.findall(r"[^\W\d_]{2,}", text)) < 2:
        return False
    if separator == " ":
        return not any(map(is_numeric, row.cells))
    filled = [cell for cell in row.cells if cell != ""]
    return len(filled) <= 2 and not any(map(is_numeric, filled))


def _continues_header(header: Row, row: Row) -> bool:
    """A second row of headings gives units, or divides a heading that spans columns."""
    if any(map(is_numeric, row.cells)):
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
    return Row(header.number, tuple(cells))
