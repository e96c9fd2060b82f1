"""The pages that a phone keeps, each drawn as it will be when the job reaches its step.

Nothing is written: the job is moved on in memory alone.
"""

from collections.abc import Callable
from copy import copy
from dataclasses import asdict
from functools import partial
from typing import Any

from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_POST, require_safe

from calculations.design.form.entry import Entry
from calculations.design.form.listing import figures
from calculations.web.designer.page import posted_fields
from certification import permissions
from certification.models import AdrCategory, LayoutRole, Modification, State, User, Vehicle
from certification.procedure import remeasuring, steps
from certification.procedure.dossier import Dossier
from certification.procedure.layouts import current_revision
from certification.views import layouts
from certification.views.common import signed_in
from certification.views.new_job import new_job
from certification.views.phone import program
from certification.views.steps import PAGES, show

# Stands for a job that the server has yet to hear of. The phone puts in a number of its own.
BLANK_JOB = 999_999_999

# What is done beside the vehicle, in order, with the state in which each is done.
_WALK: tuple[tuple[str, State, steps.Step | LayoutRole], ...] = (
    ("Old layout", State.CONSULT, LayoutRole.BEFORE),
    ("New layout", State.CONSULT, LayoutRole.PROPOSED),
    ("Other codes", State.OTHER_CODES, steps.OTHER_CODES),
    ("Work", State.WORK, steps.WORK),
    ("As built", State.INSPECT, LayoutRole.AS_BUILT),
    ("Inspect", State.INSPECT, steps.INSPECT),
)


@login_required
@require_safe
def phone_page(request: HttpRequest) -> HttpResponse:
    downloads = program.engine_downloads()
    context = {
        "downloads": [asdict(each) for each in downloads],
        "download_bytes": sum(each.size_bytes for each in downloads),
        "may_start_jobs": permissions.has_working_role(signed_in(request)),
    }
    return render(request, "phone/phone.html", context)


@login_required
@require_safe
def common_pages(request: HttpRequest) -> HttpResponse:
    """The phone's own page, New job, and the pages of a job that is started with no signal."""
    kept: dict[str, Any] = {
        "pages": {reverse("phone"): _draw(request, reverse("phone"), phone_page)}
    }
    if job := _blank_job(signed_in(request)):
        kept["pages"][reverse("job-new")] = _draw(request, reverse("job-new"), new_job)
        kept["calculated"] = _pages_of(request, job)
        job.within_manufacturer_specification = True
        kept["withinSpecification"] = _pages_of(request, job)
    kinds = {category: Vehicle(adr_category=category).kind for category in AdrCategory.values}
    return JsonResponse(kept | {"kinds": kinds, "drawnFor": request.user.pk})


@login_required
@require_safe
def job_pages(request: HttpRequest, pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    if not job.is_open:
        return HttpResponse(status=410)
    stamp = f"{job.version}-{program.program_version()}"
    if request.GET.get("kept") == stamp:
        return HttpResponse(status=204)
    title = f"{job.vehicle} {job.reference}"
    about: dict[str, object] = {"stamp": stamp, "title": title, "drawnFor": request.user.pk}
    dossier = Dossier(job)
    for name, each in (("design", remeasuring.design_of(dossier)), ("before", dossier.before)):
        about[name] = each and each.revision.layout_json
    return JsonResponse(_pages_of(request, job) | about)


@login_required
@require_POST
def layout_figures(request: HttpRequest) -> HttpResponse:
    """A layout form's fields in words, to show one that the server would not take."""
    return JsonResponse({"figures": figures(Entry.from_fields(posted_fields(request)))})


def _blank_job(user: User) -> Modification | None:
    memberships = sorted(permissions.working_memberships(user), key=lambda one: not one.is_examiner)
    if not memberships:
        return None
    organisation, is_examiner = memberships[0].organisation, memberships[0].is_examiner
    # Facts that leave no question out. The server ignores an answer that turns out not to apply.
    vehicle = Vehicle(
        pk=BLANK_JOB,
        make="New job",
        manufactured=timezone.localdate(),
        gvm_kg=20_000,
        adr_category=AdrCategory.NC,
        dangerous_goods=True,
        guards_originally_fitted=True,
    )
    return Modification(
        pk=BLANK_JOB,
        version=0,
        state=State.CONSULT,
        vehicle=vehicle,
        within_manufacturer_specification=False,
        modifier=None if is_examiner else organisation,
        practice=organisation if is_examiner else None,
        examiner=user if is_examiner else None,
    )


def _pages_of(request: HttpRequest, job: Modification) -> dict[str, Any]:
    actor, order = signed_in(request), list(State)
    saved_roles = [role for role in LayoutRole if current_revision(job, role)]
    has_enough_layouts = job.within_manufacturer_specification or LayoutRole.PROPOSED in saved_roles
    pages, walk = {}, []
    for label, state, page in _WALK:
        then = copy(job)
        then.state = max(state, State(job.state), key=order.index)
        if isinstance(page, LayoutRole):
            if not permissions.may_edit_layout(actor, then, page):
                continue
            address = reverse("job-layout", args=[job.pk, page])
            view = partial(layouts._edit, job=then, role=page)
        else:
            if page == steps.INSPECT and not permissions.may_inspect(actor, then):
                continue
            address, view = page.address(job), partial(_step_page, job=then, step=page)
        pages[address] = _draw(request, address, view)
        standing = {
            "isPast": order.index(state) < order.index(State(job.state)),
            "isSaved": page in saved_roles,
            # The inspection's own page asks for what must be measured again.
            "isOptional": page == LayoutRole.AS_BUILT
            or (page in LayoutRole.values and has_enough_layouts),
        }
        walk.append({"label": label, "path": address} | standing)
    return {"pages": pages, "walk": walk}


def _step_page(request: HttpRequest, *, job: Modification, step: steps.Step) -> HttpResponse:
    form_class, template = PAGES[step]
    form = form_class(dossier=Dossier(job), actor=signed_in(request))
    if job.pk == BLANK_JOB:
        form.initial.pop("description", None)  # Left blank, it is drafted from the real job.
    return show(request, form, step, template)


def _draw(request: HttpRequest, address: str, view: Callable[..., HttpResponse]) -> str:
    visit = copy(request)
    visit.path = visit.path_info = address
    visit.GET = QueryDict("guided")
    vars(visit).update(_messages=[], is_kept_on_a_phone=True)
    return view(visit).content.decode()
