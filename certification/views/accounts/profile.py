"""A person's own page."""

from allauth.account.views import PasswordResetView
from allauth.mfa.models import Authenticator
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from certification.accounts import people
from certification.accounts.identity import has_two_factor
from certification.forms.identity import ConfirmedForm
from certification.forms.profile import ProfileForm
from certification.views.accounts.common import posted, refusal_on
from certification.views.common import signed_in

RECENT_EVENTS = 20


@login_required
def profile(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = ProfileForm(posted(request), initial={"name": user.name, "time_zone": user.time_zone})
    if form.is_valid():
        people.update_profile(person=user, **form.cleaned_data)
        messages.success(request, "Saved. Records already issued do not change.")
        return redirect("profile")
    codes = Authenticator.objects.filter(user=user, type=Authenticator.Type.RECOVERY_CODES).first()
    context = {
        "form": form,
        "memberships": user.memberships.select_related("organisation"),
        "accreditations": user.accreditations.order_by("-expires_on"),
        "has_two_factor": has_two_factor(user),
        "recovery_codes_left": len(codes.wrap().get_unused_codes()) if codes else 0,
        "events": user.account_events.all()[:RECENT_EVENTS],
    }
    return render(request, "accounts/profile.html", context)


@sensitive_post_parameters()
@login_required
def close_own_account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = ConfirmedForm(posted(request), request=request, user=user)
    if form.is_valid():
        with refusal_on(form):
            people.close_account(actor=user, person=user)
            logout(request)
            messages.success(request, "Your account is closed. Its sealed records are kept.")
            return redirect("account_login")
    return render(request, "accounts/profile_close.html", {"form": form})


def forgotten_password(request: HttpRequest) -> HttpResponse:
    if not settings.MAIL_CONFIGURED:
        return render(request, "accounts/sign_in/reset_without_mail.html")
    view = PasswordResetView.as_view(template_name="accounts/sign_in/reset_request.html")
    response: HttpResponse = view(request)
    return response
