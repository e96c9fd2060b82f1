"""Logging that leaves out secrets: the tokens in links, query strings, passwords and keys."""

import logging
import re
import time
from contextvars import ContextVar
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.urls import Resolver404, resolve

from config.middleware import Handler

HIDDEN = "[hidden]"
_SHORTEST_SECRET = 6
_current_request: ContextVar[HttpRequest | None] = ContextVar("current_request", default=None)
_access_log = logging.getLogger("tailshaft.access")


def secrets_in(path: str) -> list[str]:
    """The parts of an address that could let a reader in."""
    try:
        arguments = resolve(path).kwargs
    except Resolver404:
        # A mistyped link still holds its token, so only plain words and numbers are shown.
        return [part for part in path.split("/") if not re.fullmatch(r"[a-z.-]{0,15}|\d{,9}", part)]
    return [str(value) for name, value in arguments.items() if name in {"token", "key"}]


class SecretHidingFormatter(logging.Formatter):
    """Works on the finished text, as a secret can also turn up in an exception's message."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        secrets = _configured_secrets()
        request = getattr(record, "request", None) or _current_request.get()
        if isinstance(request, HttpRequest):
            referrer_path = re.sub(r"^\w+://[^/]*|[?#].*", "", request.headers.get("Referer", ""))
            secrets += secrets_in(request.path_info) + secrets_in(referrer_path)
        for secret in sorted(secrets, key=len, reverse=True):
            if len(secret) >= _SHORTEST_SECRET:
                # Django escapes an address before logging it.
                escaped = secret.encode("unicode_escape").decode()
                text = text.replace(secret, HIDDEN).replace(escaped, HIDDEN)
        return re.sub(r"(/[^\s?]{0,200}\?)[^\s=]{1,50}=\S+", rf"\1{HIDDEN}", text)


def _configured_secrets() -> list[str]:
    values = [
        settings.DATABASES["default"].get("PASSWORD"),
        settings.EMAIL_HOST_PASSWORD,
        urlsplit(settings.TIMESTAMP_URL).password,
        settings.BACKUP_PASSPHRASE,
        *(store.get("OPTIONS", {}).get("secret_key") for store in settings.STORAGES.values()),
    ]
    return [str(value) for value in values if value]


def log_requests(get_response: Handler) -> Handler:
    """Tells the formatter which request is being served, and writes the access log."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        started = time.perf_counter()
        earlier = _current_request.set(request)
        try:
            response = get_response(request)
            if settings.ACCESS_LOG:
                _access_log.info(
                    "%s %s %s %s %.0f ms",
                    request.META.get("REMOTE_ADDR"),
                    request.method,
                    request.path_info.encode("unicode_escape").decode(),
                    response.status_code,
                    (time.perf_counter() - started) * 1000,
                )
            return response
        finally:
            _current_request.reset(earlier)

    return middleware
