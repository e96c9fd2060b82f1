"""What pages tell the phone's scripts."""

from django import template

from certification.procedure.evidence import SHOTS
from certification.views.phone import program

register = template.Library()
register.simple_tag(program.rules_version)
register.simple_tag(program.program_version)


@register.filter
def shots(kind: str) -> tuple[str, ...]:
    return SHOTS.get(kind, ())
