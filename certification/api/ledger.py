"""Following the ledger from a cursor, and taking its checkpoint."""

from contextlib import suppress
from typing import Annotated, Any

from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from ninja import Query, Router
from pydantic import BaseModel, Field

from certification import permissions
from certification.api.access import Token, caller
from certification.api.errors import ApiError, Error, ErrorCode
from certification.api.reading import Limit, refuse_unknown_parameters
from certification.ledger_entries import GENESIS_HASH
from certification.models import LedgerEntry, Scope, User
from certification.records.access import log_fetch
from certification.records.hashing import sha256_of
from certification.records.ledger import latest_checkpoint
from certification.records.stamps import with_stamp

Json = dict[str, Any]

router = Router(tags=["Ledger"], auth=Token(Scope.READ_LEDGER))
START = f"0-{GENESIS_HASH}"


class Entry(BaseModel):
    sequence: int
    previous_hash: str
    digest: str = Field(description="SHA-256 of `body`.")
    hash: str = Field(description="SHA-256 of `previous_hash` followed by `digest`, as text.")
    signature: str
    body: str | None = Field(
        description="JSON, exactly as it was hashed. Null if it is damaged, or not yours to read."
    )
    kind: str | None = Field(description="From the body.")
    record: int | None = Field(description="From the body.")


class LedgerPage(BaseModel):
    entries: list[Entry]
    cursor: str = Field(description="Keep it, and send it next time.")
    has_more: bool


class Checkpoint(BaseModel):
    format: int
    sequence: int
    hash: str
    certificate: str = Field(description="Of the signing key, as PEM.")
    signature: str
    timestamp: str | None = Field(None, description="An RFC 3161 token, in Base64.")


@router.get(
    "/ledger",
    response={200: LedgerPage, 409: Error},
    url_name="ledger",
    summary="Follow the ledger",
)
def follow_ledger(
    request: HttpRequest,
    cursor: Annotated[
        str,
        Query(
            pattern="^[0-9]{1,15}-[0-9a-f]{64}$",
            description="An entry’s sequence and hash, joined by a hyphen. Leave out to begin.",
        ),
    ] = START,
    limit: Limit = 100,
) -> Json:
    """Oldest first. A cursor that is no longer in the ledger, as after a restore, is refused."""
    user = _follower(request)
    refuse_unknown_parameters(request, "cursor", "limit")
    sequence, entry_hash = cursor.split("-")
    if cursor != START and not LedgerEntry.objects.filter(pk=sequence, entry_hash=entry_hash):
        message = "The ledger does not hold that entry. It has been restored or altered since."
        raise ApiError(ErrorCode.LEDGER_DIVERGED, message, field="cursor")
    found = list(LedgerEntry.objects.filter(pk__gt=sequence)[: limit + 1])
    shown = found[:limit]
    bodies = _readable_bodies(shown, user)
    return {
        "entries": [_entry(each, bodies.get(each.pk, {})) for each in shown],
        "cursor": f"{shown[-1].sequence}-{shown[-1].entry_hash}" if shown else cursor,
        "has_more": len(found) > limit,
    }


@router.get(
    "/ledger/checkpoint",
    response={200: Checkpoint, 404: Error},
    url_name="checkpoint",
    summary="Take a checkpoint",
)
def get_checkpoint(request: HttpRequest) -> HttpResponse:
    """A signed statement of the ledger’s length and last hash. Keep it somewhere else."""
    _follower(request)
    if (latest := latest_checkpoint()) is None:
        raise ApiError(ErrorCode.NOT_FOUND, "The ledger is empty.")
    return HttpResponse(with_stamp(latest).to_bytes(), content_type="application/json")


def _follower(request: HttpRequest) -> User:
    if not permissions.may_take_checkpoint(caller(request)):
        raise PermissionDenied
    return caller(request)


def _readable_bodies(entries: list[LedgerEntry], user: User) -> dict[int, Json]:
    """As in an audit pack. The body says which record it is about, as only the body is signed."""
    bodies = {}
    for entry in entries:
        with suppress(ValueError):
            if sha256_of(entry.body.encode()) == entry.digest:
                bodies[entry.pk] = entry.read()
    about = {body["record"] for body in bodies.values()}
    records = list(permissions.visible_records(user).filter(pk__in=about - {None}).only("pk"))
    log_fetch(records=records, user=user)
    if permissions.reads_every_record(user):  # those that have been disposed of, too
        return bodies
    allowed = {None, *(record.pk for record in records)}
    return {sequence: body for sequence, body in bodies.items() if body["record"] in allowed}


def _entry(entry: LedgerEntry, body: Json) -> Json:
    return {
        "sequence": entry.sequence,
        "previous_hash": entry.previous_hash,
        "digest": entry.digest,
        "hash": entry.entry_hash,
        "signature": entry.signature,
        "body": entry.body if body else None,
        "kind": body.get("kind"),
        "record": body.get("record"),
    }
