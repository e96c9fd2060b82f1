"""An accreditation, typed on its own page or as part of making an examiner's account."""

from datetime import date
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification.accounts.accreditations import AccreditationDetails
from certification.forms.account_fields import CodesField, LineField
from certification.models import Scheme
from certification.permissions import CODE

FIELDS = ("ave_number", "scheme", "codes", "expires_on")
PLAUSIBLE_YEARS = 30


class AccreditationForm(forms.Form):
    ave_number = LineField(
        label="AVE number", max_length=40, help_text="Exactly as the scheme issued it."
    )
    scheme = forms.ChoiceField(
        choices=[("", "Choose…"), *Scheme.choices], help_text="The state or body that issued it."
    )
    codes = CodesField(
        max_length=400, initial=CODE, help_text="Such as C1, H1, H2. Signing here needs C1."
    )
    expires_on = DayFirstDateField(
        label="Expiry date", help_text="Its last day, such as 30/06/2028."
    )

    def clean_expires_on(self) -> date | None:
        day: date | None = self.cleaned_data["expires_on"]
        if day and abs(day.year - timezone.localdate().year) > PLAUSIBLE_YEARS:
            raise ValidationError(f"That reads as the year {day.year}. Check it.")
        return day

    def details(self) -> AccreditationDetails:
        return AccreditationDetails(**{name: self.cleaned_data[name] for name in FIELDS})


class OptionalAccreditationForm(AccreditationForm):
    """For a form with a `role`: the accreditation counts only when that is examiner."""

    # A browser would refuse to send the form while a hidden required field was empty.
    use_required_attribute = False

    def clean(self) -> dict[str, Any]:
        if self.cleaned_data.get("role") != "examiner":
            for name in FIELDS:
                self.errors.pop(name, None)
        return self.cleaned_data

    def accreditation(self) -> AccreditationDetails | None:
        return self.details() if self.cleaned_data["role"] == "examiner" else None
