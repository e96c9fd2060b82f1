"""The log that lets a record's owner see who opened or exported it."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.utils import timezone

from certification.models import AccessKind, Record, RecordAccess, User

SAME_VISIT = timedelta(minutes=10)


def log_visit(*, record: Record, user: User, kind: AccessKind, detail: str = "") -> None:
    """Reloading a page, or coming back to it from a document, is still one visit."""
    since = timezone.now() - SAME_VISIT
    alike = record.accesses.filter(user_number=user.pk, kind=kind, detail=detail, at__gte=since)
    if not alike.exists():
        _access(record, user, kind, detail).save()


def log_fetch(*, records: Sequence[Record], user: User) -> None:
    """A program that keeps asking gets a line for each visit, not for each request."""
    kind, since = AccessKind.FETCHED, timezone.now() - SAME_VISIT
    alike = RecordAccess.objects.filter(user_number=user.pk, kind=kind, at__gte=since)
    logged = set(alike.filter(record__in=records).values_list("record", flat=True))
    log_export(records=[each for each in records if each.pk not in logged], user=user, kind=kind)


def log_export(*, records: Iterable[Record], user: User | None, kind: AccessKind) -> None:
    RecordAccess.objects.bulk_create(_access(record, user, kind, "") for record in records)


def _access(record: Record, user: User | None, kind: AccessKind, detail: str) -> RecordAccess:
    return RecordAccess(
        record_id=record.pk,
        kind=kind,
        detail=detail,
        user_number=user.pk if user else None,
        user_name=user.name if user else "The server’s operator",
        capacity="regulator" if user and user.is_regulator else "",
    )
