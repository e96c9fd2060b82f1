"""The analyses that anyone may use, under the public calculator's rule."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_http_methods, require_safe

from calculations.web.analyses import axle, modes, resonance
from calculations.web.analyses.page import ToolPage
from calculations.web.limits import public_calculator

TOOLS = {tool.kind: tool for tool in (modes.TOOL, resonance.TOOL, axle.TOOL)}

_MOST_PREDICTED_CHARACTERS = 800


@require_safe
@public_calculator
def index(request: HttpRequest) -> HttpResponse:
    return render(request, "analyses/index.html", {"tools": TOOLS.values()})


@require_http_methods(["GET", "HEAD", "POST"])
@public_calculator(cost=10)
def analysis(request: HttpRequest, kind: str) -> HttpResponse:
    if kind not in TOOLS:
        raise Http404
    predicted = request.GET.get("predicted", "")[:_MOST_PREDICTED_CHARACTERS]
    page = ToolPage(request, TOOLS[kind], {"predicted_hz": predicted})
    return page.download() or render(request, "analyses/tool.html", page.context())
