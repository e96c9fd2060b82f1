"""What was known before now, and gives cause to doubt the job as it stands.

Taking a figure back, starting a new job or copying another vehicle's must not wash a fact away.
"""

from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from itertools import chain
from typing import Any

from django.db.models import Q, QuerySet

from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.placeholders import normalise
from calculations.units import format_figure
from certification.documents.snapshot import Snapshot
from certification.models import Inspection, LayoutRole, Modification, Outcome, Record
from certification.prepared import Prepared
from certification.procedure import layouts, observations, prototypes, untouched
from certification.procedure.dossier import Dossier
from certification.procedure.doubtful_figures import POWERTRAIN, Doubt, unexplained_easings
from certification.procedure.features import (
    LENGTH_MM,
    Aspect,
    differences,
    layout_features,
    shaft_key,
    shaft_label,
)
from certification.procedure.originals import has_guards
from certification.records.files import suppress_damage
from certification.records.reading import read_snapshot

_MAKERS_SPEED = "manufacturer_safe_speed_rpm"


def doubts(dossier: Dossier) -> Iterator[Doubt]:
    job = dossier.job
    if job.pk is None:
        return
    for rule in (_old_layouts, _ride_height, _makers_speeds, _copied_powertrain, _failed_road_test):
        yield from rule(dossier)
    # Most vehicles have one job, and issuing asks this several times.
    if not job.vehicle.vin or _earlier_jobs.rows(job.vehicle.vin, job.pk):
        yield from _failed_job(dossier)
        yield from _earlier_record(dossier)


@Prepared
def _earlier_jobs(vin: str, number: int) -> QuerySet[Modification, Any]:
    return Modification.objects.filter(vehicle__vin=vin, pk__lt=number).values_list("pk")


def _old_layouts(dossier: Dossier) -> Iterator[Doubt]:
    if (built := dossier.as_built) is None:
        return
    if dossier.before:
        yield from untouched.doubts(dossier.before.layout, built.layout, dossier.declared_changes)
    may_be_gone = dossier.declared_changes & {"axle", "transmission", "retarder"}
    for earlier in filter(None, (None if may_be_gone else dossier.before, dossier.proposed)):
        if count := untouched.lost_runs(earlier.layout, built.layout):
            message = (
                f"The {earlier.revision.get_role_display().lower()} has a run that the as-built "
                "layout lacks. Enter it, or say what became of it."
            )
            yield Doubt("lost-run", "Missing run", message, count)
            return


def _ride_height(dossier: Dossier) -> Iterator[Doubt]:
    """Slopes that are right at one height say nothing of another."""
    design, built = dossier.proposed, dossier.as_built
    design_mm, found_mm = (each and each.layout.ride_height_mm for each in (design, built))
    if design_mm and found_mm and round(abs(found_mm - design_mm), 6) > LENGTH_MM:
        found, designed = (format_figure(mm, 0, "mm") for mm in (found_mm, design_mm))
        message = (
            f"The ride height is {found}, but the design is for {designed}. Measure again at the "
            "height at which the vehicle runs, or say why this is that height."
        )
        yield Doubt("ride-height", "Ride height", message, found_mm)


def _failed_job(dossier: Dossier) -> Iterator[Doubt]:
    """Anyone's, since the vehicle may have gone to another examiner. It tells nothing more."""
    earlier = prototypes.of_the_same_vehicle(dossier) & Q(modification__lt=dossier.job.pk)
    rounds = Inspection.objects.filter(earlier).order_by("-modification")
    for job, outcome, failures, record in rounds.values_list(
        "modification", "outcome", "failed_road_tests", "modification__records"
    ):
        if record:
            return
        if failures or outcome == Outcome.SENT_BACK:
            message = (
                "This vehicle failed an inspection or a road test in an earlier job, which has no "
                "certificate. Find out why, and say what was put right."
            )
            yield Doubt("failed-job", "Earlier failure", message, job)
            return


def _failed_road_test(dossier: Dossier) -> Iterator[Doubt]:
    """Rework starts a new round, so a failure in this one has had none that the job knows of."""
    failures = [
        each
        for each in dossier.inspection.failed_road_tests
        if not observations.change_since(dossier, each, observations.ROAD_TEST.depends_on)
    ]
    if failures:
        message = (
            "This driveline has failed a road test, and the job shows no change to it since. If "
            "it passes now, say what was put right."
        )
        yield Doubt("road-test", "Failed road test", message, len(failures))


