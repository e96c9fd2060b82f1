"""Making a token for a program."""

from typing import Any

from django import forms
from django.http import HttpRequest

from certification.accounts.tokens import LONGEST_DAYS, scopes_open_to
from certification.forms.account_fields import LineField
from certification.forms.identity import ConfirmedForm
from certification.models import User


class TokenForm(ConfirmedForm):
    name = LineField(label="Program", max_length=60, help_text="Such as “Drawing office CAD”.")
    scopes = forms.MultipleChoiceField(
        label="It may",
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one."},
    )
    days = forms.TypedChoiceField(
        label="It expires in",
        coerce=int,
        initial=90,
        choices=[(7, "A week"), (30, "30 days"), (90, "90 days"), (LONGEST_DAYS, "A year")],
    )

    def __init__(self, *args: Any, request: HttpRequest, user: User, **kwargs: Any) -> None:
        super().__init__(*args, request=request, user=user, **kwargs)
        scopes: Any = self.fields["scopes"]
        scopes.choices = [(scope.value, scope.label) for scope in scopes_open_to(user)]
