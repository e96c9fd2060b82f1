"""Step 7, and drafts of the documents before it."""

import json

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods, require_safe

from calculations.errors import InputError
from certification import permissions
from certification.accounts.identity import confirm_identity
from certification.documents.rendering import KINDS, render_document
from certification.forms.steps.issue import IssueForm
from certification.models import Record, State
from certification.procedure import as_read, steps, transitions
from certification.procedure.description import description
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused
from certification.procedure.issuing import issue, latest_record
from certification.procedure.numbers import NumberRefused
from certification.procedure.snapshot import build_snapshot
from certification.records.addresses import is_public
from certification.records.files import read_stored
from certification.records.keys import key_status
from certification.records.sealing import SealingError
from certification.uploads import download_response
from certification.views.common import seen_version, signed_in
from certification.views.drafting import limited_as_draft
from certification.views.steps import keep_uploads, save, show


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def issue_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor = signed_in(request)
    job = permissions.get_job(actor, pk)
    posted = request.method == "POST"
    if posted and not permissions.is_examiner_on(actor, job):
        raise PermissionDenied
    if job.state == State.ISSUED and (sealed := latest_record(job)):
        return redirect("record", sealed.pk)
    if not posted:
        return _show(request, IssueForm(dossier=Dossier(job), actor=actor))

    form = IssueForm(request.POST, request.FILES, dossier=Dossier(job), actor=actor)
    try:
        keep_uploads(form)
        if form.is_valid() and form.action != "issue":
            save(request, form)
            messages.success(request, "Saved. The drafts now show these particulars.")
            return redirect("job-issue", job.pk)
        if form.is_valid() and (record := _sign(request, form)):
            messages.success(request, f"Certificate {record.certificate_number} is issued.")
            return redirect("record", record.pk)
    except Refused as refusal:
        return _show(request, form, refusal)
    return _show(request, form)


def _sign(request: HttpRequest, form: IssueForm) -> Record | None:
    """The record, or None with the cause put on the form."""
    try:
        return issue(
            job=form.job,
            actor=form.actor,
            seen_version=seen_version(request),
            particulars=form.particulars(),
            confirmed_by=confirm_identity(request, form.cleaned_data["secret"]),
            accreditation_id=form.accreditation_id(),
            site_url=_site_url(request),
            print_private_address=request.POST.get("print_address") == _site_url(request),
            read=_read(request, form),
        )
    except ValidationError as error:
        form.add_error("secret", error)
    except NumberRefused as error:
        form.add_error(error.field, str(error))
    except (SealingError, InputError) as error:
        raise Refused(str(error)) from error
    return None


def _site_url(request: HttpRequest) -> str:
    return str(settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/"))


def _read(request: HttpRequest, form: IssueForm) -> str:
    """The mark of what the page showed. A client that does not send it read the last page."""
    return request.POST.get("read") or request.COOKIES.get(_last_read(form), "")


def _last_read(form: IssueForm) -> str:
    """A cookie's name. The session would not do, as opening a page must write nothing."""
    return f"last_read_{form.job.pk}"


def _show(request: HttpRequest, form: IssueForm, refusal: Refused | None = None) -> HttpResponse:
    signer = form.actor if form.is_editable() else form.job.examiner or form.actor
    outstanding = transitions.blockers(Dossier(form.job), signer, "issue")
    read = ""
    if form.is_editable() and not outstanding:
        # A mistyped password is no second reading.
        unread = form.is_bound and (refusal is None) and _read(request, form)
        read = unread or as_read.mark_of(form.job, signer)
    extra = {
        "outstanding": outstanding,
        "read": read,
        "description": description(form.dossier),
        "key": key_status(look_in_store=False),
        "private_address": "" if is_public(_site_url(request)) else _site_url(request),
    }
    page = show(request, form, steps.ISSUE, "jobs/issue.html", refusal, **extra)
    if read:
        page.set_cookie(
            _last_read(form),
            read,
            httponly=True,
            path=request.path,
            samesite="Strict",
            secure=request.is_secure(),
        )
    return page


@login_required
@require_safe
@limited_as_draft
def draft(request: HttpRequest, pk: int, name: str) -> HttpResponseBase:
    job = permissions.get_job(signed_in(request), pk)
    if name not in KINDS:
        raise Http404
    if job.state == State.ISSUED and (sealed := latest_record(job)):
        return redirect("record-document", sealed.pk, name)
    signer = signed_in(request) if permissions.is_examiner_on(signed_in(request), job) else None
    snapshot = json.dumps(build_snapshot(job=job, signer=signer)).encode()
    pdf = render_document(name, snapshot, draft=True, read_image=read_stored)
    return download_response(
        pdf, name=f"{job.reference}-{name}-draft.pdf", media_type="application/pdf", inline=True
    )
