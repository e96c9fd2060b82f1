"""The build sheet, of what is typed in the designer or of a job's saved design."""

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST

from calculations.design.form.entry import Entry
from calculations.design.form.readings import layout_to_keep
from calculations.layout import Layout
from calculations.web.designer.page import posted_fields
from calculations.web.limits import public_calculator
from certification import permissions
from certification.models import LayoutRevision, LayoutRole, Modification
from certification.procedure import designing
from certification.procedure.layouts import current_revision, load
from certification.uploads import download_response
from certification.views.common import signed_in
from certification.views.drafting import limited_as_draft


@require_POST
@public_calculator
@limited_as_draft
def from_designer(request: HttpRequest) -> HttpResponseBase:
    entry = Entry.from_fields(posted_fields(request))
    return _sheet(request, layout_to_keep(entry), entry)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
@limited_as_draft
def from_job(request: HttpRequest, pk: int) -> HttpResponseBase:
    """A POST is from the job's designer, and may hold changes that are not saved."""
    job = permissions.get_job(signed_in(request), pk)
    subject = f"{job.reference} · {job.vehicle.identifier}"
    if request.method == "POST":
        entry = Entry.from_fields(posted_fields(request))
        layout, source = layout_to_keep(entry), "as typed in the designer"
    elif revision := _latest_design(job):
        entry, layout, source = designing.entry_of(revision), load(revision), str(revision).lower()
    else:
        return _sheet(request, None, None)
    old = current_revision(job, LayoutRole.BEFORE)
    return _sheet(
        request, layout, entry, load(old) if old else None, f"{subject} · {source} · {job.vehicle}"
    )


def _latest_design(job: Modification) -> LayoutRevision | None:
    """After an inspection that is the layout as built, until rework is proposed."""
    found = (current_revision(job, role) for role in (LayoutRole.PROPOSED, LayoutRole.AS_BUILT))
    return max(filter(None, found), key=lambda revision: revision.pk, default=None)


def _sheet(
    request: HttpRequest,
    layout: Layout | None,
    entry: Entry | None,
    before: Layout | None = None,
    subject: str = "",
) -> HttpResponseBase:
    # Imported here, as the solver and numpy are slow to load and few pages need them.
    from certification.documents.build_sheet import render_build_sheet

    if layout is None or entry is None:
        return render(request, "documents/no_build_sheet.html", {"is_typed": entry is not None})
    pdf = render_build_sheet(
        layout,
        made_at=timezone.localtime(),
        before=before,
        subject=subject,
        has_samples=bool(entry.sample_count()),
    )
    return download_response(pdf, name="build-sheet.pdf", media_type="application/pdf", inline=True)
