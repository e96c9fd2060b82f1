"""A job as it was inspected, to show later whether any part of it has changed."""

import hashlib
import json
from typing import Any

from django.db.models import Model

from certification.models import EvidenceKind
from certification.procedure import checklist
from certification.procedure.dossier import CheckedLayout, Dossier, has_certificate

# These arrive after an inspection in the ordinary course, and alter nothing that was inspected.
_LATE_EVIDENCE = (EvidenceKind.CERTIFICATE, EvidenceKind.PLATE)

# What is left out, such as the registration or a name, is printed but was not inspected.
_OF_THE_VEHICLE = (
    *("make", "model", "manufactured", "vin", "chassis_number", "gvm_kg", "adr_category"),
    *("advanced_braking", "dangerous_goods", "guards_originally_fitted"),
    "self_levelling_suspension",
)
_OF_THE_INSPECTION = (
    *("inspected_on", "confirmed_layout_id", "shafts", "shaft_table", "clearance_before_mm"),
    *("clearance_mm", "brackets_adequate", "bushes_unloaded", "guards_fitted", "road_test"),
    *("road_test_surfaces", "road_test_masses", "road_test_speeds", "prototype_reference"),
    *("answers", "caution_reasons"),
)


def fingerprint(dossier: Dossier) -> dict[str, Any]:
    return {
        "parts": _parts(dossier),
        "certificates": _certificates(dossier),
        "grounds": checklist.grounds(dossier),
    }


def changed_since_inspection(dossier: Dossier) -> list[str]:
    """Nothing, until this round's inspection has been passed."""
    inspected = dossier.inspection.fingerprint
    if "parts" not in inspected:
        return []
    changed = [
        name for name, digest in _parts(dossier).items() if inspected["parts"].get(name) != digest
    ]
    # A certificate may arrive late, but one that the examiner has seen may not be swapped.
    held = _certificates(dossier)
    return changed + [each[0] for each in inspected["certificates"] if each not in held]


def _parts(dossier: Dossier) -> dict[str, str]:
    job = dossier.job
    parts = {
        "vehicle": _filled(job.vehicle, *_OF_THE_VEHICLE),
        "route": _named(
            job,
            "kind_of_work",
            "within_manufacturer_specification",
            "manufacturer_document",
            "sleeved_tube",
        ),
        "layout before the work": _text(dossier.before),
        "as-built layout": _text(dossier.as_built),
        "list of other codes": [other.code for other in dossier.other_codes],
        "description of the work": job.description,
        "record of the work": _filled(job, "worked_on", "balancing", "balanced"),
        "evidence": [
            (item.kind, item.sha256) for item in dossier.evidence if item.kind not in _LATE_EVIDENCE
        ],
        "attached analyses": list(job.analyses.values_list("title", "report_json")),
        "inspection": _filled(dossier.inspection, *_OF_THE_INSPECTION),
    }
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()
        for name, part in parts.items()
    }


def _certificates(dossier: Dossier) -> list[list[str]]:
    """Each certificate under another code, and each copy of one: its name, then what it is."""
    numbers = [
        [f"certificate under code {other.code}", other.certificate_number]
        for other in dossier.other_codes
        if has_certificate(other)
    ]
    copies = dossier.evidence_of(EvidenceKind.CERTIFICATE)
    return numbers + [[f"file {item.file_name}", item.sha256] for item in copies]


def _named(row: Model, *names: str) -> list[object]:
    return [getattr(row, name) for name in names]


def _filled(row: Model, *names: str) -> dict[str, object]:
    """Blanks are left out, so that a column can be added without changing any fingerprint."""
    values = {name: getattr(row, name) for name in names}
    return {name: value for name, value in values.items() if value not in (None, "", {})}


def _text(layout: CheckedLayout | None) -> str | None:
    return layout.revision.layout_json if layout else None
