"""Error pages. Those for a broken request or server use no database and no session."""

import logging
import sys
from http import HTTPStatus

from django.conf import settings
from django.core.exceptions import (
    DisallowedHost,
    RequestDataTooBig,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import defaults

from certification.records.disk import is_from_full_disk
from certification.records.files import StoreUnavailableError

logger = logging.getLogger(__name__)


def cannot_store(error: BaseException | None) -> HttpResponse | None:
    """The page for a full disk or a bucket that is down; None for any other error."""
    is_full = is_from_full_disk(error)
    if not (is_full or isinstance(error, StoreUnavailableError)):
        return None
    logger.error("%s", "The disk is full." if is_full else error)
    page = render_to_string("503.html", {"is_full": is_full})
    return HttpResponse(page, status=HTTPStatus.SERVICE_UNAVAILABLE)


def server_error(request: HttpRequest) -> HttpResponse:
    return cannot_store(sys.exception()) or defaults.server_error(request)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if page := cannot_store(exception):  # Django blames the request for a session not saved.
        return page
    if isinstance(exception, RequestDataTooBig | TooManyFieldsSent | TooManyFilesSent):
        return too_large(request)
    context = {"unknown_host": isinstance(exception, DisallowedHost)}
    return HttpResponse(render_to_string("400.html", context), status=HTTPStatus.BAD_REQUEST)


def too_large(request: HttpRequest) -> HttpResponse:
    context = {
        "limit_mb": settings.MAX_REQUEST_MB,
        "limit_files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
        "form_page": _form_page(request),
    }
    page = render_to_string("413.html", context)
    return HttpResponse(page, status=HTTPStatus.REQUEST_ENTITY_TOO_LARGE)


def out_of_date_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    context = {"form_page": _form_page(request)}
    return render(request, "403_csrf.html", context, status=HTTPStatus.FORBIDDEN)


def _form_page(request: HttpRequest) -> str:
    page = request.headers.get("Referer", "")
    try:
        return page if url_has_allowed_host_and_scheme(page, {request.get_host()}) else ""
    except DisallowedHost:
        return ""
