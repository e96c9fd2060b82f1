"""Sealed records: finding them, and fetching their documents and packs. Each use is logged."""

from contextlib import suppress
from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.http import Http404, HttpRequest, HttpResponseBase
from django.urls import reverse
from django.utils import timezone
from ninja import Query, Router, Schema
from pydantic import BaseModel, Field

from calculations.errors import InputError
from certification import permissions
from certification.api.access import COSTLY, Token, caller
from certification.api.errors import ApiError, Error, ErrorCode
from certification.api.reading import (
    Before,
    Limit,
    Number,
    as_typed,
    problems_in,
    refuse_unknown_parameters,
)
from certification.forms.records import SearchForm
from certification.models import AccessKind, Record, Scheme, Scope
from certification.models.records import RecordQuerySet
from certification.procedure import reviewing
from certification.records.access import log_fetch, log_visit
from certification.records.contents import Role
from certification.records.files import DamagedFileError, read_stored
from certification.records.packs.paths import safe_name
from certification.records.packs.writing import pack_chunks
from certification.records.reading import standing_of, standings_of
from certification.records.search import REVIEW_LISTS, TODAYS_RULES
from certification.records.standing import Standing
from certification.records.verification import verify_record
from certification.uploads import download_response, streamed_download

Json = dict[str, Any]
DocumentName = Literal["certificate", "checklist", "report", "snapshot"]
# Left as text for the page's form to read: pydantic would take a bare number as a Unix time.
Day = Annotated[
    str, Field(pattern="^[0-9]{4}-[0-9]{2}-[0-9]{2}$", json_schema_extra={"format": "date"})
]

router = Router(tags=["Records"], auth=Token(Scope.READ_RECORDS))
_EXPORTS = Token(Scope.READ_RECORDS, cost=COSTLY)
_DOCUMENTS = (Role.DOCUMENT, Role.SNAPSHOT)


class Search(Schema):
    q: str = Field("", description="All or part of a VIN or any other number, or of a name.")
    examiner: str = Field("", description="Name, practice or AVE number.")
    modifier: str = ""
    state: Scheme | None = Field(None, description="The scheme that accredits the examiner.")
    issued_from: Day | None = None
    issued_to: Day | None = None
    review: str = Field("", description=f"One of the review lists: {', '.join(REVIEW_LISTS)}.")


class RecordSummary(BaseModel):
    id: int
    status: Literal["current", "suspended", "superseded", "withdrawn", "unconfirmed"] = Field(
        description="Rely only on `current`. `unconfirmed` means that the ledger is damaged."
    )
    certificate_number: str
    plate_number: str
    vin: str
    chassis_number: str
    registration: str
    vehicle: str
    examiner_name: str
    ave_number: str
    modifier_name: str
    state: str
    issued_on: date
    commissioned_on: date | None
    retain_until: date | None = Field(description="Null if it is kept indefinitely.")
    lodged_on: date | None
    is_held: bool
    supersedes: int | None
    superseded_by: int | None
    self_certified: bool
    accepted_cautions: int
    least_margin_percent: float | None
    snapshot_sha256: str
    page: str


class RecordPage(BaseModel):
    records: list[RecordSummary]
    next: int | None = Field(description="Send as `before` for older records. Null at the end.")
    unreviewed: int = Field(description=f"How many the list `{TODAYS_RULES}` has yet to cover.")


class Document(BaseModel):
    name: DocumentName
    sha256: str
    url: str


class Happening(BaseModel):
    sequence: int = Field(description="Of its ledger entry.")
    kind: str
    at: datetime
    actor: str
    summary: str


class RecordInFull(RecordSummary):
    is_intact: bool = Field(description="Whether its files and entries verified just now.")
    documents: list[Document]
    history: list[Happening]


def _sends(*media_types: str) -> Json:
    content = {each: {} for each in media_types}  # type: ignore[var-annotated]
    return {"responses": {200: {"content": content}}}


@router.get("/records", response=RecordPage, url_name="records", summary="Search records")
def search_records(
    request: HttpRequest, search: Query[Search], before: Before = None, limit: Limit = 50
) -> Json:
    """Newest first. A regulator finds every record, and anyone else those of their own jobs."""
    user, records = caller(request), _found(request, search, "before", "limit")
    older = records.filter(pk__lt=before) if before else records
    found = list(older.order_by("-pk")[: limit + 1])
    shown, standings = found[:limit], standings_of(found[:limit])
    log_fetch(records=shown, user=user)
    unreviewed = 0
    if search.review == TODAYS_RULES:
        unreviewed = (permissions.visible_records(user) & reviewing.awaiting_review()).count()
    return {
        "records": [_summary(request, record, standings[record.pk]) for record in shown],
        "next": shown[-1].pk if len(found) > limit else None,
        "unreviewed": unreviewed,
    }


