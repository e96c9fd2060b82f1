"""A job's analyses, shown on the pages where the examiner relies on them."""

from typing import Any

from django import template

from certification.models import Modification
from certification.procedure.attaching import attached_reports

register = template.Library()


@register.inclusion_tag("analyses/_panel.html")
def analyses_panel(job: Modification) -> dict[str, Any]:
    """Nothing at all on a job that has none."""
    return {"job": job, "attached": attached_reports(job)}
