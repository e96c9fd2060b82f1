"""The home page: what is waiting, and for whom."""

from django.conf import settings
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from certification import permissions
from certification.models import Record, State, User
from certification.models.modifications import CLOSED_STATES
from certification.procedure.sides import WAITING_FOR_EXAMINER
from certification.views.jobs import listed_jobs

ROWS = 15
RECENT_ROWS = 5


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    user = request.user
    if not isinstance(user, User):
        welcome = {
            "needs_setup": not User.objects.filter(is_administrator=True).exists(),
            "public_calculator": settings.PUBLIC_CALCULATOR,
        }
        return render(request, "welcome.html", welcome)
    jobs = listed_jobs(user)
    open_jobs = jobs.exclude(state__in=CLOSED_STATES)
    examining = permissions.jobs_as_examiner(user)
    mine: Q = (examining & WAITING_FOR_EXAMINER) | (
        permissions.jobs_as_modifier(user) & ~WAITING_FOR_EXAMINER
    )
    to_lodge = Record.objects.not_lodged().filter(modification__in=jobs.filter(examining))
    context = {
        "works": permissions.working_organisations(user).exists(),
        "yours": open_jobs.filter(mine)[:ROWS],
        "yours_count": open_jobs.filter(mine).count(),
        "theirs": open_jobs.exclude(mine)[:ROWS],
        "theirs_count": open_jobs.exclude(mine).count(),
        "issued": jobs.filter(state=State.ISSUED)[:RECENT_ROWS],
        "to_lodge": to_lodge[:RECENT_ROWS],
        "latest_records": Record.objects.all()[:RECENT_ROWS] if user.is_regulator else (),
    }
    return render(request, "home.html", context)
