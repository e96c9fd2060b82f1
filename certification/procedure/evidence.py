"""Photos and PDFs on a job."""

from collections.abc import Iterable, Sequence

from django.db import transaction

from certification.models import Evidence, Modification, User
from certification.procedure.editing import UPLOAD, Refused, editing, lock_open, log
from certification.records.files import store_bytes
from certification.uploads import Upload

MAX_FILES_PER_JOB = 100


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
        action="remove_evidence",
        summary=f"Removed {_names(files)}",
    ) as locked:
        locked.evidence.filter(pk__in=[item.pk for item in files]).delete()


def _names(files: Iterable[Evidence]) -> str:
    return ", ".join(item.file_name for item in files)
