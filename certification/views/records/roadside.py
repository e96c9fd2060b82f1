"""The page behind a certificate's QR code. Knowing its address is the only permission."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt

from calculations.web.limits import rate_limited
from certification import permissions
from certification.forms.records import RoadsideForm
from certification.models import Record
from certification.records import ledger
from certification.records.gaps import missing_since
from certification.records.reading import issued_document, standing_of
from certification.records.signatures import spaced
from certification.records.verification import verify_record


# A check changes nothing, so it need not depend on a phone accepting cookies.
@csrf_exempt
@never_cache
@rate_limited("roadside", per_minute=60)
def roadside(request: HttpRequest, token: str) -> HttpResponse:
    record = Record.objects.filter(roadside_token=token).first()
    gap = {"missing_since": missing_since()}
    if record is None:
        return render(request, "records/roadside_unknown.html", gap, status=404)
    form = RoadsideForm(request.POST, request.FILES) if request.method == "POST" else RoadsideForm()
    standing = standing_of(record)
    # A damaged entry might have been a withdrawal. The files are too many to hash for a stranger.
    is_sound = verify_record(record, with_files=False).is_intact
    context = {
        **gap,
        "record": record,
        "standing": standing,
        "status": standing.status if is_sound else "unconfirmed",
        "code": permissions.CODE,
        "fingerprint": spaced(ledger.current_fingerprint()),
        "form": form,
    }
    if is_sound and form.is_valid():
        upload = form.cleaned_data["pdf"]
        context |= {"checked": upload.name, "document": issued_document(record, upload)}
    response = render(request, "records/roadside.html", context)
    response["X-Robots-Tag"] = "noindex, nofollow"
    return response
