"""The pages that need no account: the first visit, signing up, and an invitation's link."""

from typing import cast

from allauth.account.utils import perform_login
from allauth.core import ratelimit
from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from certification import permissions
from certification.accounts import invitations, joining
from certification.accounts.links import find_invitation
from certification.accounts.setup import create_first_administrator, needs_setup, opens_setup
from certification.forms.joining import (
    AcceptForm,
    InvitedNewcomerForm,
    SetupForm,
    SignUpForm,
    SignUpRequestForm,
)
from certification.models import Invitation, SignInPolicy, User
from certification.procedure import accepting
from certification.views.accounts.common import posted, refusal_on

Kind = Invitation.Kind


@never_cache
@sensitive_post_parameters()
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not opens_setup(token):
        return render(request, "accounts/setup_closed.html", status=404)
    form = SetupForm(posted(request))
    if form.is_valid():
        placement = form.placement()
        with refusal_on(form):
            person = create_first_administrator(newcomer=form.newcomer(), placement=placement)
            messages.success(request, "Tailshaft is ready, and you are its administrator.")
            return _sign_in(request, person, reverse("job-new" if placement else "administration"))
    return render(request, "accounts/setup.html", {"form": form})


@never_cache
@sensitive_post_parameters()
def sign_up(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated:
        return redirect("/")
    if needs_setup() or not SignInPolicy.current().sign_up_is_open:
        return render(request, "accounts/sign_up_closed.html", status=403)
    if settings.MAIL_CONFIGURED:
        return _sign_up_by_mail(request)
    form = SignUpForm(posted(request))
    # Counted even when the form is wrong, as its errors tell which addresses have accounts.
    if form.is_bound and not ratelimit.consume(request, action="signup"):
        form.add_error(None, "Too many attempts from this network. Try again in an hour.")
    if form.is_valid():
        with refusal_on(form):
            business_name = form.cleaned_data["business_name"]
            person = joining.sign_up(newcomer=form.newcomer(), business_name=business_name)
            return _sign_in(request, person, "/")
    return render(request, "accounts/sign_up.html", {"form": form})


def _sign_up_by_mail(request: HttpRequest) -> HttpResponse:
    form = SignUpRequestForm(posted(request))
    if form.is_valid():
        email = form.cleaned_data["email"]
        if ratelimit.consume(request, action="signup_by_mail", key=email):
            invitations.request_sign_up(email=email)
            return render(request, "accounts/sign_up_sent.html", {"email": email})
        form.add_error("email", "Several links were asked for just now. Look for those, or wait.")
    return render(request, "accounts/sign_up.html", {"form": form, "by_mail": True})


@never_cache
@sensitive_post_parameters()
def open_invitation(request: HttpRequest, token: str) -> HttpResponse:
    invitation = find_invitation(token)
    if invitation is None:
        return render(request, "accounts/invitation_closed.html", status=404)
    user = request.user
    if isinstance(user, User) and user.email == invitation.email:
        return _accept(request, invitation, user)
    has_account = User.objects.filter(email=invitation.email).exists()
    if user.is_authenticated or (has_account and invitation.kind != Kind.ACCOUNT):
        return render(request, "accounts/invitation_sign_in.html", {"invitation": invitation})
    form = InvitedNewcomerForm(posted(request), invitation=invitation)
    if form.is_valid():
        with refusal_on(form):
            person = accepting.accept_as_newcomer(
                invitation=invitation,
                newcomer=form.newcomer(),
                business_name=form.cleaned_data.get("business_name", ""),
            )
            not_yet_accepted = invitation.kind == Kind.JOB_EXAMINER
            address = request.path if not_yet_accepted else _destination(invitation)
            return _sign_in(request, person, address)
    return render(request, "accounts/invitation.html", {"invitation": invitation, "form": form})


def _accept(request: HttpRequest, invitation: Invitation, user: User) -> HttpResponse:
    eligible = joining.eligible_organisations(invitation, user)
    if invitation.kind == Kind.JOB_EXAMINER and not eligible:
        context = {"invitation": invitation, "is_examiner": permissions.is_examiner(user)}
        return render(request, "accounts/invitation_needs_examiner.html", context)
    form = AcceptForm(posted(request), invitation=invitation, eligible=eligible)
    if form.is_valid():
        with refusal_on(form):
            accepting.accept(
                invitation=invitation,
                person=user,
                organisation=form.organisation(),
                business_name=form.cleaned_data.get("business_name", ""),
            )
            messages.success(request, f"You have accepted the invitation to {invitation.purpose}.")
            return redirect(_destination(invitation))
    return render(request, "accounts/invitation.html", {"invitation": invitation, "form": form})


def _destination(invitation: Invitation) -> str:
    return invitation.job.get_absolute_url() if invitation.job else "/"


def _sign_in(request: HttpRequest, person: User, address: str) -> HttpResponse:
    return cast(HttpResponse, perform_login(request, person, redirect_url=address))
