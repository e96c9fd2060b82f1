"""Small pieces that every page shares."""

import re
from functools import cache
from pathlib import Path

from django import template
from django.conf import settings
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from calculations.units import format_figure

register = template.Library()

STATUSES = {
    "pass": ("check-circle-fill", "Pass"),
    "caution": ("exclamation-triangle-fill", "Caution"),
    "missing": ("question-circle-fill", "Missing"),
    "incomplete": ("question-circle-fill", "Incomplete"),
    "fail": ("x-octagon-fill", "Fail"),
    "note": ("info-circle-fill", "Note"),
}


@register.simple_tag
@cache
def icon(name: str) -> SafeString:
    """A bundled icon. It is decoration: the word beside it carries the meaning."""
    source = (Path(settings.STATICFILES_DIRS[0]) / "vendor/icons" / f"{name}.svg").read_text()
    shapes = re.sub(r"</?svg[^>]*>", "", source).strip()
    return mark_safe(f'<svg class="icon" viewBox="0 0 16 16" aria-hidden="true">{shapes}</svg>')


@register.filter
def figure(value: float | None, places: int = 0) -> str:
    """A number as the findings and documents print it, to at most so many decimals."""
    return "" if value is None else format_figure(float(value), places, trim=True, grouped=True)


@register.simple_tag
def status(name: str, label: str = "") -> SafeString:
    icon_name, word = STATUSES[name]
    return format_html(
        '<span class="status status-{}">{} {}</span>', name, icon(icon_name), label or word
    )
