"""Limits on what visitors without an account, and programs, may ask of the server."""

import time
from collections.abc import Callable
from functools import wraps
from http import HTTPStatus
from ipaddress import IPv6Address, ip_address, ip_network
from typing import Any, TypeVar, cast, overload

from django.conf import settings
from django.core.cache import cache
from django.db import OperationalError
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

WINDOW_S = 60


@overload
def public_calculator(view: View, /) -> View: ...
@overload
def public_calculator(*, cost: int) -> Callable[[View], View]: ...
def public_calculator(view: View | None = None, *, cost: int = 1) -> View | Callable[[View], View]:
    """Open a view to visitors if the setting allows; a request counts as `cost` live checks."""

    def refusal(request: HttpRequest) -> HttpResponse | None:
        if not settings.PUBLIC_CALCULATOR:
            raise Http404
        return _wait_page(request, spend_on_checks(visitor(request), cost))

    return _guard_visitors(refusal)(view) if view else _guard_visitors(refusal)


def rate_limited(scope: str, *, per_minute: int) -> Callable[[View], View]:
    """Allow each visitor's address so many requests a minute to the views that share a scope."""
    return _guard_visitors(
        lambda request: _wait_page(request, _spend(visitor(request), scope, 1, per_minute))
    )


def spend_on_checks(who: str, cost: int) -> int:
    """The seconds to wait before asking again, or 0 if this minute's allowance covers the cost."""
    allowance = settings.PUBLIC_CHECKS_PER_MINUTE
    return _spend(who, "calculator", min(cost, allowance), allowance)


def _guard_visitors(
    refusal: Callable[[HttpRequest], HttpResponse | None],
) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
            refused = None if request.user.is_authenticated else refusal(request)
            return refused or view(request, *args, **kwargs)

        return cast(View, guarded)

    return decorate


def _spend(who: str, scope: str, cost: int, allowance: int) -> int:
    window, elapsed_s = divmod(int(time.time()), WINDOW_S)
    key = f"limit:{scope}:{who}:{window}"
    # Read first: a visitor who is already over the limit then causes no more writes.
    spent = cache.get(key)
    try:
        if spent is None and cache.add(key, cost, timeout=2 * WINDOW_S):
            return 0
        if (spent or 0) + cost <= allowance and cache.incr(key, cost) <= allowance:
            return 0
    except (OperationalError, ValueError):
        return 0  # It cannot be counted, as on a full disk, and a roadside check must go on.
    return WINDOW_S - elapsed_s


def _wait_page(request: HttpRequest, wait_s: int) -> HttpResponse | None:
    if not wait_s:
        return None
    response = render(request, "429.html", {"wait_s": wait_s}, status=HTTPStatus.TOO_MANY_REQUESTS)
    response["Retry-After"] = wait_s
    return response


def visitor(request: HttpRequest) -> str:
    try:
        address = ip_address(request.META.get("REMOTE_ADDR", ""))
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        # One subscriber holds a whole /64.
        return str(address.ipv4_mapped or ip_network((int(address), 64), strict=False))
    return str(address)
