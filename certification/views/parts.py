"""An organisation's list of parts, with their ratings and where those came from."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from certification import permissions
from certification.forms.parts import PartForm
from certification.models import Organisation, Part
from certification.procedure.editing import Refused
from certification.procedure.parts import remove_part, save_part, tube_text
from certification.views.common import page_of, seen_version, signed_in


@login_required
@require_safe
def part_list(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    context = {
        "page": page_of(request, permissions.visible_parts(user).select_related("organisation")),
        "organisations": permissions.working_organisations(user).count(),
    }
    return render(request, "designer/parts.html", context)


@login_required
def edit_part(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user = signed_in(request)
    part = None if pk is None else get_object_or_404(permissions.visible_parts(user), pk=pk)
    organisations = permissions.working_organisations(user).order_by("name")
    if part:
        organisations = Organisation.objects.filter(pk=part.organisation_id)
    if not organisations:
        raise PermissionDenied
    form = PartForm(request.POST or None, organisations=organisations, initial=_initial(part))
    if form.is_valid():
        try:
            save_part(part=part, seen_version=seen_version(request), **form.cleaned_data)
        except Refused as refusal:
            form.add_error(None, str(refusal))
        else:
            messages.success(request, f"Saved {form.cleaned_data['name']}.")
            return redirect("parts")
    return render(request, "designer/part.html", {"form": form, "part": part})


@login_required
@require_POST
def delete_part(request: HttpRequest, pk: int) -> HttpResponse:
    part = get_object_or_404(permissions.visible_parts(signed_in(request)), pk=pk)
    remove_part(part=part)
    messages.success(request, f"Removed {part.name}. Layouts that used it keep its figures.")
    return redirect("parts")


def _initial(part: Part | None) -> dict[str, object]:
    if part is None:
        return {}
    names = ("kind", "name", "torque_rating_nm", "rating_source")
    return {name: getattr(part, name) for name in names} | {"tube": tube_text(part)}
