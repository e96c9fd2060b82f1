"""The parts of the page that follow the typing: the summary, the drawing and the findings."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from calculations.c1 import check
from calculations.design.form import record
from calculations.design.form.angles import angles_so_far
from calculations.design.form.entry import Entry
from calculations.design.form.findings import FindingGroups
from calculations.design.form.interpret import Interpretation, field_for
from calculations.design.form.readings import layout_to_keep
from calculations.design.schematic import schematic
from calculations.drawings.speed_charts import safe_speed_chart, turn_chart
from calculations.drawings.svg import WIDE, Markup, drawing_width
from calculations.drawings.views import new_over_old, plan_view, side_view
from calculations.errors import InputError
from calculations.findings import Result, Status
from calculations.layout import Layout, parse_layout
from calculations.reading import read_json

VIEWS = {"side": "Side", "plan": "Plan", "speed": "Safe speed", "old": "Over the old"}
_LINKS_SHOWN = 8


@dataclass(frozen=True)
class Showing:
    """What the browser has in view. Nothing else is drawn."""

    view: str = "side"
    width_px: int = WIDE
    unfolded: frozenset[str] = frozenset()
    before_json: str = ""
    is_old_layout: bool = False

    @classmethod
    def from_fields(cls, fields: Mapping[str, str]) -> "Showing":
        view, width = fields.get("view", ""), fields.get("width", "")
        return cls(
            view if view in VIEWS else "side",
            drawing_width(int(width)) if width.isdecimal() and len(width) < 6 else WIDE,
            frozenset(fields.get("unfolded", "").split()),
            fields.get("before", ""),
            "old_layout" in fields,
        )


class Link(NamedTuple):
    name: str
    label: str
    message: str = ""


def render_results(entry: Entry, typed: Interpretation, showing: Showing) -> dict[str, SafeString]:
    """The HTML of each live region, by its name."""
    if typed.layout is None:
        return _render_unfinished(entry, typed, showing)
    layout, result = typed.layout, check(typed.layout, before=_before(showing))
    groups = FindingGroups(result)
    places = (path for finding in result.with_status(Status.MISSING) for path in finding.fields)
    context = {
        "result": result,
        "groups": groups,
        "live": True,
        "statements": _statements(entry, typed),
        "is_old_layout": showing.is_old_layout,
        "unfolded": showing.unfolded,
        "samples": entry.sample_count(),
        "links": [
            Link(name, entry.label_of(name))
            for name in dict.fromkeys(field_for(entry, path) for path in places)
        ],
    }
    if "advice" in showing.unfolded:
        runs = range(len(layout.runs))
        context["turn_charts"] = [turn_chart(layout, result, i, showing.width_px) for i in runs]
    return {
        "summary": render_to_string("designer/_summary.html", context),
        "drawing": SafeString(_drawing(layout, result, showing)),
        "findings": render_to_string("designer/_findings.html", context),
    }


def _statements(entry: Entry, typed: Interpretation) -> list[str]:
    layout = layout_to_keep(entry, typed) if typed.travels else typed.layout
    return list(record.statements(layout)) if layout else []


def _render_unfinished(
    entry: Entry, typed: Interpretation, showing: Showing
) -> dict[str, SafeString]:
    context = {
        "errors": [Link(n, entry.label_of(n), typed.notes[n].text) for n in typed.errors],
        "links": [Link(name, entry.label_of(name)) for name in typed.needed[:_LINKS_SHOWN]],
        "angles": angles_so_far(entry),
        "needed": len(typed.needed),
        "unlisted": max(len(typed.needed) - _LINKS_SHOWN, 0),
    }
    return {
        "summary": render_to_string("designer/_summary.html", context),
        "drawing": SafeString(schematic(entry.outline(), showing.width_px)),
        "findings": render_to_string("designer/_unfinished.html", context),
    }


def _drawing(layout: Layout, result: Result, showing: Showing) -> Markup:
    if showing.view == "old":
        return new_over_old(layout, _before(showing), showing.width_px)
    draw = {"side": side_view, "plan": plan_view, "speed": safe_speed_chart}[showing.view]
    return draw(layout, result, showing.width_px)


def _before(showing: Showing) -> Layout | None:
    try:
        return parse_layout(read_json(showing.before_json))
    except InputError:
        return None
