"""A record's search columns and list of files, as its snapshot gives them. Needs no database."""

import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from certification.documents.snapshot import Snapshot, SnapshotSource
from certification.records.hashing import canonical_json, sha256_of

DOCUMENT_TITLES = {
    "certificate": "Certificate",
    "checklist": "C1 checklist",
    "report": "C1 modification report",
}
# Part of the ledger's format: a column added later needs a check of its own.
SEALED_COLUMNS = (
    *("modification_id", "supersedes_id", "roadside_token", "certificate_number", "plate_number"),
    *("vin", "chassis_number", "registration", "vehicle", "examiner_name", "ave_number"),
    *("modifier_name", "state", "issued_on", "commissioned_on", "retain_until", "self_certified"),
    *("accepted_cautions", "least_margin_percent", "find_numbers", "find_examiner"),
    "find_modifier",
)
# A VIN has no I or O, but one read off a worn plate often does.
_LOOK_ALIKES = str.maketrans("IO", "10")


class Role(StrEnum):
    SNAPSHOT = "snapshot"
    DOCUMENT = "document"
    EVIDENCE = "evidence"
    PREVIEW = "preview"


@dataclass(frozen=True, order=True)
class SealedFile:
    role: str
    name: str
    sha256: str

    @property
    def title(self) -> str:
        if self.role == Role.DOCUMENT:
            return f"{self.name}.pdf"
        return "snapshot.json" if self.role == Role.SNAPSHOT else f"{self.role} {self.name}"


def sealed_files(details: dict[str, Any], snapshot: SnapshotSource | None) -> list[SealedFile]:
    """Every file of a record, from the details of its ledger entry and, if known, its snapshot."""
    files = [SealedFile(Role.SNAPSHOT, "snapshot", details["snapshot_sha256"])]
    files += [SealedFile(Role.DOCUMENT, *each) for each in sorted(details["documents"].items())]
    return files + (evidence_files(snapshot) if snapshot else [])


def evidence_files(snapshot: SnapshotSource) -> list[SealedFile]:
    return [
        SealedFile(role, item.file_name, sha256)
        for item in Snapshot.read(snapshot).evidence
        for role, sha256 in ((Role.EVIDENCE, item.sha256), (Role.PREVIEW, item.preview_sha256))
        if sha256
    ]


def fold(text: str) -> str:
    """Text as it is searched: no case, accents, spacing or punctuation.

    >>> fold("Müller & Co. 6t9-o12")
    'MULLERC06T9012'
    """
    letters = filter(str.isalnum, unicodedata.normalize("NFKD", text).upper())
    return "".join(letters).translate(_LOOK_ALIKES)


def search_columns(snapshot: SnapshotSource) -> dict[str, Any]:
    snapshot = Snapshot.read(snapshot)
    vehicle, examiner = snapshot.vehicle, snapshot.examiner
    certificate, seal = snapshot.certificate, snapshot.seal
    if seal is None:
        raise ValueError("The snapshot has not been sealed.")
    numbers = {
        "vin": vehicle.vin,
        "chassis_number": vehicle.chassis_number,
        "registration": vehicle.registration,
        "certificate_number": certificate.number,
        "plate_number": certificate.plate_number,
    }
    people = (examiner.name, examiner.ave_number, examiner.practice.name)
    return {
        **numbers,
        "modification_id": snapshot.job.id,
        "supersedes_id": seal.supersedes.record if seal.supersedes else None,
        "vehicle": f"{vehicle.make} {vehicle.model}",
        "examiner_name": examiner.name,
        "ave_number": examiner.ave_number,
        "modifier_name": snapshot.modifier.name,
        "state": examiner.scheme,
        "issued_on": certificate.issued_on,
        "commissioned_on": certificate.commissioned_on,
        "retain_until": certificate.retain_until,
        "roadside_token": seal.roadside_token,
        "self_certified": snapshot.job.self_certified,
        "accepted_cautions": len(snapshot.accepted_cautions),
        "least_margin_percent": _least_margin_percent(snapshot),
        "find_numbers": " ".join(map(fold, numbers.values())),
        "find_examiner": " ".join(map(fold, people)),
        "find_modifier": fold(snapshot.modifier.name),
    }


def index_sha256(columns: Mapping[str, Any], files: Iterable[SealedFile]) -> str:
    """Sealed in the ledger, so that checking a record's rows needs no parsing of its snapshot."""
    values = [_as_text(columns[name]) for name in SEALED_COLUMNS]
    return sha256_of(canonical_json([values, sorted((f.role, f.name, f.sha256) for f in files)]))


def _as_text(value: object) -> str:
    return str(value + 0.0 if isinstance(value, float) else value)  # SQLite reads −0.0 back as 0.0


def optional_date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def timed(lines: Iterable[dict[str, Any]]) -> list[dict[str, Any]]:
    """Lines of a snapshot's history as JSON, each with its time read back."""
    return [line | {"at": datetime.fromisoformat(line["at"])} for line in lines]


def passes_by_margin(snapshot: SnapshotSource) -> list[dict[str, Any]]:
    """The as-built findings that passed by a measurable margin, the narrowest first."""
    as_built = Snapshot.read(snapshot).layouts.as_built
    findings = as_built.result["findings"] if as_built else []
    passes = [f for f in findings if f["status"] == "pass" and f.get("margin_percent") is not None]
    return sorted(passes, key=lambda finding: finding["margin_percent"])


def _least_margin_percent(snapshot: Snapshot) -> float | None:
    passes = passes_by_margin(snapshot)
    return float(passes[0]["margin_percent"]) if passes else None
