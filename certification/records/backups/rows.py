"""The rows that a record cannot be used without: its job, and the people and practices on it.

They are found by following foreign keys, so a new table or column is carried without being named.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.apps import apps
from django.core import serializers
from django.db import IntegrityError, models, transaction
from django.db.models import Model, Q

from certification.models import Membership, Modification, Organisation, Record, User
from certification.records.backups.tables import number_beyond

Json = dict[str, Any]
Key = tuple[str, Any]

_APART = (Record, Modification)  # Each has entries of its own.


class Rows:
    def __init__(self, job: Modification, *, actor: str) -> None:
        self._found: dict[Key, Model] = {}
        self._of_job: set[Key] = set()
        self._sets: list[tuple[str, str, Any]] = []  # table, column, value: all such rows are here
        self._job = job
        self._add_with_dependants(job)
        for organisation in self._of_type(Organisation):
            self._add_set(Membership, "organisation", organisation.pk)
        # Someone must be able to run the restored site, and to release a hold.
        for user in User.objects.filter(
            Q(is_administrator=True) | Q(is_regulator=True, name=actor)
        ):
            self._add(user)
        for person in self._of_type(User):
            for link in User._meta.related_objects:
                if link.on_delete is models.CASCADE:
                    self._add_set(link.related_model, link.field.name, person.pk)

    def _of_type(self, model: type[Model]) -> list[Model]:
        return [row for row in self._found.values() if isinstance(row, model)]

    def _add_with_dependants(self, row: Model) -> None:
        if _key(row) not in self._of_job:
            self._of_job.add(_key(row))
            self._add(row)
            for link in row._meta.get_fields(include_hidden=True):
                if isinstance(link, models.ManyToOneRel) and link.related_model not in _APART:
                    for each in self._add_set(link.related_model, link.field.name, row.pk):
                        self._add_with_dependants(each)

    def _add_set(self, model: Any, column: str, value: Any) -> list[Model]:
        self._sets.append((model._meta.label_lower, column, value))
        rows = list(model._base_manager.filter(**{column: value}))
        for row in rows:
            self._add(row)
        return rows

    def _add(self, row: Model) -> None:
        if _key(row) not in self._found:
            self._found[_key(row)] = row
            for label, pk in _parents(row):
                model = apps.get_model(label)
                if model is not Record and (label, pk) not in self._found:
                    for parent in model._base_manager.filter(pk=pk):
                        self._add(parent)

    def file_hashes(self) -> set[str]:
        values = (vars(row).items() for row in self._found.values())
        return {text for each in values for name, text in each if name.endswith("sha256") and text}

    def to_json(self) -> Json:
        rows = serializers.serialize("python", self._found.values())
        return {
            "job": self._job.pk,
            "rows": [{**row, "of_job": (row["model"], row["pk"]) in self._of_job} for row in rows],
            "sets": self._sets,
        }


def _key(row: Model) -> Key:
    return row._meta.label_lower, row.pk


def _parents(row: Model) -> Iterator[Key]:
    for field in row._meta.concrete_fields:
        if isinstance(field, models.ForeignKey) and (pk := getattr(row, field.attname)) is not None:
            yield field.target_field.model._meta.label_lower, pk


def _read(copied: Json) -> dict[Key, Model]:
    """A column or table that has since gone is left out, and a new column takes its default."""
    read = serializers.deserialize("python", copied["rows"], ignorenonexistent=True)
    return {_key(each.object): each.object for each in read}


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
    needed = {parent for row in rows.values() for parent in _parents(row)}
    _remove_stale([each for each in copied["sets"] if _is_set_of(each, of_job)], rows)
    for key, row in rows.items():
        # A membership of a person and a practice that are both here may have been ended since.
        is_new = key in needed or isinstance(row, User) or not absent.isdisjoint(_parents(row))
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
