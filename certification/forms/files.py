"""One file to add to a job, or to remove from it."""

from django import forms

from certification.models import EvidenceKind
from certification.uploads import UploadField


class FileForm(forms.Form):
    file = UploadField(required=False)
    kind = forms.ChoiceField(choices=EvidenceKind.choices, required=False)
    caption = forms.CharField(max_length=120, required=False)
    remove = forms.IntegerField(required=False, min_value=1, max_value=2**63 - 1)

    def clean(self) -> None:
        given = self.cleaned_data
        if not (self.errors or given["remove"] or (given["file"] and given["kind"])):
            raise forms.ValidationError("Choose a file, and say what kind of evidence it is.")
