"""The server's half of static/js/drafts.js: says what became of a form that was sent."""

import re
from typing import Any
from urllib.parse import urlsplit, urlunsplit

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import resolve_url
from django.utils.deprecation import MiddlewareMixin
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRedirect

_DRAFT_ID = "tailshaft.draft_id"
_EXPIRED = "Your sign-in had ended, so that was not saved. Sign in: what you typed is waiting."
_MOVING_ON = ("Location", "HX-Redirect", "HX-Location", "HX-Refresh")


class ReportOnDrafts(MiddlewareMixin):
    """Listed last, so that `process_view` runs only if the view itself is about to."""

    def process_view(self, request: HttpRequest, *_: Any) -> None:
        draft_id = request.POST.get("draft_id", "")
        if re.fullmatch("[0-9a-f]{16}", draft_id):
            request.META[_DRAFT_ID] = draft_id

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if _asks_to_sign_in(response):
            if _DRAFT_ID in request.META:
                messages.info(request, _EXPIRED)
            return _sign_in_then_return(request, response)
        if draft_id := request.META.get(_DRAFT_ID):
            if any(header in response for header in _MOVING_ON):
                _report(request, response, draft_id, "saved")
            elif response.status_code in {200, 409, 422} and "HX-Request" not in request.headers:
                _report(request, response, draft_id, "shown")
        return response


def _report(request: HttpRequest, response: HttpResponseBase, draft_id: str, fate: str) -> None:
    response.set_cookie(
        f"draft-{draft_id}", fate, max_age=24 * 3600, secure=request.is_secure(), samesite="Lax"
    )


def _asks_to_sign_in(response: HttpResponseBase) -> bool:
    if "Location" not in response:
        return False
    target = urlsplit(response["Location"])
    return target.path == resolve_url(settings.LOGIN_URL) and target.query.startswith("next=")


def _sign_in_then_return(request: HttpRequest, response: HttpResponseBase) -> HttpResponseBase:
    """Come back to the page that holds the form, where its draft is, not to where it posts."""
    by_htmx = "HX-Request" in request.headers
    page = request.headers.get("Referer", "")
    ours = url_has_allowed_host_and_scheme(page, allowed_hosts={request.get_host()})
    if ours and (by_htmx or request.method == "POST"):
        parts = urlsplit(page)
        response = redirect_to_login(urlunsplit(("", "", parts.path, parts.query, "")))
    # Left to follow the redirect, htmx would put the sign-in page inside the current one.
    return HttpResponseClientRedirect(response["Location"]) if by_htmx else response
