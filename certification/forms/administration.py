"""The administrator's forms."""

from django import forms
from django.core.exceptions import ValidationError

from certification.accounts.accreditations import AccreditationDetails
from certification.accounts.enrolment import Placement
from certification.forms.account_fields import EmailField, LineField
from certification.forms.accreditations import OptionalAccreditationForm
from certification.forms.identity import ConfirmedForm
from certification.models import Organisation, SignInPolicy, User

WORKING_ROLES = {"examiner": "Examiner", "modifier": "Modifier"}


class SearchForm(forms.Form):
    q = LineField(max_length=254, required=False)

    def words(self) -> list[str]:
        return self.cleaned_data["q"].split() if self.is_valid() else []


class PolicyForm(forms.Form):
    two_factor = forms.ChoiceField(
        label="Who must use two-factor sign-in",
        choices=SignInPolicy.TwoFactor.choices,
        widget=forms.RadioSelect,
        help_text="They are asked to set it up at their next page, and that can include you.",
    )
    sign_up_is_open = forms.BooleanField(
        label="Modifiers may sign up without an invitation",
        required=False,
        help_text="Signing up never makes anyone an examiner or a regulator.",
    )


class InstallationRolesForm(forms.Form):
    regulator = forms.BooleanField(
        required=False, help_text="Reads every sealed record, and places and lifts holds."
    )
    administrator = forms.BooleanField(
        required=False, help_text="Grants roles and records accreditations, as you do."
    )


class PlacementForm(forms.Form):
    role = forms.ChoiceField(choices=WORKING_ROLES, initial="examiner", widget=forms.RadioSelect)
    organisation = forms.ModelChoiceField(
        Organisation.objects.order_by("name"),
        required=False,
        empty_label="A new organisation",
        help_text="The first person in an organisation also manages it.",
    )
    business_name = LineField(
        label="Name of the new organisation",
        max_length=160,
        required=False,
        help_text="Leave this empty if they trade under their own name.",
    )

    def placement(self, *, own_name: str) -> Placement | None:
        typed = self.cleaned_data
        if typed["role"] not in WORKING_ROLES:
            return None
        return Placement(
            modifier=typed["role"] == "modifier",
            examiner=typed["role"] == "examiner",
            organisation=typed["organisation"],
            name=typed["business_name"] or own_name,
            accreditation=self.accreditation(),
        )

    def accreditation(self) -> AccreditationDetails | None:
        return None


class AddPersonForm(OptionalAccreditationForm, PlacementForm):
    name = LineField(max_length=120, help_text="Shown on jobs and certificates.")
    email = EmailField(help_text="They will sign in with this.")
    role = forms.ChoiceField(
        choices={**WORKING_ROLES, "regulator": "Regulator", "administrator": "Administrator"},
        initial="examiner",
        widget=forms.RadioSelect,
        help_text="You can add more roles afterwards.",
    )

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        self.existing = User.objects.filter(email=email).first()
        if self.existing:
            raise ValidationError(f"{self.existing} already has an account with this address.")
        return email


class ChangeEmailForm(ConfirmedForm):
    email = EmailField(label="New email address", help_text="They sign in with this from now on.")
