"""A hash of each part of a job as inspected, to show later whether any has changed."""

import hashlib
import json

from django.db.models import Model

from certification.models import EvidenceKind
from certification.procedure.dossier import CheckedLayout, Dossier

# These arrive after an inspection in the ordinary course, and alter nothing that was inspected.
_LATE_EVIDENCE = (EvidenceKind.CERTIFICATE, EvidenceKind.PLATE)


def _named(row: Model, *names: str) -> list[object]:
    return [getattr(row, name) for name in names]


def _all_but(row: Model, *names: str) -> dict[str, object]:
    fields = [field for field in row._meta.concrete_fields if field.name not in names]
    return {field.attname: getattr(row, field.attname) for field in fields}


def _text(layout: CheckedLayout | None) -> str | None:
    return layout.revision.layout_json if layout else None


def fingerprint(dossier: Dossier) -> dict[str, str]:
    job = dossier.job
    parts = {
        "vehicle": _all_but(job.vehicle, "version", "owner"),
        "route": _named(
            job,
            "kind_of_work",
            "description",
            "within_manufacturer_specification",
            "manufacturer_document",
            "sleeved_tube",
        ),
        "layout before the work": _text(dossier.before),
        "as-built layout": _text(dossier.as_built),
        "list of other codes": [other.code for other in dossier.other_codes],
        "record of the work": _named(job, "worked_on", "workshop", "balancing"),
        "evidence": [item.sha256 for item in dossier.evidence if item.kind not in _LATE_EVIDENCE],
        "inspection": _all_but(dossier.inspection, "outcome", "fingerprint"),
    }
    return {
        name: hashlib.sha256(json.dumps(part, sort_keys=True, default=str).encode()).hexdigest()
        for name, part in parts.items()
    }


def changed_since_inspection(dossier: Dossier) -> list[str]:
    inspected = dossier.inspection.fingerprint
    return [name for name, digest in fingerprint(dossier).items() if inspected.get(name) != digest]
