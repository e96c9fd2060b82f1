"""Tables as people save them: CSV, TSV, xlsx, xls or ods."""

from calculations.tables.reader import read_table, read_tables
from calculations.tables.table import Heading, Row, Table, words_of

__all__ = ["Heading", "Row", "Table", "read_table", "read_tables", "words_of"]
