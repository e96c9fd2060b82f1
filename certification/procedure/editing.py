"""The one way to change a job: under its lock, at the version seen, with a line of history."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils import timezone

from certification import permissions
from certification.models import Event, Modification, User
from certification.refusals import Refused as Refused  # Every command takes it from here.

UPLOAD = "upload"
REMOVAL = "remove_evidence"
FILE_ACTIONS = (UPLOAD, REMOVAL)


class Conflict(Refused):
    """The job changed after the user's page was drawn."""

    def __init__(self, job: Modification, seen_version: int) -> None:
        super().__init__("This job changed while you had the page open, so nothing was saved.")
        self.version = job.version
        self.events = list(job.events.filter(version__gt=seen_version))


def lock(*, job: Modification, actor: User, seen_version: int | None) -> Modification:
    """A fresh copy of the job, held until the transaction ends."""
    locked = Modification.objects.select_for_update().get(pk=job.pk)
    if not permissions.may_see_job(actor, locked):
        raise PermissionDenied
    if seen_version is not None:
        require_unchanged(job=locked, actor=actor, seen_version=seen_version)
    return locked


def lock_open(*, job: Modification, actor: User, seen_version: int | None) -> Modification:
    locked = lock(job=job, actor=actor, seen_version=seen_version)
    require_open(locked)
    return locked


def require_unchanged(*, job: Modification, actor: User, seen_version: int) -> None:
    if seen_version == job.version:
        return
    # Files come and go while their form is still open, so one's own are no surprise.
    own_files = job.events.filter(version__gt=seen_version, actor=actor, action__in=FILE_ACTIONS)
    if seen_version + own_files.count() != job.version:
        raise Conflict(job, seen_version)


def log(*, job: Modification, actor: User, action: str, summary: str, note: str = "") -> None:
    """Save a locked job as its next version, and say in its history what happened."""
    job.version += 1
    job.updated_at = timezone.now()
    job.save()
    Event.objects.create(
        modification=job,
        version=job.version,
        action=action,
        summary=summary,
        note=note,
        actor=actor,
        actor_name=str(actor),
        as_examiner=permissions.is_examiner_on(actor, job),
    )


def require_open(job: Modification) -> None:
    if not job.is_open:
        raise Refused(f"This job is closed ({job.get_state_display().lower()}) and cannot change.")


@contextmanager
def editing(
    *,
    job: Modification,
    actor: User,
    seen_version: int | None,
    action: str,
    summary: str,
    note: str = "",
) -> Iterator[Modification]:
    """Yield the locked job. What the block writes and its history commit together or not at all."""
    with transaction.atomic():
        locked = lock_open(job=job, actor=actor, seen_version=seen_version)
        yield locked
        log(job=locked, actor=actor, action=action, summary=summary, note=note)
    job.refresh_from_db()
