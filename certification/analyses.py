"""Attach supporting analyses to a job, and hand them to its snapshot."""

import json
from typing import Any

from django.utils import timezone

from calculations.analysis_report import Report
from calculations.errors import InputError
from calculations.web.analyses import driveline
from calculations.web.analyses.tool import Data, Tool
from calculations.web.analyses.views import TOOLS
from certification.models import Analysis, Modification, User
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.editing import Refused, editing

MAX_ANALYSES = 12

_ACTION = "analysis"
# An open differential gives each half shaft the same torque.
_HALF_SHAFTS = 2


def attach_analysis(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    title: str,
    report: Report,
    replacing: Analysis | None = None,
) -> Analysis:
    report_json = json.dumps(report.to_json(), allow_nan=False)
    summary = f"{'Changed' if replacing else 'Attached'} the analysis “{title}”"
    with editing(
        job=job,
        actor=actor,
        seen_version=seen_version,
        action=_ACTION,
        summary=summary,
        note=report.summary,
    ) as locked:
        if replacing is None and locked.analyses.count() >= MAX_ANALYSES:
            raise Refused(f"A job can hold {MAX_ANALYSES} analyses. Remove one to make room.")
        analysis = replacing or Analysis(modification=locked, kind=report.kind)
        analysis.title, analysis.report_json = title, report_json
        analysis.author_name, analysis.saved_at = str(actor), timezone.now()
        analysis.save()
    return analysis


def remove_analysis(*, analysis: Analysis, actor: User, seen_version: int | None) -> None:
    summary = f"Removed the analysis “{analysis.title}”"
    job = analysis.modification
    with editing(job=job, actor=actor, seen_version=seen_version, action=_ACTION, summary=summary):
        analysis.delete()


def analyses_snapshot(job: Modification) -> list[dict[str, Any]]:
    dossier = Dossier(job)
    return [
        {
            **current_report(analysis, dossier),
            "title": analysis.title,
            "attached_by": analysis.author_name,
            "attached_at": analysis.saved_at.isoformat(timespec="seconds"),
        }
        for analysis in job.analyses.all()
    ]


def current_report(analysis: Analysis, dossier: Dossier) -> dict[str, Any]:
    """A driveline's is worked out again, so that it is always of the job's present layout."""
    saved: dict[str, Any] = json.loads(analysis.report_json)
    if analysis.kind != driveline.KIND:
        return saved
    checked = _layout(dossier)
    try:
        if checked is None:
            raise InputError("The job has no layout.")
        report = driveline.driveline_tool(checked.layout, checked.result).calculate(saved["inputs"])
    except InputError as error:
        report = Report(
            kind=analysis.kind,
            inputs=saved["inputs"],
            results={},
            summary="There is no result: the layout has changed since this was attached.",
            warnings=[problem.message for problem in error.problems],
        )
    return {**report.to_json(), "basis": str(checked.revision).lower() if checked else ""}


def tool_for(kind: str, dossier: Dossier) -> Tool | None:
    """None for the driveline of a job that has no layout."""
    if kind != driveline.KIND:
        return TOOLS[kind]
    checked = _layout(dossier)
    return driveline.driveline_tool(checked.layout, checked.result) if checked else None


def known_from_job(kind: str, dossier: Dossier) -> tuple[Data, str]:
    """What the job can put into a new analysis's form, and a sentence on where it is from."""
    checked = _layout(dossier)
    if kind == "resonance" and (model := dossier.job.analyses.filter(kind="modes").last()):
        frequencies_hz = json.loads(model.report_json)["results"]["frequencies_hz"]
        predicted_hz = [round(hz, 2) for hz in frequencies_hz]
        return {"predicted_hz": predicted_hz}, f"The prediction is from “{model.title}”."
    if kind == "axle" and checked:
        shaft_nm = checked.result.runs[-1].design_torque_nm
        ratio = checked.layout.powertrain.final_drive_ratio
        if shaft_nm and ratio:
            duty = {
                "name": "Design torque",
                "time_share": 1,
                "torque_nm": round(shaft_nm * ratio / _HALF_SHAFTS),
            }
            return {"inner_bearing_to_gear_mm": 0, "duties": [duty]}, (
                f"The torque is the last run's design torque, {shaft_nm:,.0f} N·m, × the final "
                f"drive of {ratio:g} ÷ {_HALF_SHAFTS} half shafts. Change it for a locked "
                "differential, a hub reduction, a second driven axle or wheels that slip first."
            )
    return {}, ""


def _layout(dossier: Dossier) -> CheckedLayout | None:
    return dossier.as_built or dossier.proposed
