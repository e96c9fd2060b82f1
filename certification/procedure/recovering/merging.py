"""Writes the second place's copy of a job, and of the people on it, into the database."""

from contextlib import suppress
from typing import Any

from django.apps import apps
from django.core import serializers
from django.db import IntegrityError, models, transaction
from django.db.models import Model

from certification.models import Modification, User
from certification.records.backups.rows import Json, Key, key_of, parents_of
from certification.records.backups.tables import number_beyond


def _read(copied: Json) -> dict[Key, Model]:
    """A column or table that has since gone is left out, and a new column takes its default."""
    read = serializers.deserialize("python", copied["rows"], ignorenonexistent=True)
    return {key_of(each.object): each.object for each in read}


def overwrite(copied: Json) -> None:
    """For a database that is older than these rows in every part."""
    rows = _read(copied)
    _remove_stale(copied["sets"], rows)
    for row in rows.values():
        _save(row)


def merge(copied: Json) -> bool:
    """For a database in use since the restore: nothing done since then is undone.

    False if the job has been changed since, and so is left as it is.
    """
    rows = _read(copied)
    job = rows[Modification._meta.label_lower, copied["job"]]
    assert isinstance(job, Modification)
    if Modification.objects.filter(pk=job.pk).exclude(created_at=job.created_at).exists():
        raise ValueError(f"{job.reference} is now another job")
    if Modification.objects.filter(pk=job.pk, updated_at__gt=job.updated_at).exists():
        return False
    of_job = {(row["model"], row["pk"]) for row in copied["rows"] if row["of_job"]}
    absent = {key for key, row in rows.items() if not _exists(row)}
    needed = {parent for row in rows.values() for parent in parents_of(row)}
    _remove_stale([each for each in copied["sets"] if _is_set_of(each, of_job)], rows)
    for key, row in rows.items():
        # A membership of a person and a practice that are both here may have been ended since.
        is_new = key in needed or isinstance(row, User) or not absent.isdisjoint(parents_of(row))
        if key in of_job or (key in absent and is_new):
            _save(row)
    return True


def _is_set_of(copied_set: list[Any], owners: set[Key]) -> bool:
    label, column, value = copied_set
    with suppress(LookupError):
        parent: Any = apps.get_model(label)._meta.get_field(column).related_model
        return (parent._meta.label_lower, value) in owners
    return False


def _exists(row: Model) -> bool:
    return type(row)._base_manager.filter(pk=row.pk).exists()


def _remove_stale(sets: list[list[Any]], rows: dict[Key, Model]) -> None:
    for label, column, value in sets:
        kept = [pk for each, pk in rows if each == label]
        with suppress(LookupError, IntegrityError), transaction.atomic():
            model = apps.get_model(label)
            model._base_manager.filter(**{column: value}).exclude(pk__in=kept).delete()


def _save(row: Model) -> None:
    """A row that clashes with another gives way, except a person, whom other rows need."""
    if isinstance(row, User):
        others = User.objects.filter(email__iexact=row.email).exclude(pk=row.pk)
        if others.exists():  # They have signed up again. Neither account gains the other's rights.
            row.email, row.is_active = f"recovered-{row.pk}@tailshaft.invalid", False
    with suppress(IntegrityError), transaction.atomic():
        Model.save_base(row, raw=True)
    # PostgreSQL does not count a row that brings its own number, and would give it again.
    if isinstance(row._meta.pk, models.AutoField) and row._meta.pk.column == "id":
        number_beyond(type(row), row.pk)
