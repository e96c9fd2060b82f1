"""Turns away what no view could use, so that it never becomes a server error."""

import codecs

from django.conf import settings
from django.core.exceptions import BadRequest
from django.db import DataError
from django.http import HttpRequest, HttpResponseBase
from django.utils.deprecation import MiddlewareMixin

from config import error_pages

_DISCARD_BYTES = 1024**3


class ScreenRequests(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponseBase | None:
        if "\0" in request.path_info:
            raise BadRequest("The address holds a NUL character.")
        # Some other encodings can spell text that neither a database nor a page can hold.
        if request.encoding and codecs.lookup(request.encoding).name != "utf-8":
            raise BadRequest("The request is not in UTF-8.")
        request.COOKIES = {
            name: value for name, value in request.COOKIES.items() if "\0" not in value
        }
        length = request.META.get("CONTENT_LENGTH") or "0"
        if not (length.isascii() and length.isdecimal() and len(length) < 20):
            raise BadRequest("The request's length is not a number.")
        if int(length) > settings.MAX_REQUEST_MB * 1024 * 1024:
            # A browser that is still sending shows a broken connection instead of our page.
            while int(length) <= _DISCARD_BYTES and request.read(1024 * 1024):
                pass
            return error_pages.too_large(request)
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponseBase | None:
        """Forms refuse NUL at the field. This catches one that reached PostgreSQL otherwise."""
        if isinstance(error, DataError) and ("NUL" in str(error) or r"\u0000" in str(error)):
            return error_pages.bad_request(request, error)
        return error_pages.cannot_store(error)
