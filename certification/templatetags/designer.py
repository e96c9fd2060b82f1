"""What the designer's includes need, so that any page can use them with a layout and a result."""

import json
from collections.abc import Iterable
from typing import Any

from django import template
from django.utils.safestring import SafeString

from calculations.design.form import sketches
from calculations.design.form.findings import FindingGroups
from calculations.drawings.speed_charts import safe_speed_chart
from calculations.drawings.svg import NARROW, WIDE, Markup
from calculations.drawings.views import new_over_old, plan_view, side_view
from calculations.findings import Result
from calculations.layout import Layout
from calculations.units import TORQUE, format_value
from calculations.web.designer.form import Row
from certification.models import User
from certification.permissions import visible_parts
from certification.procedure.parts import form_text

register = template.Library()


@register.simple_tag
def finding_groups(result: Result) -> FindingGroups:
    return FindingGroups(result)


@register.simple_tag
def drawings_of(
    layout: Layout, result: Result, before: Layout | str | None
) -> list[tuple[str, Markup, Markup]]:
    """Each drawing's title, then the drawing laid out for a desk and for a phone."""

    def at(width: int) -> dict[str, Markup]:
        drawings = {
            "Side view": side_view(layout, result, width),
            "Plan view": plan_view(layout, result, width),
            "Safe speed against length": safe_speed_chart(layout, result, width),
        }
        if isinstance(before, Layout):
            drawings["New over old"] = new_over_old(layout, before, width)
        return drawings

    wide, narrow = at(WIDE), at(NARROW)
    return [(title, wide[title], narrow[title]) for title in wide]


@register.simple_tag
def sketch(name: str) -> dict[str, str]:
    return {"address": sketches.address(name), "description": sketches.DESCRIPTIONS[name]}


@register.simple_tag(takes_context=True)
def input_rows(context: template.Context, rows: Row | Iterable[Row]) -> SafeString:
    parts = context.get("parts") or ()
    return SafeString(
        "".join(row.html(parts) for row in ([rows] if isinstance(rows, Row) else rows))
    )


@register.simple_tag
def which_way(name: str) -> SafeString:
    return SafeString(sketches.which_way(name))


@register.simple_tag(takes_context=True)
def organisation_parts(context: template.Context) -> dict[str, list[dict[str, Any]]]:
    """The signed-in user's parts by kind, each with the text that it puts in the form."""
    user = context.get("user")
    by_kind: dict[str, list[dict[str, Any]]] = {}
    for part in visible_parts(user) if isinstance(user, User) else []:
        title = f"{part.name}, {format_value(part.torque_rating_nm, TORQUE)}"
        fill = json.dumps(form_text(part))
        by_kind.setdefault(part.kind, []).append({"title": title, "fill": fill})
    return by_kind
