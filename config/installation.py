"""Brings an installation up to date: its data folder, database and keys."""

import fcntl
import os
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from io import BytesIO
from pathlib import Path

from django.conf import settings
from django.core.files.storage import storages
from django.core.management import call_command
from django.db import DatabaseError, connection
from django.db.migrations.loader import MigrationLoader
from django.utils.functional import lazy

from calculations.errors import InputError
from config.startup import start_django

SECRET_KEY_NAME = "secret-key"
_ADVISORY_LOCK_ID = int.from_bytes(b"tailshft")
_this_thread = threading.local()


def prepare_installation() -> None:
    """Safe to repeat, and to run from several processes or machines at once."""
    start_django()
    make_data_folder()
    with _opening(), installation_lock():
        require_one_installation()
        try:
            _refuse_newer_database()
            call_command("migrate", interactive=False, verbosity=0)
            call_command("createcachetable", verbosity=0)
        except DatabaseError as error:  # It is locked, read-only or full, or not ours to alter.
            raise InputError(f"Cannot prepare the database: {str(error).strip()}") from error
        str(settings.SECRET_KEY)


@contextmanager
def _opening() -> Iterator[None]:
    try:
        yield
    except DatabaseError as error:
        raise InputError(f"Cannot open the database: {str(error).strip()}") from error
    except OSError as error:
        raise InputError(str(error)) from error


def require_one_installation(*, with_store: bool = True) -> None:
    """Refuses, before anything is written, a database that does not go with its keys and files."""
    from certification.records import belonging

    with _opening():
        require_utf8()
        belonging.require_database_of_store()
        if with_store:
            belonging.require_store_of_database()


def require_utf8() -> None:
    """PostgreSQL in another encoding migrates, and then fails at the first ° or accent."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SHOW server_encoding")
            [encoding] = cursor.fetchone()
        encoding = encoding.decode() if isinstance(encoding, bytes) else encoding
        if encoding != "UTF8":
            raise InputError(
                f"The database's encoding is {encoding}, and Tailshaft needs UTF8. Make one with "
                "`createdb --encoding=UTF8 --locale=C --template=template0 NAME`."
            )


def _refuse_newer_database() -> None:
    loader = MigrationLoader(connection)
    unknown = loader.applied_migrations.keys() - loader.graph.nodes.keys()
    if any(app == "certification" for app, _ in unknown):
        raise InputError(
            "This database was upgraded by a later version of Tailshaft. "
            "Run that version, or restore a backup made before the upgrade."
        )


def make_data_folder() -> Path:
    folder = Path(settings.DATA_DIR)
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot make the data folder {folder}: {error.strerror}. "
            "Name another with TAILSHAFT_DATA_DIR."
        ) from error
    return folder


@contextmanager
def installation_lock() -> Iterator[None]:
    """Keeps out every other process of this installation. A holder may take it again."""
    if getattr(_this_thread, "holds_lock", False):
        yield
        return
    with _database_lock() if connection.vendor == "postgresql" else _folder_lock():
        _this_thread.holds_lock = True
        try:
            yield
        finally:
            _this_thread.holds_lock = False


@contextmanager
def _database_lock() -> Iterator[None]:
    # On a connection of its own, so that the holder's transactions cannot affect the lock.
    holder = connection.copy()
    try:
        with holder.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK_ID])
        yield
    finally:
        holder.close()


@contextmanager
def _folder_lock() -> Iterator[None]:
    descriptor = os.open(make_data_folder(), os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


def stored_secret_key() -> str:
    """The key behind sessions and links, read or made only when it is first used.

    Until then the data folder stays untouched, which `restore` and `verify` rely on.
    """
    return lazy(cache(partial(stored_key, SECRET_KEY_NAME)), str)()


def stored_key(name: str) -> str:
    """A random key in the key store, made by whichever process first asks for it."""
    if key := _read_key(name):
        return key
    from certification.records.files import KEYS, write_whole

    with installation_lock():
        if not _read_key(name):
            write_whole(KEYS, name, BytesIO(secrets.token_urlsafe(48).encode()))
        return _read_key(name)


def _read_key(name: str) -> str:
    try:
        with storages["keys"].open(name) as file:
            return bytes(file.read()).decode().strip()
    except FileNotFoundError:
        return ""
