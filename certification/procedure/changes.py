"""Setting a row's fields, and telling the history which of them changed."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.db import models
from django.utils.formats import date_format
from django.utils.text import capfirst

from certification.models import (
    Modification,
    User,
)
from certification.procedure.editing import log


def assign(row: models.Model, values: Mapping[str, Any]) -> list[str]:
    """Set the values on a row, unsaved, and describe those that differ from what it held."""
    changes = []
    for name, value in values.items():
        if getattr(row, name) != value:
            setattr(row, name, value)
            field = row._meta.get_field(name)
            assert isinstance(field, models.Field)
            shown = dict(field.flatchoices).get(value) if field.choices else _shown(value)
            changes.append(f"{capfirst(field.verbose_name)}: {shown or 'blank'}")
    return changes


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, date):
        return date_format(value)
    if isinstance(value, float):
        return f"{value:g}"
    return "" if value is None else str(value)


def log_changes(job: Modification, actor: User, summary: str, changes: list[str]) -> None:
    if changes:
        log(job=job, actor=actor, action="edit", summary=summary, note="\n".join(changes))
