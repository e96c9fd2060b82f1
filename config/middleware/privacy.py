"""Keeps pages out of shared caches and search engines."""

from django.http import HttpRequest, HttpResponseBase

from config.middleware import Handler


def keep_pages_private(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = get_response(request)
        response.setdefault("Cache-Control", "private, no-cache")
        if not request.path_info.startswith("/calculator/"):
            response.setdefault("X-Robots-Tag", "noindex")
        return response

    return middleware
