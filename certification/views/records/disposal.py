"""The administrator's pages for records whose retention has ended."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from calculations.errors import InputError
from certification import permissions
from certification.forms.records import DisposeForm
from certification.models import Record, User
from certification.procedure.disposing import dispose
from certification.records.disposal import expired_records
from certification.records.reading import standing_of
from certification.views.common import signed_in

LISTED = 100


def _administrator(request: HttpRequest) -> User:
    user = signed_in(request)
    if not permissions.may_dispose_of_records(user):
        raise PermissionDenied
    return user


@login_required
@require_safe
def expired(request: HttpRequest) -> HttpResponse:
    _administrator(request)
    context = {"expired": expired_records(limit=LISTED), "limit": LISTED}
    return render(request, "records/expired.html", context)


@login_required
def dispose_of(request: HttpRequest, pk: int) -> HttpResponse:
    user = _administrator(request)
    record = get_object_or_404(Record, pk=pk)
    standing = standing_of(record)
    if not standing.has_expired(timezone.localdate()):
        raise Http404  # An administrator has no other right to see a record.
    typed = request.POST if request.method == "POST" else None
    form = DisposeForm(typed, request=request, user=user)
    if form.is_valid():
        try:
            dispose(record=record, actor=user, reason=form.cleaned_data["reason"])
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, f"{record} is disposed of. Its ledger entries remain.")
            return redirect("record-disposal")
    context = {"record": record, "standing": standing, "form": form}
    return render(request, "records/dispose.html", context)
