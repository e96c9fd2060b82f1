"""Form fields that read what people type, with the same parsers as files and cells."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from calculations.errors import InputError
from calculations.units import (
    ANGLE,
    Quantity,
    format_date,
    format_number,
    format_value,
    parse_date,
    parse_value,
)


class QuantityField(forms.Field):
    """A number in any usual unit, cleaned to a float in the quantity's own.

    The unit is added to the label, unless the label already ends with it.
    """

    widget = forms.TextInput(attrs={"autocomplete": "off", "spellcheck": "false"})

    def __init__(
        self,
        quantity: Quantity,
        *,
        min_value: float | None = None,
        max_value: float | None = None,
        **options: Any,
    ) -> None:
        super().__init__(**options)
        self.quantity = quantity
        self.min_value = min_value
        self.max_value = max_value
        unit = "degrees" if quantity is ANGLE else quantity.unit
        if self.label and unit and not str(self.label).endswith(f"({unit})"):
            self.label = f"{self.label} ({unit})"

    def prepare_value(self, value: object) -> object:
        return format_number(value) if isinstance(value, float | int) else value

    def to_python(self, value: object) -> float | None:
        text = "" if value is None else str(self.prepare_value(value)).strip()
        if not text:
            return None
        try:
            return parse_value(text, self.quantity)
        except InputError as error:
            raise ValidationError(error.problems[0].message, code="invalid") from None

    def validate(self, value: float | None) -> None:
        super().validate(value)
        if value is None:
            return
        if self.min_value is not None and value < self.min_value:
            least = format_value(self.min_value, self.quantity)
            raise ValidationError(f"Must be at least {least}.", code="min_value")
        if self.max_value is not None and value > self.max_value:
            most = format_value(self.max_value, self.quantity)
            raise ValidationError(f"Must be at most {most}.", code="max_value")


class DayFirstDateField(forms.Field):
    """A date such as 21/12/2026, 21.12.26 or 21 Dec 2026."""

    widget = forms.TextInput(attrs={"autocomplete": "off", "spellcheck": "false"})

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", "Day first, such as 21/12/2026.")
        super().__init__(**options)

    def prepare_value(self, value: object) -> object:
        return format_date(value) if isinstance(value, date) else value

    def to_python(self, value: object) -> date | None:
        text = "" if value is None else str(self.prepare_value(value)).strip()
        if not text:
            return None
        try:
            return parse_date(text)
        except InputError as error:
            raise ValidationError(error.problems[0].message, code="invalid") from None
