"""An organisation's page: its details, number sequences and members."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from certification import permissions
from certification.accounts import organisations
from certification.accounts.links import open_invitations, still_stands
from certification.forms.organisations import NumberingForm, OrganisationForm, RolesForm
from certification.models import Membership, NumberKind, Organisation, User
from certification.procedure.numbers import next_in_sequence
from certification.views.accounts.common import posted, refusal_on
from certification.views.common import signed_in

RECENT_EVENTS = 20


def managed_organisation(user: User, pk: int) -> Organisation:
    organisation = get_object_or_404(permissions.visible_organisations(user), pk=pk)
    if not permissions.may_manage(user, organisation):
        raise PermissionDenied
    return organisation


@login_required
def own_organisations(request: HttpRequest) -> HttpResponse:
    held = signed_in(request).memberships.select_related("organisation")
    memberships = list(held.order_by("organisation__name"))
    if len(memberships) == 1:
        return redirect("organisation-detail", memberships[0].organisation_id)
    return render(request, "accounts/organisations.html", {"memberships": memberships})


@login_required
def new_organisation(request: HttpRequest) -> HttpResponse:
    form = OrganisationForm(posted(request))
    if form.is_valid():
        created = organisations.create_organisation(actor=signed_in(request), **form.cleaned_data)
        messages.success(request, f"{created} is ready for its first job.")
        return redirect("organisation-detail", created.pk)
    return render(request, "accounts/organisation_new.html", {"form": form})


@login_required
def organisation_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    organisation = get_object_or_404(permissions.visible_organisations(user), pk=pk)
    members = list(organisation.memberships.select_related("user").order_by("user__name"))
    invited = open_invitations().filter(organisation=organisation).select_related("invited_by")
    context = {
        "organisation": organisation,
        "members": members,
        "is_practice": any(member.is_examiner for member in members),
        "next_certificate": next_in_sequence(organisation, NumberKind.CERTIFICATE),
        "next_plate": next_in_sequence(organisation, NumberKind.PLATE),
        "may_manage": permissions.may_manage(user, organisation),
        "invitations": [each for each in invited if still_stands(each)],
        "events": organisation.account_events.all()[:RECENT_EVENTS],
    }
    return render(request, "accounts/organisation.html", context)


@login_required
def edit_details(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, pk, OrganisationForm, "accounts/organisation_edit.html")


@login_required
def edit_numbering(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, pk, NumberingForm, "accounts/organisation_numbering.html")


def _edit(request: HttpRequest, pk: int, form_class: type[Form], template: str) -> HttpResponse:
    user = signed_in(request)
    organisation = managed_organisation(user, pk)
    initial = {name: getattr(organisation, name) for name in form_class.base_fields}
    form = form_class(posted(request), initial=initial)
    if form.is_valid():
        values = form.cleaned_data
        organisations.update_organisation(actor=user, organisation=organisation, values=values)
        messages.success(request, "Saved. Records already issued do not change.")
        return redirect("organisation-detail", pk)
    return render(request, template, {"organisation": organisation, "form": form})


@login_required
def membership_detail(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    visible = Membership.objects.filter(organisation__in=permissions.visible_organisations(user))
    membership = get_object_or_404(visible, pk=pk)
    may_manage = permissions.may_manage(user, membership.organisation)
    if not may_manage and membership.user != user:
        raise PermissionDenied
    removing = "remove" in request.POST
    roles = dict.fromkeys(membership.roles, True)
    form = RolesForm(posted(request), initial=roles, may_grant_examiner=user.is_administrator)
    if form.is_valid():
        with refusal_on(form):
            if removing:
                organisations.remove_member(actor=user, membership=membership)
                messages.success(request, f"{membership.user} has left {membership.organisation}.")
            else:
                organisations.set_roles(actor=user, membership=membership, **form.cleaned_data)
                messages.success(request, f"{membership.user}’s roles are saved.")
            if removing and membership.user == user:
                return redirect("organisation")
            return redirect("organisation-detail", membership.organisation_id)
    context = {"membership": membership, "form": form, "may_manage": may_manage}
    return render(request, "accounts/membership.html", context)
