"""Brings an installation up to date: its data folder, database and secret key."""

import fcntl
import os
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import cast

from django.conf import settings
from django.core.files.base import ContentFile
from django.core.files.storage import storages
from django.core.management import call_command
from django.db import connection
from django.utils.functional import lazy

from calculations.errors import InputError
from config.commands import start_django

SECRET_KEY_NAME = "secret-key"
_ADVISORY_LOCK_ID = int.from_bytes(b"tailshft")
_this_thread = threading.local()


def prepare_installation() -> None:
    """Safe to repeat, and to run from several processes or machines at once."""
    start_django()
    make_data_folder()
    with installation_lock():
        call_command("migrate", interactive=False, verbosity=0)
        call_command("createcachetable", verbosity=0)
        str(settings.SECRET_KEY)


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
    return cast(str, lazy(_read_or_make_secret_key, str)())


@cache
def _read_or_make_secret_key() -> str:
    keys = storages["keys"]
    with installation_lock():
        if keys.exists(SECRET_KEY_NAME):
            with keys.open(SECRET_KEY_NAME) as file:
                if key := bytes(file.read()).decode().strip():
                    return key
            keys.delete(SECRET_KEY_NAME)  # Left empty by a power cut during the first start.
        key = secrets.token_urlsafe(48)
        keys.save(SECRET_KEY_NAME, ContentFile(key.encode()))
        return key
