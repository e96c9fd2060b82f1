"""Step 3."""

from typing import Any

from django import forms

from certification.forms.job_fields import text
from certification.forms.steps.base import StepForm
from certification.models import EvidenceKind
from certification.procedure import recording
from certification.procedure.other_codes import CHANGE_OF_CODE, CHANGES


class OtherCodesForm(StepForm):
    moves = {"confirm_codes": None}
    evidence_kind = EvidenceKind.CERTIFICATE
    files_label = "Copies of the certificates"

    changed = forms.MultipleChoiceField(
        label="What else changed?",
        help_text="Tick all that apply. Each is certified under a code of its own.",
        choices=[
            *((change.key, f"{change.title} ({', '.join(change.codes)})") for change in CHANGES),
            ("nothing", "Nothing else"),
        ],
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick what changed, or Nothing else."},
    )

    def prepare(self) -> None:
        held = {other.code: other for other in self.dossier.other_codes}
        self.initial["changed"] = [CHANGE_OF_CODE[code].key for code in held]
        if not held and self.job.events.filter(action="confirm_codes").exists():
            self.initial["changed"] = ["nothing"]
        for change in CHANGES:
            if len(change.codes) > 1:
                self.fields[f"codes_{change.key}"] = forms.MultipleChoiceField(
                    label="Under which codes?",
                    choices=[(code, code) for code in change.codes],
                    initial=[code for code in change.codes if code in held],
                    widget=forms.CheckboxSelectMultiple,
                    required=False,
                )
        for code in CHANGE_OF_CODE:
            self.fields[f"examiner_{code}"] = text(
                f"{code} examiner", "Name and AVE number.", limit=160
            )
            self.fields[f"certificate_{code}"] = text(
                f"{code} certificate number", "It can wait until the C1 is issued.", limit=40
            )
        for code, other in held.items():
            self.initial[f"examiner_{code}"] = other.examiner_name
            self.initial[f"certificate_{code}"] = other.certificate_number

    def sections(self) -> list[dict[str, Any]]:
        return [
            {
                "change": change,
                "which": self[f"codes_{change.key}"] if len(change.codes) > 1 else None,
                "codes": [
                    (code, self[f"examiner_{code}"], self[f"certificate_{code}"])
                    for code in change.codes
                ],
            }
            for change in CHANGES
        ]

    def clean(self) -> None:
        changed = self.cleaned_data.get("changed", [])
        if "nothing" in changed and len(changed) > 1:
            self.add_error("changed", "Untick Nothing else, or the changes.")
        self.codes: list[str] = []
        for change in CHANGES:
            if change.key in changed:
                codes = self.cleaned_data.get(f"codes_{change.key}", change.codes)
                if not codes:
                    self.add_error(f"codes_{change.key}", "Tick the code that applies.")
                self.codes += codes

    def record(self, seen_version: int) -> None:
        values = self.cleaned_data
        recording.record_other_codes(
            job=self.job,
            actor=self.actor,
            seen_version=seen_version,
            codes={
                code: (values[f"examiner_{code}"], values[f"certificate_{code}"])
                for code in self.codes
            },
        )
