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
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure.editing import log

# For the fields whose own names would not read well in a sealed history.
_LABELS = {
    "within_manufacturer_specification": "Within the manufacturer’s specification",
    "manufacturer_document": "Manufacturer’s document",
    "modifier_name": "Modifier",
    "modifier_address": "Modifier’s address",
    "worked_on": "Work finished",
    "booked_for": "Inspection date",
    "booked_place": "Inspection place",
    "confirmed_layout": "Checked against the vehicle",
    "clearance_mm": "Least clearance to the chassis (mm)",
    "clearance_before_mm": "Clearance before the work (mm)",
    "brackets_adequate": "Bearing brackets adequate",
    "bushes_unloaded": "Bearing bushes free of pre-load",
    **{name: f"Road test covered {scope}" for name, scope in ROAD_TEST_SCOPE.items()},
    "prototype_reference": "Prototype’s road test",
    "manufactured": "Built",
    "gvm_kg": "GVM (kg)",
    "self_levelling_suspension": "Self-levelling suspension",
}


def assign(row: models.Model, values: Mapping[str, Any]) -> list[str]:
    """Set the values on a row, unsaved, and describe those that differ from what it held."""
    changes = []
    for name, value in values.items():
        if getattr(row, name) != value:
            setattr(row, name, value)
            field = row._meta.get_field(name)
            assert isinstance(field, models.Field)
            shown = dict(field.flatchoices).get(value) if field.choices else _shown(value)
            changes.append(
                f"{_LABELS.get(name) or capfirst(field.verbose_name)}: {shown or 'blank'}"
            )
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
