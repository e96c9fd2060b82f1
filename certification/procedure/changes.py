"""Setting a row's fields, and telling the history which of them changed."""

from collections.abc import Collection, Mapping
from datetime import date
from math import isfinite
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.formats import date_format
from django.utils.text import capfirst

from certification.models import (
    Modification,
    User,
)
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure.editing import Refused, log

# For the fields whose own names would not read well in a sealed history.
_LABELS = {
    "within_manufacturer_specification": "Within the manufacturer’s specification",
    "manufacturer_document": "Manufacturer’s document",
    "modifier_name": "Modifier",
    "modifier_address": "Modifier’s address",
    "worked_on": "Work finished",
    "booked_for": "Inspection date",
    "booked_place": "Inspection place",
    "clearance_mm": "Least clearance to the chassis (mm)",
    "clearance_before_mm": "Clearance before the work (mm)",
    "balanced": "Shafts",
    **{name: f"Road test covered {scope}" for name, scope in ROAD_TEST_SCOPE.items()},
    "prototype_reference": "Prototype’s road test",
    "manufactured": "Built",
    "gvm_kg": "GVM (kg)",
    "self_levelling_suspension": "Self-levelling suspension",
}


def require_only(values: Mapping[str, Any], allowed: Collection[str]) -> None:
    """A command sets its own fields and no others: a job's state changes only by a move."""
    if others := sorted(name for name in values if name not in allowed):
        raise Refused(f"These cannot be set here: {', '.join(others)}.")


def assign(row: models.Model, values: Mapping[str, Any]) -> list[str]:
    """Set the values on a row, unsaved, and describe those that differ from what it held."""
    changes = []
    for name, given in values.items():
        field = row._meta.get_field(name)
        assert isinstance(field, models.Field)
        value = _fitted(field, given)
        if getattr(row, name) != value:
            setattr(row, name, value)
            text = dict(field.flatchoices).get(value) if field.choices else shown(value)
            changes.append(f"{_label(field)}: {text or 'blank'}")
    return changes


def _fitted(field: "models.Field[Any, Any]", value: Any) -> Any:
    """A command's caller need not be a form, so the column's own type and choices are checked."""
    if field.is_relation or (value is None and field.null):
        return value
    try:
        if value is None or (isinstance(value, float) and not isfinite(value)):
            raise ValidationError("That is not a value.")
        value = field.to_python(value)
        if value != "":
            field.validate(value, None)
            field.run_validators(value)
    except ValidationError as error:
        raise Refused(f"{_label(field)}: {error.messages[0]}") from None
    return value


def _label(field: "models.Field[Any, Any]") -> str:
    return _LABELS.get(field.name) or str(capfirst(field.verbose_name))


def shown(value: object) -> str:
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
