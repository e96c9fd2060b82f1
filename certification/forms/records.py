"""Searching records, and what can be added to one after issue."""

from functools import cache, cached_property
from typing import Any

from django import forms

from calculations.web.fields import DayFirstDateField
from certification.forms.account_fields import LineField
from certification.forms.identity import ConfirmedForm
from certification.models import Scheme
from certification.records.search import REVIEW_LISTS, Search

MAX_REASON_LENGTH = 1000


class SearchForm(forms.Form):
    q = LineField(
        label="Number or name",
        required=False,
        max_length=100,
        help_text="All or part of a VIN, chassis, registration, certificate or plate number, "
        "or a name.",
        widget=forms.SearchInput(attrs={"autocomplete": "off", "spellcheck": "false"}),
    )
    examiner = LineField(required=False, max_length=100, help_text="Name, practice or AVE number.")
    modifier = LineField(required=False, max_length=100, help_text="Any part of the name.")
    state = forms.ChoiceField(
        required=False,
        choices=[("", "Any"), *Scheme.choices],
        help_text="The scheme that accredits the examiner.",
    )
    issued_from = DayFirstDateField(label="Issued on or after", required=False)
    issued_to = DayFirstDateField(label="Issued on or before", required=False)
    review = forms.ChoiceField(
        required=False,
        choices=[(key, each.title) for key, each in REVIEW_LISTS.items()],
        widget=forms.HiddenInput,
        error_messages={"invalid_choice": "There is no such list."},
    )

    def clean(self) -> dict[str, Any]:
        start, end = self.cleaned_data.get("issued_from"), self.cleaned_data.get("issued_to")
        if start and end and end < start:
            self.add_error("issued_to", "This is before the first date.")
        return self.cleaned_data

    @staticmethod
    @cache
    def blank() -> "SearchForm":
        """Always the same one, so that its fields need drawing only once."""
        return SearchForm()

    @cached_property
    def has_filters(self) -> bool:
        return bool(set(self.changed_data) - {"q", "review"})

    def search(self) -> Search:
        chosen = dict(self.cleaned_data)
        return Search(text=chosen.pop("q"), **chosen)


def _reason_field(help_text: str, label: str = "Reason") -> LineField:
    return LineField(
        label=label,
        max_length=MAX_REASON_LENGTH,
        help_text=help_text,
        widget=forms.Textarea(attrs={"rows": 2}),
        error_messages={"required": "Give the reason."},
    )


class LodgeForm(forms.Form):
    lodged_on = DayFirstDateField(label="Date lodged")
    reference = LineField(
        label="Scheme’s reference", max_length=120, help_text="The receipt or lodgement number."
    )


class CommissionForm(forms.Form):
    commissioned_on = DayFirstDateField(
        label="Commissioning date", help_text="When the modified vehicle went into service."
    )


class WithdrawForm(forms.Form):
    reason = _reason_field("It goes in the ledger for good, and a regulator can read it.")


class HoldForm(forms.Form):
    reason = _reason_field("It goes in the ledger for good, and the record’s owner can read it.")


class ReleaseForm(forms.Form):
    hold = forms.IntegerField(widget=forms.HiddenInput)


class SuspendForm(forms.Form):
    reason = _reason_field(
        "The practice and the modifier can read them, but the public cannot.", "Grounds"
    )


class ReinstateForm(forms.Form):
    suspension = forms.IntegerField(widget=forms.HiddenInput)


class HandoverForm(forms.Form):
    name = LineField(label="Operator or owner", max_length=160, help_text="The person or business.")
    email = forms.EmailField(label="Email", required=False, max_length=254)
    phone = LineField(required=False, max_length=30, widget=forms.TelInput)
    way = forms.ChoiceField(
        label="How",
        required=False,
        choices=[("paper", "On paper"), ("files", "As files, from my phone or my own mail")],
        widget=forms.RadioSelect,
    )
    given_on = DayFirstDateField(label="Date given", required=False)


class DisposeForm(ConfirmedForm):
    reason = _reason_field("It stays in the ledger, so leave out personal details.")


class RoadsideForm(forms.Form):
    pdf = forms.FileField(
        label="PDF to check",
        help_text="It is compared with the issued files, and not kept.",
        widget=forms.FileInput(attrs={"accept": "application/pdf,.pdf"}),
        error_messages={"required": "Choose the PDF first."},
    )
