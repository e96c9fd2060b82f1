"""Forms for a practice's letterhead and its copies of standards."""

from django import forms

from certification.forms.account_fields import EmailField, LineField
from certification.models import Standard
from certification.uploads import UploadField


class LetterheadForm(forms.Form):
    phone = LineField(max_length=30, required=False, widget=forms.TextInput({"type": "tel"}))
    email = EmailField(required=False)
    website = LineField(max_length=80, required=False)
    logo = UploadField(
        images_only=True, required=False, help_text="A PNG or JPEG. It prints 30 mm wide, on white."
    )
    remove_logo = forms.BooleanField(label="Remove the logo", required=False)


class StandardCopyForm(forms.Form):
    standard = forms.ChoiceField(choices=Standard)
    issue = LineField(
        label="Issue", max_length=160, help_text="Its version or date. For another, its title too."
    )
    upload = UploadField(label="File", help_text="Usually a PDF.")
