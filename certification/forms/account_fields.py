"""Fields that the account pages share."""

import re
import unicodedata
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError

# Australian zones only: "today" decides whether an accreditation holds, so it must not be movable.
TIME_ZONES = {
    "Australia/Sydney": "Sydney and Canberra",
    "Australia/Melbourne": "Melbourne",
    "Australia/Hobart": "Hobart",
    "Australia/Brisbane": "Brisbane",
    "Australia/Adelaide": "Adelaide",
    "Australia/Broken_Hill": "Broken Hill",
    "Australia/Darwin": "Darwin",
    "Australia/Perth": "Perth",
    "Australia/Eucla": "Eucla",
    "Australia/Lord_Howe": "Lord Howe Island",
}
ABN_WEIGHTS = (10, 1, 3, 5, 7, 9, 11, 13, 15, 17, 19)
PASSWORD_HINT = "At least 10 characters. A few unrelated words work well."


def _visible(text: str) -> str:
    """Drops what pasting leaves unseen, such as zero-width spaces and direction marks."""
    spaced = " ".join(text.split())
    return "".join(char for char in spaced if unicodedata.category(char) not in ("Cc", "Cf", "Cs"))


class LineField(forms.CharField):
    """One line of text, safe for a mail subject."""

    def to_python(self, value: object) -> str:
        return _visible(super().to_python(value) or "").strip()


class EmailField(forms.EmailField):
    def __init__(self, *, label: str = "Email address", **options: Any) -> None:
        super().__init__(label=label, max_length=254, **options)

    def to_python(self, value: object) -> str:
        return _visible(super().to_python(value) or "").strip().lower()


class AbnField(LineField):
    def __init__(self) -> None:
        hint = "Optional. 11 digits, with or without spaces."
        super().__init__(label="ABN", required=False, help_text=hint)

    def to_python(self, value: object) -> str:
        digits = re.sub(r"^ABN:?|[ .-]", "", super().to_python(value).upper())
        if not digits:
            return ""
        if not re.fullmatch("[0-9]{11}", digits):
            raise ValidationError("An ABN has 11 digits.")
        total = sum(weight * int(digit) for weight, digit in zip(ABN_WEIGHTS, digits, strict=True))
        if (total - ABN_WEIGHTS[0]) % 89:
            raise ValidationError("These digits fail the ABN check. Look for a slip.")
        return f"{digits[:2]} {digits[2:5]} {digits[5:8]} {digits[8:]}"


class CodesField(LineField):
    """VSB6 modification codes, in any case and with any separator."""

    def prepare_value(self, value: object) -> object:
        return ", ".join(value) if isinstance(value, list) else value

    def clean(self, value: object) -> list[str]:
        text = re.sub(r"\bAND\b", " ", super().clean(value).upper())
        text = re.sub(r"\b([A-Z]) (?=[0-9])", r"\1", text)
        codes = {code for code in re.split(r"[ ,;/&]+", text) if code}
        for code in sorted(codes):
            if not re.fullmatch("[A-Z][1-9][0-9]?", code):
                raise ValidationError(f"“{code}” is not a code. List each one, such as C1, H1, H2.")
        if self.required and not codes:
            raise ValidationError(self.error_messages["required"])
        return sorted(codes, key=lambda code: (code[0], int(code[1:])))


class DetectedTimeZoneField(forms.CharField):
    """Filled in by the browser, so that a newcomer need not be asked."""

    def __init__(self) -> None:
        super().__init__(required=False, widget=forms.HiddenInput(attrs={"data-time-zone": ""}))

    def clean(self, value: object) -> str:
        return str(value) if value in TIME_ZONES else settings.TIME_ZONE


def own_name_field() -> LineField:
    return LineField(
        label="Your name",
        max_length=120,
        help_text="Shown on jobs and certificates.",
        widget=forms.TextInput(attrs={"autocomplete": "name"}),
    )


def address_field() -> LineField:
    return LineField(max_length=240, required=False, help_text="Optional. Printed on certificates.")
