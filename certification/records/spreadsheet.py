"""Search results as CSV."""

import csv
import io
from collections.abc import Iterable, Iterator

from django.db.models import QuerySet

from certification.models import AccessKind, Record, User
from certification.records.access import log_export
from certification.records.reading import in_batches, standings_of
from certification.records.standing import Standing

HEADINGS = (
    *("Record", "Status", "Certificate number", "Plate number", "VIN", "Chassis number"),
    *("Registration", "Vehicle", "Examiner", "AVE number", "State", "Modifier", "Issued"),
    *("Commissioned", "Keep until", "Under a hold", "Lodged", "Lodgement reference"),
    *("Self-certified", "Accepted cautions", "Least margin (%)", "Snapshot SHA-256"),
)


def csv_chunks(records: QuerySet[Record], *, user: User) -> Iterator[bytes]:
    # Without the byte-order mark, Excel reads UTF-8 as the local code page.
    yield "\ufeff".encode() + _encoded([HEADINGS])
    for batch in in_batches(records, newest_first=True):
        log_export(records=batch, user=user, kind=AccessKind.LISTED)
        standings = standings_of(batch)
        yield _encoded(_row(record, standings[record.pk]) for record in batch)


def as_text(cell: object) -> object:
    """Stops a spreadsheet from running users' text as a formula.

    >>> as_text("=1+1"), as_text(" -2"), as_text("A-1")
    ("'=1+1", "' -2", 'A-1')
    """
    is_risky = isinstance(cell, str) and (
        cell.startswith(("\t", "\r")) or cell.lstrip().startswith(tuple("=+-@＝＋－＠"))
    )
    return f"'{cell}" if is_risky else cell


def _encoded(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    # Quoted throughout, so that a reader which splits on semicolons cannot start a new cell.
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(as_text, row) for row in rows)
    return text.getvalue().encode()


def _row(record: Record, standing: Standing) -> tuple[object, ...]:
    lodgement, margin = standing.lodgement, record.least_margin_percent
    return (
        *(record.pk, standing.status, record.certificate_number, record.plate_number, record.vin),
        *(record.chassis_number, record.registration, record.vehicle, record.examiner_name),
        *(record.ave_number, record.state, record.modifier_name, record.issued_on),
        standing.commissioned_on,
        standing.retain_until or "indefinitely",
        "yes" if standing.holds else "no",
        lodgement and lodgement.on,
        lodgement and lodgement.details["reference"],
        "yes" if record.self_certified else "no",
        record.accepted_cautions,
        None if margin is None else round(margin, 1),
        record.snapshot_sha256,
    )
