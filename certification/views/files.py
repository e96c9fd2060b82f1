"""Adds one photo or file to a job, or removes one, as soon as it is chosen."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from certification import permissions
from certification.forms.files import FileForm
from certification.procedure.evidence import add_file, remove_file
from certification.refusals import Refused
from certification.views.common import signed_in


@login_required
@require_POST
def job_files(request: HttpRequest, pk: int) -> HttpResponse:
    actor = signed_in(request)
    job = permissions.get_job(actor, pk)
    form = FileForm(request.POST, request.FILES)
    if not form.is_valid():
        return _refusal(" ".join(str(error) for each in form.errors.values() for error in each))
    given = form.cleaned_data
    try:
        if given["remove"]:
            remove_file(job=job, actor=actor, evidence_id=given["remove"])
            return redirect(job)
        added = add_file(
            job=job, actor=actor, kind=given["kind"], upload=given["file"], caption=given["caption"]
        )
    except Refused as refusal:
        return _refusal(str(refusal))
    return redirect("evidence", added.pk)


def _refusal(reason: str) -> HttpResponse:
    return HttpResponse(reason, content_type="text/plain; charset=utf-8", status=422)
