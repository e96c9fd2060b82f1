"""Tables as people save them: CSV, TSV, xlsx or ods."""

from calculations.tables.reader import read_table
from calculations.tables.table import Heading, Row, Table, words_of

__all__ = ["Heading", "Row", "Table", "read_table", "words_of"]
