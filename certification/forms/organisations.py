"""Forms for an organisation's details, its members' roles and its invitations."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from certification.forms.account_fields import AbnField, EmailField, LineField, address_field

LARGEST_SEQUENCE_NUMBER = 999_999_999


class OrganisationForm(forms.Form):
    name = LineField(label="Business name", max_length=160, help_text="Printed on certificates.")
    abn = AbnField()
    address = address_field()


def _prefix_field() -> LineField:
    hint = "Goes before the number. Leave it empty to type each number on the job."
    return LineField(max_length=20, required=False, help_text=hint)


def _next_number_field() -> forms.IntegerField:
    return forms.IntegerField(
        min_value=1, max_value=LARGEST_SEQUENCE_NUMBER, help_text="Goes up by one with each use."
    )


class NumberingForm(forms.Form):
    certificate_prefix = _prefix_field()
    next_certificate_number = _next_number_field()
    plate_prefix = _prefix_field()
    next_plate_number = _next_number_field()


class RolesForm(forms.Form):
    examiner = forms.BooleanField(
        required=False, help_text="Advises on, inspects and certifies the practice’s jobs."
    )
    modifier = forms.BooleanField(
        required=False, help_text="Starts and works on the organisation’s own modifications."
    )
    manager = forms.BooleanField(
        required=False,
        help_text="Edits the organisation’s details, and invites and removes people.",
    )

    def __init__(self, *args: Any, may_grant_examiner: bool = False, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not may_grant_examiner:
            del self.fields["examiner"]


class InviteForm(forms.Form):
    email = EmailField(label="Their email address", help_text="They will sign in with this.")


class InviteMemberForm(RolesForm, InviteForm):
    def clean(self) -> dict[str, Any]:
        if not (self.cleaned_data["modifier"] or self.cleaned_data["manager"]):
            raise ValidationError("Choose at least one role.")
        return self.cleaned_data
