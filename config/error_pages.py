"""Error pages. Those for a broken request or server use no database and no session."""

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


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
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
