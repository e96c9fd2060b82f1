"""The job held against itself: each place where two things that it says must agree.

Each rule gives a finding. A fail blocks the job, and a caution needs the examiner's reason.
A rule with nothing to compare gives none.
"""

import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from hashlib import sha256

from django.utils import timezone

from calculations.c1.editions import CURRENT_EDITION
from calculations.design import unaltered
from calculations.findings import Finding, Status
from calculations.units import format_date, format_figure
from certification.models import Balanced, EvidenceKind, KindOfWork, LayoutRole, User
from certification.procedure import (
    analyses,
    doubtful_figures,
    earlier_facts,
    originals,
    shaft_table_checks,
    steps,
    untouched,
)
from certification.procedure.blocking import Blocker, Code, at, in_layout, on_page
from certification.procedure.dossier import Dossier, has_certificate
from certification.procedure.features import shaft_label
from certification.procedure.other_codes import CHANGE_OF_CODE, CHASSIS

CHECK = "job"
SAME_PARTS = "job:same-parts"
BALANCING = "job:balancing"
# This project's bound: a vehicle in service for longer may no longer be as it was inspected.
INSPECTION_LASTS_DAYS = 90
SAMPLE_DOMAIN = "sample.invalid"  # a reserved name: no mail can reach it

_SAMPLE = re.compile(r"\bsample figures?\b", re.IGNORECASE)
_UNBALANCED = re.compile(
    r"\b(not|never|no|without|yet to be|to be|awaiting|needs?)\W+"
    r"((yet|been|be|re|dynamic(ally)?)\W*)*balanc|n['’]t\W+(been\W+)?balanc|\bunbalanced\b"
    r"|^\W*(balancing\W+)?(is\W+|was\W+)?(not\b|pending|skipped|to (come|follow))",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Row:
    finding: Finding
    blocker: Blocker | None = None  # where it is put right


def job_finding(
    key: str, title: str, status: Status, message: str, value: float | None = None
) -> Finding:
    attention = status is not Status.PASS
    return Finding(key, CHECK, status, title, "", message, "", attention, value=value)


def _on_step(dossier: Dossier, finding: Finding, step: steps.Step, field: str) -> Row:
    return Row(finding, at(dossier, step, field, Code.JOB_DISAGREES, finding.message, finding.key))


def _in_layout(dossier: Dossier, finding: Finding, role: str = LayoutRole.AS_BUILT) -> Row:
    return Row(finding, in_layout(dossier, Code.JOB_DISAGREES, finding.message, role, finding.key))


def _same_parts(dossier: Dossier) -> Iterator[Row]:
    if dossier.as_built is None:
        return
    layout = dossier.as_built.layout
    claimed = [i for i, run in enumerate(layout.runs) if run.same_parts_and_torque_as_original]
    if not claimed:
        return
    changes = (CHANGE_OF_CODE[other.code] for other in dossier.other_codes)
    against = [f"the {each.title.lower()} has changed" for each in changes if each.alters_torque]
    if dossier.job.kind_of_work == KindOfWork.UPGRADE:
        against.append("the work is an upgrade")
    if dossier.before:
        old = dossier.before.layout
        against += [each for index in claimed for each in originals.departures(old, layout, index)]
    if against:
        status, message = (
            Status.FAIL,
            f"“Same parts and torque” cannot be claimed, as {against[0]}. Enter the torque "
            "figures and the ratings.",
        )
    elif dossier.before:
        status, message = Status.PASS, "The old layout has the same parts and torque."
    else:
        status, message = Status.NOTE, "Claimed, with no old layout to hold it against."
    yield _in_layout(dossier, job_finding(SAME_PARTS, "Same parts and torque", status, message))


def _unaltered(dossier: Dossier) -> Iterator[Row]:
    layout = dossier.as_built.layout if dossier.as_built else None
    if layout is None or not any(run.unaltered_inter_axle_shafts for run in layout.runs):
        return
    against = unaltered.objections(dossier.before.layout if dossier.before else None, layout)
    if dossier.proposed and not dossier.before:
        against += unaltered.tilts(dossier.proposed.layout, layout, "the design")
    changes = (CHANGE_OF_CODE[other.code] for other in dossier.other_codes)
    if dossier.job.kind_of_work == KindOfWork.UPGRADE or any(c.alters_torque for c in changes):
        against.append("The torque has changed, so measure and rate the inter-axle shaft too.")
    status = Status.FAIL if against else Status.PASS
    message = against[0] if against else "Nothing in the job says that it is affected."
    yield _in_layout(dossier, job_finding("job:unaltered", "Unaltered shaft", status, message))


def _inter_axle(dossier: Dossier) -> Iterator[Row]:
    if dossier.as_built is None:
        return
    # An axle may be taken out under its own code, but not after the design was settled.
    old = None if "axle" in dossier.declared_changes else dossier.before
    for earlier in filter(None, (old, dossier.proposed)):
        then, now = (untouched.inter_axle_shafts(e.layout) for e in (earlier, dossier.as_built))
        if now < then:
            message = (
                f"The {earlier.revision.get_role_display().lower()} has an inter-axle shaft that "
                "the as-built layout lacks. Enter it, or record it as unaltered."
            )
            finding = job_finding("job:inter-axle", "Inter-axle shaft", Status.FAIL, message)
            yield _in_layout(dossier, finding)
            return


def _retarder(dossier: Dossier) -> Iterator[Row]:
    if dossier.as_built and any(other.code == "G5" for other in dossier.other_codes):
        torque_nm = dossier.as_built.layout.powertrain.retarder_torque_nm
        status, message = Status.PASS, f"Its torque is {format_figure(torque_nm, 0, 'N·m')}."
        if not torque_nm:
            status = Status.FAIL
            message = "A retarder is declared (G5), but the layout has no retarder torque."
        yield _in_layout(dossier, job_finding("job:retarder", "Retarder", status, message))


def _powertrain(dossier: Dossier) -> Iterator[Row]:
    if not (dossier.before and dossier.as_built):
        return
    layouts = dossier.before.layout, dossier.as_built.layout
    if easings := doubtful_figures.unexplained_easings(*layouts, dossier.declared_changes):
        message = (
            f"Against the old layout, {'; '.join(easings)}. No other code "
            "explains that. Correct whichever layout is wrong, or declare the change at step 3."
        )
        yield _in_layout(dossier, job_finding("job:powertrain", "Powertrain", Status.FAIL, message))


def _doubts(dossier: Dossier) -> Iterator[Row]:
    of_figures = doubtful_figures.doubts(dossier.as_built.layout) if dossier.as_built else ()
    for key, title, message, value in (*of_figures, *earlier_facts.doubts(dossier)):
        yield Row(job_finding(f"job:{key}", title, Status.CAUTION, message, value))


def _guards(dossier: Dossier) -> Iterator[Row]:
    if not (dossier.as_built and dossier.had_guards):
        return
    layout = dossier.as_built.layout
    bare = [
        shaft_label(layout, index, number)
        for index, run in enumerate(layout.runs)
        for number, shaft in enumerate(run.shafts)
        if not shaft.guard
    ]
    status, message = Status.PASS, "The old driveline had guards, and so has every shaft now."
    if bare:
        status = Status.FAIL
        message = f"The old driveline had guards, but there is none on: {'; '.join(bare)}."
    yield _in_layout(dossier, job_finding("job:guards", "Guards", status, message))


def _samples(dossier: Dossier) -> Iterator[Row]:
    for checked in filter(None, (dossier.before, dossier.as_built)):
        texts = [
            text
            for run in checked.layout.runs
            for text in (
                run.name,
                *(shaft.rating_source for shaft in run.shafts),
                *(joint.rating_source for joint in run.joints),
            )
        ]
        if any(_SAMPLE.search(text or "") for text in texts) and not _is_demo():
            name = checked.revision.get_role_display().lower()
            message = f"The {name} has sample figures. Replace them with this vehicle’s own."
            key = f"job:samples:{checked.revision.role}"
            finding = job_finding(key, "Sample figures", Status.FAIL, message)
            yield _in_layout(dossier, finding, checked.revision.role)


def _is_demo() -> bool:
    return not User.objects.exclude(email__endswith=f"@{SAMPLE_DOMAIN}").exists()


def _reliance(dossier: Dossier) -> Iterator[Row]:
    if not (dossier.as_built and (relying := dossier.as_built.result.reliances)):
        return
    files = ", ".join(item.file_name for item in dossier.evidence_of(EvidenceKind.MANUFACTURER))
    count = "One finding rests" if len(relying) == 1 else f"{len(relying)} findings rest"
    message = f"{count} on a manufacturer’s figure" + (
        f", from {files}." if files else ". Upload the document that gives it."
    )
    status = Status.PASS if files else Status.FAIL
    finding = job_finding("job:reliance", "Manufacturer’s figures", status, message)
    yield _on_step(dossier, finding, steps.INSPECT, "manufacturer_uploads")


def _balancing(dossier: Dossier) -> Iterator[Row]:
    job = dossier.job
    if job.balanced == Balanced.NO or _UNBALANCED.search(job.balancing):
        field = "balanced" if job.balanced == Balanced.NO else "balancing"
        message = "The job says that the shafts were not balanced. They must be."
        finding = job_finding(BALANCING, "Balancing", Status.FAIL, message)
        yield _on_step(dossier, finding, steps.WORK, field)


def _certificates(dossier: Dossier) -> Iterator[Row]:
    for other in dossier.other_codes:
        status, message = Status.PASS, f"Certificate {other.certificate_number}."
        if not has_certificate(other):
            status, message = Status.MISSING, "Its certificate must be issued before this one."
        finding = job_finding(f"job:code:{other.code}", f"Code {other.code}", status, message)
        yield _on_step(dossier, finding, steps.OTHER_CODES, f"issued_{other.code}")


def _axle(dossier: Dossier) -> Iterator[Row]:
    if shift_mm := dossier.axle_shift_mm:
        codes = [other.code for other in dossier.other_codes if other.code in CHASSIS.codes]
        message = f"The axle moved {shift_mm} mm" + (
            f", under code {codes[0]}." if codes else ", but no H code is declared."
        )
        status = Status.PASS if codes else Status.CAUTION
        yield Row(job_finding("job:axle", "Wheelbase", status, message, shift_mm))


def _analyses(dossier: Dossier) -> Iterator[Row]:
    for standing in analyses.standings(dossier) if dossier.job.pk else ():
        analysis = standing.analysis
        status, message = Status.PASS, "It is up to date, and finds nothing adverse."
        if standing.outdated:
            status = Status.FAIL
            message = f"The analysis “{analysis.title}” is out of date. {standing.outdated}"
        elif standing.adverse:
            status, message = Status.CAUTION, f"“{analysis.title}”: {standing.adverse}"
        # A reason holds for the figures that the analysis was given.
        inputs = json.dumps(json.loads(analysis.report_json).get("inputs"), sort_keys=True)
        key = f"job:analysis:{sha256(inputs.encode()).hexdigest()[:12]}"
        finding = job_finding(key, "Attached analysis", status, message)
        blocker = on_page(
            "job-analyses", dossier.job.pk, code=Code.JOB_DISAGREES, message=message, subject=key
        )
        yield Row(finding, blocker)


def _vehicle(dossier: Dossier) -> Iterator[Row]:
    vehicle = dossier.job.vehicle
    gvm = format_figure(vehicle.gvm_kg, 1, "kg", trim=True, grouped=True)
    if vehicle.gvm_kg <= CURRENT_EDITION.heavy_vehicle_over_kg:
        # A layout has this caution already, and one reason serves for both.
        own = [each for each in dossier.cautions if each.check == "scope"]
        message = f"A vehicle of {gvm} GVM is not a heavy vehicle, which code C1 is for."
        finding = job_finding("job:scope", "Scope", Status.CAUTION, message, vehicle.gvm_kg)
        yield Row(own[0] if own else finding)
    status, fits = (
        (Status.PASS, "fits") if vehicle.gvm_suits_category else (Status.CAUTION, "does not fit")
    )
    message = f"Category {vehicle.adr_category} {fits} a GVM of {gvm}."
    key = f"job:category:{vehicle.adr_category}"
    yield Row(job_finding(key, "ADR category", status, message, vehicle.gvm_kg))


def _age(dossier: Dossier) -> Iterator[Row]:
    if (inspected_on := dossier.inspection.inspected_on) is None:
        return
    # A correction changes the record, not the day on which the vehicle was certified.
    first = dossier.job.records.order_by("pk").first()
    issued_on = first.issued_on if first else timezone.localdate()
    if (issued_on - inspected_on).days > INSPECTION_LASTS_DAYS:
        message = (
            f"The vehicle was inspected on {format_date(inspected_on)}, more than "
            f"{INSPECTION_LASTS_DAYS} days before issue."
        )
        day = inspected_on.toordinal()
        yield Row(job_finding("job:age", "Age of the inspection", Status.CAUTION, message, day))


def _table(dossier: Dossier) -> Iterator[Row]:
    """A manufacturer's specification does not outrank the figures that were read from it."""
    for each in shaft_table_checks.objections(dossier):
        finding = job_finding(each.key, "Shaft table", each.status, each.message, each.value)
        yield _on_step(dossier, finding._replace(limit=each.limit), steps.INSPECT, each.field)


_RULES: tuple[Callable[[Dossier], Iterator[Row]], ...] = (
    *(_same_parts, _unaltered, _inter_axle, _retarder, _guards, _samples, _reliance, _balancing),
    *(_table, _powertrain, _doubts, _certificates, _axle, _analyses, _vehicle, _age),
)


def rows(dossier: Dossier) -> list[Row]:
    """Worked out once for each dossier, since an analysis is calculated again."""
    if CHECK not in dossier.memo:
        dossier.memo[CHECK] = [row for rule in _RULES for row in rule(dossier)]
    found: list[Row] = dossier.memo[CHECK]
    return found


def cautions(dossier: Dossier) -> list[Finding]:
    """All that needs the examiner's reason: the layout's cautions, then the job's."""
    own = [row.finding for row in rows(dossier) if row.finding.status is Status.CAUTION]
    return [*dossier.cautions, *(each for each in own if each.check == CHECK)]
