"""Steps 2 and 5, at which the examiner is chosen."""

from django import forms
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.forms.job_fields import LongText, text, within_a_year
from certification.forms.steps.base import StepForm
from certification.models import Membership, State
from certification.procedure import recording


class ExaminerChoice(StepForm):
    """A step at which the examiner can be chosen."""

    def offer_examiners(self) -> None:
        job = self.job
        anywhere = permissions.may_change_practice(self.actor, job)
        self.examiners: dict[str, Membership] = {
            str(each.pk): each
            for each in permissions.accredited_examiners()
            if anywhere or each.organisation_id == job.practice_id
        }
        self.fields["examiner"] = forms.ChoiceField(
            label="Examiner",
            help_text="Those with a current C1 accreditation. Their practice will see this job.",
            choices=[("", "Choose…"), *((key, str(each)) for key, each in self.examiners.items())],
            required=False,
        )
        for key, each in self.examiners.items():
            if (each.user_id, each.organisation_id) == (job.examiner_id, job.practice_id):
                self.initial["examiner"] = key

    def record_examiner(self) -> None:
        if examiner := self.examiners.get(self.cleaned_data.get("examiner", "")):
            recording.record_examiner(
                job=self.job, actor=self.actor, seen_version=self.job.version, examiner=examiner
            )


class ConsultForm(ExaminerChoice):
    moves = {"ask_advice": "question", "give_advice": "advice", "ask_changes": "advice"}

    question = LongText("Message to the examiner", "Optional.", rows=2)
    advice = LongText(
        "Your advice", "Kept in the record. Optional if the proposal is sound.", rows=2
    )

    def prepare(self) -> None:
        self.offer_examiners()

    def clean(self) -> None:
        super().clean()
        proposed = self.dossier.proposed
        unsound = proposed is not None and not proposed.result.verdict.is_good
        if self.action == "give_advice" and unsound and self.cleaned_data.get("advice") == "":
            self.add_error("advice", "The proposal does not pass yet. Say what it still needs.")

    def record(self, seen_version: int) -> None:
        super().record(seen_version)
        if self.action == "ask_advice":
            self.record_examiner()


class BookForm(ExaminerChoice):
    summary = "Arranged the inspection"
    details = ("booked_for", "booked_place")
    moves = {"book": None}

    booked_for = DayFirstDateField(label="Date", required=False, validators=[within_a_year])
    booked_place = text("Place", "Where the vehicle will be inspected.", limit=240)

    def prepare(self) -> None:
        self.offer_examiners()
        if self.job.state == State.BOOK:
            self.suggest(booked_place=self.job.workshop)
            if permissions.is_examiner_on(self.actor, self.job):
                self.suggest(booked_for=timezone.localdate())

    def clean_booked_for(self) -> object:
        booked_for, worked_on = self.cleaned_data["booked_for"], self.job.worked_on
        if booked_for and worked_on and booked_for < worked_on:
            raise forms.ValidationError("That is before the work was finished.")
        return booked_for

    def record(self, seen_version: int) -> None:
        super().record(seen_version)
        self.record_examiner()
