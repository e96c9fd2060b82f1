"""A person's own details, and allauth's forms in this application's words."""

from typing import Any

from allauth.account import forms as allauth_forms
from allauth.mfa.base import forms as code_forms
from allauth.mfa.totp.forms import ActivateTOTPForm
from django import forms

from certification.forms.account_fields import PASSWORD_HINT, TIME_ZONES, own_name_field


class ProfileForm(forms.Form):
    name = own_name_field()
    time_zone = forms.ChoiceField(choices=TIME_ZONES, help_text="Dates and times are shown in it.")


class _Reworded(forms.Form):
    wording: dict[str, tuple[str, str]] = {}  # field name: label and hint

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, (label, hint) in self.wording.items():
            field = self.fields[name]
            field.label, field.help_text = label, hint
            field.widget.attrs.pop("placeholder", None)
            if name == "code":
                field.widget.attrs["inputmode"] = "numeric"


_NEW_PASSWORD = {
    "password1": ("New password", PASSWORD_HINT),
    "password2": ("New password again", "To catch a slip."),
}
_CODE = {"code": ("Code", "Six digits from your authenticator app, or a recovery code.")}


class SignInForm(_Reworded, allauth_forms.LoginForm):  # type: ignore[misc]
    wording = {"login": ("Email address", ""), "password": ("Password", "")}


class ReauthenticateForm(_Reworded, allauth_forms.ReauthenticateForm):  # type: ignore[misc]
    wording = {"password": ("Your password", "")}


class ChangePasswordForm(_Reworded, allauth_forms.ChangePasswordForm):  # type: ignore[misc]
    wording = {"oldpassword": ("Current password", "To confirm that it is you."), **_NEW_PASSWORD}


class RequestResetForm(_Reworded, allauth_forms.ResetPasswordForm):  # type: ignore[misc]
    wording = {"email": ("Email address", "The one that you sign in with.")}


class ResetPasswordForm(_Reworded, allauth_forms.ResetPasswordKeyForm):  # type: ignore[misc]
    wording = _NEW_PASSWORD


class SignInCodeForm(_Reworded, code_forms.AuthenticateForm):  # type: ignore[misc]
    wording = _CODE


class ReauthenticateCodeForm(_Reworded, code_forms.ReauthenticateForm):  # type: ignore[misc]
    wording = _CODE


class FirstCodeForm(_Reworded, ActivateTOTPForm):  # type: ignore[misc]
    wording = {"code": ("Code", "The six digits that the app now shows.")}
