"""Tells an administrator, on the pages that they do open, that the status page needs them."""

import re

from django import template
from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe

from certification.records.health import Health
from certification.records.stamps import stamp_status
from certification.records.status import keeping_health

register = template.Library()


@register.simple_tag
def urgent_health() -> list[Health]:
    """The key and the mail have notices of their own."""
    return [line for line in (*keeping_health(), stamp_status()) if line.level == "bad"]


@register.filter
def with_code(text: str) -> SafeString:
    """Sets commands and the names of settings in the face for code."""
    return mark_safe(re.sub(r"`([^`]+)`|(TAILSHAFT_\w+)", r"<code>\1\2</code>", escape(text)))
