"""Starting a job: blank, on a known vehicle, like an earlier job, or from the calculator."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods

from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from certification import permissions
from certification.forms.new_job import NewJobForm
from certification.forms.steps.route import RouteFields
from certification.forms.vehicles import VehicleForm
from certification.models import EvidenceKind, Modification, Vehicle
from certification.procedure import copying, sealed
from certification.procedure.evidence import add_evidence
from certification.procedure.starting import settle_route, start_job
from certification.procedure.transitions import Blocked
from certification.views.common import signed_in
from certification.views.onward import past_own_consultation

STARTING_LAYOUT = "starting_layout"


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def new_job(request: HttpRequest) -> HttpResponse:
    actor = signed_in(request)
    if not permissions.working_organisations(actor).exists():
        if request.method == "POST":
            raise PermissionDenied
        messages.info(request, "A job belongs to an organisation. Set up or join one first.")
        return redirect("organisation")
    like = _named(request, "copy", permissions.visible_jobs(actor))
    like = sealed.as_sealed(like) if like else None
    if like and like.records.exists() and sealed.snapshot_of(like) is None:
        messages.error(request, "This job’s record cannot be read, so it cannot be copied.")
        return redirect(like)
    known = _named(request, "vehicle", permissions.own_vehicles(actor))
    layout = None if like or "blank" in request.GET else _starting_layout(request)
    data = request.POST if request.method == "POST" else None
    vehicle_form = VehicleForm(data, initial=_vehicle_initial(known, like, layout))
    form = NewJobForm(data, request.FILES or None, actor=actor, initial=_job_initial(like))

    if not all([vehicle_form.is_valid(), form.is_valid()]):
        context = {
            "form": form,
            "vehicle_form": vehicle_form,
            "like": like,
            "copied": copying.said(copying.layouts_to_copy(like)[1]) if like else "",
            "layout": layout,
            "clients": _clients(request),
            "offer_register": not (known or like) and permissions.own_vehicles(actor).exists(),
        }
        return render(request, "jobs/new.html", context)
    membership, own_work = form.chosen_capacity()
    job = start_job(
        membership=membership,
        own_work=own_work,
        vehicle=vehicle_form.cleaned_data,
        details=form.details() | ({"description": like.description} if like else {}),
        layout=layout,
        like=like,
    )
    request.session.pop(STARTING_LAYOUT, None)
    if changed := job.events.filter(action="vehicle").first():
        changes = "; ".join(changed.note.splitlines())
        messages.warning(request, f"This changed a vehicle already on your register. {changes}.")
    uploads = form.cleaned_data["uploads"]
    add_evidence(job=job, actor=actor, kind=EvidenceKind.MANUFACTURER, uploads=uploads)
    try:
        settle_route(job=job, actor=actor)
    except Blocked as blocked:
        messages.warning(request, f"The job is saved. {blocked}")
    # A layout from the designer comes without the old one, which step 2 offers.
    if layout is None:
        past_own_consultation(request, job)
    return redirect(job)


def _named(request: HttpRequest, parameter: str, rows: QuerySet[Any]) -> Any:
    pk = request.GET.get(parameter)
    if pk is None:
        return None
    if not (pk.isascii() and pk.isdigit() and len(pk) < 10):
        raise Http404
    return get_object_or_404(rows, pk=pk)


def _starting_layout(request: HttpRequest) -> Layout | None:
    if STARTING_LAYOUT in request.session:
        with suppress(InputError):
            return parse_layout(request.session[STARTING_LAYOUT])
    return None


def _vehicle_initial(
    known: Vehicle | None, like: Modification | None, layout: Layout | None
) -> dict[str, Any]:
    if known:
        return VehicleForm.details_of(known)
    if like:
        unique = {"vin": "", "chassis_number": "", "registration": ""}
        return VehicleForm.details_of(like.vehicle) | unique
    return layout.vehicle.model_dump() if layout else {}


def _job_initial(like: Modification | None) -> dict[str, Any]:
    if like is None:
        return {}
    names = (*RouteFields.base_fields, "modifier_name", "modifier_address")
    initial = {name: getattr(like, name) for name in names}
    if like.modifier is None:
        return initial | {"capacity": f"client-{like.practice_id}"}
    return initial | {"capacity": f"own-{like.modifier_id}", "modifier_name": like.modifier.name}


def _clients(request: HttpRequest) -> dict[str, str]:
    """Each recent modifier without an account, with their latest address."""
    jobs = permissions.visible_jobs(signed_in(request)).filter(modifier=None).order_by("-pk")
    return dict(reversed(jobs.values_list("modifier_name", "modifier_address")[:200]))
