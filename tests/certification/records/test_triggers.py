"""The database itself refuses to change what is sealed, on SQLite and on PostgreSQL."""

import pytest
from django.core.management import call_command
from django.db import IntegrityError, connection, migrations, models, transaction
from django.db.migrations.loader import MigrationLoader

from certification.models import AccessKind, Record
from certification.records import triggers
from certification.records.access import log_visit
from certification.records.search import Search
from certification.records.verification import verify_store
from tests.certification.records.helpers import seal, sql

# Each sealed model, with a column to overwrite.
SEALED = {
    "record": "vin",
    "recordfile": "name",
    "ledgerentry": "body",
    "ledgerhead": "entry_hash",
    "recordaccess": "user_name",
}


def sealed_and_visited(world):
    record = seal(world)
    log_visit(record=record, user=world.regulator, kind=AccessKind.OPENED)
    connection.check_constraints()
    return record


def assert_all_refused():
    for model, column in SEALED.items():
        table = f"certification_{model}"
        replace = f"INSERT OR REPLACE INTO {table} SELECT * FROM {table}"
        for statement in (
            f"UPDATE {table} SET {column} = 'edited'",
            f"DELETE FROM {table}",
            replace if connection.vendor == "sqlite" else f"TRUNCATE {table} CASCADE",
        ):
            with pytest.raises(IntegrityError, match="sealed rows"), transaction.atomic():
                sql(statement)


def test_sealed_rows_refuse_update_delete_and_replacement(world):
    record = sealed_and_visited(world)

    assert_all_refused()
    for change in (record.save, record.delete):
        with pytest.raises(IntegrityError), transaction.atomic():
            change()
    assert verify_store().problems == []


def test_a_new_row_cannot_push_out_an_old_one_by_another_unique_column(world):
    seal(world)
    columns = "kind, record_id, previous_hash, digest, entry_hash, body, signature"
    insert = "INSERT OR REPLACE" if connection.vendor == "sqlite" else "INSERT"

    with pytest.raises(IntegrityError), transaction.atomic():
        sql(
            f"{insert} INTO certification_ledgerentry (sequence, {columns}) "
            f"SELECT 99, {columns} FROM certification_ledgerentry WHERE sequence = 2"
        )


@pytest.mark.django_db(transaction=True)
def test_triggers_survive_a_migration_that_rebuilds_their_tables(world, monkeypatch):
    sealed_and_visited(world)
    [latest] = MigrationLoader(connection).graph.leaf_nodes("certification")
    later = migrations.Migration("9999_later", "certification")
    later.dependencies = [latest]
    # SQLite adds a column that may not be null by copying the table and dropping the old one.
    later.operations = [
        migrations.AddField(model, "extra", models.IntegerField(default=0, db_default=0))
        for model in SEALED
    ]
    load_disk = MigrationLoader.load_disk

    def load_with_later(loader):
        load_disk(loader)
        loader.disk_migrations["certification", later.name] = later

    monkeypatch.setattr(MigrationLoader, "load_disk", load_with_later)
    try:
        call_command("migrate", verbosity=0)
        sql("SELECT extra FROM certification_ledgerentry")
        assert_all_refused()
        seal(world, vehicle={"registration": "LATER1"})
        assert Search(text="later1").narrow(Record.objects.all()).count() == 1
        assert verify_store().problems == []
    finally:
        call_command("migrate", *latest, verbosity=0)


@pytest.mark.django_db(transaction=True)
def test_dropped_triggers_are_reported_and_migrating_puts_them_back(world):
    sealed_and_visited(world)
    triggers.remove(connection)
    try:
        [problem] = verify_store().problems
    finally:
        call_command("migrate", verbosity=0)

    assert "lost triggers" in problem
    assert_all_refused()
