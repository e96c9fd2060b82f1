"""Turning a snapshot into a sealed record.

The slow part comes first and touches only files, which mean nothing until a row names them.
The rows follow in the issuing transaction, so a failure anywhere leaves a whole record or none.
"""

import errno
import logging
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.conf import settings
from django.urls import reverse

from calculations.errors import InputError
from certification.documents.snapshot import EarlierRecord, Json, Seal, Snapshot, SnapshotSource
from certification.models import Modification, Record, RecordFile, User
from certification.records import clock, ledger
from certification.records.addresses import is_public
from certification.records.afterwards import carry_suspensions
from certification.records.chain import Kind
from certification.records.contents import (
    evidence_files,
    index_sha256,
    sealed_files,
    search_columns,
)
from certification.records.files import file_fault, read_stored, store_bytes
from certification.records.gaps import record_offset
from certification.records.hashing import canonical_json
from certification.records.health import day_text
from certification.records.keys import ensure_signing_key
from certification.records.retention import retain_until
from certification.records.signatures import SigningKey, UnfitKeyError

logger = logging.getLogger(__name__)


class SealingError(Exception):
    """No record was made. The message is fit to show to the examiner."""


@dataclass(frozen=True)
class PreparedRecord:
    """A snapshot and its signed PDFs, safely stored but not yet in the ledger."""

    snapshot: Json  # as it was sealed
    snapshot_sha256: str
    documents: dict[str, str]  # name → SHA-256
    pades_level: str = "B-B"


def prepare_record(
    *,
    snapshot: SnapshotSource,
    supersedes: Record | None = None,
    site_url: str | None = None,
    print_private_address: bool = False,
) -> PreparedRecord:
    """Render, sign and store. Call it outside any transaction: it takes seconds."""
    # Imported here, as pyHanko and the drawings are slow to load and only issuing needs them.
    from certification.documents.rendering import render_documents
    from certification.documents.signing import sign_pdfs

    snapshot = Snapshot.read(snapshot)
    clock.require_sound()
    with _step("The signing key could not be read"):
        key = ensure_signing_key()
        key.require_fit()
    with _step("The evidence could not be read"):
        _require_evidence(snapshot)
    sealed = with_seal(
        snapshot,
        key=key,
        supersedes=supersedes,
        site_url=site_url,
        print_private_address=print_private_address,
    )
    content = canonical_json(sealed)
    with _step("The documents could not be drawn up"):
        unsigned = render_documents(content, read_image=read_stored)
    with _step("The documents could not be signed"):
        reason = f"Issued by {snapshot.examiner.name}, AVE {snapshot.examiner.ave_number}"
        signed = sign_pdfs(unsigned, key=key, reason=reason, authority_url=settings.TIMESTAMP_URL)
    with _step("The documents could not be stored"):
        documents = {name: store_bytes(pdf) for name, pdf in signed.pdfs.items()}
        return PreparedRecord(sealed, store_bytes(content), documents, signed.level)


def commit_record(
    *,
    prepared: PreparedRecord,
    modification: Modification,
    actor: User,
    supersedes: Record | None = None,
) -> Record:
    """Enter a prepared record in the ledger. Call it inside the issuing transaction."""
    snapshot = Snapshot.read(prepared.snapshot)
    columns = search_columns(snapshot)
    if columns["modification_id"] != modification.pk:
        raise ValueError("The record was prepared for another job.")
    if columns["supersedes_id"] != (supersedes and supersedes.pk):
        raise InputError("The record being corrected has changed. Open the job again.")
    number = ledger.lock_head().sequence + 1 + record_offset()
    if later := modification.inspections.filter(inspected_on__gt=columns["issued_on"]).first():
        raise clock.ClockError(
            f"The server’s clock says that it is {day_text(columns['issued_on'])}, which is "
            f"before the inspection of {day_text(later.inspected_on or date.max)}. "
            "Nothing was issued. Tell the administrator, or correct the inspection’s date."
        )
    if current_record(modification) != supersedes:
        raise InputError("Another certificate has just been issued for this job.")

    details: dict[str, Any] = {
        "certificate_number": columns["certificate_number"],
        "snapshot_sha256": prepared.snapshot_sha256,
        "documents": prepared.documents,
        "pades_level": prepared.pades_level,
    }
    files = sealed_files(details, snapshot)
    details["index_sha256"] = index_sha256(columns, files)
    record = create_rows(number, details, snapshot)
    ledger.append(kind=Kind.ISSUED, record_id=number, actor=actor, details=details)
    if supersedes:
        ledger.append(
            kind=Kind.SUPERSEDED, record_id=supersedes.pk, actor=actor, details={"by": number}
        )
        carry_suspensions(corrected=supersedes, correction=record)
    return record


def create_rows(number: int, details: dict[str, Any], snapshot: Snapshot) -> Record:
    """A record's rows follow wholly from its snapshot and its entry's details."""
    record = Record.objects.create(
        pk=number, snapshot_sha256=details["snapshot_sha256"], **search_columns(snapshot)
    )
    RecordFile.objects.bulk_create(
        RecordFile(record=record, role=file.role, name=file.name, sha256=file.sha256)
        for file in sealed_files(details, snapshot)
    )
    return record


def current_record(job: Modification) -> Record | None:
    """The job's latest record, with `status`: current or withdrawn."""
    return Record.objects.filter(modification=job).with_status().first()


def with_seal(
    snapshot: SnapshotSource,
    *,
    key: SigningKey,
    supersedes: Record | None,
    site_url: str | None = None,
    print_private_address: bool = False,
) -> Json:
    """What is sealed: the snapshot with its retention date, roadside address and key."""
    snapshot = Snapshot.read(snapshot)
    certificate = snapshot.certificate
    if certificate.issued_on is None:
        raise ValueError("A draft cannot be sealed.")
    until = retain_until(
        issued_on=certificate.issued_on, commissioned_on=certificate.commissioned_on
    )
    earlier = None
    if supersedes:
        earlier = EarlierRecord(
            record=supersedes.pk,
            certificate_number=supersedes.certificate_number,
            snapshot_sha256=supersedes.snapshot_sha256,
        )
    token = secrets.token_urlsafe(16)
    address = (site_url or settings.SITE_URL) + reverse("roadside", args=[token])
    seal = Seal(
        roadside_token=token,
        roadside_url=address if print_private_address or is_public(address) else "",
        key_fingerprint=key.public.fingerprint,
        supersedes=earlier,
    )
    certificate = certificate.model_copy(update={"retain_until": until})
    return snapshot.model_copy(update={"certificate": certificate, "seal": seal}).to_json()


def _require_evidence(snapshot: Snapshot) -> None:
    for file in evidence_files(snapshot):
        if fault := file_fault(file.sha256):
            raise SealingError(
                f"The stored copy of {file.name} {fault}, so nothing was issued. Upload it again."
            )


@contextmanager
def _step(failure: str) -> Iterator[None]:
    try:
        yield
    except SealingError:
        raise
    except ledger.LostKeyError as error:
        raise SealingError(str(error)) from error
    except UnfitKeyError as error:
        raise SealingError(
            f"{error} Nothing was issued and the job is unchanged. Tell the administrator."
        ) from error
    except Exception as error:
        logger.exception(failure)
        is_full = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
        cause = ": the server's disk is full" if is_full else ""
        raise SealingError(
            f"{failure}{cause}. Nothing was issued and the job is unchanged. "
            "Try again, and tell the administrator if it happens again."
        ) from error
