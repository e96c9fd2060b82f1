"""Fixtures that give each test an empty store."""

import functools
import threading
import time

import pytest
from django.core.cache import cache
from django.core.signals import request_finished, request_started
from django.db import connection, transaction
from django.dispatch import receiver

from certification.records import keys
from config import environment

_answering = set()


@receiver(request_started)
def _note_request(**_):
    _answering.add(threading.current_thread())


@receiver(request_finished)
def _forget_request(**_):
    _answering.discard(threading.current_thread())


def _let_requests_finish():
    """A closed page may have asked for something that the live server is still working on."""
    deadline, own = time.monotonic() + 20, {threading.current_thread()}
    while any(each.is_alive() for each in _answering - own) and time.monotonic() < deadline:
        time.sleep(0.02)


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
        _let_requests_finish()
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
