"""A snapshot's contents, arranged for the record's page."""

from typing import Any

from calculations.drawings.svg import NARROW, WIDE
from calculations.drawings.views import side_view
from calculations.errors import InputError
from calculations.findings import Result
from calculations.layout import parse_layout
from certification.documents.snapshot import Snapshot, SnapshotSource
from certification.models import LayoutRole, Outcome
from certification.records.contents import passes_by_margin
from certification.records.search import THIN_MARGIN_PERCENT


def overview(snapshot: SnapshotSource) -> dict[str, Any]:
    snapshot = Snapshot.read(snapshot)
    layouts, as_built = snapshot.layouts, snapshot.layouts.as_built
    findings = as_built.result["findings"] if as_built else []
    places = {finding["key"]: finding["where"] for finding in findings}
    passes = passes_by_margin(snapshot)
    return {
        "snapshot": snapshot,
        "has_layouts": bool(layouts.before or layouts.proposed or as_built),
        "drawings": drawings(dict(as_built)) if as_built else {},
        "cautions": [
            dict(each) | {"where": places.get(each.key)} for each in snapshot.accepted_cautions
        ],
        "thin_margins": [each for each in passes if each["margin_percent"] < THIN_MARGIN_PERCENT],
        "history": snapshot.history,
        "revisions": _revisions(snapshot),
        "inspections": [
            dict(each) | {"outcome": Outcome(each.outcome).label} for each in snapshot.inspections
        ],
    }


def revision_in(snapshot: SnapshotSource, *, role: str, number: int) -> dict[str, Any] | None:
    revisions = _revisions(Snapshot.read(snapshot))
    return next((r for r in revisions if (r["role"], r["number"]) == (role, number)), None)


def drawings(stored: dict[str, Any]) -> dict[str, str]:
    """A stored layout from the side, marked with its stored result if it has one."""
    try:
        layout = parse_layout(stored["layout"])
    except InputError:
        return {}  # A later version may refuse an old layout; the issued report still draws it.
    result = Result.from_json(stored["result"]) if "result" in stored else None
    return {"wide": side_view(layout, result, WIDE), "narrow": side_view(layout, result, NARROW)}


def _revisions(snapshot: Snapshot) -> list[dict[str, Any]]:
    return [
        dict(revision) | {"title": LayoutRole(revision.role).label}
        for revision in snapshot.layout_revisions
    ]
