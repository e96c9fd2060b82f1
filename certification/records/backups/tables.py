"""Database tables as lines of JSON, which read the same on SQLite and PostgreSQL.

Models come from the migrations that were applied, not from today's code. So a backup can be
taken before an upgrade has been migrated, and restored by any later version.
"""

import base64
import json
from collections.abc import Iterable, Iterator
from datetime import date, time
from itertools import islice
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management.color import no_style
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from calculations.errors import InputError
from certification.records.backups.archive import DamagedBackupError
from certification.records.report import printable

MigrationName = tuple[str, str]

# Migrating rebuilds the first two, and a restored installation should sign everyone in afresh.
APPS_LEFT_OUT = ("auth", "contenttypes", "sessions")
TABLES_LEFT_OUT = ("certification_taskrun",)  # A restored server has made no backup yet.
BATCH_ROWS = 100
MAX_ROW_BYTES = 32 * 1024 * 1024


def applied_migrations() -> list[MigrationName]:
    loader = MigrationExecutor(connection).loader
    return sorted(name for name in loader.applied_migrations if name in loader.graph.nodes)


def has_pending_migrations() -> bool:
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


def has_unknown_migrations() -> bool:
    loader = MigrationExecutor(connection).loader
    return any(name not in loader.disk_migrations for name in loader.applied_migrations)


def models_at(migrations: list[MigrationName]) -> dict[str, type[Model]]:
    """Each table that a backup holds → its model, as those migrations left it."""
    state = MigrationExecutor(connection).loader.project_state(migrations)
    return {
        model._meta.db_table: model
        for model in state.apps.get_models(include_auto_created=True)
        if model._meta.app_label not in APPS_LEFT_OUT and not model._meta.proxy
        if model._meta.db_table not in TABLES_LEFT_OUT
    }


def migrate_to(migrations: list[MigrationName]) -> None:
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    if any(name not in graph.nodes for name in migrations):
        raise InputError("The backup is from a later version of Tailshaft. Upgrade, then restore.")
    steps = dict.fromkeys(step for name in migrations for step in graph.forwards_plan(name))
    executor.migrate(migrations, plan=[(graph.nodes[step], False) for step in steps])


def dump(model: type[Model], target: IO[bytes]) -> None:
    """The first line names the columns."""
    names = [field.attname for field in model._meta.concrete_fields]
    target.write(json.dumps(names).encode() + b"\n")
    for row in model._base_manager.order_by("pk").values_list(*names).iterator(BATCH_ROWS):
        target.write(json.dumps(row, default=as_text).encode() + b"\n")


def as_text(value: object) -> str:
    if isinstance(value, date | time):
        return value.isoformat()
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return str(value)


def start_loading() -> None:
    """Tables load in any order, but migrating in this transaction has made some keys immediate."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")


def load(model: type[Model], source: IO[bytes]) -> None:
    """Inserts with plain SQL, as saving a model would refresh its automatic dates."""
    table = model._meta.db_table
    fields = {field.attname: field for field in model._meta.concrete_fields}
    quote = connection.ops.quote_name
    try:
        lines = _lines(source)
        names: list[str] = next(lines, [])
        if sorted(names) != sorted(fields):
            raise ValueError("its columns are not the table's")
        columns = ", ".join(quote(str(fields[name].column)) for name in names)
        insert = f"INSERT INTO {quote(table)} ({columns}) VALUES ({', '.join(['%s'] * len(names))})"
        rows = (
            [
                fields[name].get_db_prep_save(fields[name].to_python(value), connection)
                for name, value in zip(names, line, strict=True)
            ]
            for line in lines
        )
        with connection.cursor() as cursor:
            while batch := list(islice(rows, BATCH_ROWS)):
                cursor.executemany(insert, batch)
    except (
        ValueError,
        TypeError,
        OverflowError,
        RecursionError,
        ValidationError,
        DatabaseError,
    ) as error:
        cause = str(error).partition("\n")[0]
        raise DamagedBackupError(printable(f"The table {table} does not load: {cause}")) from error


def _lines(source: IO[bytes]) -> Iterator[Any]:
    while line := source.readline(MAX_ROW_BYTES):
        yield json.loads(line)


def finish_loading(models: Iterable[type[Model]]) -> None:
    try:
        connection.check_constraints()
    except DatabaseError as error:
        cause = str(error).partition("\n")[0]
        raise DamagedBackupError(printable(f"The backup's tables disagree: {cause}")) from error
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models)):
            cursor.execute(statement)


def number_beyond(model: type[Model], floor: int) -> None:
    """The table's new rows get numbers above this one. The count is never turned back."""
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
            if (cursor.fetchone() or [0])[0] < floor:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, floor])
        else:
            cursor.execute(
                "SELECT setval(s, %s) FROM pg_get_serial_sequence(%s, 'id') AS s "
                "WHERE coalesce(pg_sequence_last_value(s::regclass), 0) < %s",
                [floor, table, floor],
            )
