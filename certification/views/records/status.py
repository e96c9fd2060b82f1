"""The administrator's status page."""

from typing import IO

from django.conf import settings
from django.contrib import messages
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from calculations.errors import InputError
from certification.accounts.outbox import mail_status
from certification.forms.status import BringInForm, ClockForm, SettleForm
from certification.models import User
from certification.procedure.recovering import recovery
from certification.records import clock, ledger
from certification.records.chain import Checkpoint
from certification.records.health import Health
from certification.records.keys import key_status
from certification.records.stamps import stamp_status
from certification.records.status import keeping_health
from certification.views.accounts.common import administrator_only
from certification.views.common import signed_in

MAX_CHECKPOINT_BYTES = 1024 * 1024
_WORST_FIRST = ("bad", "warn", "good")


@administrator_only
def status(request: HttpRequest) -> HttpResponse:
    user, action = signed_in(request), request.POST.get("action", "")
    forms = {
        "clock": ClockForm(request.POST if action == "clock" else None),
        "copy": Form(request.POST if action == "copy" else None),
        "file": BringInForm(request.POST, request.FILES) if action == "file" else BringInForm(),
        "settle": SettleForm(
            request.POST if action == "settle" else None, request=request, user=user
        ),
    }
    if action in forms and forms[action].is_valid():
        try:
            _act(request, action, forms[action], user)
        except (InputError, OSError) as error:
            cause = error.problems[0].message if isinstance(error, InputError) else str(error)
            messages.error(request, cause)
        else:
            return redirect("administration-status")
    lines = [*keeping_health(), key_status(), stamp_status(), _mail_health()]
    context = {
        "lines": sorted(lines, key=lambda line: _WORST_FIRST.index(line.level)),
        "forms": forms,
        "has_second_place": bool(settings.SECOND_PLACE),
        "clock_is_in_doubt": bool(clock.doubt(leap=clock.SMALL_LEAP)),
    }
    return render(request, "records/status.html", context)


def _mail_health() -> Health:
    mail = mail_status()
    return Health(mail.title, mail.level, mail.summary, mail.advice)


def _act(request: HttpRequest, action: str, form: Form, user: User) -> None:
    given = form.cleaned_data
    if action == "clock":
        ledger.confirm_clock(today=given["today"], actor=user)
        messages.success(request, "The date is confirmed, and the ledger says so.")
    elif action == "settle":
        if given["outcome"] == "loss":
            recovery.accept_loss(actor=user, reason=given["reason"])
        else:
            recovery.declare_complete(actor=user)
        messages.success(request, "That is settled, and the ledger says so.")
    else:
        found = _from_file(given["file"], user) if given else recovery.from_second_copy(actor=user)
        messages.success(request, found.summary)
        for note in found.notes:
            messages.warning(request, note)


def _from_file(file: IO[bytes], user: User) -> recovery.Recovery:
    start = file.read(MAX_CHECKPOINT_BYTES)
    if start.startswith(b"PK"):
        return recovery.from_pack(file, actor=user)
    return recovery.from_checkpoint(Checkpoint.from_bytes(start), actor=user)
