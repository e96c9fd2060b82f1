"""The one shape of every error, whichever layer refused the request."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from pydantic import BaseModel, Field

from calculations.errors import Problem

ROOT = "/api/v1/"


class ErrorCode(StrEnum):
    BAD_REQUEST = "bad_request"
    TOKEN_MISSING = "token_missing"
    TOKEN_UNKNOWN = "token_unknown"
    TOKEN_EXPIRED = "token_expired"
    TOKEN_REVOKED = "token_revoked"
    TWO_FACTOR_REQUIRED = "two_factor_required"
    SCOPE_MISSING = "scope_missing"
    FORBIDDEN = "forbidden"
    NOT_FOUND = "not_found"
    METHOD_NOT_ALLOWED = "method_not_allowed"
    REFUSED = "refused"
    KEY_REUSED = "key_reused"
    DAMAGED = "damaged"
    LEDGER_DIVERGED = "ledger_diverged"
    VERSION_CONFLICT = "version_conflict"
    TOO_LARGE = "too_large"
    INVALID = "invalid"
    VERSION_REQUIRED = "version_required"
    RATE_LIMITED = "rate_limited"
    SERVER_ERROR = "server_error"
    UNAVAILABLE = "unavailable"


# The first code of each status is the one for a refusal that says no more than its status.
CODES_BY_STATUS = {
    400: (ErrorCode.BAD_REQUEST,),
    401: (
        *(ErrorCode.TOKEN_MISSING, ErrorCode.TOKEN_UNKNOWN),
        *(ErrorCode.TOKEN_EXPIRED, ErrorCode.TOKEN_REVOKED),
    ),
    403: (ErrorCode.FORBIDDEN, ErrorCode.SCOPE_MISSING, ErrorCode.TWO_FACTOR_REQUIRED),
    404: (ErrorCode.NOT_FOUND,),
    405: (ErrorCode.METHOD_NOT_ALLOWED,),
    409: (ErrorCode.REFUSED, ErrorCode.KEY_REUSED, ErrorCode.DAMAGED, ErrorCode.LEDGER_DIVERGED),
    412: (ErrorCode.VERSION_CONFLICT,),
    413: (ErrorCode.TOO_LARGE,),
    422: (ErrorCode.INVALID,),
    428: (ErrorCode.VERSION_REQUIRED,),
    429: (ErrorCode.RATE_LIMITED,),
    500: (ErrorCode.SERVER_ERROR,),
    503: (ErrorCode.UNAVAILABLE,),
}
_STATUS_OF = {code: status for status, codes in CODES_BY_STATUS.items() for code in codes}
_USUAL_MESSAGES = {
    ErrorCode.BAD_REQUEST: "The request cannot be read. Check its host, address and headers.",
    ErrorCode.TOKEN_MISSING: "Send a token in the header “Authorization: Bearer TOKEN”.",
    ErrorCode.FORBIDDEN: "The token’s owner may not do this.",
    ErrorCode.NOT_FOUND: "There is nothing here that the token’s owner may see.",
    ErrorCode.METHOD_NOT_ALLOWED: "This address takes only the methods in the Allow header.",
    ErrorCode.TOO_LARGE: "The request is larger than the limit of 1 MB.",
    ErrorCode.SERVER_ERROR: "The server failed. Its log has the cause.",
    ErrorCode.UNAVAILABLE: "The server cannot use its storage at present. Try again later.",
}


class FieldProblem(BaseModel):
    field: str = Field(description="Such as `runs[0].joints[1].z_mm`. Blank for the whole body.")
    path: list[str | int] = Field(description="The same, as keys and indexes.")
    message: str


class Error(BaseModel):
    code: ErrorCode = Field(description="Stable: act on this, and show the message.")
    message: str
    problems: list[FieldProblem] = Field(description="Each field, parameter or header at fault.")


class ApiError(Exception):
    def __init__(
        self,
        code: ErrorCode,
        message: str = "",
        *,
        field: str = "",
        problems: Iterable[Problem] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message or _USUAL_MESSAGES[code])
        self.code, self.headers = code, dict(headers or {})
        self.problems = [Problem((field,), str(self))] if field else list(problems)

    def response(self) -> HttpResponse:
        problems = [
            FieldProblem(field=each.field, path=list(each.path), message=each.message)
            for each in self.problems
        ]
        error, status = Error(code=self.code, message=str(self), problems=problems), self.status
        challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return JsonResponse(error.model_dump(), status=status, headers=self.headers | challenge)

    @property
    def status(self) -> int:
        return _STATUS_OF[self.code]


Handler = Callable[[HttpRequest], HttpResponseBase]


def errors_as_json(get_response: Handler) -> Handler:
    """Middleware. What Django itself refuses, or fails on, would reach a program as a page."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        if (
            request.path_info.startswith(ROOT)
            and (codes := CODES_BY_STATUS.get(response.status_code))
            and codes[0] in _USUAL_MESSAGES
            and isinstance(response, HttpResponse)
            and response.get("Content-Type") != "application/json"
        ):
            response.content = ApiError(codes[0]).response().content
            response["Content-Type"] = "application/json"
            response["Content-Length"] = len(response.content)
        return response

    return middleware
