"""The links at the top of every page: only those that this visitor can use."""

from typing import Any

from django import template
from django.conf import settings
from django.urls import reverse

from certification import permissions

register = template.Library()


@register.simple_tag(takes_context=True)
def main_links(context: template.Context) -> list[dict[str, Any]]:
    request = context.get("request")
    user = getattr(request, "user", None)
    links: list[tuple[str, str]] = []
    if user is not None and user.is_authenticated:
        if permissions.has_working_role(user):
            links += [("job-list", "Jobs"), ("vehicle-list", "Vehicles")]
        links += [("record-search", "Records"), ("calculator", "Designer")]
        if user.is_administrator:
            links.append(("administration", "Admin"))
    elif settings.PUBLIC_CALCULATOR:
        links.append(("calculator", "Designer"))
    path = getattr(request, "path", "")
    addresses = {label: reverse(route) for route, label in links}
    return [
        {"address": address, "label": label, "here": path.startswith(address)}
        for label, address in addresses.items()
    ]
