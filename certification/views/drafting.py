"""Limits on unsigned PDFs, which anyone with an account can ask for and which take seconds."""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from http import HTTPStatus
from typing import Any, TypeVar, cast

from django.core.cache import cache
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from certification.documents.pdf import giving_way_to_signing

View = TypeVar("View", bound=Callable[..., HttpResponseBase])

WINDOW_S = 300
DRAFTS_PER_WINDOW = 30
# Each waiting draft holds one of a web process's eight threads. Three is a job's whole set.
MOST_WAITING = 5
MOST_WAITING_EACH = 3
BUSY_WAIT_S = 30

_guard = threading.Lock()
_waiting = Counter[str]()
_turns: dict[str, threading.Lock] = {}


class _NotNow(Exception):
    def __init__(self, reason: str, wait_s: int) -> None:
        self.reason, self.wait_s = reason, wait_s


def limited_as_draft(view: View) -> View:
    """For a view that lays out a PDF which nobody is waiting to sign."""

    @wraps(view)
    def limited(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        who = str(request.user.pk or request.META.get("REMOTE_ADDR"))
        try:
            with _turn_of(who), giving_way_to_signing():
                return view(request, *args, **kwargs)
        except _NotNow as refusal:
            context = {"reason": refusal.reason, "wait_s": refusal.wait_s}
            response = render(request, "429.html", context, status=HTTPStatus.TOO_MANY_REQUESTS)
            response["Retry-After"] = refusal.wait_s
            return response

    return cast(View, limited)


@contextmanager
def _turn_of(who: str) -> Iterator[None]:
    """One place each in the typesetter's queue, so that people's drafts take turns."""
    with _guard:
        if _waiting[who] >= MOST_WAITING_EACH:
            raise _NotNow("Your earlier drafts are still being drawn up.", BUSY_WAIT_S)
        if _waiting.total() >= MOST_WAITING:
            raise _NotNow("The server is busy with other drafts.", BUSY_WAIT_S)
        _waiting[who] += 1
        turn = _turns.setdefault(who, threading.Lock())
    try:
        _spend_allowance(who)
        with turn:
            yield
    finally:
        with _guard:
            _waiting[who] -= 1
            if not _waiting[who]:
                del _waiting[who], _turns[who]


def _spend_allowance(who: str) -> None:
    window, elapsed_s = divmod(int(time.time()), WINDOW_S)
    key = f"limit:drafts:{who}:{window}"
    cache.add(key, 0, timeout=2 * WINDOW_S)
    # A full disk stores no count, and is no reason to refuse a draft.
    if cache.get(key) is not None and cache.incr(key) > DRAFTS_PER_WINDOW:
        reason = f"You can have {DRAFTS_PER_WINDOW} drafts in {WINDOW_S // 60} minutes."
        raise _NotNow(reason, WINDOW_S - elapsed_s)
