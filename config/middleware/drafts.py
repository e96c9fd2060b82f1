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

_DRAFT_ID = "tailshaft.draft_id"
_EXPIRED = "Your sign-in had ended, so that was not saved. Sign in: what you typed is waiting."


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
            if "Location" in response:
                _report(request, response, draft_id, "saved")
            elif response.status_code in {200, 409, 422}:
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
    page = request.headers.get("Referer", "")
    ours = url_has_allowed_host_and_scheme(page, allowed_hosts={request.get_host()})
    if ours and request.method == "POST":
        parts = urlsplit(page)
        response = redirect_to_login(urlunsplit(("", "", parts.path, parts.query, "")))
    return response
