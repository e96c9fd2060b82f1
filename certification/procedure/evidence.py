"""Photos and PDFs on a job."""

from collections.abc import Iterable, Sequence
from hashlib import sha256

from django.core.exceptions import PermissionDenied
from django.db import transaction

from certification import permissions
from certification.models import Evidence, EvidenceKind, Modification, User
from certification.procedure.editing import REMOVAL, UPLOAD, Refused, editing, lock_open, log
from certification.records.files import store_bytes
from certification.upload_kinds import Upload

MAX_FILES_PER_JOB = 100
_THE_EXAMINERS = (EvidenceKind.INSPECTION, EvidenceKind.TEST_REPORT, EvidenceKind.PLATE)

# Photos worth taking. None is required, and each becomes its photo's caption.
SHOTS: dict[str, tuple[str, ...]] = {
    EvidenceKind.WORK: ("New shafts", "Welds", "Balance weights", "Balancing report"),
    EvidenceKind.INSPECTION: (
        "Identification plate",
        "Whole driveline",
        "Yoke phasing",
        "Slip joint",
        "Centre bearing",
        "Least clearance",
        "Guards",
    ),
    EvidenceKind.PLATE: ("Modification plate",),
}


def add_evidence(
    *, job: Modification, actor: User, kind: str, uploads: Sequence[Upload], caption: str = ""
) -> None:
    """Adding overwrites nothing, so it asks for no version. A file is not added twice."""
    rows = [
        Evidence(
            modification=job,
            kind=kind,
            file_name=upload.name[-200:],
            caption=caption,
            content_type=upload.media_type,
            size_bytes=len(upload.content),
            sha256=store_bytes(upload.content),
            preview_sha256=store_bytes(upload.preview) if upload.preview else "",
            uploader_name=str(actor),
        )
        for upload in uploads
    ]
    if not rows:
        return
    with transaction.atomic():
        locked = lock_open(job=job, actor=actor, seen_version=None)
        held = set(locked.evidence.filter(kind=kind).values_list("sha256", flat=True))
        new = list({row.sha256: row for row in rows if row.sha256 not in held}.values())
        if locked.evidence.count() + len(new) > MAX_FILES_PER_JOB:
            raise Refused(f"A job holds up to {MAX_FILES_PER_JOB} files. Remove some first.")
        if new:
            Evidence.objects.bulk_create(new)
            log(job=locked, actor=actor, action=UPLOAD, summary=f"Added {_names(new)}")
    job.refresh_from_db()


def remove_evidence(
    *, job: Modification, actor: User, seen_version: int | None, files: Sequence[Evidence]
) -> None:
    """The bytes stay in the store, where an earlier record of this job may need them."""
    if not files:
        return
    with editing(
        job=job,
        actor=actor,
        seen_version=seen_version,
        action=REMOVAL,
        summary=f"Removed {_names(files)}",
    ) as locked:
        for kind in {item.kind for item in files}:
            _require_own_step(locked, actor, kind)
        locked.evidence.filter(pk__in=[item.pk for item in files]).delete()


def add_file(
    *, job: Modification, actor: User, kind: str, upload: Upload, caption: str = ""
) -> Evidence:
    """The job's copy of the file, whether it is new or was there already."""
    _require_own_step(job, actor, kind)
    add_evidence(job=job, actor=actor, kind=kind, uploads=[upload], caption=caption)
    return job.evidence.filter(kind=kind, sha256=sha256(upload.content).hexdigest())[0]


def remove_file(*, job: Modification, actor: User, evidence_id: int) -> None:
    """One that has already gone is no error."""
    for item in job.evidence.filter(pk=evidence_id):
        remove_evidence(job=job, actor=actor, seen_version=None, files=[item])


def _require_own_step(job: Modification, actor: User, kind: str) -> None:
    if kind in _THE_EXAMINERS and not permissions.is_examiner_on(actor, job):
        raise PermissionDenied


def _names(files: Iterable[Evidence]) -> str:
    return ", ".join(item.file_name for item in files)
