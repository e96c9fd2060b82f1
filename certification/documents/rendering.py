"""The three documents, from a snapshot alone: no database is read and no check is run again."""

import json
from collections import Counter
from datetime import UTC, datetime
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from calculations.drawings.views import new_over_old
from calculations.findings import Result, Status
from certification.documents.annex import DRAWING_WIDTH, annex
from certification.documents.glyphs import printable
from certification.documents.layouts import layout_after, stored_layout
from certification.documents.particulars import inspection_facts, particulars, rework_rounds
from certification.documents.pdf import write_pdf
from certification.documents.pictures import ReadImage, photos_shown, qr_code, read_photos
from certification.documents.shaft_sheets import shaft_sheets
from certification.documents.wording import ANSWERS, Snapshot

TITLES = {
    "checklist": "C1 checklist",
    "report": "C1 modification report",
    "certificate": "Certificate of modification",
}
KINDS = tuple(TITLES)


def render_documents(
    snapshot_bytes: bytes, *, draft: bool = False, read_image: ReadImage | None = None
) -> dict[str, bytes]:
    """Each kind of document as an unsigned PDF."""
    return {
        kind: render_document(kind, snapshot_bytes, draft=draft, read_image=read_image)
        for kind in KINDS
    }


def render_document(
    kind: str, snapshot_bytes: bytes, *, draft: bool = False, read_image: ReadImage | None = None
) -> bytes:
    """`read_image` gives a stored photo by its hash; without it the report only lists photos."""
    snapshot = json.loads(snapshot_bytes)
    photos = read_photos(snapshot, read_image) if kind == "report" and read_image else {}
    html = render_html(kind, snapshot, draft=draft, with_photos=bool(photos))
    return write_pdf(html, snapshot_bytes=snapshot_bytes, made_at=_made_at(snapshot), photos=photos)


def render_html(
    kind: str, snapshot: Snapshot, *, draft: bool = False, with_photos: bool = False
) -> str:
    """A snapshot that has not been issued is a draft, whatever `draft` says."""
    draft = draft or snapshot["draft"] or not snapshot["certificate"]["issued_at"]
    # Dates are formatted in English whichever language the request that issues has activated.
    with translation.override(None):
        context = particulars(snapshot, draft=draft) | {
            "title": TITLES[kind],
            "made_at": _made_at(snapshot).isoformat(timespec="seconds"),
        }
        if kind == "checklist":
            context |= _checklist(snapshot)
        elif kind == "report":
            context |= _report(snapshot, draft=draft)
            context["photos"] = photos_shown(snapshot) if with_photos else []
        elif context["roadside_url"]:
            context["qr_code"] = qr_code(context["roadside_url"])
        html = render_to_string(f"documents/{kind}.html", context)
    return printable(html)


def _made_at(snapshot: Snapshot) -> datetime:
    issued_at = snapshot["certificate"]["issued_at"]
    return datetime.fromisoformat(issued_at) if issued_at else datetime.now(UTC)


def _checklist(snapshot: Snapshot) -> dict[str, Any]:
    questions = [
        {
            **question,
            "boxes": [(ANSWERS[key], key == question["answer"]) for key in question["options"]],
        }
        for question in snapshot["checklist"]
    ]
    return {"questions": questions}


def _report(snapshot: Snapshot, *, draft: bool) -> dict[str, Any]:
    before, after = stored_layout(snapshot, "before"), layout_after(snapshot, draft=draft)
    context: dict[str, Any] = {
        "before": before,
        "after": after,
        "sheets": shaft_sheets(snapshot, before, after),
        "inspection_facts": inspection_facts(snapshot),
        "rework_rounds": rework_rounds(snapshot),
    }
    if after:
        context["diagram"] = new_over_old(
            after.layout, before.layout if before else None, DRAWING_WIDTH
        )
        context["counts"] = dict(Counter(each.status.value for each in after.result.code_findings))
        context["cautions"] = _cautions(snapshot, after.result)
        context["annex"] = annex(after)
    return context


def _cautions(snapshot: Snapshot, result: Result) -> list[dict[str, str]]:
    """Every caution, so that a draft also shows those that still lack a reason."""
    reasons = {each["key"]: each["reason"] for each in snapshot["accepted_cautions"]}
    return [
        {"where": each.where, "message": each.message, "reason": reasons.get(each.key, "")}
        for each in result.with_status(Status.CAUTION)
    ]
