"""What every document says of the vehicle, the people, the inspection and the signing."""

from typing import Any

from django.utils.text import Truncator

from calculations.c1.editions import EDITIONS
from calculations.c1.reporting import listed
from certification.documents.snapshot import (
    Inspection,
    Inspector,
    Job,
    RoadTest,
    Snapshot,
    SnapshotSource,
)
from certification.documents.wording import (
    ANSWERS,
    NOT_RECORDED,
    WORK_DONE,
    day,
    entered,
    figure,
    in_groups,
    moment,
    month,
)

_LONGEST_DESCRIPTION = 300


def particulars(snapshot: SnapshotSource, *, draft: bool) -> dict[str, Any]:
    read = Snapshot.read(snapshot)
    vehicle, certificate, inspection = read.vehicle, read.certificate, read.inspection
    seal = None if draft else read.seal
    uploaded = [item.file_name for item in read.evidence if item.kind == "manufacturer"]
    return {
        "snapshot": snapshot,
        "draft": draft,
        "job": read.job.to_json(),
        "work": _work(read.job),
        "vehicle": vehicle.to_json(),
        "modifier": read.modifier.to_json(),
        "examiner": read.examiner.to_json(),
        "certificate": certificate.to_json(),
        "letterhead": read.letterhead,
        "edition": EDITIONS[read.edition].title,
        "identifier_name": "VIN" if vehicle.vin else "Chassis no.",
        "identifier": vehicle.vin or vehicle.chassis_number,
        "manufacturer_document": read.job.manufacturer_document or ", ".join(uploaded),
        "manufactured": month(vehicle.manufactured),
        "gvm": figure(vehicle.gvm_kg, "kg"),
        "worked_on": day(read.work.date),
        "inspected_on": day(inspection.date if inspection else None),
        "other_inspectors": other_inspectors(read),
        "issued_on": "" if draft else day(certificate.issued_on),
        "issued_at": "" if draft else moment(certificate.issued_at, read.time_zone),
        "commissioned_on": day(certificate.commissioned_on),
        "retain_until": day(certificate.retain_until),
        "roadside_url": seal.roadside_url if seal else "",
        "key_fingerprint": in_groups(seal.key_fingerprint if seal else ""),
    }


def _work(job: Job) -> dict[str, str]:
    """The kind of work, then the description, unless that has the same words itself."""
    kind = WORK_DONE.get(job.kind_of_work, job.kind_of_work_label)
    description = Truncator(job.description).chars(_LONGEST_DESCRIPTION)
    if kind and description.startswith(kind):
        return {"kind": kind, "rest": description.removeprefix(kind)}
    if kind and kind.lower() not in description.lower():
        return {"kind": f"{kind}.", "rest": f" {description}"}
    return {"kind": "", "rest": description or NOT_RECORDED}


def other_inspectors(snapshot: Snapshot) -> str:
    """Who inspected the vehicle; blank if that was the signer alone."""
    signer, people = snapshot.examiner, snapshot.inspectors
    if not people and snapshot.inspection and snapshot.inspection.examiner:
        people = [Inspector(name=snapshot.inspection.examiner)]
    if all(
        each.name == signer.name and each.ave_number in ("", signer.ave_number) for each in people
    ):
        return ""
    return listed([f"{p.name} (AVE {p.ave_number})" if p.ave_number else p.name for p in people])


def inspection_facts(snapshot: SnapshotSource) -> list[tuple[str, str]]:
    """What the examiner found in the last round, as (label, text)."""
    read = Snapshot.read(snapshot)
    if not (inspection := read.inspection):
        return []
    when = [day(inspection.date) or "Date not recorded", inspection.place]
    facts = [("Inspected", ", at ".join(filter(None, when)))]
    if not (read.layouts.as_built or read.shaft_table):  # Either gives it for each shaft.
        facts.append(("Least clearance to the chassis", entered(inspection.clearance_mm, "mm")))
    # Neither is asked of a driveline that has no centre bearing.
    if inspection.brackets_adequate:
        facts.append(("Bearing brackets adequate", ANSWERS[inspection.brackets_adequate]))
    if inspection.bushes_unloaded:
        facts.append(("Bearing bushes free of pre-load", ANSWERS[inspection.bushes_unloaded]))
    return [
        *facts,
        ("Guards", _guards(read.guards_required, inspection)),
        ("Road test", _road_test(inspection.road_test)),
    ]


def _guards(required: bool | None, inspection: Inspection) -> str:
    if required is False:
        return "Not required"
    found = {"yes": "fitted", "no": "not fitted"}.get(inspection.guards_fitted, "not yet checked")
    return f"Required, and {found}" if required else found.capitalize()


def _road_test(test: RoadTest) -> str:
    if not test.result:
        return NOT_RECORDED
    if test.result == "prototype":
        return f"{test.label}: {test.prototype_reference or 'reference not recorded'}"
    scope = {
        "smooth and undulating surfaces": test.surfaces,
        "a range of masses": test.masses,
        "the whole speed range": test.speeds,
    }
    text = f"{test.label}."
    if covered := [words for words, done in scope.items() if done]:
        text += f" It covered {listed(covered)}."
    if left_out := [words for words, done in scope.items() if not done]:
        text += f" Not covered: {listed(left_out)}."
    return text


def rework_rounds(snapshot: SnapshotSource) -> list[dict[str, Any]]:
    return [
        inspection.to_json() | {"date": day(inspection.date)}
        for inspection in Snapshot.read(snapshot).inspections
        if inspection.outcome == "sent_back"
    ]
