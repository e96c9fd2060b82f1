"""Checking and solving a layout. Nothing is stored."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from ninja import Router

import calculations
from calculations.layout import Layout
from certification.api import results
from certification.api.access import COSTLY, Token
from certification.api.examples import LAYOUT
from certification.api.reading import body_of, read_body
from certification.models import Scope

router = Router(tags=["Calculations"])
_TAKES_A_LAYOUT: dict[str, Any] = body_of(Layout, LAYOUT)


@router.post(
    "/check",
    auth=Token(Scope.CALCULATE),
    response=results.Result,
    summary="Check a layout",
    openapi_extra=_TAKES_A_LAYOUT,
)
def check(request: HttpRequest) -> JsonResponse:
    """A layout that fails is still a 200: read `verdict`."""
    return JsonResponse(calculations.check(read_body(request, Layout)).to_json())


@router.post(
    "/solve",
    auth=Token(Scope.CALCULATE, cost=COSTLY),
    response=results.Solution,
    summary="Find changes that make a layout pass",
    openapi_extra=_TAKES_A_LAYOUT,
)
def solve(request: HttpRequest) -> JsonResponse:
    """A rating or a guard can still hold a proposal back: read its `verdict`."""
    return JsonResponse(calculations.solve(read_body(request, Layout)).to_json())
