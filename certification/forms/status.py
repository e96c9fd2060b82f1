"""What an administrator can put right from the status page."""

from typing import Any

from django import forms

from calculations.web.fields import DayFirstDateField
from certification.forms.account_fields import LineField
from certification.forms.identity import ConfirmedForm
from certification.forms.records import MAX_REASON_LENGTH


class ClockForm(forms.Form):
    today = DayFirstDateField(
        label="Today’s date", help_text="Take it from your phone or a calendar, not from this page."
    )


class BringInForm(forms.Form):
    file = forms.FileField(
        label="Audit pack or checkpoint",
        help_text="Examiners and regulators may hold these. Bring in each one that you are given.",
        error_messages={"required": "Choose the file first."},
    )


class SettleForm(ConfirmedForm):
    outcome = forms.ChoiceField(
        label="When there is no more to bring in",
        choices=[
            ("complete", "Nothing more is missing: every certificate, withdrawal and hold is here"),
            ("loss", "Accept the loss: new numbers keep their mark for good"),
        ],
        widget=forms.RadioSelect,
    )
    reason = LineField(
        required=False,
        max_length=MAX_REASON_LENGTH,
        help_text="Needed to accept a loss. It goes in the ledger and in every audit pack.",
    )

    def clean(self) -> dict[str, Any]:
        super().clean()
        if self.cleaned_data.get("outcome") == "loss" and not self.cleaned_data.get("reason"):
            self.add_error("reason", "Give the reason.")
        return self.cleaned_data
