"""Steps 2 and 5, at which the examiner is chosen."""

from datetime import date

from django import forms
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.forms.job_fields import LongText, text, within_a_year
from certification.forms.steps.base import StepForm
from certification.models import LayoutRole, Membership, State
from certification.procedure import precedents, recording
from certification.procedure.effects import ADVICE_NEEDED


def not_before_the_work(day: date | None, worked_on: date | None) -> date | None:
    if day and worked_on and day < worked_on:
        raise forms.ValidationError("That is before the work was finished.")
    return day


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
        usual = job if job.practice_id else precedents.last_examined(job, self.actor) or job
        for key, each in self.examiners.items():
            is_usual = (each.user_id, each.organisation_id) == (
                usual.examiner_id,
                usual.practice_id,
            )
            if is_usual or (len(self.examiners) == 1 and job.practice_id is None):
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

    def may_propose(self) -> bool:
        return permissions.may_edit_layout(self.actor, self.job, LayoutRole.PROPOSED)

    def clean(self) -> None:
        super().clean()
        proposed = self.dossier.proposed
        unsound = proposed is not None and not proposed.result.verdict.is_good
        if self.action == "give_advice" and unsound and self.cleaned_data.get("advice") == "":
            self.add_error("advice", ADVICE_NEEDED)

    def record(self, seen_version: int) -> None:
        super().record(seen_version)
        if self.action == "ask_advice":
            self.record_examiner()


class BookForm(ExaminerChoice):
    summary = "Arranged the inspection"
    details = ("booked_for", "booked_place")
    moves = {"book": None}

    booked_for = DayFirstDateField(
        label="Inspection date", required=False, validators=[within_a_year]
    )
    booked_place = text("Inspection place", "Where the vehicle will be.", limit=240)

    def prepare(self) -> None:
        self.offer_examiners()
        if self.job.state == State.BOOK:
            self.suggest(booked_place=self.job.workshop)
            if permissions.is_examiner_on(self.actor, self.job):
                self.suggest(booked_for=timezone.localdate())

    def clean_booked_for(self) -> date | None:
        return not_before_the_work(self.cleaned_data["booked_for"], self.job.worked_on)

    def record(self, seen_version: int) -> None:
        super().record(seen_version)
        self.record_examiner()
