"""What a job adds to an analysis's own form."""

from django import forms


class TitleForm(forms.Form):
    title = forms.CharField(
        label="Title",
        help_text="Its heading in the report.",
        max_length=100,
        required=False,
        widget=forms.TextInput(attrs={"class": "form-control"}),
    )
