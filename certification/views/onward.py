"""Where someone goes next, so that they meet no page with nothing on it to decide."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from certification import permissions
from certification.models import LayoutRole, Modification
from certification.procedure.layouts import current_revision
from certification.procedure.shortcuts import skip_own_consultation
from certification.views.common import signed_in


def past_own_consultation(request: HttpRequest, job: Modification) -> bool:
    skipped = skip_own_consultation(job=job, actor=signed_in(request))
    if skipped:
        messages.info(request, "Step 2 is done, as you are the examiner.")
    return skipped


def after_layout(request: HttpRequest, job: Modification, role: LayoutRole) -> HttpResponse:
    if role == LayoutRole.AS_BUILT:
        return redirect("job-inspect", job.pk)
    if current_revision(job, LayoutRole.PROPOSED) is None:
        required = not job.within_manufacturer_specification
        if required and permissions.may_edit_layout(signed_in(request), job, LayoutRole.PROPOSED):
            return redirect("job-layout", job.pk, LayoutRole.PROPOSED)
    # Without the old layout, step 2 still has that to offer.
    elif current_revision(job, LayoutRole.BEFORE) and past_own_consultation(request, job):
        return redirect(job)
    return redirect("job-consult", job.pk)
