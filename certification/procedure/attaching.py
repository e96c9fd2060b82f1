"""Attach supporting analyses to a job, and hand them to its snapshot."""

import json
from typing import Any

from django.utils import timezone

from calculations.analysis_report import AXLE, Report
from certification.models import Analysis, Modification, User
from certification.procedure.analyses import JOB_TORQUE_KEY, current_report, half_shaft_torque_nm
from certification.procedure.dossier import Dossier
from certification.procedure.editing import Refused, editing

MAX_ANALYSES = 12

_ACTION = "analysis"


def attach_analysis(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    title: str,
    report: Report,
    replacing: Analysis | None = None,
) -> Analysis:
    saved = report.to_json()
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
        if report.kind == AXLE:
            saved[JOB_TORQUE_KEY] = half_shaft_torque_nm(Dossier(locked).design)
        analysis.title, analysis.report_json = title, json.dumps(saved, allow_nan=False)
        analysis.author_name, analysis.saved_at = str(actor), timezone.now()
        analysis.save()
    return analysis


def remove_analysis(*, analysis: Analysis, actor: User, seen_version: int | None) -> None:
    summary = f"Removed the analysis “{analysis.title}”"
    job = analysis.modification
    with editing(job=job, actor=actor, seen_version=seen_version, action=_ACTION, summary=summary):
        analysis.delete()


def analyses_snapshot(job: Modification) -> list[dict[str, Any]]:
    return [
        {
            **report,
            "title": analysis.title,
            "attached_by": analysis.author_name,
            "attached_at": analysis.saved_at.isoformat(timespec="seconds"),
        }
        for analysis, report in attached_reports(job)
    ]


def attached_reports(job: Modification) -> list[tuple[Analysis, dict[str, Any]]]:
    dossier = Dossier(job)
    return [(analysis, current_report(analysis, dossier)) for analysis in job.analyses.all()]
