"""Which of the two forms a request is for, and guided measuring ready for its page."""

import json
from typing import Any

from django.http import HttpRequest
from django.utils.safestring import SafeString

from calculations.design.form.actions import Outcome
from calculations.design.form.entry import Entry
from calculations.design.form.host import FIXED_IN_A_JOB, Host
from calculations.design.guided import guide
from calculations.web.designer import page


def is_wanted(request: HttpRequest) -> bool:
    """Guided measuring is the default on a phone. A posted form stays the one that it is."""
    if request.method == "POST":
        action = request.POST.get("action")
        return action == "guided" or ("screen" in request.POST and action != "full")
    if "guided" in request.GET or "full" in request.GET:
        return "guided" in request.GET
    if last_used := request.COOKIES.get("layout_form"):
        return last_used == "guided"
    return request.COOKIES.get("narrow") == "yes" or "Mobi" in request.headers.get("User-Agent", "")


def respond_to(request: HttpRequest, host: Host) -> Outcome:
    """Both forms are saved alike. Any other button of guided measuring is `guide`'s to answer."""
    if is_wanted(request) and request.POST.get("action") != "finish":
        return Outcome(Entry.from_fields(page.posted_fields(request)))
    return page.respond_to(request, host)


def form_context(
    request: HttpRequest, outcome: Outcome, host: Host, role: str = ""
) -> dict[str, Any]:
    """For whichever form is wanted."""
    if not is_wanted(request):
        return page.designer_context(request, outcome, host)
    host.impose(outcome.entry)
    fixed = {spec.key for spec in FIXED_IN_A_JOB if host.is_job}
    posted = {name: text for name, text in page.posted_fields(request).items() if name not in fixed}
    before = json.dumps(host.before.to_json()) if host.before else ""
    fields = posted | outcome.entry.to_fields() | {"role": str(role), "before": before}
    answer = guide(fields, can_solve=True, refusal=outcome.refusal)
    # What a draft is compared with, to tell whether the layout has changed since it was typed.
    kept = {k: v for k, v in answer["fields"].items() if k not in ("role", "before", *fixed)}
    shown = {"html": SafeString(answer["html"]), "focus": answer["focus"], "kept": json.dumps(kept)}
    return {"host": host, "guided": shown}
