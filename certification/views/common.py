"""What most views need."""

from typing import Any, cast

from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from certification.models import User
from certification.views.job_lists import JobList

ROWS_PER_PAGE = 25


def signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def page_of(request: HttpRequest, rows: QuerySet[Any] | JobList) -> "Page[Any]":
    return Paginator(cast(QuerySet[Any], rows), ROWS_PER_PAGE).get_page(request.GET.get("page"))


def seen_version(request: HttpRequest) -> int:
    """The version that the submitted page showed. One that is absent matches none."""
    typed = request.POST.get("version", "")
    return int(typed) if typed.isascii() and typed.isdigit() and len(typed) < 10 else 0
