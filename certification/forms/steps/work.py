"""Step 4."""

from django import forms
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification.forms.job_fields import not_in_the_future, text
from certification.forms.steps.base import StepForm
from certification.models import EvidenceKind, State


class WorkForm(StepForm):
    summary = "Recorded the work"
    details = ("worked_on", "workshop", "balancing")
    moves = {"confirm_work": None}
    evidence_kind = EvidenceKind.WORK
    files_label = "Photos of the work, and the balancing report"

    worked_on = DayFirstDateField(
        label="Date finished", required=False, validators=[not_in_the_future]
    )
    workshop = text("Workshop", "Where the work was done.", limit=240)
    balancing = text("Balancing", "Who balanced the shafts, and their report number.", limit=240)

    def prepare(self) -> None:
        job = self.job
        if job.state == State.WORK:
            address = job.modifier.address if job.modifier else job.modifier_address
            workshop = ", ".join(filter(None, [job.modifier_title, address]))[:240]
            self.suggest(worked_on=timezone.localdate(), workshop=workshop)

    def clean_worked_on(self) -> object:
        worked_on = self.cleaned_data["worked_on"]
        if worked_on and worked_on < self.job.vehicle.manufactured:
            raise forms.ValidationError("That is before the vehicle was built.")
        return worked_on
