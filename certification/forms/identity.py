"""The field that asks again for the password or code."""

from typing import Any

from django import forms
from django.http import HttpRequest

from certification.accounts.identity import confirm_identity, has_two_factor
from certification.models import User


def secret_field(user: User, *, help_text: str = "To confirm that it is you.") -> forms.CharField:
    return forms.CharField(
        label="Your password or authenticator code" if has_two_factor(user) else "Your password",
        help_text=help_text,
        strip=False,
        max_length=256,
        widget=forms.PasswordInput(attrs={"autocomplete": "current-password"}),
    )


class ConfirmedForm(forms.Form):
    """Valid only once the signed-in person has proved again who they are."""

    def __init__(self, *args: Any, request: HttpRequest, user: User, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.request = request
        self.fields["secret"] = secret_field(user)

    def clean_secret(self) -> str:
        return confirm_identity(self.request, self.cleaned_data["secret"])
