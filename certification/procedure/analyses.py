"""How a job's attached analyses stand: whether each still holds, and whether it found trouble."""

import json
from dataclasses import dataclass
from typing import Any

from calculations.analysis_report import AXLE, DRIVELINE, Report, figure
from calculations.driveline import driveline_of
from calculations.errors import InputError
from calculations.vibration.driveline.mountings import parse_mountings
from calculations.vibration.driveline.report import driveline_report
from certification.models import Analysis
from certification.procedure.dossier import CheckedLayout, Dossier

# An open differential gives each half shaft the same torque.
HALF_SHAFTS = 2
JOB_TORQUE_KEY = "job_half_shaft_torque_nm"


@dataclass(frozen=True)
class Standing:
    """`outdated` and `adverse` are sentences, or blank where there is nothing to say."""

    analysis: Analysis
    outdated: str
    adverse: str


def standings(dossier: Dossier) -> list[Standing]:
    reports = ((each, current_report(each, dossier)) for each in dossier.job.analyses.all())
    return [Standing(each, report["outdated"], report["adverse"]) for each, report in reports]


def current_report(analysis: Analysis, dossier: Dossier) -> dict[str, Any]:
    """The saved report, with `outdated` and `adverse` as in `Standing`.

    A driveline's is worked out again, so that it is always of the job's present layout.
    """
    report: dict[str, Any] = json.loads(analysis.report_json) | {"outdated": ""}
    if analysis.kind == DRIVELINE:
        report = _driveline_again(report, dossier.design)
    elif analysis.kind == AXLE:
        report["outdated"] = _torque_change(report.get(JOB_TORQUE_KEY), dossier.design)
    return report | {"adverse": _adverse(analysis.kind, report["results"], dossier.design)}


def half_shaft_torque_nm(checked: CheckedLayout | None) -> int | None:
    if checked is None:
        return None
    shaft_nm = checked.result.runs[driveline_of(checked.layout).axle_runs[-1]].design_torque_nm
    ratio = checked.layout.powertrain.final_drive_ratio
    return round(shaft_nm * ratio / HALF_SHAFTS) if shaft_nm and ratio else None


def _adverse(kind: str, results: dict[str, Any], checked: CheckedLayout | None) -> str:
    """The running range is once a turn, up to the design speed."""
    if not results:
        return ""
    if kind == AXLE:
        return "" if results["strong_enough"] else "The axle shaft is not strong enough."
    if kind == DRIVELINE:
        crossings = (each for run in results["runs"] for each in run["crossings"])
        met_hz = [each["shaft_rpm"] / 60 for each in crossings if each["order"] == 1]
    else:
        top_rpm = max(run.design_rpm or 0 for run in checked.result.runs) if checked else 0
        # A test saved by the first release has no `frequency_hz`.
        found_hz = (
            each.get("frequency_hz") or each["kennedy_pancu_hz"] for each in results["modes"]
        )
        met_hz = [hz for hz in found_hz if 60 * hz <= top_rpm]
    if not met_hz:
        return ""
    return (
        f"There is a natural frequency of {figure(min(met_hz))} Hz, which the shaft meets at "
        f"{60 * min(met_hz):,.0f} rpm, within its design speed."
    )


def _driveline_again(saved: dict[str, Any], checked: CheckedLayout | None) -> dict[str, Any]:
    try:
        if checked is None:
            raise InputError("The job has no layout.")
        mountings = parse_mountings(saved["inputs"] | {"shear": True})
        report = driveline_report(checked.layout, checked.result, mountings)
    except InputError as error:
        causes = " ".join(problem.message for problem in error.problems)
        empty = Report(
            kind=DRIVELINE, inputs=saved["inputs"], results={}, summary="There is no result."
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
        "warnings": [*report.warnings, *_saved_without_shear(saved)],
        "basis": str(checked.revision).lower(),
        "outdated": "" if then == now else regrouped,
    }


def _saved_without_shear(saved: dict[str, Any]) -> list[str]:
    """Its inputs still hold, so it is not out of date; but its author saw other figures."""
    if saved["inputs"].get("shear"):
        return []
    then_hz = min(run["frequencies_hz"][0] for run in saved["results"]["runs"])
    return [
        "These figures allow for shear, which lowers them. The analysis was saved without it, "
        f"and its lowest frequency was then {figure(then_hz)} Hz."
    ]


def _torque_change(then_nm: int | None, checked: CheckedLayout | None) -> str:
    now_nm = half_shaft_torque_nm(checked)
    if now_nm is None or now_nm == then_nm:
        return ""
    then = "was not known" if then_nm is None else f"was {then_nm:,} N·m"
    return (
        f"The job's design torque now comes to {now_nm:,} N·m in each half shaft. It {then} when "
        "this was saved, and the loads here have not been changed."
    )
