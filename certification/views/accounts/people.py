"""What an administrator does for one person: roles, accreditations and getting back in."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST

from certification.accounts import accreditations, enrolment, invitations, people, recovery
from certification.accounts.identity import has_two_factor
from certification.accounts.links import open_invitations
from certification.accounts.outbox import absolute_url
from certification.forms.accreditations import FIELDS, AccreditationForm
from certification.forms.administration import (
    AddPersonForm,
    ChangeEmailForm,
    InstallationRolesForm,
    PlacementForm,
)
from certification.forms.identity import ConfirmedForm
from certification.models import Accreditation, Invitation, User
from certification.views.accounts.common import (
    administrator_only,
    posted,
    refusal_as_message,
    refusal_on,
)
from certification.views.common import page_of, signed_in


@administrator_only
def add_person(request: HttpRequest) -> HttpResponse:
    form = AddPersonForm(posted(request), initial={"organisation": request.GET.get("organisation")})
    if form.is_valid():
        typed = form.cleaned_data
        with refusal_on(form):
            invitation = enrolment.add_person(
                actor=signed_in(request),
                email=typed["email"],
                name=typed["name"],
                placement=form.placement(own_name=typed["name"]),
                administrator=typed["role"] == "administrator",
                regulator=typed["role"] == "regulator",
            )
            return redirect(invitation)
    return render(request, "accounts/person_new.html", {"form": form})


@administrator_only
def person_detail(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    initial = {"administrator": person.is_administrator, "regulator": person.is_regulator}
    form = InstallationRolesForm(posted(request), initial=initial)
    if form.is_valid():
        actor = signed_in(request)
        with refusal_on(form):
            people.set_installation_roles(actor=actor, person=person, **form.cleaned_data)
            messages.success(request, f"{person}’s roles are saved.")
            stepped_down = person == actor and not person.is_administrator
            return redirect("profile") if stepped_down else redirect("person", pk)
    invited = open_invitations().filter(kind=Invitation.Kind.ACCOUNT, email=person.email)
    context = {
        "person": person,
        "form": form,
        "memberships": person.memberships.select_related("organisation"),
        "accreditations": person.accreditations.order_by("-expires_on"),
        "has_two_factor": has_two_factor(person),
        "invitation": invited.last(),
        "page": page_of(request, person.account_events.all()),
    }
    return render(request, "accounts/person.html", context)


@administrator_only
def place(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    first = person.memberships.first()
    form = PlacementForm(posted(request), initial={"organisation": first and first.organisation_id})
    if form.is_valid() and (placement := form.placement(own_name=person.name)):
        with refusal_on(form):
            enrolment.place(actor=signed_in(request), person=person, placement=placement)
            messages.success(request, f"{person}’s roles are saved.")
            unaccredited = placement.examiner and not person.accreditations.exists()
            return redirect("accreditation-new" if unaccredited else "person", pk)
    return render(request, "accounts/person_place.html", {"person": person, "form": form})


@administrator_only
def add_accreditation(request: HttpRequest, pk: int) -> HttpResponse:
    return _accreditation_form(request, get_object_or_404(User, pk=pk), None)


@administrator_only
def edit_accreditation(request: HttpRequest, pk: int) -> HttpResponse:
    held = get_object_or_404(Accreditation, pk=pk)
    if "remove" not in request.POST:
        return _accreditation_form(request, held.user, held)
    with refusal_as_message(request):
        accreditations.remove_accreditation(actor=signed_in(request), accreditation=held)
        messages.success(request, f"{held.user} can no longer sign under {held}.")
    return redirect("person", held.user_id)


def _accreditation_form(
    request: HttpRequest, person: User, held: Accreditation | None
) -> HttpResponse:
    initial = {name: getattr(held, name) for name in FIELDS} if held else {}
    form = AccreditationForm(posted(request), initial=initial)
    if form.is_valid():
        with refusal_on(form, "ave_number"):
            accreditations.record_accreditation(
                actor=signed_in(request), person=person, details=form.details(), replacing=held
            )
            messages.success(request, "The accreditation is saved.")
            return redirect("person", person.pk)
    context = {"person": person, "accreditation": held, "form": form}
    return render(request, "accounts/accreditation.html", context)


@administrator_only
@require_POST
def invite_again(request: HttpRequest, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    with refusal_as_message(request):
        return redirect(invitations.invite_to_account(actor=signed_in(request), person=person))
    return redirect("person", pk)


@never_cache
@sensitive_post_parameters()
@administrator_only
def reset_link(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person, link = signed_in(request), get_object_or_404(User, pk=pk), ""
    form = ConfirmedForm(posted(request), request=request, user=actor)
    if form.is_valid():
        with refusal_on(form):
            link = absolute_url(recovery.password_reset_path(actor=actor, person=person))
    context = {"person": person, "form": form, "link": link}
    return render(request, "accounts/person_reset_link.html", context)


@sensitive_post_parameters()
@administrator_only
def clear_two_factor(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = signed_in(request), get_object_or_404(User, pk=pk)
    form = ConfirmedForm(posted(request), request=request, user=actor)
    if form.is_valid():
        recovery.clear_two_factor(actor=actor, person=person)
        messages.success(request, f"{person} can sign in with their password alone.")
        return redirect("person", pk)
    return render(request, "accounts/person_two_factor.html", {"person": person, "form": form})


@sensitive_post_parameters()
@administrator_only
def change_email(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = signed_in(request), get_object_or_404(User, pk=pk)
    form = ChangeEmailForm(posted(request), request=request, user=actor)
    if form.is_valid():
        with refusal_on(form, "email"):
            people.change_email(actor=actor, person=person, email=form.cleaned_data["email"])
            messages.success(request, f"{person} now signs in as {person.email}.")
            return redirect("person", pk)
    return render(request, "accounts/person_email.html", {"person": person, "form": form})


@sensitive_post_parameters()
@administrator_only
def close(request: HttpRequest, pk: int) -> HttpResponse:
    actor, person = signed_in(request), get_object_or_404(User, pk=pk)
    if person == actor:
        return redirect("profile-close")
    form = ConfirmedForm(posted(request), request=request, user=actor)
    if form.is_valid():
        with refusal_on(form):
            people.close_account(actor=actor, person=person)
            messages.success(request, f"{person}’s account is closed. Their records are kept.")
            return redirect("person", pk)
    return render(request, "accounts/person_close.html", {"person": person, "form": form})