@router.get(
    "/records/pack",
    auth=_EXPORTS,
    response={200: None, 404: Error, 409: Error},
    url_name="records-pack",
    summary="Fetch an audit pack of a search",
    openapi_extra=_sends("application/zip"),
)
def get_search_pack(request: HttpRequest, search: Query[Search]) -> HttpResponseBase:
    """Streamed, however many records match. `tailshaft verify` checks it."""
    records = _found(request, search)
    if not records.exists():
        raise ApiError(ErrorCode.NOT_FOUND, "No record matches.")
    return _pack(request, records, str(timezone.localdate()))


@router.get(
    "/records/{record_id}", response=RecordInFull, url_name="record", summary="Read a record"
)
def get_record(request: HttpRequest, record_id: Number) -> Json:
    record = permissions.get_record(caller(request), record_id)
    standing = standing_of(record)
    log_fetch(records=[record], user=caller(request))
    documents = [
        {
            "name": file.name,
            "sha256": file.sha256,
            "url": request.build_absolute_uri(
                reverse("api:record-document", args=[record.pk, file.name])
            ),
        }
        for file in record.files.filter(role__in=_DOCUMENTS)
    ]
    return _summary(request, record, standing) | {
        "is_intact": verify_record(record).is_intact,
        "documents": documents,
        "history": [
            {name: getattr(each, name) for name in Happening.model_fields}
            for each in standing.happenings
        ],
    }


@router.get(
    "/records/{record_id}/documents/{name}",
    response={200: None, 409: Error},
    url_name="record-document",
    summary="Fetch a record’s document",
    openapi_extra=_sends("application/pdf", "application/json"),
)
def get_document(request: HttpRequest, record_id: Number, name: DocumentName) -> HttpResponseBase:
    """The signed PDF as it was issued. `snapshot` is the sealed data, as JSON."""
    record = permissions.get_record(caller(request), record_id)
    file = record.files.filter(role__in=_DOCUMENTS, name=name).first()
    if file is None:
        raise Http404
    try:
        content = read_stored(file.sha256)
    except (FileNotFoundError, DamagedFileError):
        message = "The stored file is missing or has been altered. Tell the administrator."
        raise ApiError(ErrorCode.DAMAGED, message) from None
    suffix = "json" if file.role == Role.SNAPSHOT else "pdf"
    file_name = f"{safe_name(record.certificate_number)}-{name}.{suffix}"
    log_visit(record=record, user=caller(request), kind=AccessKind.DOWNLOADED, detail=file_name)
    return download_response(content, name=file_name, media_type=f"application/{suffix}")


@router.get(
    "/records/{record_id}/pack",
    auth=_EXPORTS,
    response={200: None, 409: Error},
    url_name="record-pack",
    summary="Fetch a record’s audit pack",
    openapi_extra=_sends("application/zip"),
)
def get_pack(request: HttpRequest, record_id: Number) -> HttpResponseBase:
    """With its evidence and its proof. `tailshaft verify` checks it."""
    record = permissions.get_record(caller(request), record_id)
    damaged = "" if verify_record(record).is_intact else "-DAMAGED"
    name = safe_name(record.certificate_number) + damaged
    return _pack(request, Record.objects.all().filter(pk=record.pk), name)


def _found(request: HttpRequest, search: Search, *paging: str) -> RecordQuerySet:
    refuse_unknown_parameters(request, *Search.model_fields, *paging)
    form = SearchForm(as_typed(search.model_dump(mode="json")))
    if not form.is_valid():
        raise InputError(problems_in(form))
    if search.review == TODAYS_RULES:
        with suppress(OSError):  # `unreviewed` says how many are left.
            reviewing.review_next()
    return form.search().narrow(permissions.visible_records(caller(request)))


def _pack(request: HttpRequest, records: RecordQuerySet, name: str) -> HttpResponseBase:
    try:
        chunks = pack_chunks(records, user=caller(request))
    except InputError as error:
        raise ApiError(ErrorCode.DAMAGED, str(error)) from None
    return streamed_download(chunks, name=f"audit-pack-{name}.zip", media_type="application/zip")


def _summary(request: HttpRequest, record: Record, standing: Standing) -> Json:
    columns = vars(record)
    return {name: columns[name] for name in RecordSummary.model_fields if name in columns} | {
        "status": standing.status,
        "commissioned_on": standing.commissioned_on,
        "retain_until": standing.retain_until,
        "lodged_on": standing.lodgement and standing.lodgement.on,
        "is_held": bool(standing.holds),
        "supersedes": record.supersedes_id,
        "superseded_by": standing.supersession and standing.supersession.details.get("by"),
        "page": request.build_absolute_uri(record.get_absolute_url()),
    }
