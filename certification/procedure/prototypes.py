"""When a prototype's road test may stand in for this vehicle's own (VSB6 code C1, part 6)."""

import re
from collections.abc import Iterator
from contextlib import suppress

from django.db.models import Q

from calculations.c1 import check
from calculations.errors import InputError
from calculations.layout import parse_layout
from calculations.placeholders import is_stated, normalise
from calculations.units import format_date, format_figure
from certification.models import EvidenceKind, Inspection, Record, RecordStatus, RoadTest
from certification.procedure import observations
from certification.procedure.dossier import Dossier
from certification.procedure.features import (
    GEARING_SHARE,
    Aspect,
    differences,
    layout_features,
    table_features,
)
from certification.records.reading import read_snapshot, standing_of

_RECORDS_SEARCHED = 20


def objection(dossier: Dossier) -> str:
    """Why the prototype that the inspection names cannot be relied on. Blank if it can."""
    reference = dossier.inspection.prototype_reference
    if _failed_with_this_design(dossier):
        return (
            "This vehicle failed its own road test and its design has not changed, so a "
            "prototype’s test cannot stand in. Drive it again."
        )
    if not is_stated(reference):
        return "Give the reference of the prototype’s road test."
    if named := _named(dossier, reference):
        unfit = [_unfit(dossier, record) for record in named]
        why = f"Certificate {named[0].certificate_number} is no prototype for this vehicle"
        return f"{why}: {unfit[0]}." if all(unfit) else ""
    if dossier.evidence_of(EvidenceKind.TEST_REPORT):
        return ""
    return (
        "A prototype is a current record of the same design, or a test report. Give that "
        "record’s certificate number, or upload the report."
    )


def relied_on(dossier: Dossier) -> str:
    """The prototype, as the documents name it."""
    reference = dossier.inspection.prototype_reference
    for record in _named(dossier, reference):
        if not _unfit(dossier, record):
            return _reference(record)
    reports = ", ".join(item.file_name for item in dossier.evidence_of(EvidenceKind.TEST_REPORT))
    return f"{reference} (test report: {reports})" if reference and reports else reference


def suggestion(dossier: Dossier, jobs: Q) -> str:
    """A reference to a record, among these jobs, that would serve."""
    vehicle = dossier.job.vehicle
    driven = Record.objects.current().filter(
        jobs,
        of_the_same_people(dossier),
        modification__vehicle__make__iexact=vehicle.make,
        modification__vehicle__model__iexact=vehicle.model,
        modification__inspections__road_test=RoadTest.PASSED,
    )
    if _failed_with_this_design(dossier):
        return ""
    fit = (each for each in driven.distinct()[:_RECORDS_SEARCHED] if not _unfit(dossier, each))
    return next(map(_reference, fit), "")


def _reference(record: Record) -> str:
    inspection = read_snapshot(record).inspection
    when = f", inspected {format_date(inspection.date)}" if inspection and inspection.date else ""
    return f"Certificate {record.certificate_number}{when}"


def of_the_same_people(dossier: Dossier) -> Q:
    job = dossier.job
    ours = Q(modification__practice=job.practice_id)
    if job.modifier_id:
        ours |= Q(modification__modifier=job.modifier_id)
    return ours & ~Q(modification=job.pk or 0)


def of_the_same_vehicle(dossier: Dossier) -> Q:
    vehicle = dossier.job.vehicle
    if vehicle.vin:
        return Q(modification__vehicle__vin=vehicle.vin)
    return Q(modification__vehicle=vehicle.pk or 0)


def has_failed_since_issue(record: Record) -> bool:
    """Whether a road test failed during a correction of this record."""
    rounds = Inspection.objects.filter(modification=record.modification_id)
    return any(
        failure.get("corrects") == record.pk
        for failures in rounds.values_list("failed_road_tests", flat=True)
        for failure in failures
    )


def lapse_since_issue(dossier: Dossier, reference: str) -> str:
    """Why the record that a certificate rests on is no prototype any more. Blank if it is."""
    # A corrected prototype lives on in its job's latest record.
    jobs = {record.modification for record in _named(dossier, reference)}
    reasons = []
    for latest in (job.records.latest("pk") for job in jobs):
        name = f"Its prototype, certificate {latest.certificate_number},"
        if standing_of(latest).has_ended:
            reasons.append(f"{name} has been withdrawn.")
        elif has_failed_since_issue(latest):
            reasons.append(f"{name} has since failed a road test.")
        else:
            return ""
    return min(reasons, default="")


