"""Asking a signed-in person to prove again who they are, before a step that carries their name."""

import re
from typing import Literal

from allauth.core import ratelimit
from allauth.mfa.models import Authenticator
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from certification.models import User

_THROTTLE = "confirm_identity"


def has_two_factor(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).exists())


def confirm_identity(request: HttpRequest, secret: str) -> Literal["password", "code"]:
    """Accept the user's password or current authenticator code, or raise `ValidationError`.

    Call it outside any transaction that can roll back, which would forget the failed attempt.
    """
    user = request.user
    if not isinstance(user, User) or request.method != "POST":
        raise ValidationError("Sign in and send the form again.", code="not_signed_in")
    if not ratelimit.consume(request, action=_THROTTLE, user=user):
        raise ValidationError(
            "Too many wrong attempts. Wait five minutes, then try again.", code="throttled"
        )
    authenticator = Authenticator.objects.filter(user=user, type=Authenticator.Type.TOTP).first()
    code = secret.replace(" ", "")
    method: Literal["password", "code"]
    if authenticator and re.fullmatch("[0-9]{6}", code):
        if not authenticator.wrap().validate_code(code):
            raise ValidationError(
                "That code is wrong or has been used. Wait for the next, or type your password.",
                code="incorrect",
            )
        method = "code"
    elif user.check_password(secret.encode(errors="replace").decode()):
        method = "password"
    else:
        raise ValidationError("That is not your password.", code="incorrect")
    ratelimit.clear(request, action=_THROTTLE, user=user)
    return method
