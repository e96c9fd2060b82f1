"""Searching records, and exporting what was found."""

from contextlib import suppress

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet, prefetch_related_objects
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import urlencode
from django.views.decorators.http import require_safe

from calculations.errors import InputError
from certification import permissions
from certification.forms.records import SearchForm
from certification.models import Record, User
from certification.procedure import reviewing
from certification.records import ledger
from certification.records.packs.writing import pack_chunks
from certification.records.search import REVIEW_LISTS, TODAYS_RULES, Search
from certification.records.signatures import spaced
from certification.records.spreadsheet import csv_chunks
from certification.records.stamps import with_stamp
from certification.uploads import download_response, streamed_download
from certification.views.common import signed_in
from certification.views.records.examiner_notes import matching_notes


@login_required
@require_safe
def search(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = SearchForm(request.GET)
    asked = _asked(form)
    is_review = form.cleaned_data.get("review") == TODAYS_RULES
    page = request.GET.get("page", "")
    number = max(int(page), 1) if page.isdecimal() and len(page) < 9 else 1
    found = asked.page(permissions.visible_records(user), number) if asked else None
    if "open" in request.GET and found and found.counted == 1:
        return redirect(found.records[0])
    if is_review and found:
        prefetch_related_objects(found.records, "review")
    text = form.cleaned_data.get("q", "")
    context = {
        "form": form,
        "page": found,
        "review_links": _review_links(request),
        "review": REVIEW_LISTS.get(request.GET.get("review", "")),
        "is_todays_rules": is_review,
        "unreviewed": _unreviewed(user) if is_review else 0,
        "has_notes": permissions.visible_examiner_notes(user).exists(),
        "notes_match": text
        and not (found and found.records)
        and matching_notes(user, text).exists(),
        "may_dispose": permissions.may_dispose_of_records(user),
        "may_take_checkpoint": permissions.may_take_checkpoint(user),
        "fingerprint": spaced(ledger.current_fingerprint()),
    }
    return render(request, "records/search.html", context)


@login_required
@require_safe
def spreadsheet(request: HttpRequest) -> HttpResponseBase:
    records = _found(request, SearchForm(request.GET))
    if records is None:
        return redirect(_same_search(request))
    chunks = csv_chunks(records, user=signed_in(request))
    name = f"records-{timezone.localdate()}.csv"
    return streamed_download(chunks, name=name, media_type="text/csv; charset=utf-8")


@login_required
@require_safe
def search_pack(request: HttpRequest) -> HttpResponseBase:
    records = _found(request, SearchForm(request.GET))
    if records is None or not records.exists():
        return redirect(_same_search(request))
    return pack_response(
        request, records, name=str(timezone.localdate()), back=_same_search(request)
    )


@login_required
@require_safe
def checkpoint(request: HttpRequest) -> HttpResponseBase:
    if not permissions.may_take_checkpoint(signed_in(request)):
        raise PermissionDenied
    latest = ledger.latest_checkpoint()
    if latest is None:
        raise Http404
    name = f"checkpoint-{latest.sequence}-{timezone.localdate()}.json"
    return download_response(
        with_stamp(latest).to_bytes(), name=name, media_type="application/json"
    )


def pack_response(
    request: HttpRequest, records: QuerySet[Record], *, name: str, back: str
) -> HttpResponseBase:
    try:
        chunks = pack_chunks(records, user=signed_in(request))
    except InputError as error:
        messages.error(request, str(error))
        return redirect(back)
    return streamed_download(chunks, name=f"audit-pack-{name}.zip", media_type="application/zip")


def _review_links(request: HttpRequest) -> list[tuple[str, str, bool]]:
    """The same search in each list: its title, its address, and whether it is the one shown."""
    same = [(k, str(v)) for k, v in request.GET.items() if k not in ("review", "page", "open")]
    shown = request.GET.get("review", "")
    start = f"{request.path}?{urlencode(same)}" + "&" * bool(same)
    links = [
        (each.title, f"{start}review={key}", key == shown) for key, each in REVIEW_LISTS.items()
    ]
    return [("All", start[:-1], shown not in REVIEW_LISTS), *links]


def _found(request: HttpRequest, form: SearchForm) -> QuerySet[Record] | None:
    asked = _asked(form)
    return asked.narrow(permissions.visible_records(signed_in(request))) if asked else None


def _asked(form: SearchForm) -> Search | None:
    if not form.is_valid():
        return None
    if form.cleaned_data["review"] == TODAYS_RULES:
        # The page says how many are left, and the server goes on with them.
        with suppress(OSError):
            reviewing.review_next()
    return form.search()


def _unreviewed(user: User) -> int:
    return (permissions.visible_records(user) & reviewing.awaiting_review()).count()


def _same_search(request: HttpRequest) -> str:
    return f"{reverse('record-search')}?{request.GET.urlencode()}"