def _makers_speeds(dossier: Dossier) -> Iterator[Doubt]:
    """A manufacturer's safe speed is for the length and tube that it was first entered with."""
    if (built := dossier.as_built) is None:
        return
    for finding in built.result.reliances:
        run, number = finding.run_index, finding.index
        if run is None or number is None or not any(_MAKERS_SPEED in f for f in finding.relies_on):
            continue
        key, now = shaft_key(run, number), built.features
        then = layout_features(_first_with_its_speed(dossier, built.layout, run, number))
        changes = differences(then, now, Aspect.TUBE, key)
        was_mm, length_mm = (float(each[key, "length"].value or 0) for each in (then, now))
        if length_mm - was_mm > LENGTH_MM:
            changes = differences(then, now, Aspect.LENGTH, key) + changes
        if changes:
            message = (
                f"{shaft_label(built.layout, run, number)} rests on a manufacturer’s safe speed, "
                f"but since that was entered {'; '.join(changes)}. Get the figure for the shaft "
                "as it is, or say how the document covers it."
            )
            shaft = built.layout.runs[run].shafts[number]
            sizes = _keyed(f"makers-speed:{key}", shaft.outside_diameter_mm, shaft.wall_mm)
            yield Doubt(sizes, "Manufacturer’s speed", message, length_mm)


def _first_with_its_speed(dossier: Dossier, built: Layout, run: int, number: int) -> Layout:
    rpm = built.runs[run].shafts[number].manufacturer_safe_speed_rpm
    revisions = dossier.job.layouts.filter(is_undone=False).exclude(role=LayoutRole.BEFORE)
    old = [dossier.before.layout] if dossier.before else []
    for layout in chain(old, map(layouts.load, revisions.order_by("pk"))):
        shafts = layout.runs[run].shafts if run < len(layout.runs) else ()
        if number < len(shafts) and shafts[number].manufacturer_safe_speed_rpm == rpm:
            return layout
    return built


def _copied_powertrain(dossier: Dossier) -> Iterator[Doubt]:
    job, source = dossier.job, dossier.job.copied_from
    if not (source and dossier.as_built):
        return
    vehicle = job.vehicle
    name = normalise(vehicle.make + vehicle.model)
    if name == normalise(source["make"] + source["model"]) and vehicle.gvm_kg <= source["gvm_kg"]:
        return
    copied = job.layouts.filter(role=LayoutRole.PROPOSED).earliest("pk")
    if layouts.load(copied).powertrain == dossier.as_built.layout.powertrain:
        gvm = format_figure(source["gvm_kg"], 1, "kg", trim=True, grouped=True)
        message = (
            f"The engine, gearing and tyres are copied from {source['reference']}, a "
            f"{source['make']} {source['model']} of {gvm} GVM. Enter this vehicle’s own, or say "
            "how you know that they are the same."
        )
        yield Doubt("copied", "Copied powertrain", message, vehicle.gvm_kg)


def _earlier_record(dossier: Dossier) -> Iterator[Doubt]:
    """Only this practice's and this modifier's, as the message tells of what the record holds."""
    earlier = Record.objects.current().filter(
        prototypes.of_the_same_people(dossier),
        prototypes.of_the_same_vehicle(dossier),
        modification__lt=dossier.job.pk,
    )
    if (record := earlier.first()) is None:
        return
    lost = ["its record cannot be read"]
    with suppress_damage(), suppress(ValueError, InputError):
        lost = _lost_since(dossier, read_snapshot(record))
    if lost:
        message = (
            f"Against this vehicle’s certificate {record.certificate_number}: {'; '.join(lost)}. "
            "Correct the job, or say what has changed."
        )
        power = dossier.as_built.layout.powertrain if dossier.as_built else None
        figures = [getattr(power, name, None) for name in POWERTRAIN]
        key = _keyed(
            "earlier-record", dossier.needs_guards, dossier.job.vehicle.dangerous_goods, *figures
        )
        yield Doubt(key, "Earlier certificate", message)


def _lost_since(dossier: Dossier, sealed: Snapshot) -> list[str]:
    lost, vehicle, built = [], dossier.job.vehicle, sealed.layouts.as_built
    then = parse_layout(built.layout) if built else None
    had_guards = then and has_guards(then)
    keeps_them = dossier.needs_guards or (dossier.as_built and has_guards(dossier.as_built.layout))
    if (sealed.vehicle.guards_originally_fitted and not dossier.needs_guards) or (
        had_guards and not keeps_them
    ):
        lost.append("it had guards")
    if sealed.vehicle.dangerous_goods and not vehicle.dangerous_goods:
        lost.append("it carried dangerous goods")
    if then and dossier.as_built:
        lost += unexplained_easings(then, dossier.as_built.layout, dossier.declared_changes)
    return lost


def _keyed(name: str, *figures: object) -> str:
    """So that a reason lapses when any of these changes."""
    return f"{name}:{sha256(repr(figures).encode()).hexdigest()[:12]}"
