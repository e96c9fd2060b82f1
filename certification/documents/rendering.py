"""The three documents, from a snapshot alone: no database is read and no check is run again."""

from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from datetime import UTC, datetime
from functools import partial
from typing import Any

from django.template.loader import render_to_string
from django.utils import translation

from certification.documents.glyphs import printable
from certification.documents.particulars import particulars
from certification.documents.pdf import write_pdf
from certification.documents.pictures import (
    ReadImage,
    photos_shown,
    qr_code,
    read_logo,
    read_photos,
)
from certification.documents.report import report
from certification.documents.snapshot import Snapshot, SnapshotSource
from certification.documents.wording import ANSWERS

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
    # Each is made ready here while the typesetter, another process, lays out the one before.
    with ThreadPoolExecutor(1) as courier:
        pdfs = {
            kind: courier.submit(
                copy_context().run, _order(kind, snapshot_bytes, draft, read_image)
            )
            for kind in KINDS
        }
    return {kind: pdf.result() for kind, pdf in pdfs.items()}


def render_document(
    kind: str, snapshot_bytes: bytes, *, draft: bool = False, read_image: ReadImage | None = None
) -> bytes:
    """`read_image` gives a stored photo by its hash; without it the report only lists photos."""
    return _order(kind, snapshot_bytes, draft, read_image)()


def _order(
    kind: str, snapshot_bytes: bytes, draft: bool, read_image: ReadImage | None
) -> Callable[[], bytes]:
    snapshot = Snapshot.read(snapshot_bytes)
    photos = read_photos(snapshot, read_image) if kind == "report" and read_image else {}
    return partial(
        write_pdf,
        render_html(kind, snapshot, draft=draft, with_photos=bool(photos)),
        snapshot_bytes=snapshot_bytes,
        made_at=_made_at(snapshot),
        photos=photos | read_logo(snapshot),
    )


def render_html(
    kind: str, snapshot: SnapshotSource, *, draft: bool = False, with_photos: bool = False
) -> str:
    """A snapshot that has not been issued is a draft, whatever `draft` says."""
    snapshot = Snapshot.read(snapshot)
    draft = draft or snapshot.draft or not snapshot.certificate.issued_at
    # Dates are formatted in English whichever language the request that issues has activated.
    with translation.override(None):
        context = particulars(snapshot, draft=draft) | {
            "title": TITLES[kind],
            "made_at": _made_at(snapshot).isoformat(timespec="seconds"),
        }
        if kind == "checklist":
            context |= _checklist(snapshot)
        elif kind == "report":
            context |= report(snapshot, draft=draft)
            context["photos"] = photos_shown(snapshot) if with_photos else []
        elif context["roadside_url"]:
            context["qr_code"] = qr_code(context["roadside_url"])
        return filled_in(kind, context)


def filled_in(template: str, context: Mapping[str, Any]) -> str:
    """A document's HTML, ready for the typesetter."""
    html = render_to_string(f"documents/{template}.html", context)
    # A drawing takes no style from the page. Its labels were spaced for the wider of the two.
    return printable(html.replace('font-family="DejaVu Sans,', 'font-family="Text, DejaVu Sans,'))


def _made_at(snapshot: Snapshot) -> datetime:
    return snapshot.certificate.issued_at or datetime.now(UTC)


def _checklist(snapshot: Snapshot) -> dict[str, Any]:
    questions = [
        item.to_json() | {"boxes": [(ANSWERS[key], key == item.answer) for key in item.options]}
        for item in snapshot.checklist
    ]
    built = snapshot.layouts.as_built
    return {"questions": questions, "runs": built.layout["runs"] if built else []}
