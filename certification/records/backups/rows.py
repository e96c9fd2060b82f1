"""The rows that a record cannot be used without: its job, and the people and practices on it.

They are found by following foreign keys, so a new table or column is carried without being named.
"""

from collections.abc import Iterator
from typing import Any

from django.apps import apps
from django.core import serializers
from django.db import models
from django.db.models import Model, Q

from certification.models import Membership, Modification, Organisation, Record, User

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
        if key_of(row) not in self._of_job:
            self._of_job.add(key_of(row))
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
        if key_of(row) not in self._found:
            self._found[key_of(row)] = row
            for label, pk in parents_of(row):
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


def key_of(row: Model) -> Key:
    return row._meta.label_lower, row.pk


def parents_of(row: Model) -> Iterator[Key]:
    for field in row._meta.concrete_fields:
        if isinstance(field, models.ForeignKey) and (pk := getattr(row, field.attname)) is not None:
            yield field.target_field.model._meta.label_lower, pk
