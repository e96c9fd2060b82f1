"""The whole designer, ready for `designer/_designer.html`."""

import json
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.http import HttpRequest, HttpResponse

from calculations.c1 import check
from calculations.design.form import samples
from calculations.design.form.actions import Outcome, fingerprint, perform
from calculations.design.form.entry import Entry
from calculations.design.form.host import Host
from calculations.design.form.interpret import interpret
from calculations.design.form.readings import layout_to_keep
from calculations.design.reshaping import TAKE_UP_TITLES
from calculations.design.starting_points import STARTING_POINTS
from calculations.drawings.views import side_view
from calculations.layout import Layout
from calculations.web.designer.form import FormBuilder
from calculations.web.designer.points_preview import points_context
from calculations.web.designer.results import VIEWS, Showing, render_results
from calculations.web.downloads import download, json_text

# These refusals are shown at the control that caused them; any other beside the summary.
_TOOLS = ("wheelbase", "upload-layout", "upload-points", "copy")


def posted_fields(request: HttpRequest) -> dict[str, str]:
    return {name: values[-1] for name, values in request.POST.lists()}


def respond_to(request: HttpRequest, host: Host) -> Outcome:
    files = {name: uploads[-1] for name, uploads in request.FILES.lists()}
    return perform(posted_fields(request), files, host)


def asked_for(outcome: Outcome, action: str) -> Layout | None:
    """The layout, if the user pressed this button and nothing stands in its way."""
    if outcome.action != action or outcome.refusal:
        return None
    return layout_to_keep(outcome.entry)


def layout_download(layout: Layout, entry: Entry, *, name: str) -> HttpResponse:
    data = layout.to_json()
    if entry.sample_count():
        for index, run in enumerate(data["runs"]):
            run["name"] = f"{layout.run_label(index)[:80]} {samples.WARNING}"
    return download(json_text(data), name=f"{name}.json")


def designer_context(request: HttpRequest, outcome: Outcome, host: Host) -> dict[str, Any]:
    entry, posted = outcome.entry, posted_fields(request)
    host.impose(entry)
    typed = interpret(entry)
    showing = replace(Showing.from_fields(posted), is_old_layout=host.is_old_layout)
    notes = typed.insistent_notes() if outcome.insist else typed.notes
    in_tool = outcome.action in _TOOLS and not outcome.insist
    return {
        "host": host,
        "outcome": outcome,
        "form": FormBuilder(entry, notes).context(is_job=host.is_job),
        "structure": entry.structure(),
        "results": render_results(entry, typed, showing),
        "showing": showing,
        "views": {key: title for key, title in VIEWS.items() if key != "old" or host.before},
        "before_json": json.dumps(host.before.to_json()) if host.before else "",
        "samples": entry.sample_count(),
        "is_untouched": not any(values.get("tube") for _, values in entry.groups()),
        "starting_points": STARTING_POINTS,
        "take_ups": TAKE_UP_TITLES,
        "tool_text": posted if outcome.refusal else {},
        "tool_errors": {
            tool.replace("-", "_"): outcome.refusal if in_tool and tool == outcome.action else []
            for tool in _TOOLS
        },
        "refusal": [] if in_tool else outcome.refusal,
        "points": points_context(outcome, showing.width_px),
        "proposals": _proposals(outcome, typed.layout, showing),
    }


def _proposals(outcome: Outcome, layout: Layout | None, showing: Showing) -> Mapping[str, Any]:
    solution = outcome.solution
    if solution is None or layout is None:
        return {}
    offered = solution.proposals or ([solution.nearest] if solution.nearest else [])
    return {
        "solution": solution,
        "fingerprint": fingerprint(layout),
        "offers": [
            {
                "proposal": proposal,
                "json": json.dumps(proposal.layout.to_json()),
                "drawing": side_view(
                    proposal.layout, check(proposal.layout, advice=False), showing.width_px
                ),
            }
            for proposal in offered
            if proposal.changes
        ],
    }
