"""A job's supporting analyses."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from calculations.analysis_report import AXLE, DRIVELINE, MODES, RESONANCE
from calculations.web.analyses import driveline
from calculations.web.analyses.page import ToolPage
from calculations.web.analyses.tool import Data, Tool
from calculations.web.analyses.views import TOOLS
from certification import permissions
from certification.forms.analyses import TitleForm
from certification.models import Analysis, Modification
from certification.procedure import attaching
from certification.procedure.analyses import HALF_SHAFTS, current_report, half_shaft_torque_nm
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Conflict, Refused
from certification.views.common import seen_version, signed_in

_OFFERED = {
    DRIVELINE: (driveline.TITLE, driveline.PURPOSE),
    **{kind: (tool.title, tool.purpose) for kind, tool in TOOLS.items()},
}
_TEMPLATE = "analyses/job_tool.html"


@login_required
@require_safe
def job_analyses(request: HttpRequest, pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    context = {
        "job": job,
        "attached": attaching.attached_reports(job),
        "offered": [(kind, *about) for kind, about in _OFFERED.items()],
    }
    return render(request, "analyses/job_list.html", context)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def new_analysis(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    if kind not in _OFFERED:
        raise Http404
    if not job.is_open and request.method != "POST":
        return redirect("job-analyses", job.pk)
    return _workbench(request, job, kind, None)


@login_required
@require_http_methods(["GET", "HEAD", "POST"])
def analysis(request: HttpRequest, pk: int, analysis_pk: int) -> HttpResponse:
    job = permissions.get_job(signed_in(request), pk)
    attached = get_object_or_404(job.analyses, pk=analysis_pk)
    if job.is_open or request.method == "POST":
        return _workbench(request, job, attached.kind, attached)
    report = current_report(attached, Dossier(job))
    context = {"heading": attached.title, "report": report, "outdated": report["outdated"]}
    return render(request, _TEMPLATE, {"job": job, **context})


@login_required
@require_POST
def remove_analysis(request: HttpRequest, pk: int, analysis_pk: int) -> HttpResponse:
    user = signed_in(request)
    job = permissions.get_job(user, pk)
    attached = get_object_or_404(job.analyses, pk=analysis_pk)
    try:
        attaching.remove_analysis(analysis=attached, actor=user, seen_version=seen_version(request))
    except Refused as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, f"“{attached.title}” is removed from the job.")
    return redirect("job-analyses", job.pk)


def _workbench(
    request: HttpRequest, job: Modification, kind: str, attached: Analysis | None
) -> HttpResponse:
    dossier, posted = Dossier(job), request.method == "POST"
    heading = attached.title if attached else _OFFERED[kind][0]
    context: dict[str, Any] = {
        "job": job,
        "analysis": attached,
        "heading": heading,
        "version": seen_version(request) if posted else job.version,
    }
    tool = tool_for(kind, dossier)
    if tool is None:
        return render(request, _TEMPLATE, context)
    if attached:
        current = current_report(attached, dossier)
        start, advice, context["outdated"] = current["inputs"], "", current["outdated"]
    else:
        start, advice = known_from_job(kind, dossier)
    page = ToolPage(request, tool, start)
    title = f"{heading} (from a sample)" if page.example else heading
    title_form = TitleForm(request.POST if posted else None, initial={"title": title})
    if page.action == "attach" and page.report and title_form.is_valid():
        try:
            saved = attaching.attach_analysis(
                job=job,
                actor=signed_in(request),
                seen_version=seen_version(request),
                title=title_form.cleaned_data["title"] or heading,
                report=page.report,
                replacing=attached,
            )
        except Conflict as conflict:
            context |= {"conflict": conflict, "version": conflict.version}
        except Refused as refusal:
            context["conflict"] = refusal
        else:
            messages.success(request, f"“{saved.title}” is attached, and will be in the report.")
            return redirect("job-analysis", job.pk, saved.pk)
    context |= {"title_form": title_form, "advice": "" if posted or page.example else advice}
    return page.download() or render(request, _TEMPLATE, context | page.context())


def tool_for(kind: str, dossier: Dossier) -> Tool | None:
    """None for the driveline of a job that has no layout."""
    if kind != DRIVELINE:
        return TOOLS[kind]
    checked = dossier.design
    return driveline.driveline_tool(checked.layout, checked.result) if checked else None


def known_from_job(kind: str, dossier: Dossier) -> tuple[Data, str]:
    """What the job can put into a new analysis's form, and a sentence on where it is from."""
    if kind == RESONANCE:
        return _prediction(dossier)
    checked = dossier.design
    if kind == AXLE and (torque_nm := half_shaft_torque_nm(checked)):
        duty = {"name": "Design torque", "time_share": 1, "torque_nm": torque_nm}
        return {"inner_bearing_to_gear_mm": 0, "duties": [duty]}, (
            f"The torque of {torque_nm:,} N·m is the last run's design torque × the final drive "
            f"ratio ÷ {HALF_SHAFTS} half shafts. Change it for a locked differential, a hub "
            "reduction, a second driven axle or wheels that slip first."
        )
    return {}, ""


def _prediction(dossier: Dossier) -> tuple[Data, str]:
    """From the newest analysis that has one list of frequencies."""
    for analysis in dossier.job.analyses.filter(kind__in=(MODES, DRIVELINE)).reverse():
        results = current_report(analysis, dossier)["results"]
        beams = results.get("runs", []) if analysis.kind == DRIVELINE else [results]
        if len(beams) == 1:
            predicted_hz = [float(f"{hz:.5g}") for hz in beams[0]["frequencies_hz"]]
            return {"predicted_hz": predicted_hz}, f"The prediction is from “{analysis.title}”."
    return {}, ""
