"""The pages of steps 1 to 6, which all save, then move, in the same way."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from certification import permissions
from certification.forms.steps.base import StepForm
from certification.forms.steps.examiner import BookForm, ConsultForm
from certification.forms.steps.inspection import InspectionForm
from certification.forms.steps.other_codes import OtherCodesForm
from certification.forms.steps.route import RouteForm
from certification.forms.steps.work import WorkForm
from certification.models import Outcome
from certification.procedure import steps, transitions
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Conflict, Refused
from certification.procedure.evidence import add_evidence, remove_evidence
from certification.procedure.transitions import Blocked
from certification.views.common import seen_version, signed_in

PAGES: dict[steps.Step, tuple[type[StepForm], str]] = {
    steps.ROUTE: (RouteForm, "jobs/route.html"),
    steps.CONSULT: (ConsultForm, "jobs/consult.html"),
    steps.OTHER_CODES: (OtherCodesForm, "jobs/other_codes.html"),
    steps.WORK: (WorkForm, "jobs/work.html"),
    steps.BOOK: (BookForm, "jobs/book.html"),
    steps.INSPECT: (InspectionForm, "jobs/inspect.html"),
}


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def step_page(request: HttpRequest, pk: int, step: steps.Step) -> HttpResponse:
    form_class, template = PAGES[step]
    actor = signed_in(request)
    job = permissions.get_job(actor, pk)
    if request.method != "POST":
        return show(request, form_class(dossier=Dossier(job), actor=actor), step, template)
    if step == steps.INSPECT and not permissions.is_examiner_on(actor, job):
        raise PermissionDenied
    form = form_class(request.POST, request.FILES, dossier=Dossier(job), actor=actor)
    try:
        keep_uploads(form)
        if not form.is_valid():
            return show(request, form, step, template)
        save(request, form)
    except Refused as refusal:
        return show(request, form, step, template, refusal)
    if form.action == "save":
        messages.success(request, "Saved.")
        return redirect(step.address(job))
    return redirect(job)


def keep_uploads(form: StepForm) -> None:
    """A browser cannot show chosen files again, so good ones are kept whatever else is wrong."""
    form.is_valid()
    for name, kind in {"uploads": form.evidence_kind, **form.other_uploads}.items():
        if kind and (uploads := form.cleaned_data.get(name)):
            add_evidence(job=form.job, actor=form.actor, kind=kind, uploads=uploads)


def save(request: HttpRequest, form: StepForm) -> None:
    """What was typed stays saved even if a gate then stops the move."""
    blocked = None
    with transaction.atomic():
        form.record(seen_version(request))
        unwanted = request.POST.getlist("remove")
        kinds = (form.evidence_kind, *form.other_uploads.values())
        remove_evidence(
            job=form.job,
            actor=form.actor,
            seen_version=form.job.version,
            files=[
                item
                for item in form.dossier.evidence
                if item.kind in kinds and str(item.pk) in unwanted
            ],
        )
        try:
            form.move_on()
        except Blocked as error:
            blocked = error
    if blocked:
        raise blocked


def show(
    request: HttpRequest,
    form: StepForm,
    step: steps.Step,
    template: str,
    refusal: Refused | None = None,
    **extra: Any,
) -> HttpResponse:
    job, actor = form.job, form.actor
    # After a bad value the page keeps its old version, so an edit made meanwhile still shows.
    version = seen_version(request) if form.is_bound else job.version
    if refusal:
        job.refresh_from_db()
    if isinstance(refusal, Conflict):
        version = refusal.version
    elif isinstance(refusal, Blocked):
        version, form = job.version, form.afresh()
        extra["blockers"] = refusal.blockers
        _mark_fields(form, step, refusal)
    sent_back = job.inspections.filter(outcome=Outcome.SENT_BACK)
    context = {
        "job": job,
        "step": step.number,
        "is_current_step": steps.current_step(job) == step,
        "form": form,
        "dossier": form.dossier,
        "version": version,
        "editable": form.is_editable(),
        "offered": transitions.offered(actor, job),
        "is_modifier": permissions.is_modifier_on(actor, job),
        "is_examiner": permissions.is_examiner_on(actor, job),
        "evidence": job.evidence.filter(kind=form.evidence_kind or ""),
        "rework": sent_back.filter(round_number=job.round_number - 1).first(),
        "conflict": None if isinstance(refusal, Blocked) else refusal,
        **extra,
    }
    return render(request, template, context, status=409 if isinstance(refusal, Conflict) else 200)


def _mark_fields(form: StepForm, step: steps.Step, blocked: Blocked) -> None:
    for blocker in blocked.blockers:
        if blocker.step == step and blocker.field in form.fields:
            form.add_error(blocker.field, blocker.message)
