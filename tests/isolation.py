"""Fixtures that give each test an empty store."""

import functools

import pytest
from django.core.cache import cache
from django.db import connection, transaction

from certification.records import keys
from config import environment


@pytest.fixture(autouse=True)
def _empty_store(settings, tmp_path_factory):
    """Files, keys and rate limits start empty."""
    folder = tmp_path_factory.mktemp("data")
    settings.DATA_DIR = folder
    settings.STORAGES = environment.storages(folder)
    cache.clear()


@pytest.fixture(scope="session", autouse=True)
def _one_first_signing_key():
    """An RSA key takes about a second to make, and every empty ledger needs one."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(keys, "make_key", functools.cache(keys.make_key))
        yield


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    """Emptying the database between tests has to delete sealed rows, which triggers refuse."""

    def flush(operations, statements):
        with transaction.atomic(), connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                statements = ["SET LOCAL session_replication_role = replica", *statements]
            else:
                cursor.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'")
                triggers = dict(cursor.fetchall())
                drops = [f'DROP TRIGGER "{name}"' for name in triggers]
                statements = [*drops, *statements, *triggers.values()]
            for statement in statements:
                cursor.execute(statement)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(type(connection.ops), "execute_sql_flush", flush)
        yield
