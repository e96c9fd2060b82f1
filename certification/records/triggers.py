"""Database triggers that refuse to change or remove what is sealed.

They stop mistakes and stray SQL. Whoever owns the database can drop them; verification is
what catches that.
"""

from typing import Any

from django.apps import AppConfig
from django.db import connections, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.signals import post_migrate, pre_migrate

from certification.records import search_index

RECORD = "certification_record"
FILE = "certification_recordfile"
ENTRY = "certification_ledgerentry"
HEAD = "certification_ledgerhead"
ACCESS = "certification_recordaccess"
ACCOUNT_LOG = "certification_accountevent"

REFUSAL = "sealed rows cannot be changed or removed"
UNIQUE_COLUMNS = {
    RECORD: ("id", "supersedes_id", "roadside_token"),
    FILE: ("id",),
    ENTRY: ("sequence", "previous_hash"),
    HEAD: ("id",),
    ACCESS: ("id",),
    ACCOUNT_LOG: ("id",),
}
_UNDISPOSED = f"NOT EXISTS (SELECT 1 FROM {ENTRY} WHERE record_id = OLD.{{}} AND kind = 'disposed')"
_DISPOSABLE = {RECORD: _UNDISPOSED.format("id"), FILE: _UNDISPOSED.format("record_id")}
_NOT_ADVANCING = "NEW.sequence <> OLD.sequence + 1 OR NEW.id <> OLD.id"


def _refusals(vendor: str, *, disposal: bool) -> dict[str, tuple[str, str, str]]:
    """Each trigger's name → its table, its event, and the condition under which it refuses."""
    rules = {}
    for table, unique in UNIQUE_COLUMNS.items():
        events = {
            "UPDATE": _NOT_ADVANCING if table == HEAD else "TRUE",
            "DELETE": _DISPOSABLE.get(table, "TRUE") if disposal else "TRUE",
        }
        if vendor == "sqlite":
            # INSERT OR REPLACE removes the row in its way without firing a delete trigger.
            clash = " OR ".join(f"{column} = NEW.{column}" for column in unique)
            events["INSERT"] = f"EXISTS (SELECT 1 FROM {table} WHERE {clash})"
        else:
            events["TRUNCATE"] = "TRUE"
        for event, condition in events.items():
            rules[f"{table}_refuse_{event.lower()}"] = (table, event, condition)
    return rules


def install(connection: BaseDatabaseWrapper, *, disposal: bool = True) -> None:
    """Create or renew every trigger whose table exists."""
    tables = connection.introspection.table_names()
    write = _sqlite_trigger if connection.vendor == "sqlite" else _postgresql_trigger
    with transaction.atomic(connection.alias), connection.cursor() as cursor:
        for name, rule in _refusals(connection.vendor, disposal=disposal).items():
            if rule[0] in tables:
                for statement in write(name, *rule):
                    cursor.execute(statement)


def remove(connection: BaseDatabaseWrapper) -> None:
    with connection.cursor() as cursor:
        for name in _refusals(connection.vendor, disposal=True):
            if connection.vendor == "sqlite":
                cursor.execute(f"DROP TRIGGER IF EXISTS {name}")
            else:
                cursor.execute(f"DROP FUNCTION IF EXISTS {name}() CASCADE")


def missing(connection: BaseDatabaseWrapper) -> list[str]:
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT name FROM sqlite_master WHERE type = 'trigger'")
        else:
            cursor.execute("SELECT tgname FROM pg_trigger WHERE tgenabled IN ('O', 'A')")
        present = {name for (name,) in cursor.fetchall()}
    return [name for name in _refusals(connection.vendor, disposal=True) if name not in present]


def _sqlite_trigger(name: str, table: str, event: str, condition: str) -> list[str]:
    return [
        f"DROP TRIGGER IF EXISTS {name}",
        f"CREATE TRIGGER {name} BEFORE {event} ON {table} WHEN {condition} "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END",
    ]


def _postgresql_trigger(name: str, table: str, event: str, condition: str) -> list[str]:
    each = "STATEMENT" if event == "TRUNCATE" else "ROW"
    return [
        f"CREATE OR REPLACE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"IF {condition} THEN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; "
        f"END IF; RETURN {'NEW' if event == 'UPDATE' else 'OLD'}; END $$",
        f"CREATE OR REPLACE TRIGGER {name} BEFORE {event} ON {table} "
        f"FOR EACH {each} EXECUTE FUNCTION {name}()",
    ]


def keep_through_migrations(app: AppConfig) -> None:
    """SQLite alters a table by rebuilding it, which silently drops its triggers."""
    pre_migrate.connect(_before_migrating, sender=app)
    post_migrate.connect(_after_migrating, sender=app)


def _before_migrating(*, using: str, plan: list[Any], **_: Any) -> None:
    if plan:
        prepare_for_rebuilding(connections[using])


def prepare_for_rebuilding(connection: BaseDatabaseWrapper) -> None:
    """SQLite cannot rebuild the ledger's table while another table's trigger reads it."""
    if connection.vendor == "sqlite":
        install(connection, disposal=False)


def _after_migrating(*, using: str, **_: Any) -> None:
    connection = connections[using]
    # Renewing a trigger on PostgreSQL would wait for every reader, and a rebuild loses none.
    if connection.vendor == "sqlite" or missing(connection):
        install(connection)
    search_index.install(connection)  # It too is kept up by triggers.
