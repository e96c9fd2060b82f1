"""The organisation's vehicles."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from certification import permissions
from certification.forms.vehicles import VehicleForm
from certification.models import Modification, Vehicle
from certification.procedure.editing import Refused
from certification.procedure.vehicles import VehicleConflict, delete_vehicle, update_vehicle
from certification.views.common import page_of, seen_version, signed_in
from certification.views.jobs import listed_jobs

_SEARCHED = ("vin", "chassis_number", "registration", "make", "model", "operator")


@login_required
@require_safe
def vehicle_list(request: HttpRequest) -> HttpResponse:
    vehicles = permissions.own_vehicles(signed_in(request)).annotate(jobs=Count("modifications"))
    for word in request.GET.get("q", "").split()[:8]:
        matches = ((f"{name}__icontains", word) for name in _SEARCHED)
        vehicles = vehicles.filter(Q(*matches, _connector=Q.OR))
    return render(
        request, "vehicles/list.html", {"page": page_of(request, vehicles.order_by("-pk"))}
    )


@login_required
@require_safe
def vehicle_page(request: HttpRequest, pk: int) -> HttpResponse:
    actor = signed_in(request)
    vehicle = get_object_or_404(permissions.own_vehicles(actor), pk=pk)
    context = {"vehicle": vehicle, "jobs": listed_jobs(actor).filter(vehicle=vehicle)}
    return render(request, "vehicles/detail.html", context)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def edit_vehicle(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, get_object_or_404(permissions.own_vehicles(signed_in(request)), pk=pk))


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def edit_jobs_vehicle(request: HttpRequest, pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    if not job.is_open:
        messages.info(request, "This job is closed, so its vehicle cannot be changed from here.")
        return redirect(job)
    return _edit(request, job.vehicle, job)


def _edit(request: HttpRequest, vehicle: Vehicle, job: Modification | None = None) -> HttpResponse:
    posted = request.method == "POST"
    form = VehicleForm(request.POST if posted else None, initial=VehicleForm.details_of(vehicle))
    version, conflict = seen_version(request) if posted else vehicle.version, None
    if form.is_valid():
        try:
            update_vehicle(
                vehicle=vehicle,
                actor=signed_in(request),
                seen_version=version,
                details=form.cleaned_data,
            )
        except VehicleConflict as error:
            version, conflict = error.version, error
        else:
            messages.success(request, "The vehicle is saved. Sealed records keep their own copy.")
            return redirect(job) if job else redirect("vehicle", vehicle.pk)
    context = {
        "vehicle": vehicle,
        "job": job,
        "form": form,
        "version": version,
        "conflict": conflict,
    }
    return render(request, "vehicles/edit.html", context, status=409 if conflict else 200)


@login_required
@require_POST
def remove_vehicle(request: HttpRequest, pk: int) -> HttpResponse:
    vehicle = get_object_or_404(permissions.own_vehicles(signed_in(request)), pk=pk)
    try:
        delete_vehicle(vehicle=vehicle, actor=signed_in(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect("vehicle", pk)
    messages.success(request, "The vehicle is deleted.")
    return redirect("vehicle-list")
