"""The job's description: the user's own words, or else a draft that follows the job."""

from calculations.layout import Layout
from certification.documents.wording import WORK_DONE
from certification.procedure.dossier import Dossier


def description(dossier: Dossier) -> str:
    return dossier.job.description or drafted_description(dossier)


def drafted_description(dossier: Dossier) -> str:
    job = dossier.job
    if not job.kind_of_work:
        return ""
    text = WORK_DONE[job.kind_of_work]
    if job.within_manufacturer_specification:
        text += " to the manufacturer’s specification"
    if dossier.design:
        count = _shaft_count(dossier.design.layout)
        text += f": {count} shaft{'s' * (count > 1)}"
        if dossier.before and _shaft_count(dossier.before.layout) != count:
            text += f" in place of {_shaft_count(dossier.before.layout)}"
        if dossier.axle_shift_mm:
            text += f", with the last joint moved about {round(dossier.axle_shift_mm, -1)} mm"
    return f"{text}."


def _shaft_count(layout: Layout) -> int:
    return sum(len(run.shafts) for run in layout.runs)
