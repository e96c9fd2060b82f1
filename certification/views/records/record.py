"""One record: its page, its files, and what can be added to it."""

import json
import mimetypes
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.errors import InputError
from certification import permissions
from certification.forms import records as record_forms
from certification.models import AccessKind, Record, RecordFile, State, User
from certification.procedure import standing_changes
from certification.procedure.handing_over import mailed_copies
from certification.procedure.recalculation import recalculate
from certification.procedure.reviewing import review_of
from certification.records import afterwards
from certification.records.access import log_visit
from certification.records.contents import DOCUMENT_TITLES, Role
from certification.records.files import StoreUnavailableError, read_stored
from certification.records.overview import drawings, overview, revision_in
from certification.records.packs.paths import safe_name
from certification.records.reading import read_snapshot, standing_of
from certification.records.search import objected_to
from certification.records.signatures import spaced
from certification.records.stamps import first_stamp_after
from certification.records.verification import verify_record
from certification.uploads import download_response
from certification.views.common import page_of, signed_in
from certification.views.records.search import pack_response

RECENT_VISITS = 5


@dataclass(frozen=True)
class Addition:
    form: type[forms.Form]
    write: Callable[..., None]
    is_allowed: Callable[[User, Record], bool]
    done: str


def _may_hold(user: User, record: Record) -> bool:
    return permissions.may_hold_records(user)


def _may_suspend(user: User, record: Record) -> bool:
    return permissions.may_suspend_records(user)


_may_amend = permissions.may_amend_record
# fmt: off
ADDITIONS = {
    "lodge": Addition(
        record_forms.LodgeForm, afterwards.lodge, _may_amend, "The lodgement is recorded."),
    "commission": Addition(
        record_forms.CommissionForm, standing_changes.commission, _may_amend,
        "The commissioning date is recorded."),
    "withdraw": Addition(
        record_forms.WithdrawForm, standing_changes.withdraw, permissions.may_withdraw_record,
        "The certificate is withdrawn. Tell the scheme and the vehicle’s operator."),
    "suspend": Addition(
        record_forms.SuspendForm, standing_changes.suspend, _may_suspend,
        "The certificate is suspended."),
    "reinstate": Addition(
        record_forms.ReinstateForm, standing_changes.reinstate, _may_suspend,
        "The suspension is lifted."),
    "hold": Addition(
        record_forms.HoldForm, afterwards.place_hold, _may_hold, "The record is under a hold."),
    "release": Addition(
        record_forms.ReleaseForm, afterwards.release_hold, _may_hold, "The hold is released."),
}
# fmt: on


