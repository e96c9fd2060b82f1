"""Attach supporting analyses to a job, and hand them to its snapshot."""

import json
from typing import Any

from django.utils import timezone

from calculations.analysis_report import Report
from calculations.errors import InputError
from calculations.web.analyses import axle, driveline, modes, resonance
from calculations.web.analyses.tool import Data, Tool
from calculations.web.analyses.views import TOOLS
from certification.models import Analysis, Modification, User
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.editing import Refused, editing

MAX_ANALYSES = 12

_ACTION = "analysis"
# An open differential gives each half shaft the same torque.
_HALF_SHAFTS = 2
_JOB_TORQUE = "job_half_shaft_torque_nm"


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
        if report.kind == axle.KIND:
            saved[_JOB_TORQUE] = _half_shaft_torque_nm(_layout(Dossier(locked)))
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


def attached_reports(job: Modification) -> list[tuple[Analysis, Data]]:
    dossier = Dossier(job)
    return [(analysis, current_report(analysis, dossier)) for analysis in job.analyses.all()]


def current_report(analysis: Analysis, dossier: Dossier) -> Data:
    """The saved report, with `outdated` saying why the job no longer bears it out, if so.

    A driveline's is worked out again, so that it is always of the job's present layout.
    """
    saved: Data = json.loads(analysis.report_json)
    if analysis.kind == driveline.KIND:
        return _driveline_again(saved, _layout(dossier))
    if analysis.kind == axle.KIND:
        return saved | {"outdated": _torque_change(saved.get(_JOB_TORQUE), _layout(dossier))}
    return saved | {"outdated": ""}


def _driveline_again(saved: Data, checked: CheckedLayout | None) -> Data:
    try:
        if checked is None:
            raise InputError("The job has no layout.")
        report = driveline.driveline_tool(checked.layout, checked.result).calculate(saved["inputs"])
    except InputError as error:
        causes = " ".join(problem.message for problem in error.problems)
        empty = Report(
            kind=driveline.KIND, inputs=saved["inputs"], results={}, summary="There is no result."
        )
        return empty.to_json() | {"outdated": f"The layout changed after this was saved. {causes}"}
    then, now = (
        [len(run["shafts"]) for run in results["runs"]]
        for results in (saved["results"], report.results)
    )
    regrouped = (
        "The number of shafts changed after this was saved. These figures are for the present "
        "layout, but its masses and stiffnesses were given for the earlier one."
    )
    return report.to_json() | {
        "basis": str(checked.revision).lower(),
        "outdated": "" if then == now else regrouped,
    }


def _torque_change(then_nm: int | None, checked: CheckedLayout | None) -> str:
    now_nm = _half_shaft_torque_nm(checked)
    if now_nm is None or now_nm == then_nm:
        return ""
    then = "was not known" if then_nm is None else f"was {then_nm:,} N·m"
    return (
        f"The job's design torque now comes to {now_nm:,} N·m in each half shaft. It {then} when "
        "this was saved, and the loads here have not been changed."
    )


def tool_for(kind: str, dossier: Dossier) -> Tool | None:
    """None for the driveline of a job that has no layout."""
    if kind != driveline.KIND:
        return TOOLS[kind]
    checked = _layout(dossier)
    return driveline.driveline_tool(checked.layout, checked.result) if checked else None


def known_from_job(kind: str, dossier: Dossier) -> tuple[Data, str]:
    """What the job can put into a new analysis's form, and a sentence on where it is from."""
    if kind == resonance.KIND:
        return _prediction(dossier)
    checked = _layout(dossier)
    if kind == axle.KIND and (torque_nm := _half_shaft_torque_nm(checked)):
        duty = {"name": "Design torque", "time_share": 1, "torque_nm": torque_nm}
        return {"inner_bearing_to_gear_mm": 0, "duties": [duty]}, (
            f"The torque of {torque_nm:,} N·m is the last run's design torque × the final drive "
            f"ratio ÷ {_HALF_SHAFTS} half shafts. Change it for a locked differential, a hub "
            "reduction, a second driven axle or wheels that slip first."
        )
    return {}, ""


def _prediction(dossier: Dossier) -> tuple[Data, str]:
    """From the newest analysis that has one list of frequencies."""
    for analysis in dossier.job.analyses.filter(kind__in=(modes.KIND, driveline.KIND)).reverse():
        results = current_report(analysis, dossier)["results"]
        beams = results.get("runs", []) if analysis.kind == driveline.KIND else [results]
        if len(beams) == 1:
            predicted_hz = [float(f"{hz:.5g}") for hz in beams[0]["frequencies_hz"]]
            return {"predicted_hz": predicted_hz}, f"The prediction is from “{analysis.title}”."
    return {}, ""


def _half_shaft_torque_nm(checked: CheckedLayout | None) -> int | None:
    if checked is None:
        return None
    shaft_nm = checked.result.runs[-1].design_torque_nm
    ratio = checked.layout.powertrain.final_drive_ratio
    return round(shaft_nm * ratio / _HALF_SHAFTS) if shaft_nm and ratio else None


def _layout(dossier: Dossier) -> CheckedLayout | None:
    return dossier.as_built or dossier.proposed
