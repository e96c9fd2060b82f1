"""Ties the answers, reasons and observations of jobs in progress to what they were given on.

The first release tied them to the wording of findings. Here each gets the layout revision that
stood when the inspection was last saved, so whatever had lapsed by then stays lapsed. The
sentences and column lists below are that release's, and must not follow later changes.
"""

import hashlib
import json
import re
from typing import Any

from django.db import migrations

VEHICLE = (
    *("make", "model", "manufactured", "vin", "chassis_number", "gvm_kg", "adr_category"),
    *("advanced_braking", "dangerous_goods", "guards_originally_fitted"),
    "self_levelling_suspension",
)
INSPECTION = (
    *("inspected_on", "confirmed_layout_id", "clearance_mm", "clearance_before_mm"),
    *("brackets_adequate", "bushes_unloaded", "guards_fitted", "road_test"),
    *("road_test_surfaces", "road_test_masses", "road_test_speeds", "prototype_reference"),
    *("answers", "caution_reasons"),
)
KINDS_OF_WORK = {
    "Kind of work: shorten a shaft.": "shorten",
    "Kind of work: lengthen a shaft.": "longer_tube",
    "Kind of work: redesign the driveline.": "redesign",
    "Kind of work: upgrade for more torque or speed.": "upgrade",
}
NO_FACTS = (
    "The vehicle record lists no advanced braking system.",
    "Outside the manufacturer’s specification, so checked against code C1.",
    "There is no as-built layout to check.",
)
# An observation → how the history began the line that recorded it.
OBSERVED = {
    "confirmed_layout": "Checked against the vehicle: ",
    "clearance_mm": "Least clearance to the chassis (mm): ",
    "brackets_adequate": "Bearing brackets adequate: ",
    "bushes_unloaded": "Bearing bushes free of pre-load: ",
    "guards_fitted": "Guards fitted: ",
    "road_test": "Road test: ",
}
FAILED = "Road test: Driven, and it vibrates unacceptably"
MOST_SHAFTS = 6


def digest(part: object) -> str:
    return hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()


def columns(row: Any, *names: str) -> dict[str, Any]:
    return {name: getattr(row, name) for name in names}


def filled(row: Any, *names: str) -> dict[str, Any]:
    return {name: v for name, v in columns(row, *names).items() if v not in (None, "", {})}


def facts(key: str, evidence: list[str], has_layout: bool) -> list[str]:
    if key == "installation-6":
        return [KINDS_OF_WORK.get(evidence[0], "")]
    if key == "compliance-3":
        guards = ["guards"] if "Guards are required." in evidence else []
        return [evidence[0], *guards, *(e for e in evidence[1:] if re.fullmatch(r"[A-H]\d", e))]
    if has_layout and (key.startswith("installation") or key == "compliance-1"):
        return []
    return [each for each in evidence if each not in NO_FACTS]


class History:
    def __init__(self, inspection: Any) -> None:
        job, number = inspection.modification, inspection.round_number
        self.identifier = job.vehicle.vin or job.vehicle.chassis_number
        self.saves = list(job.events.filter(summary=f"Recorded inspection {number}").order_by("pk"))
        self.vehicle_edits = job.events.filter(action="vehicle")
        self.revisions = job.layouts.filter(role="as_built", round_number=number).order_by("pk")

    def basis(self, event: Any) -> dict[str, Any]:
        revisions = self.revisions.filter(created_at__lte=event.at) if event else self.revisions
        revision, vehicle = revisions.last(), self.identifier
        renamed = "VIN: " if len(vehicle) == 17 else "Chassis number: "
        if event and self.vehicle_edits.filter(pk__gt=event.pk, note__contains=renamed).exists():
            vehicle = "an earlier number"
        return {"vehicle": vehicle, "revision": revision.pk if revision else None, "table": {}}

    def saying(self, start: str) -> list[Any]:
        lines = ((event, event.note.splitlines()) for event in self.saves)
        return [event for event, said in lines if any(line.startswith(start) for line in said)]


def intact_parts(inspection: Any) -> list[str]:
    """The three parts of a passed inspection's fingerprint that are now made differently."""
    job = inspection.modification
    keys = ("id", "modification_id", "round_number", "place", "examiner_name", "rework")
    released = {
        "vehicle": columns(job.vehicle, *VEHICLE, "id", "registration", "body_type", "operator"),
        "record of the work": [job.description, job.worked_on, job.workshop, job.balancing],
        "inspection": columns(inspection, *INSPECTION, *keys),
    }
    parts = inspection.fingerprint.get("parts", {})
    return [name for name, part in released.items() if parts.get(name) == digest(part)]


def tie_observations(inspection: Any, history: History) -> None:
    for name, line in OBSERVED.items():
        if getattr(inspection, name) in (None, ""):
            continue
        event = next(reversed(history.saying(line)), None)
        basis = history.basis(event) | {"by": event.actor_name if event else ""}
        if name != "clearance_mm":
            inspection.observed[name] = basis
            continue
        # The least clearance of all is a true lower bound for each shaft.
        revision = history.revisions.last()
        runs = json.loads(revision.layout_json)["runs"] if revision else []
        for run, count in enumerate([len(each["shafts"]) for each in runs] or [MOST_SHAFTS], 1):
            for shaft in range(1, count + 1):
                inspection.shafts[f"clearance_{run}_{shaft}"] = inspection.clearance_mm
                inspection.observed[f"clearance_{run}_{shaft}"] = basis | {"least_of_all": True}
    inspection.failed_road_tests = [history.basis(event) for event in history.saying(FAILED)]


def tie(apps: Any, schema_editor: Any) -> None:
    for inspection in apps.get_model("certification", "Inspection").objects.iterator(100):
        job, history = inspection.modification, History(inspection)
        intact = intact_parts(inspection)
        last = history.basis(history.saves[-1] if history.saves else None)
        grounds = inspection.fingerprint.get("grounds", {})
        for key, (vehicle, *evidence) in grounds.items():
            given = facts(key, evidence, last["revision"] is not None)
            grounds[key] = last | {"vehicle": vehicle, "facts": given}
        if last["revision"]:
            for accepted in inspection.caution_reasons.values():
                accepted["revision"] = str(last["revision"])
        tie_observations(inspection, history)
        present = {
            "vehicle": filled(job.vehicle, *VEHICLE),
            "record of the work": filled(job, "worked_on", "balancing"),
            "inspection": filled(inspection, *INSPECTION, "shafts"),
        }
        for name in intact:
            inspection.fingerprint["parts"][name] = digest(present[name])
        inspection.save()


class Migration(migrations.Migration):
    dependencies = [("certification", "0008_observations_of_each_shaft")]

    operations = [migrations.RunPython(tie)]
