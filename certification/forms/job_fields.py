"""Fields that the forms of a job share."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from calculations.errors import InputError
from calculations.units import parse_date

LONG_TEXT_CHARACTERS = 4000


def text(label: str, hint: str, *, limit: int, required: bool = False) -> forms.CharField:
    return forms.CharField(label=label, help_text=hint, max_length=limit, required=required)


class LongText(forms.CharField):
    def __init__(self, label: str, hint: str, *, required: bool = False, rows: int = 3) -> None:
        super().__init__(
            label=label,
            help_text=hint,
            required=required,
            max_length=LONG_TEXT_CHARACTERS,
            widget=forms.Textarea(attrs={"rows": rows}),
        )

    def to_python(self, value: object) -> str:
        # Browsers send CR LF, which would make an untouched text look edited.
        return (super().to_python(value) or "").replace("\r\n", "\n")


def choice(
    label: str, hint: str, options: Iterable[tuple[str, Any]], *, required: bool = False
) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=label,
        help_text=hint,
        choices=list(options),
        required=required,
        widget=forms.RadioSelect,
        error_messages={"required": "Choose one."},
    )


class YesNo(forms.TypedChoiceField):
    """A question with no default: a wrong No here could become a wrong pass."""

    def __init__(self, label: str, hint: str, *, required: bool = True) -> None:
        super().__init__(
            label=label,
            help_text=hint,
            required=required,
            choices=[("yes", "Yes"), ("no", "No")],
            coerce=lambda answer: answer == "yes",
            empty_value=None,
            widget=forms.RadioSelect,
            error_messages={"required": "Answer Yes or No."},
        )

    def prepare_value(self, value: object) -> object:
        return ("yes" if value else "no") if isinstance(value, bool) else value


class Month(forms.CharField):
    """A month and year, cleaned to the first of that month."""

    def prepare_value(self, value: object) -> object:
        return f"{value:%m/%Y}" if isinstance(value, date) else value

    def clean(self, value: object) -> date:
        parts = re.findall(r"\d+|[^\W\d]+", super().clean(value))
        if len(parts) == 2 and len(parts[0]) == 4 and parts[0].isdigit():
            parts.reverse()
        if len(parts) == 2:
            parts.insert(0, "1")
        separator = "/" if all(part.isdigit() for part in parts) else " "
        try:
            month = parse_date(separator.join(parts)).replace(day=1)
        except InputError:
            raise ValidationError("Give the month and year, such as 03/2019.") from None
        not_in_the_future(month)
        return month


def not_in_the_future(day: date) -> None:
    if day > timezone.localdate():
        raise ValidationError("That is in the future.")


def within_a_year(day: date) -> None:
    if day > timezone.localdate() + timedelta(days=366):
        raise ValidationError("That is more than a year away. Check the year.")
