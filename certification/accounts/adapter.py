"""Fits allauth to this application: its wording, its outbox and its log."""

import time
from datetime import timedelta
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse

from certification.accounts.account_mail import notify_account_change
from certification.accounts.changes import log
from certification.accounts.outbox import absolute_url, queue_mail
from certification.accounts.tokens import revoke, tokens_of
from certification.models import User

_SIGNED_IN_AT = "signed_in_at"
_JUST_SIGNED_IN_S = 5 * 60

# Keyed by the name that allauth gives each event's template.
_SECURITY_EVENTS = {
    "password_changed": "The password was changed",
    "password_reset": "The password was reset through a link",
    "totp_activated": "Two-factor sign-in was turned on",
    "totp_deactivated": "Two-factor sign-in was turned off",
    "recovery_codes_generated": "New recovery codes were made",
}
_MESSAGES = {
    "logged_out": "You have signed out.",
    "password_changed": "Your password is changed, and any other device is signed out.",
    "totp_activated": "Two-factor sign-in is on.",
    "totp_deactivated": "Two-factor sign-in is off.",
    "recovery_codes_generated": "These codes replace the old ones.",
    "process_expired": "That took too long. Please start again.",
}


def _event_name(template: str) -> str:
    return template.rpartition("/")[2].removesuffix(".txt")


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = {
        **DefaultAccountAdapter.error_messages,
        "email_password_mismatch": "That email address and password do not match an account.",
        "too_many_login_attempts": "Too many wrong attempts. Wait five minutes, then try again.",
        "enter_current_password": "That is not your current password.",
        "incorrect_password": "That is not your password.",
    }

    def _get_login_attempts_cache_key(self, request: HttpRequest, **credentials: Any) -> str:
        # allauth would count each host name and port apart, and the client chooses those.
        return str(credentials.get("email", "")).lower()

    def login(self, request: HttpRequest, user: User) -> None:
        super().login(request, user)
        request.session[_SIGNED_IN_AT] = time.time()
        request.session.clear_expired()  # Django never does, and nothing else runs on a schedule.

    def is_reauthentication_required(self, **kwargs: Any) -> bool:
        """For the two-factor pages: someone who has just signed in is not asked twice."""
        signed_in_at: float = self.request.session.get(_SIGNED_IN_AT, 0)
        return time.time() - signed_in_at > _JUST_SIGNED_IN_S

    def get_password_change_redirect_url(self, request: HttpRequest) -> str:
        return reverse("profile")

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: str | None = None,
        message_context: dict[str, Any] | None = None,
        extra_tags: str = "",
        message: str | None = None,
    ) -> None:
        message = message or _MESSAGES.get(_event_name(message_template or ""))
        super().add_message(request, level, extra_tags=extra_tags, message=message)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        path = reverse("account_reset_password_from_key", args=[context["uid"], context["key"]])
        queue_mail(
            to=user.email,
            subject="Choose a new Tailshaft password",
            template="password_reset",
            context={"link": absolute_url(path)},
            lifetime=timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT),
        )

    def send_notification_mail(
        self,
        template_prefix: str,
        user: User,
        context: dict[str, Any] | None = None,
        email: str | None = None,
    ) -> None:
        if what := _SECURITY_EVENTS.get(_event_name(template_prefix)):
            with transaction.atomic():
                log(actor=user, action="security", summary=f"{what}.", person=user)
                notify_account_change(person=user, what=what)
                # Whoever knew the old password could have made one.
                if _event_name(template_prefix) in ("password_changed", "password_reset"):
                    revoke(tokens_of(user), actor=user, because="the password changed")
