"""What applies to every request of a signed-in person."""

from collections.abc import Callable
from zoneinfo import ZoneInfo

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from certification.accounts.identity import has_two_factor
from certification.accounts.policy import must_use_two_factor
from certification.models import User

Handler = Callable[[HttpRequest], HttpResponseBase]

_OPEN_WITHOUT_TWO_FACTOR = ("mfa_activate_totp", "account_reauthenticate", "account_logout")


def use_own_time_zone(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        user = request.user
        with timezone.override(ZoneInfo(user.time_zone) if isinstance(user, User) else None):
            return get_response(request)

    return middleware


def require_two_factor(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        user = request.user
        if (
            isinstance(user, User)
            and must_use_two_factor(user)
            and not has_two_factor(user)
            and request.path not in map(reverse, _OPEN_WITHOUT_TWO_FACTOR)
        ):
            return redirect("mfa_activate_totp")
        return get_response(request)

    return middleware