def resting_on(record: Record) -> list[int]:
    """The numbers of the jobs whose road test is that of this record's vehicle."""
    own = record.modification.records.values_list("certificate_number", "vin")
    names = {normalise(name) for pair in own for name in pair}
    stood_in = Inspection.objects.filter(
        of_the_same_people(Dossier(record.modification)), road_test=RoadTest.PROTOTYPE
    )
    references = stood_in.values_list("modification", "prototype_reference")
    return [job for job, reference in references if names & set(_spans(reference))]


def _named(dossier: Dossier, reference: str) -> list[Record]:
    """The records whose certificate number or VIN is in the text, newest first."""
    if not reference:
        return []
    spans = set(_spans(reference))
    numbers = Record.objects.filter(of_the_same_people(dossier)).values_list(
        "pk", "certificate_number", "vin"
    )
    found = [pk for pk, *names in numbers if spans & {normalise(name) for name in names}]
    return list(Record.objects.filter(pk__in=found))


def _spans(text: str) -> Iterator[str]:
    """Every run of whole words, but for a date, whose parts could pass for short numbers."""
    words = re.findall(r"[^\s,;()]+", re.sub(r"\b\d{1,2} [A-Za-z]{3,9} \d{4}\b", "", text))
    for start in range(len(words)):
        for end in range(start + 1, len(words) + 1):
            if span := normalise("".join(words[start:end])):
                yield span


def _unfit(dossier: Dossier, record: Record) -> str:
    if standing_of(record).status != RecordStatus.CURRENT:
        return "it is no longer current"
    if has_failed_since_issue(record):
        return "its vehicle has since failed a road test"
    with suppress(OSError, ValueError, InputError):
        return _difference(dossier, record)
    return "its record cannot be read"


def _difference(dossier: Dossier, record: Record) -> str:
    sealed, vehicle = read_snapshot(record), dossier.job.vehicle
    if sealed.inspection is None or sealed.inspection.road_test.result != RoadTest.PASSED:
        return "its own vehicle was not road tested"
    theirs, ours = (normalise(each.make + each.model) for each in (sealed.vehicle, vehicle))
    if theirs != ours:
        return f"it is for a {sealed.vehicle.make} {sealed.vehicle.model}"
    if (sealed.vehicle.gvm_kg or 0) < vehicle.gvm_kg:
        return "its GVM is lower"
    if sealed.layouts.as_built and dossier.as_built:
        driven = parse_layout(sealed.layouts.as_built.layout)
        then = layout_features(driven)
        their_rpm = check(driven, advice=False).speed.design_rpm
        our_rpm = dossier.as_built.result.speed.design_rpm
    elif sealed.shaft_table and dossier.as_built is None and dossier.inspection.shaft_table:
        then = table_features(sealed.shaft_table.model_dump())
        their_rpm = sealed.shaft_table.max_rpm
        our_rpm = dossier.inspection.shaft_table.get("max_rpm")
    else:
        return "the two drivelines are not recorded in the same way, so cannot be compared"
    now = observations.features_of(dossier, observations.basis(dossier))
    if found := differences(then, now, Aspect.DESIGN):
        return found[0]
    if their_rpm and our_rpm and our_rpm > their_rpm * (1 + GEARING_SHARE):
        reached, needed = (format_figure(each, 0, "rpm") for each in (their_rpm, our_rpm))
        return f"its shafts reach {reached}, and these reach {needed}"
    return ""


def _failed_with_this_design(dossier: Dossier) -> bool:
    """In any round of any job, since starting again cures no vibration."""
    same = of_the_same_vehicle(dossier)
    now = observations.features_of(dossier, observations.basis(dossier))
    return any(
        not differences(observations.features_of(dossier, failure), now, Aspect.DESIGN)
        for failures in Inspection.objects.filter(same).values_list("failed_road_tests", flat=True)
        for failure in failures
    )
