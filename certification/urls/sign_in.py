"""allauth's pages, listed one by one under the names that it looks for.

Its own URL list would also serve pages that have no template here and no use.
"""

from typing import Any

from allauth.account import views as account
from allauth.mfa.base import views as codes
from allauth.mfa.recovery_codes import views as recovery
from allauth.mfa.totp import views as totp
from django.contrib.auth.decorators import login_required
from django.urls import path, re_path
from django.views.decorators.cache import never_cache
from django.views.generic import RedirectView

from certification.views.accounts import joining, profile


def _page(view: Any, template: str) -> Any:
    return never_cache(view.as_view(template_name=f"accounts/sign_in/{template}.html"))


urlpatterns = [
    path("sign-in/", _page(account.LoginView, "sign_in"), name="account_login"),
    path("sign-out/", _page(account.LogoutView, "sign_out"), name="account_logout"),
    path("sign-up/", joining.sign_up, name="account_signup"),
    path("closed/", _page(account.AccountInactiveView, "closed"), name="account_inactive"),
    path("confirm/", _page(account.ReauthenticateView, "confirm"), name="account_reauthenticate"),
    path(
        "password/", _page(account.PasswordChangeView, "password"), name="account_change_password"
    ),
    path("password/reset/", profile.forgotten_password, name="account_reset_password"),
    path(
        "password/reset/sent/",
        _page(account.PasswordResetDoneView, "reset_sent"),
        name="account_reset_password_done",
    ),
    re_path(
        r"^password/reset/key/(?P<uidb36>[0-9A-Za-z]+)-(?P<key>[-0-9A-Za-z]+)/$",
        _page(account.PasswordResetFromKeyView, "reset"),
        name="account_reset_password_from_key",
    ),
    path(
        "two-factor/",
        login_required(RedirectView.as_view(pattern_name="profile")),
        name="mfa_index",
    ),
    path("two-factor/code/", _page(codes.AuthenticateView, "code"), name="mfa_authenticate"),
    path(
        "two-factor/confirm/", _page(codes.ReauthenticateView, "confirm"), name="mfa_reauthenticate"
    ),
    path("two-factor/on/", _page(totp.ActivateTOTPView, "two_factor_on"), name="mfa_activate_totp"),
    path(
        "two-factor/off/",
        _page(totp.DeactivateTOTPView, "two_factor_off"),
        name="mfa_deactivate_totp",
    ),
    path(
        "recovery-codes/",
        _page(recovery.ViewRecoveryCodesView, "recovery_codes"),
        name="mfa_view_recovery_codes",
    ),
    path(
        "recovery-codes/new/",
        _page(recovery.GenerateRecoveryCodesView, "recovery_codes_new"),
        name="mfa_generate_recovery_codes",
    ),
    path(
        "recovery-codes/download/",
        recovery.download_recovery_codes,
        name="mfa_download_recovery_codes",
    ),
]
