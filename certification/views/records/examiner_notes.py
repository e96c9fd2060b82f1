"""Advice and inspections, as their examiner and regulators see them."""

from django.contrib.auth.decorators import login_required
from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from certification import permissions
from certification.models import EvidenceKind, ExaminerNote, Record, User
from certification.records.contents import fold
from certification.records.hashing import json_object
from certification.records.overview import drawings
from certification.uploads import download_response
from certification.views.common import page_of, signed_in


def matching_notes(user: User, text: str) -> QuerySet[ExaminerNote]:
    notes = permissions.visible_examiner_notes(user)
    return notes.filter(find_text__contains=fold(text[:100])) if text else notes


@login_required
@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    notes = matching_notes(signed_in(request), request.GET.get("q", ""))
    later = notes.filter(modification=OuterRef("modification"), pk__gt=OuterRef("pk"))
    latest = notes.filter(~Exists(later)).select_related("modification").order_by("-pk")
    if "uncertified" in request.GET:
        latest = latest.filter(
            ~Exists(Record.objects.filter(modification=OuterRef("modification")))
        )
    return render(request, "records/examiner_notes.html", {"page": page_of(request, latest)})


@login_required
@require_safe
def job_notes(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    visible = permissions.visible_examiner_notes(user).filter(modification=pk)
    notes = list(visible.select_related("layout", "practice").order_by("-pk"))
    if not notes:
        raise Http404
    layout = next((note.layout for note in notes if note.layout), None)
    photos = permissions.visible_evidence(user).filter(kind=EvidenceKind.INSPECTION)
    context = {
        "notes": notes,
        "latest": notes[0],
        "job": notes[0].modification,
        "may_open_job": permissions.visible_jobs(user).filter(pk=pk).exists(),
        "record": permissions.visible_records(user).filter(modification=pk).first(),
        "layout": layout,
        "drawings": drawings({"layout": json_object(layout.layout_json)}) if layout else {},
        "photos": photos.filter(modification=pk),
    }
    return render(request, "records/examiner_notes_job.html", context)


@login_required
@require_safe
def note_layout(request: HttpRequest, pk: int) -> HttpResponseBase:
    note = get_object_or_404(permissions.visible_examiner_notes(signed_in(request)), pk=pk)
    if note.layout is None:
        raise Http404
    name = f"{note.modification.reference}-{note.layout.role}-{note.layout.number}.json"
    content = note.layout.layout_json.encode()
    return download_response(content, name=name, media_type="application/json")
