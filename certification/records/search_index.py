"""A trigram index, so that part of a number is found as quickly in a large store as a small one.

SQLite has it in FTS5 and PostgreSQL in pg_trgm. Without it, search reads every row.
"""

import sqlite3
from collections.abc import Sequence
from contextlib import suppress

from django.db import DatabaseError, transaction
from django.db import connection as default_connection
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Q
from django.db.models.expressions import RawSQL

RECORD = "certification_record"
INDEX = "certification_recordsearch"
COLUMNS = ("find_numbers", "find_examiner", "find_modifier")
TRIGRAM_LENGTH = 3

_LIST = ", ".join(COLUMNS)
_PUT = f"INSERT OR REPLACE INTO {INDEX} (rowid, {_LIST})"
_MATCHES = f"SELECT rowid FROM {INDEX} WHERE {INDEX} MATCH %s"
_UNINDEXED = (
    f"FROM {RECORD} AS r WHERE NOT EXISTS (SELECT 1 FROM {INDEX} AS i WHERE i.rowid = r.id AND "
    + " AND ".join(f"i.{column} = r.{column}" for column in COLUMNS)
    + ")"
)


def _has_fts(connection: BaseDatabaseWrapper) -> bool:
    return connection.vendor == "sqlite" and sqlite3.sqlite_version_info >= (3, 34)


def containing(folded: str, columns: Sequence[str]) -> Q:
    """Records with `folded`, which is letters and digits only, in any of the columns."""
    if _has_fts(default_connection) and len(folded) >= TRIGRAM_LENGTH:
        return Q(pk__in=RawSQL(_MATCHES, [_phrase(folded, columns)]))
    return Q(*((f"{column}__contains", folded) for column in columns), _connector=Q.OR)


def newest_containing(folded: str, columns: Sequence[str], most: int) -> tuple[Q, bool]:
    """At least the newest `most` of `containing`, and whether they are all of them.

    SQLite would list every match before it took the newest, and a maker's code matches most VINs.
    """
    if not (_has_fts(default_connection) and len(folded) >= TRIGRAM_LENGTH):
        return containing(folded, columns), True
    with default_connection.cursor() as cursor:
        cursor.execute(f"{_MATCHES} ORDER BY rowid DESC LIMIT %s", [_phrase(folded, columns), most])
        numbers = [str(int(number)) for (number,) in cursor.fetchall()]
    return Q(pk__in=RawSQL(",".join(numbers), []) if numbers else []), len(numbers) < most


def _phrase(folded: str, columns: Sequence[str]) -> str:
    return f'{{{" ".join(columns)}}}: "{folded}"'


def install(connection: BaseDatabaseWrapper) -> None:
    """Create the index, or bring it up to date."""
    if RECORD not in connection.introspection.table_names():
        return
    if _has_fts(connection):
        _install_fts(connection)
    elif connection.vendor == "postgresql":
        _install_pg_trgm(connection)


def _install_fts(connection: BaseDatabaseWrapper) -> None:
    new = ", ".join(f"NEW.{column}" for column in COLUMNS)
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        for statement in (
            f"CREATE VIRTUAL TABLE IF NOT EXISTS {INDEX} USING fts5({_LIST}, tokenize = 'trigram')",
            f"CREATE TRIGGER IF NOT EXISTS {INDEX}_add AFTER INSERT ON {RECORD} "
            f"BEGIN {_PUT} VALUES (NEW.id, {new}); END",
            f"CREATE TRIGGER IF NOT EXISTS {INDEX}_drop AFTER DELETE ON {RECORD} "
            f"BEGIN DELETE FROM {INDEX} WHERE rowid = OLD.id; END",
            f"{_PUT} SELECT id, {_LIST} {_UNINDEXED}",
        ):
            cursor.execute(statement)


def _install_pg_trgm(connection: BaseDatabaseWrapper) -> None:
    operands = ", ".join(f"{column} gin_trgm_ops" for column in COLUMNS)
    # A database whose owner may not add the extension still works, only more slowly.
    with (
        suppress(DatabaseError),
        transaction.atomic(connection.alias),
        connection.cursor() as cursor,
    ):
        cursor.execute("SELECT to_regclass(%s)", [INDEX])
        if cursor.fetchone() == (None,):
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            cursor.execute(
                f"CREATE INDEX {INDEX} ON {RECORD} USING gin ({operands}) WITH (fastupdate = off)"
            )


def unindexed(limit: int) -> list[int]:
    """Records that search would miss. Only SQLite's index is a table that SQL can edit."""
    if not _has_fts(default_connection):
        return []
    with default_connection.cursor() as cursor:
        cursor.execute(f"SELECT id {_UNINDEXED} LIMIT %s", [limit])
        return [number for (number,) in cursor.fetchall()]
