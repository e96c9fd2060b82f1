"""The page on which an examiner puts right whatever the documents print."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods

from certification import permissions
from certification.forms.printed_details import PrintedDetailsForm
from certification.procedure.correcting import correct_details
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Conflict, Refused
from certification.views.common import seen_version, signed_in


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def printed_details(request: HttpRequest, pk: int) -> HttpResponse:
    actor, posted = signed_in(request), request.method == "POST"
    job = permissions.get_job(actor, pk)
    if not permissions.is_examiner_on(actor, job):
        raise PermissionDenied
    if not (job.is_open or posted):
        return redirect(job)
    form = PrintedDetailsForm(request.POST if posted else None, dossier=Dossier(job))
    version, refusal = seen_version(request) if posted else job.version, None
    if form.is_valid():
        try:
            changed = correct_details(
                job=job, actor=actor, seen_version=version, **form.corrections()
            )
        except Refused as error:
            version, refusal = error.version if isinstance(error, Conflict) else version, error
        else:
            if not changed:
                messages.success(request, "Saved. The drafts now show these details.")
            return redirect("job-inspect", job.pk) if changed else redirect(job)
    context = {"job": job, "form": form, "version": version, "conflict": refusal}
    status = 409 if isinstance(refusal, Conflict) else 200
    return render(request, "jobs/printed_details.html", context, status=status)
