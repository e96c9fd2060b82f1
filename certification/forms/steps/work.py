"""Step 4, and with it step 5 whenever the inspection's date is already known."""

from datetime import date

from django import forms
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.forms.job_fields import LongText, choice, not_in_the_future, text, within_a_year
from certification.forms.steps.base import StepForm
from certification.forms.steps.examiner import not_before_the_work
from certification.models import Balanced, EvidenceKind, State
from certification.procedure import observations, precedents, recording
from certification.procedure.description import drafted_description


def balanced_field() -> forms.ChoiceField:
    return choice("Are the shafts balanced?", "", Balanced.choices)


class WorkForm(StepForm):
    summary = "Recorded the work"
    details = recording.WORK_DETAILS
    moves = {"confirm_work": None}
    evidence_kind = EvidenceKind.WORK
    files_label = "Photos of the work, and the balancing report"

    description = LongText("Description", "What was done, as it should read on the report.")
    worked_on = DayFirstDateField(
        label="Date finished", required=False, validators=[not_in_the_future]
    )
    workshop = text("Workshop", "Where the work was done.", limit=240)
    balanced = balanced_field()
    balancing = text("Balancing", "Who balanced them, and their report or part number.", limit=240)

    def prepare(self) -> None:
        job = self.job
        self.books = job.state == State.WORK and job.practice_id is not None
        self.suggest(description=drafted_description(self.dossier))
        if change := observations.balancing_lapse(self.dossier):
            self.initial["balanced"] = ""
            self.fields["balanced"].help_text = f"Since this was answered, {change}."
        if job.state == State.WORK:
            self.suggest(
                worked_on=timezone.localdate(),
                workshop=precedents.workshop(job, self.actor),
            )
        if self.books:
            self._offer_booking()

    def _offer_booking(self) -> None:
        job = self.job
        self.fields["booked_for"] = DayFirstDateField(
            label="Inspection date",
            help_text="Blank to book it later.",
            required=False,
            validators=[within_a_year],
        )
        self.fields["booked_place"] = text("Inspection place", "Blank for the workshop.", limit=240)
        elsewhere = job.booked_place if job.booked_place != job.workshop else ""
        self.suggest(booked_for=job.booked_for, booked_place=elsewhere)
        if permissions.is_examiner_on(self.actor, job):
            self.suggest(booked_for=timezone.localdate())

    def books_here_and_now(self) -> bool:
        booking = (self.initial["booked_for"], self.initial["booked_place"])
        return not self.is_bound and booking == (timezone.localdate(), "")

    def clean_description(self) -> str:
        typed: str = self.cleaned_data["description"]
        # An untouched draft is not kept, so that it follows a later change of route or layout.
        return "" if typed == drafted_description(self.dossier) else typed or self.job.description

    def clean_worked_on(self) -> object:
        worked_on = self.cleaned_data["worked_on"]
        if worked_on and worked_on < self.job.vehicle.manufactured:
            raise forms.ValidationError("That is before the vehicle was built.")
        return worked_on

    def clean_booked_for(self) -> date | None:
        typed = self.cleaned_data
        return not_before_the_work(typed["booked_for"], typed.get("worked_on"))

    def record(self, seen_version: int) -> None:
        names = (*self.details, *(recording.BOOKING_DETAILS if self.books else ()))
        values = {name: self.cleaned_data[name] for name in names}
        if not values["balanced"]:
            del values["balanced"]  # A choice can be changed, but not taken back.
        recording.record_work(
            job=self.job, actor=self.actor, seen_version=seen_version, values=values
        )
