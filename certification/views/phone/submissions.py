"""Lets a phone send a form or photo as often as it must, while the ordinary view acts once.

static/phone/sending.js is the other half, and docs/offline.md describes the headers.
"""

import re
from collections.abc import Callable
from contextlib import nullcontext
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.messages.storage import default_storage
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.urls import Resolver404, resolve

from certification import permissions
from certification.models import Modification, Receipt, User
from certification.procedure.editing import FILE_ACTIONS
from certification.procedure.transitions import MOVES
from certification.views.common import seen_version

Handler = Callable[[HttpRequest], HttpResponseBase]

FATE = "Tailshaft-Fate"
# Signing is not here: it needs the password, which is never kept.
QUEUED_ROUTES = frozenset(
    {"job-new", "job-route", "job-consult", "job-codes", "job-work", "job-book", "job-inspect"}
    | {"job-vehicle", "job-layout", "job-files"}
)
_ID = re.compile("[0-9a-f]{32}")


def accept_once(get_response: Handler) -> Handler:
    def middleware(request: HttpRequest) -> HttpResponseBase:
        submission_id = request.headers.get("Tailshaft-Submission")
        if request.method != "POST" or submission_id is None:
            return get_response(request)
        route, job_id = _route_of(request.path_info)
        if route not in QUEUED_ROUTES or not _ID.fullmatch(submission_id):
            return _not_taken("refused", 400, "That cannot be sent later.")
        user = request.user
        if not isinstance(user, User) or request.headers.get("Tailshaft-Sender") != str(user.pk):
            return _not_taken("signed-out", 403, "Sign in as the person who recorded this.")
        # Django reads what there is of a body that was cut short, so the phone marks its end.
        if request.POST.get("whole") != "yes":
            return _not_taken("cut-short", 408, "That did not arrive whole.")
        # Opening a photo is too slow to hold a lock for, and a job never takes one file twice.
        with nullcontext() if route == "job-files" else transaction.atomic():
            receipt, _ = Receipt.objects.get_or_create(sender=user, submission_id=submission_id)
            if route != "job-files":
                return _take_form(request, get_response, receipt, job_id)
            if receipt.next_address:
                return _done(receipt)
            return _settle(get_response(request), receipt)

    return middleware


def _route_of(address: str) -> tuple[str | None, int | None]:
    try:
        match = resolve(urlsplit(address).path)
    except Resolver404:
        return None, None
    return match.url_name, match.kwargs.get("pk")


def _not_taken(fate: str, status: int, reason: str) -> HttpResponse:
    return HttpResponse(reason, "text/plain; charset=utf-8", status, headers={FATE: fate})


def _done(receipt: Receipt) -> HttpResponse:
    answer = {"next": receipt.next_address, "job": receipt.job_id}
    return JsonResponse(answer, headers={FATE: "done"})


def _take_form(
    request: HttpRequest, get_response: Handler, receipt: Receipt, job_id: int | None
) -> HttpResponseBase:
    receipt = Receipt.objects.select_for_update().get(pk=receipt.pk)
    if receipt.next_address:
        return _done(receipt)
    job = None
    if job_id and permissions.visible_jobs(receipt.sender).filter(pk=job_id).exists():
        job = Modification.objects.select_for_update().get(pk=job_id)
    has_waited = "Tailshaft-Waited" in request.headers
    if job and has_waited:
        _bring_up_to_date(request, job, receipt)
    response = _quietly(request, get_response) if has_waited else get_response(request)
    if response.status_code >= 500:
        transaction.set_rollback(True)
        return response
    receipt.job_id = job.pk if job else _route_of(response.get("Location", ""))[1]
    if now := Modification.objects.filter(pk=receipt.job_id or 0).first():
        receipt.versions += range(job.version + 1 if job else 1, now.version + 1)
    return _settle(response, receipt)


def _bring_up_to_date(request: HttpRequest, job: Modification, receipt: Receipt) -> None:
    """The sender's page already showed their earlier submissions, so those are no clash."""
    shown = [receipt.submission_id, *_ID.findall(request.headers["Tailshaft-Waited"])]
    earlier = Receipt.objects.filter(sender=receipt.sender, job_id=job.pk, submission_id__in=shown)
    own = [version for each in earlier for version in each.versions]
    since = job.events.filter(version__gt=seen_version(request))
    news = since.exclude(version__in=own).exclude(actor=receipt.sender, action__in=FILE_ACTIONS)
    posted = request.POST.copy()
    if not news.exists():
        posted["version"] = str(job.version)
    action = posted.get("action", "")
    already_made = action in MOVES and since.filter(version__in=own, action=action).exists()
    # An inspection is passed only on a page that shows the server's findings as they stand.
    if already_made or action == "pass_inspection":
        posted["action"] = "save"
    request.POST = posted  # type: ignore[assignment]


def _quietly(request: HttpRequest, get_response: Handler) -> HttpResponseBase:
    """A pile of "Saved." would greet the next page. Only warnings are still worth reading."""
    kept = messages.get_messages(request)
    vars(request)["_messages"] = said = default_storage(request)
    waiting = list(said)
    try:
        return get_response(request)
    finally:
        vars(request)["_messages"] = kept
        for message in said:
            if message.level >= messages.WARNING and message not in waiting:
                messages.add_message(request, message.level, message.message)


def _settle(response: HttpResponseBase, receipt: Receipt) -> HttpResponseBase:
    """A view that has done all that was asked redirects. Anything else goes back as it is."""
    receipt.next_address = response.get("Location", "")
    receipt.save()
    if receipt.next_address:
        done = _done(receipt)
        done.cookies = response.cookies
        return done
    if response.status_code < 500:
        response[FATE] = "clash" if response.status_code == 409 else "refused"
    return response
