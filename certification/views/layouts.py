"""A job's layout page: the designer while the layout may change, and a plain view after."""

from functools import partial
from typing import Any, cast

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils.functional import SimpleLazyObject
from django.utils.html import format_html

from calculations.c1 import check
from calculations.design.form.actions import Outcome
from calculations.design.form.host import Host, Source
from calculations.design.form.listing import figures
from calculations.design.form.record import statements
from calculations.web.designer import guided, page
from certification import permissions
from certification.models import LayoutRevision, LayoutRole, Modification
from certification.procedure import designing
from certification.procedure.editing import Conflict, Refused
from certification.procedure.layouts import current_revision, load, vehicle_facts
from certification.views.common import seen_version, signed_in
from certification.views.onward import after_layout

_OVERTAKEN = (
    "The job has moved on since you opened this page, so this layout can no longer be saved. "
    "To keep what you typed, download it under Files."
)


@login_required
def job_layout(request: HttpRequest, pk: int, role: str) -> HttpResponse:
    user = signed_in(request)
    job = permissions.get_job(user, pk)
    if role not in LayoutRole.values:
        raise Http404
    may_edit = permissions.may_edit_layout(user, job, role)
    if request.method == "POST":
        # Someone whose page was overtaken by the job's next step keeps what they typed.
        if not may_edit and seen_version(request) not in range(1, job.version):
            raise PermissionDenied
        return _edit(request, job, LayoutRole(role))
    if may_edit and not {"revision", "download"} & set(request.GET):
        return _edit(request, job, LayoutRole(role))
    return _show(request, job, LayoutRole(role), may_edit=may_edit)


def _edit(request: HttpRequest, job: Modification, role: LayoutRole) -> HttpResponse:
    user, context = signed_in(request), _page_context(job, role)
    sources = partial(designing.sources, job=job, user=user, role=role)
    host = Host(
        vehicle=vehicle_facts(job.vehicle),
        before=context["before"],
        # Looked up only if they are shown or copied, which a save does not.
        sources=cast(list[Source], SimpleLazyObject(sources)),
        finish_label="Save layout",
        records_vehicle=role != LayoutRole.PROPOSED,
        is_old_layout=context["is_old_layout"],
    )
    if request.method == "POST":
        outcome, version = guided.respond_to(request, host), seen_version(request)
    else:
        revision, version = designing.starting_revision(job, role), job.version
        outcome = Outcome(designing.starting_entry(revision))
        context["started_from"] = revision if revision and revision.role != role else None

    if layout := page.asked_for(outcome, "download"):
        return page.layout_download(layout, outcome.entry, name=f"{job.reference}-{role}")
    if outcome.action == "finish" and not permissions.may_edit_layout(user, job, role):
        outcome.refusal = [_OVERTAKEN]
    if layout := page.asked_for(outcome, "finish"):
        try:
            saved = designing.save_entry(
                job=job,
                actor=user,
                role=role,
                layout=layout,
                entry=outcome.entry,
                seen_version=version,
            )
        except Conflict as conflict:
            context["conflict"], version = conflict, conflict.version
        except Refused as refusal:
            outcome.refusal = [str(refusal)]
        else:
            messages.success(request, _saved(job, saved))
            return after_layout(request, job, role)
    context |= guided.form_context(request, outcome, host, role)
    return render(request, "designer/job_layout.html", {**context, "version": version})


def _saved(job: Modification, revision: LayoutRevision) -> str:
    said = f"Saved the {str(revision).lower()}."
    if revision.role != LayoutRole.PROPOSED:
        return said
    link = '{} <a class="alert-link" href="{}" target="_blank">Open its build sheet</a>.'
    return format_html(link, said, reverse("job-build-sheet", args=[job.pk]))


def _show(
    request: HttpRequest, job: Modification, role: LayoutRole, *, may_edit: bool
) -> HttpResponse:
    revision = _asked_revision(request, job, role)
    context = _page_context(job, role)
    context |= {"revision": revision, "may_edit": may_edit}
    if revision:
        layout, entry = load(revision), designing.entry_of(revision)
        if "download" in request.GET:
            name = f"{job.reference}-{role}-{revision.number}"
            return page.layout_download(layout, entry, name=name)
        result = check(layout, before=context["before"])
        context |= {"layout": layout, "result": result, "figures": figures(entry)}
        context["statements"] = list(statements(layout))
    return render(request, "designer/job_layout_view.html", context)


def _asked_revision(
    request: HttpRequest, job: Modification, role: LayoutRole
) -> LayoutRevision | None:
    number = request.GET.get("revision")
    if number is None:
        return current_revision(job, role)
    if not (number.isascii() and number.isdigit() and len(number) < 10):
        raise Http404
    return get_object_or_404(job.layouts, role=role, number=int(number))


def _page_context(job: Modification, role: LayoutRole) -> dict[str, Any]:
    before = None if role == LayoutRole.BEFORE else current_revision(job, LayoutRole.BEFORE)
    return {
        "job": job,
        "role": role,
        "is_old_layout": role == LayoutRole.BEFORE,
        "step": 6 if role == LayoutRole.AS_BUILT else 2,
        "before": load(before) if before else None,
    }
