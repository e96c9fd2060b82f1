"""Small pieces that every page shares."""

import re
from collections.abc import Hashable
from functools import cache, lru_cache
from pathlib import Path

from django import template
from django.conf import settings
from django.template.loader import render_to_string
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


@register.simple_tag
@lru_cache(maxsize=512, typed=True)
def kept(template_name: str, **values: Hashable) -> SafeString:
    """Like `include … only`, but drawn once for equal values, which must be small and immutable.

    The template sees nothing else, so it cannot be stale or belong to another user.
    """
    return render_to_string(template_name, values)


@register.filter
def figure(value: float | None, places: int = 0) -> str:
    """A number as the findings and documents print it, to at most so many decimals."""
    return "" if value is None else format_figure(float(value), places, trim=True, grouped=True)


@register.simple_tag
@lru_cache(maxsize=256, typed=True)
def status(name: str, label: str = "") -> SafeString:
    icon_name, word = STATUSES[name]
    return format_html(
        '<span class="status status-{}">{} {}</span>', name, icon(icon_name), label or word
    )
