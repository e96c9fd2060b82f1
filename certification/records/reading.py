"""Reading a stored record back."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

from django.db import connection, transaction

from certification.models import Record
from certification.records.contents import Snapshot
from certification.records.files import read_stored
from certification.records.hashing import json_object
from certification.records.standing import Standing


def load_snapshot(record: Record) -> Snapshot:
    """OSError if the file is missing or has been altered."""
    return json_object(read_stored(record.snapshot_sha256))


def standing_of(record: Record) -> Standing:
    bodies = []
    for entry in record.entries.all():
        # Verification reports an unreadable entry, on a page that must open in order to show it.
        with suppress(ValueError):
            bodies.append(entry.read())
    return Standing.from_bodies(record.issued_on, record.commissioned_on, bodies)


@contextmanager
def consistent_read() -> Iterator[None]:
    """Every query inside sees the database as the first did, and no writer has to wait."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
            yield
    else:
        # Django's own transactions begin IMMEDIATE here, which would take the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                connection.connection.rollback()
