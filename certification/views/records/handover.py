"""Handing a certificate to the vehicle's operator or owner."""

from dataclasses import asdict

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from calculations.errors import InputError
from certification import permissions
from certification.forms.records import HandoverForm
from certification.models import AccessKind, Record, User
from certification.procedure import handing_over
from certification.records.access import log_visit
from certification.records.contents import DOCUMENT_TITLES
from certification.records.packs.paths import safe_name
from certification.records.reading import standing_of
from certification.uploads import download_response
from certification.views.common import signed_in


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def handover(request: HttpRequest, pk: int) -> HttpResponse:
    user = signed_in(request)
    record = permissions.get_record(user, pk)
    if not permissions.may_amend_record(user, record):
        raise PermissionDenied
    initial = {**asdict(handing_over.known_contact(record)), "given_on": timezone.localdate()}
    form = HandoverForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            messages.success(request, _act(request.POST.get("action", ""), form, record, user))
            return redirect(record)
        except InputError as error:
            for problem in error.problems:
                form.add_error(str(problem.path[0]) if problem.path else None, problem.message)
    context = {
        "record": record,
        "standing": standing_of(record),
        "form": form,
        "can_mail": settings.MAIL_CONFIGURED,
        "documents": DOCUMENT_TITLES,
        "file_stem": safe_name(record.certificate_number),
    }
    return render(request, "records/handover.html", context)


def _act(action: str, form: HandoverForm, record: Record, user: User) -> str:
    """Returns what to tell the examiner."""
    typed = form.cleaned_data
    contact = handing_over.Contact(typed["name"], typed["email"], typed["phone"])
    if action == "mail":
        handing_over.mail_documents(record=record, actor=user, contact=contact)
        return "The documents are in the outbox. The ledger notes it once they have gone."
    if action == "given":
        if typed["given_on"] is None:
            raise InputError("Give the date.", path=("given_on",))
        handing_over.hand_over(
            record=record, actor=user, contact=contact, way=typed["way"], given_on=typed["given_on"]
        )
        return "The handover is recorded."
    handing_over.keep_contact(record=record, actor=user, contact=contact)
    return "The contact details are saved."


@login_required
@require_safe
def printable_copy(request: HttpRequest, pk: int) -> HttpResponseBase:
    from certification.documents.joining import joined  # pyHanko is slow to load.

    user = signed_in(request)
    record = permissions.get_record(user, pk)
    name = f"{safe_name(record.certificate_number)}-to-print.pdf"
    try:
        pdfs = handing_over.issued_pdfs(record)
    except InputError:
        context = {"record": record, "name": "one of its documents"}
        return render(request, "records/damaged.html", context, status=409)
    log_visit(record=record, user=user, kind=AccessKind.DOWNLOADED, detail=name)
    pdf = joined(pdfs.values())
    return download_response(pdf, name=name, media_type="application/pdf", inline=True)