@login_required
def record_page(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    record = permissions.get_record(user, pk)
    shown = {name: each.form(auto_id=f"id_{name}_%s") for name, each in ADDITIONS.items()}
    shown["lodge"].initial = {"lodged_on": timezone.localdate()}
    if request.method == "POST":
        name = request.POST.get("action", "")
        if name not in ADDITIONS or not ADDITIONS[name].is_allowed(user, record):
            raise PermissionDenied
        shown[name] = ADDITIONS[name].form(request.POST, auto_id=f"id_{name}_%s")
        if _add(request, record, ADDITIONS[name], shown[name]):
            return redirect(record)
    log_visit(record=record, user=user, kind=AccessKind.OPENED)
    return render(request, "records/record.html", _context(user, record) | {"forms": shown})


def _add(request: HttpRequest, record: Record, addition: Addition, form: forms.Form) -> bool:
    if not form.is_valid():
        return False
    try:
        addition.write(record=record, actor=signed_in(request), **form.cleaned_data)
    except InputError as error:
        [problem] = error.problems
        if problem.path:
            form.add_error(str(problem.path[0]), problem.message)
        else:
            messages.error(request, problem.message)
        return False
    messages.success(request, addition.done)
    return True


def _context(user: User, record: Record) -> dict[str, Any]:
    try:
        integrity, is_store_down = verify_record(record), False
    except StoreUnavailableError:  # The page must open, as a withdrawal cannot wait.
        integrity, is_store_down = verify_record(record, with_files=False), True
    is_owner = permissions.owns_record(user, record)
    standing = standing_of(record)
    issuing = next(iter(standing.happenings), None)
    may_amend = permissions.may_amend_record(user, record)
    context = {
        "record": record,
        "standing": standing,
        "stamp": issuing and first_stamp_after(issuing.sequence),
        "pades_level": issuing and issuing.details.get("pades_level"),
        "mailed": mailed_copies(record) if may_amend else (),
        "may_withdraw": permissions.may_withdraw_record(user, record),
        "is_objected_to": objected_to(Record.objects.all().filter(pk=record.pk)).exists(),
        "may_suspend": permissions.may_suspend_records(user),
        "integrity": integrity,
        "is_store_down": is_store_down,
        "fingerprint": spaced(integrity.fingerprint),
        "documents": DOCUMENT_TITLES,
        "is_owner": is_owner,
        "may_amend": may_amend,
        "may_hold": permissions.may_hold_records(user),
        "is_being_corrected": is_owner and record.modification.state != State.ISSUED,
        "predecessor": Record.objects.filter(successor=record).first(),
        "visits": record.accesses.all()[:RECENT_VISITS] if is_owner else None,
    }
    # The integrity panel names a snapshot that cannot be read; the page must still open.
    with suppress(OSError):
        context |= overview(read_snapshot(record))
    return context


@login_required
@require_safe
def document(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    record = permissions.get_record(signed_in(request), pk)
    file = _file(record, role__in=[Role.DOCUMENT, Role.SNAPSHOT], name=name)
    suffix = "json" if file.role == Role.SNAPSHOT else "pdf"
    return _send(request, record, file, f"{safe_name(record.certificate_number)}-{name}.{suffix}")


@login_required
@require_safe
def evidence(request: HttpRequest, pk: int, sha256: str) -> HttpResponseBase:
    record = permissions.get_record(signed_in(request), pk)
    file = _file(record, role__in=[Role.EVIDENCE, Role.PREVIEW], sha256=sha256)
    return _send(request, record, file, "preview.jpg" if file.role == Role.PREVIEW else file.name)


def _file(record: Record, **wanted: Any) -> RecordFile:
    file = record.files.filter(**wanted).first()
    if file is None:
        raise Http404
    return file


def _send(request: HttpRequest, record: Record, file: RecordFile, name: str) -> HttpResponseBase:
    """A file that fails its hash is never handed out as the issued one."""
    try:
        content = read_stored(file.sha256)
    except StoreUnavailableError:
        raise
    except OSError:
        return _damaged(request, record, name)
    if file.role != Role.PREVIEW:
        log_visit(record=record, user=signed_in(request), kind=AccessKind.DOWNLOADED, detail=name)
    media_type = mimetypes.guess_type(name)[0] or ""
    inline = "download" not in request.GET
    return download_response(content, name=name, media_type=media_type, inline=inline)


def _damaged(request: HttpRequest, record: Record, name: str) -> HttpResponse:
    return render(request, "records/damaged.html", {"record": record, "name": name}, status=409)


@login_required
@require_safe
def revision(request: HttpRequest, pk: int, role: str, number: int) -> HttpResponseBase:
    user = signed_in(request)
    record = permissions.get_record(user, pk)
    try:
        found = revision_in(read_snapshot(record), role=role, number=number)
    except StoreUnavailableError:
        raise
    except OSError:
        return _damaged(request, record, "the sealed data")
    if found is None:
        raise Http404
    log_visit(record=record, user=user, kind=AccessKind.OPENED)
    if "download" in request.GET:
        name = f"{safe_name(record.certificate_number)}-{role}-{number}.json"
        content = json.dumps(found["layout"], indent=2).encode()
        return download_response(content, name=name, media_type="application/json")
    context = {"record": record, "revision": found, "drawings": drawings(found)}
    return render(request, "records/revision.html", context)


@login_required
@require_safe
def pack(request: HttpRequest, pk: int) -> HttpResponseBase:
    record = permissions.get_record(signed_in(request), pk)
    name, back = safe_name(record.certificate_number), record.get_absolute_url()
    if not verify_record(record).is_intact:
        name += "-DAMAGED"
    return pack_response(request, Record.objects.filter(pk=record.pk), name=name, back=back)


@login_required
@require_safe
def recalculation(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    record = permissions.get_record(user, pk)
    try:
        snapshot = read_snapshot(record)
    except StoreUnavailableError:
        raise
    except OSError:
        return _damaged(request, record, "the sealed data")
    log_visit(record=record, user=user, kind=AccessKind.RECALCULATED)
    context = {
        "record": record,
        "snapshot": snapshot,
        "recalculations": recalculate(snapshot),
        "objections": review_of(record).objections,
        "software_version": version("tailshaft"),
    }
    return render(request, "records/recalculation.html", context)


@login_required
@require_safe
def visits(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    record = permissions.get_record(user, pk)
    if not permissions.owns_record(user, record):
        raise PermissionDenied
    context = {"record": record, "page": page_of(request, record.accesses.all())}
    return render(request, "records/visits.html", context)
