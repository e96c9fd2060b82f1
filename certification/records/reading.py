"""Reading a stored record back."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import IO, TypeVar

from django.db import connection, transaction
from django.db.models import Model, Q, QuerySet

from certification.documents.snapshot import Json, Snapshot
from certification.models import LedgerEntry, Record
from certification.records.chain import Kind
from certification.records.contents import DOCUMENT_TITLES, Role
from certification.records.files import read_stored
from certification.records.hashing import json_object, sha256_of, stream_sha256
from certification.records.signed import COMMON_KINDS, Body, signed_index
from certification.records.standing import Standing

BATCH_ROWS = 200
Row = TypeVar("Row", bound=Model)


def read_snapshot(record: Record) -> Snapshot:
    """OSError if the file is missing or has been altered."""
    return Snapshot.read(read_stored(record.snapshot_sha256))


def load_snapshot(record: Record) -> Json:
    """`read_snapshot` as the plain JSON that was sealed."""
    return json_object(read_stored(record.snapshot_sha256))


def standing_of(record: Record) -> Standing:
    return standings_of([record])[record.pk]


def standings_of(records: Sequence[Record], *, until: int | None = None) -> dict[int, Standing]:
    """By record number, from the signed entries (up to `until`), however their rows are filed."""
    index = signed_index()
    until = until or index.sequence
    numbers = [record.pk for record in records]
    digests = {e.sequence: e.digest for number in numbers for e in index.by_record.get(number, ())}
    bodies: dict[int, list[Body]] = {number: [] for number in numbers}
    # A record's issue is the entry of the same number, unless there has been a restore.
    for entry in LedgerEntry.objects.filter(Q(record__in=numbers) | Q(pk__in=[*digests, *numbers])):
        # Verification reports an unreadable entry, on a page that must open in order to show it.
        with suppress(ValueError, KeyError):
            body = entry.read()
            signed = entry.digest if body["kind"] in COMMON_KINDS else ""
            if sha256_of(entry.body.encode()) == digests.get(entry.pk, signed):
                bodies[body["record"]].append(body)
    standings = {}
    for record in records:
        own = [body for body in bodies[record.pk] if body["sequence"] <= until]
        read = {body["sequence"] for body in bodies[record.pk]}
        is_confirmed = any(
            body["kind"] == Kind.ISSUED and body["sequence"] > index.damaged_at for body in own
        ) and all(each.sequence in read for each in index.by_record.get(record.pk, ()))
        standing = Standing.from_bodies(record.issued_on, record.commissioned_on, own)
        standings[record.pk] = replace(standing, is_confirmed=is_confirmed)
    return standings


def still_stands(records: QuerySet[Record]) -> bool:
    """Whether any of these few is neither withdrawn nor superseded, by the signed entries."""
    return not all(each.has_ended for each in standings_of(list(records)).values())


def issued_document(record: Record, file: IO[bytes]) -> str | None:
    """The title of the record's document that this file is, byte for byte; or None."""
    match = record.files.filter(role=Role.DOCUMENT, sha256=stream_sha256(file)).first()
    return DOCUMENT_TITLES[match.name] if match else None


@contextmanager
def consistent_read() -> Iterator[None]:
    """Every query inside sees the database as the first did, and no writer has to wait."""
    connection.ensure_connection()
    is_postgresql = connection.vendor == "postgresql"
    if connection.in_atomic_block if is_postgresql else connection.connection.in_transaction:
        yield
    elif is_postgresql:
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


def in_batches(rows: QuerySet[Row], *, newest_first: bool = False) -> Iterator[list[Row]]:
    """Any number of rows in flat memory, with no cursor left open between batches."""
    ordered = rows.order_by("-pk" if newest_first else "pk")
    beyond = "pk__lt" if newest_first else "pk__gt"
    batch = list(ordered[:BATCH_ROWS])
    while batch:
        yield batch
        batch = list(ordered.filter(**{beyond: batch[-1].pk})[:BATCH_ROWS])
