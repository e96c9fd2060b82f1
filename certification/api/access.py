"""Who is calling, whether their token allows it, and whether they are calling too often."""

from zoneinfo import ZoneInfo

from django.conf import settings
from django.http import HttpRequest
from django.utils import timezone
from ninja.security import HttpBearer

from calculations.web import limits
from certification.accounts import tokens
from certification.api.errors import ApiError, ErrorCode
from certification.models import AccessToken, Scope, User

COSTLY = 10  # in checks, as the designer counts a solve
# Jobs are checked when they are read, so they too draw on the public designer's allowance.
_CALCULATING = (Scope.CALCULATE, Scope.READ_JOBS, Scope.WRITE_JOBS)


class Token(HttpBearer):
    """Lets in a token with this scope. A session's cookie never counts."""

    openapi_description = "Made on your profile, under “Tokens for programs”."

    def __init__(self, scope: Scope | None, *, cost: int = 1) -> None:
        super().__init__()
        self.scope, self.cost = scope, cost

    @property
    def admits_visitors(self) -> bool:
        return self.scope == Scope.CALCULATE and settings.PUBLIC_CALCULATOR

    def __call__(self, request: HttpRequest) -> object:
        if self.admits_visitors and self.header not in request.headers:
            _within_limit(limits.spend_on_checks(limits.visitor(request), self.cost))
            return True
        return super().__call__(request)

    def authenticate(self, request: HttpRequest, token: str) -> AccessToken:
        found = _in_force(tokens.find_token(token.strip()))
        if self.scope and self.scope not in found.scopes:
            raise ApiError(ErrorCode.SCOPE_MISSING, f"This needs a token with {self.scope}.")
        # By person and by address, so that neither more tokens nor more accounts buy more.
        _within_limit(limits.spend_on_checks(f"person-{found.user_id}", self.cost))
        if self.scope in _CALCULATING:
            _within_limit(limits.spend_on_checks(limits.visitor(request), self.cost))
        tokens.note_use(found)
        timezone.activate(ZoneInfo(found.user.time_zone))  # until the request ends
        return found


def token_of(request: HttpRequest) -> AccessToken:
    token: AccessToken = vars(request)["auth"]
    return token


def caller(request: HttpRequest) -> User:
    return token_of(request).user


def _in_force(token: AccessToken | None) -> AccessToken:
    if token is None:
        raise ApiError(ErrorCode.TOKEN_UNKNOWN, "This site does not know that token.")
    if token.revoked_at or not token.user.is_active:
        raise ApiError(ErrorCode.TOKEN_REVOKED, "The token has been revoked. Make another.")
    if token.has_expired:
        raise ApiError(ErrorCode.TOKEN_EXPIRED, "The token has expired. Make another.")
    if tokens.lacks_two_factor(token):
        message = "The token’s owner must use two-factor sign-in, and make a token while it is on."
        raise ApiError(ErrorCode.TWO_FACTOR_REQUIRED, message)
    return token


def _within_limit(wait_s: int) -> None:
    if wait_s:
        message = f"Too many requests. Try again in {wait_s} s."
        raise ApiError(ErrorCode.RATE_LIMITED, message, headers={"Retry-After": str(wait_s)})
