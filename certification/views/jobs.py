"""A job as a whole: finding it, its history and files, and moves that need only a reason."""

from dataclasses import dataclass

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from certification import permissions
from certification.forms.reason import ReasonForm
from certification.models import Modification, State, User
from certification.procedure import transitions
from certification.procedure.editing import Refused
from certification.procedure.sides import is_on_side
from certification.procedure.steps import current_step
from certification.records.files import StoreUnavailableError, read_stored
from certification.uploads import download_response
from certification.views.common import page_of, seen_version, signed_in
from certification.views.job_lists import OPEN, JobList, for_listing

SHOWN = {
    "open": ("Open", OPEN),
    "issued": ("Issued", Q(state=State.ISSUED)),
    "stopped": ("Stopped", Q(state__in=[State.REFUSED, State.CANCELLED])),
}
_SEARCHED = (
    *("vehicle__vin", "vehicle__chassis_number", "vehicle__registration", "vehicle__make"),
    *("vehicle__model", "vehicle__operator", "modifier_name", "modifier__name"),
    *("certificate_number", "plate_number"),
)


def listed_jobs(user: User) -> QuerySet[Modification]:
    return for_listing(permissions.visible_jobs(user))


@login_required
@require_safe
def job_list(request: HttpRequest) -> HttpResponse:
    conditions = []
    for word in request.GET.get("q", "").split()[:8]:
        matches = Q(*((f"{name}__icontains", word) for name in _SEARCHED), _connector=Q.OR)
        number = word.upper().removeprefix("TS-")
        if number.isascii() and number.isdigit() and len(number) < 10:
            matches |= Q(pk=int(number))
        conditions.append(matches)
    if shown := SHOWN.get(request.GET.get("show", "")):
        conditions.append(shown[1])
    jobs = JobList(signed_in(request), *conditions)
    context = {"page": page_of(request, jobs), "filters": [(k, v[0]) for k, v in SHOWN.items()]}
    return render(request, "jobs/list.html", context)


@login_required
@require_safe
def job_page(request: HttpRequest, pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    return redirect(current_step(job).address(job))


@login_required
@require_safe
def history(request: HttpRequest, pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    context = {
        "job": job,
        "events": job.events.reverse(),
        "revisions": job.layouts.defer("layout_json").reverse(),
    }
    return render(request, "jobs/history.html", context)


@login_required
@require_safe
def evidence(request: HttpRequest, pk: int, preview: bool = False) -> HttpResponseBase:
    item = get_object_or_404(permissions.visible_evidence(signed_in(request)), pk=pk)
    if preview and not item.preview_sha256:
        raise Http404
    try:
        content = read_stored(item.preview_sha256 if preview else item.sha256)
    except StoreUnavailableError:
        raise
    except OSError:
        context = {"job": item.modification, "name": item.file_name}
        return render(request, "jobs/damaged.html", context, status=409)
    if preview:
        return download_response(content, name="photo.jpg", media_type="image/jpeg", inline=True)
    return download_response(content, name=item.file_name, media_type=item.content_type)


@dataclass(frozen=True)
class Confirmation:
    title: str
    explanation: str


CONFIRMATIONS = {
    "cancel": Confirmation("Cancel this job", "It leaves your lists, and can be reopened later."),
    "reopen": Confirmation("Reopen this job", "It starts again at step 1, with all that it holds."),
    "correct": Confirmation(
        "Correct this record",
        "A sealed record never changes. You will sign a new one that supersedes it, and both are "
        "kept. The present record stays current until then. Your reason is printed on the new one.",
    ),
    "abandon_correction": Confirmation(
        "Abandon the correction",
        "The sealed record stands, and its certificate stays current. If you have found that the "
        "vehicle does not comply, withdraw the certificate next.",
    ),
}


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def confirm_move(request: HttpRequest, pk: int, name: str) -> HttpResponse:
    actor = signed_in(request)
    job = permissions.get_job(actor, pk)
    move = transitions.MOVES[name]
    if not is_on_side(actor, job, move.side):
        raise PermissionDenied
    if request.method != "POST" and job.state not in move.sources:
        return redirect(job)
    form = ReasonForm(request.POST if request.method == "POST" else None)
    form.fields["reason"].required = move.needs_note
    refusal = None
    if form.is_valid():
        try:
            note = form.cleaned_data["reason"]
            transitions.move(
                job=job, actor=actor, name=name, seen_version=seen_version(request), note=note
            )
            return redirect(job)
        except Refused as error:
            refusal = error
    context = {"job": job, "form": form, "conflict": refusal, "page": CONFIRMATIONS[name]}
    return render(request, "jobs/confirm.html", context)
