"""The home page: what is waiting, and for whom."""

from typing import Any

from django.conf import settings
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from certification import permissions
from certification.accounts.setup import needs_setup
from certification.models import State, User
from certification.models.records import RecordQuerySet
from certification.procedure.sides import waiting_for_user
from certification.records.chain import Kind
from certification.records.search import newest_without, objected_to
from certification.views.job_lists import OPEN, JobList

ROWS = 15
RECENT_ROWS = 5


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not isinstance(user, User):
        welcome = {
            "needs_setup": needs_setup(),
            "public_calculator": settings.PUBLIC_CALCULATOR,
        }
        return render(request, "welcome.html", welcome)
    mine = waiting_for_user(user)
    yours, theirs = JobList(user, OPEN, mine), JobList(user, OPEN, ~mine)
    own_records = permissions.amendable_records(user)
    context = {
        "works": permissions.has_working_role(user),
        "yours": yours[:ROWS],
        "yours_count": yours.count(),
        "theirs": theirs[:ROWS],
        "theirs_count": theirs.count(),
        "issued": JobList(user, Q(state=State.ISSUED))[:RECENT_ROWS],
        "has_objections": objected_to(permissions.records_to_answer_for(user)).exists(),
        "to_hand_over": _first_without(Kind.HANDED_OVER, own_records),
        "to_lodge": _first_without(Kind.LODGED, own_records),
        "reads_every_record": permissions.reads_every_record(user),
        "latest_records": permissions.visible_records(user)[:RECENT_ROWS],
        "is_administrator": permissions.is_administrator(user),
    }
    return render(request, "home.html", context)


def _first_without(kind: Kind, records: RecordQuerySet) -> dict[str, Any]:
    """The newest few, and whether there are more."""
    found = newest_without(kind, records, RECENT_ROWS + 1)
    return {"records": found[:RECENT_ROWS], "has_more": len(found) > RECENT_ROWS} if found else {}
