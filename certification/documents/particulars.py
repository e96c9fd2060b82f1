"""What every document says of the vehicle, the people, the inspection and the signing."""

from typing import Any

from calculations.c1.editions import EDITIONS
from certification.documents.wording import (
    ANSWERS,
    NOT_RECORDED,
    Snapshot,
    day,
    entered,
    figure,
    in_groups,
    moment,
    month,
    yes_or_no,
)


def particulars(snapshot: Snapshot, *, draft: bool) -> dict[str, Any]:
    vehicle, certificate = snapshot["vehicle"], snapshot["certificate"]
    seal = {} if draft else snapshot.get("seal") or {}
    uploaded = [
        item["file_name"] for item in snapshot["evidence"] if item["kind"] == "manufacturer"
    ]
    return {
        "snapshot": snapshot,
        "draft": draft,
        "job": snapshot["job"],
        "vehicle": vehicle,
        "modifier": snapshot["modifier"],
        "examiner": snapshot["examiner"],
        "certificate": certificate,
        "edition": EDITIONS[snapshot["edition"]].title,
        "identifier_name": "VIN" if vehicle["vin"] else "Chassis no.",
        "identifier": vehicle["vin"] or vehicle["chassis_number"],
        "manufacturer_document": snapshot["job"]["manufacturer_document"] or ", ".join(uploaded),
        "manufactured": month(vehicle["manufactured"]),
        "gvm": figure(vehicle["gvm_kg"], "kg"),
        "worked_on": day(snapshot["work"]["date"]),
        "inspected_on": day((snapshot["inspection"] or {}).get("date")),
        "issued_on": "" if draft else day(certificate["issued_on"]),
        "issued_at": "" if draft else moment(certificate["issued_at"], snapshot["time_zone"]),
        "commissioned_on": day(certificate["commissioned_on"]),
        "retain_until": day(certificate.get("retain_until")),
        "roadside_url": seal.get("roadside_url", ""),
        "key_fingerprint": in_groups(seal.get("key_fingerprint", "")),
    }


def inspection_facts(snapshot: Snapshot) -> list[tuple[str, str]]:
    """What the examiner found in the last round, as (label, text)."""
    if not (inspection := snapshot["inspection"]):
        return []

    def answer(key: str) -> str:
        return ANSWERS.get(inspection[key], NOT_RECORDED)

    road_test = inspection["road_test"]
    facts = [
        ("Inspected on", day(inspection["date"]) or NOT_RECORDED),
        ("Place", inspection["place"] or NOT_RECORDED),
        ("Least clearance to the chassis", entered(inspection["clearance_mm"], "mm")),
        ("Bearing brackets adequate", answer("brackets_adequate")),
        ("Bearing bushes free of pre-load", answer("bushes_unloaded")),
        ("Guards required", yes_or_no(snapshot["guards_required"])),
        ("Guards fitted", answer("guards_fitted")),
        ("Road test", road_test["label"] or NOT_RECORDED),
    ]
    if road_test["result"] == "prototype":
        facts.append(("Tested prototype", road_test["prototype_reference"] or NOT_RECORDED))
    elif road_test["result"]:
        facts += [
            ("On smooth and undulating surfaces", yes_or_no(road_test["surfaces"])),
            ("At a range of masses", yes_or_no(road_test["masses"])),
            ("Over the whole speed range", yes_or_no(road_test["speeds"])),
        ]
    return facts


def rework_rounds(snapshot: Snapshot) -> list[dict[str, Any]]:
    return [
        {**inspection, "date": day(inspection["date"])}
        for inspection in snapshot["inspections"]
        if inspection["outcome"] == "sent_back"
    ]
