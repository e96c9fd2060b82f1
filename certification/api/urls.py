"""The interface put together: its routes, and the error that each refusal becomes."""

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path
from django.views.generic import RedirectView
from ninja.errors import AuthenticationError, ValidationError

from calculations.errors import InputError, Problem
from certification.api import calculating, jobs, ledger, me, records
from certification.api.errors import ApiError, ErrorCode
from certification.api.schema import Api, SchemaPage
from certification.procedure.editing import Conflict
from certification.refusals import Refused

api = Api(
    title="Tailshaft",
    version="1",
    description=(
        "Check and solve tail shaft layouts, start and revise jobs, and read sealed records. "
        "Inspecting and signing are for people, on the pages.\n\n"
        "Send a token as `Authorization: Bearer TOKEN`. Every error has a stable `code`, a "
        "`message` and the `problems` of each field. Keys and codes may be added to this version, "
        "but none is removed or renamed."
    ),
    docs=SchemaPage(),
    urls_namespace="api",
)
for area in (me, calculating, jobs, records, ledger):
    api.add_router("", area.router)


def _as_api_error(error: BaseException) -> ApiError:
    match error:
        case ApiError():
            return error
        case AuthenticationError():
            return ApiError(ErrorCode.TOKEN_MISSING)
        case PermissionDenied():
            return ApiError(ErrorCode.FORBIDDEN)
        case ValidationError():
            problems = [Problem((each["loc"][-1],), f"{each['msg']}.") for each in error.errors]
            return _as_api_error(InputError(problems))
        case InputError():
            return ApiError(ErrorCode.INVALID, str(error), problems=error.problems)
        case Conflict():
            since = "".join(f" {each.actor_name}: {each.summary}." for each in error.events[-5:])
            message = f"The job is at version {error.version}, so nothing was saved.{since}"
            return ApiError(ErrorCode.VERSION_CONFLICT, message, field="If-Match")
        case Refused():
            return ApiError(ErrorCode.REFUSED, str(error))
    return ApiError(ErrorCode.NOT_FOUND)


def _answer(request: HttpRequest, error: object) -> HttpResponse:
    assert isinstance(error, Exception)
    return _as_api_error(error).response()


_ANSWERED: tuple[type[Exception], ...] = (
    *(ApiError, AuthenticationError, PermissionDenied, ValidationError),
    *(InputError, Refused, Http404),
)
for kind in _ANSWERED:
    api.add_exception_handler(kind, _answer)

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="api:openapi-view"), name="api"),
    path("", api.urls),
]
