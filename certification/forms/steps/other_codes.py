"""Step 3's form: what else changed, and each other code's examiner and certificate."""

from typing import Any

from django import forms

from certification import permissions
from certification.forms.job_fields import choice, text
from certification.forms.steps.base import StepForm
from certification.models import EvidenceKind
from certification.procedure import recording
from certification.procedure.dossier import has_certificate
from certification.procedure.other_codes import (
    CHANGE_OF_CODE,
    CHANGES,
    CHASSIS,
    is_certificate_number,
)
from certification.procedure.recording import examiner_for

_ISSUED = [("yes", "Issued"), ("no", "Still to come")]
_OF_A_CODE = ("mine", "examiner", "issued", "certificate")


def examiner_field(code: str) -> forms.CharField:
    return text(f"{code} examiner", "Name and AVE number.", limit=160)


def certificate_field(code: str) -> forms.CharField:
    return text(f"{code} certificate number", "", limit=40)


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
        elif not held and self.dossier.axle_shift_mm:
            self.initial["changed"] = [CHASSIS.key]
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
            self.fields[f"examiner_{code}"] = examiner_field(code)
            self.fields[f"certificate_{code}"] = certificate_field(code)
            self.fields[f"issued_{code}"] = choice(
                f"{code} certificate", "It must be issued before the C1 is.", _ISSUED
            )
            self.initial[f"issued_{code}"] = "no"
            if permissions.is_examiner_on(self.actor, self.job):
                self.fields[f"mine_{code}"] = forms.BooleanField(
                    label="I certified this code too", required=False
                )
        for code, other in held.items():
            self.initial[f"examiner_{code}"] = other.examiner_name
            self.initial[f"certificate_{code}"] = other.certificate_number
            self.initial[f"issued_{code}"] = "yes" if has_certificate(other) else "no"
            self.initial[f"mine_{code}"] = other.examiner_name == examiner_for(self.actor, code)

    def sections(self) -> list[dict[str, Any]]:
        return [
            {
                "change": change,
                "which": self[f"codes_{change.key}"] if len(change.codes) > 1 else None,
                "codes": [
                    {"code": code}
                    | {
                        name: self[f"{name}_{code}"]
                        for name in _OF_A_CODE
                        if f"{name}_{code}" in self.fields
                    }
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
        for code in self.codes:
            self._clean_code(code)

    def _clean_code(self, code: str) -> None:
        values = self.cleaned_data
        if values.get(f"mine_{code}"):
            values[f"examiner_{code}"] = examiner_for(self.actor, code)
            if not values[f"examiner_{code}"]:
                message = f"You hold no current {code} accreditation. An administrator can add it."
                self.add_error(f"mine_{code}", message)
        number = values.get(f"certificate_{code}")
        if values.get(f"issued_{code}") == "yes" and not is_certificate_number(number or ""):
            message = "Give the certificate’s own number, or choose Still to come."
            self.add_error(f"certificate_{code}", message)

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
            to_come=[code for code in self.codes if values[f"issued_{code}"] == "no"],
        )
