"""Forms for someone who is making their account or accepting an invitation."""

from typing import Any

from django import forms
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db.models import QuerySet

from certification.accounts.enrolment import Placement
from certification.accounts.joining import Newcomer
from certification.forms.account_fields import (
    PASSWORD_HINT,
    AbnField,
    DetectedTimeZoneField,
    EmailField,
    LineField,
    address_field,
    own_name_field,
)
from certification.forms.accreditations import OptionalAccreditationForm
from certification.models import Invitation, Organisation, User

Kind = Invitation.Kind


class NewcomerForm(forms.Form):
    name = own_name_field()
    email = EmailField(
        help_text="You sign in with this.",
        widget=forms.EmailInput(attrs={"autocomplete": "username"}),
    )
    password = forms.CharField(
        label="Choose a password",
        help_text=PASSWORD_HINT,
        strip=False,
        max_length=256,
        # Kept after a slip in another field; these pages are never cached.
        widget=forms.PasswordInput(attrs={"autocomplete": "new-password"}, render_value=True),
    )
    time_zone = DetectedTimeZoneField()

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        typed = {name: self.cleaned_data.get(name, "") for name in ("name", "email")}
        validate_password(password, User(**typed))
        return password

    def newcomer(self) -> Newcomer:
        names = ("email", "name", "time_zone", "password")
        return Newcomer(**{name: self.cleaned_data[name] for name in names})


class SignUpForm(NewcomerForm):
    business_name = LineField(
        max_length=160,
        required=False,
        help_text="Leave this empty if a colleague will invite you to theirs.",
    )

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if User.objects.filter(email=email).exists():
            raise ValidationError("This address already has an account. Sign in instead.")
        return email


class SignUpRequestForm(forms.Form):
    email = EmailField(help_text="We send a link to finish making your account.")


class InvitedNewcomerForm(NewcomerForm):
    def __init__(self, *args: Any, invitation: Invitation, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["email"].disabled = True
        self.initial["email"] = invitation.email
        if invitation.kind == Kind.ACCOUNT:
            self.initial["name"] = User.objects.get(email=invitation.email).name
        elif invitation.kind == Kind.SIGN_UP:
            self.fields["business_name"] = SignUpForm().fields["business_name"]
        elif invitation.kind == Kind.JOB_MODIFIER:
            self.fields["business_name"] = _business_name_field(invitation)


class AcceptForm(forms.Form):
    """Asks which organisation is joining a job, when that is not plain."""

    def __init__(
        self, *args: Any, invitation: Invitation, eligible: QuerySet[Organisation], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self.eligible = eligible
        if len(eligible) > 1:
            self.fields["organisation"] = forms.ModelChoiceField(
                eligible, label="Join for", widget=forms.RadioSelect
            )
        elif not eligible and invitation.kind == Kind.JOB_MODIFIER:
            self.fields["business_name"] = _business_name_field(invitation)

    def organisation(self) -> Organisation | None:
        return self.cleaned_data.get("organisation") or self.eligible.first()


def _business_name_field(invitation: Invitation) -> LineField:
    return LineField(
        max_length=160,
        initial=invitation.job.modifier_name if invitation.job else "",
        help_text="The job will be kept under this name.",
    )


class SetupForm(OptionalAccreditationForm, NewcomerForm):
    role = forms.ChoiceField(
        label="Your work",
        choices={
            "examiner": "I am an examiner (AVE)",
            "modifier": "I modify vehicles",
            "administrator": "I only run this site for others",
        },
        initial="examiner",
        widget=forms.RadioSelect,
    )
    business_name = LineField(
        max_length=160, required=False, help_text="Leave this empty if you trade under your name."
    )
    abn = AbnField()
    address = address_field()
    also_modifier = forms.BooleanField(label="I also modify vehicles myself", required=False)

    def clean_email(self) -> str:
        email: str = self.cleaned_data["email"]
        if User.objects.filter(email=email).exists():
            raise ValidationError("This address already has an account. Use another.")
        return email

    def placement(self) -> Placement | None:
        typed = self.cleaned_data
        if typed["role"] == "administrator":
            return None
        return Placement(
            modifier=typed["role"] == "modifier" or typed["also_modifier"],
            examiner=typed["role"] == "examiner",
            name=typed["business_name"] or typed["name"],
            abn=typed["abn"],
            address=typed["address"],
            accreditation=self.accreditation(),
        )
