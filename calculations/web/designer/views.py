"""The public calculator, and the two requests that every designer makes of it."""

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from calculations.design.form.actions import Outcome, is_costly
from calculations.design.form.entry import Entry
from calculations.design.form.filling import blank_entry, sample_entry
from calculations.design.form.host import Host
from calculations.design.form.interpret import interpret
from calculations.design.guided import guide
from calculations.design.schematic import schematic
from calculations.design.starting_points import DEFAULT_STARTING_POINT, STARTING_POINTS
from calculations.web.designer import guided, page
from calculations.web.designer.results import Showing, render_results
from calculations.web.designer.sheet import measuring_tables
from calculations.web.limits import public_calculator

# Where the calculator leaves a layout for the page that starts a job.
SESSION_KEY = "starting_layout"

_HOST = Host(finish_label="Start a job")


@require_http_methods(["GET", "HEAD", "POST"])
def calculator(request: HttpRequest) -> HttpResponseBase:
    """A page costs about five live checks, and a solve or an upload about ten."""
    cost = 10 if is_costly(request.POST.get("action", "")) else 5
    return public_calculator(cost=cost)(_calculator)(request)


def _calculator(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        outcome = guided.respond_to(request, _HOST)
    elif guided.is_wanted(request):
        outcome = Outcome(Entry.from_fields({}))
    else:
        outcome = Outcome(sample_entry(STARTING_POINTS[DEFAULT_STARTING_POINT]))
    if layout := page.asked_for(outcome, "download"):
        return page.layout_download(layout, outcome.entry, name="layout")
    if layout := page.asked_for(outcome, "finish"):
        request.session[SESSION_KEY] = layout.to_json()
        return redirect("job-new")
    context = guided.form_context(request, outcome, _HOST)
    return render(request, "designer/calculator.html", context)


@require_POST
def live(request: HttpRequest) -> HttpResponseBase:
    """The answer to a keystroke, or to a button of guided measuring. It stores nothing."""
    cost = 10 if is_costly(request.POST.get("action", "")) else 1
    return public_calculator(cost=cost)(_live)(request)


def _live(request: HttpRequest) -> JsonResponse:
    posted = page.posted_fields(request)
    if "screen" in posted:
        return JsonResponse(guide(posted, can_solve=True))
    entry = Entry.from_fields(posted)
    typed = interpret(entry)
    regions = render_results(entry, typed, Showing.from_fields(posted))
    notes = typed.insistent_notes() if "insist" in posted else typed.notes
    return JsonResponse({"notes": notes, "regions": regions})


@require_http_methods(["GET", "HEAD", "POST"])
@public_calculator
def measuring_sheet(request: HttpRequest) -> HttpResponse:
    """A blank sheet for the posted configuration, to print and take under the vehicle."""
    if request.method == "POST":
        entry = Entry.from_fields(page.posted_fields(request))
    else:
        entry = blank_entry(STARTING_POINTS[DEFAULT_STARTING_POINT])
    context = {"schematic": schematic(entry.outline()), **measuring_tables(entry)}
    return render(request, "designer/measuring_sheet.html", context)
