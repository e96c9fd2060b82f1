"""What pages tell the phone's scripts."""

from django import template
from django.http import HttpRequest

from certification.procedure.evidence import SHOTS
from certification.views.phone import program
from certification.views.phone.submissions import QUEUED_ROUTES

register = template.Library()
register.simple_tag(program.rules_version)
register.simple_tag(program.program_version)


@register.filter
def may_wait(request: HttpRequest) -> bool:
    """Whether this page's form can go through the outbox."""
    match = getattr(request, "resolver_match", None)
    return match is not None and match.url_name in QUEUED_ROUTES


@register.filter
def shots(kind: str) -> tuple[str, ...]:
    return SHOTS.get(kind, ())
