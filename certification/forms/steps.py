"""The forms of steps 1 to 5. Each reads its values from the job and hands them to `procedure`."""

from typing import Any, ClassVar

from django import forms
from django.utils import timezone

from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.forms.job_fields import LongText, YesNo, choice, not_in_the_future, text
from certification.models import EvidenceKind, KindOfWork, Membership, State, User
from certification.procedure import recording, transitions
from certification.procedure.dossier import Dossier
from certification.procedure.other_codes import CHANGE_OF_CODE, CHANGES
from certification.procedure.starting import settle_route
from certification.uploads import UploadField


class StepForm(forms.Form):
    use_required_attribute = False

    summary: ClassVar[str] = ""
    details: ClassVar[tuple[str, ...]] = ()  # the fields that are the job's own
    moves: ClassVar[dict[str, str | None]] = {}  # move → the field that holds its note
    evidence_kind: ClassVar[EvidenceKind | None] = None
    files_label: ClassVar[str] = ""

    def __init__(self, *arguments: Any, dossier: Dossier, actor: User) -> None:
        super().__init__(*arguments)
        self.dossier, self.job, self.actor = dossier, dossier.job, actor
        self.action = self.data.get("action", "")
        self.initial = {name: getattr(self.job, name) for name in self.details}
        self.evidence = dossier.evidence_of(self.evidence_kind) if self.evidence_kind else []
        if self.evidence_kind:
            self.fields["uploads"] = UploadField(
                label=self.files_label,
                help_text="Photos or PDFs. You can choose several at once.",
                multiple=True,
                required=False,
            )
        self.prepare()

    def prepare(self) -> None:
        """Add the fields and starting values that depend on the job."""

    def suggest(self, **values: object) -> None:
        for name, value in values.items():
            self.initial[name] = self.initial.get(name) or value

    def is_editable(self) -> bool:
        return permissions.may_edit_job(self.actor, self.job)

    def clean(self) -> None:
        note_field = self.moves.get(self.action)
        wanted = note_field and transitions.MOVES[self.action].needs_note
        if wanted and self.cleaned_data.get(str(note_field)) == "":
            self.add_error(note_field, "Say what has to be done.")

    def record(self, seen_version: int) -> None:
        recording.record_details(
            job=self.job,
            actor=self.actor,
            seen_version=seen_version,
            summary=self.summary,
            values={name: self.cleaned_data[name] for name in self.details},
        )

    def move_on(self) -> None:
        if self.action in self.moves:
            transitions.move(
                job=self.job,
                actor=self.actor,
                name=self.action,
                seen_version=self.job.version,
                note=self.cleaned_data.get(self.moves[self.action] or "", ""),
            )


class RouteFields(forms.Form):
    kind_of_work = choice("Kind of work", "", KindOfWork.choices, required=True)
    sleeved_tube = YesNo(
        "Is any tube lengthened by cutting, sleeving and rejoining?",
        "Code C1 does not allow it, so Yes ends the job.",
        required=False,
    )
    description = LongText(
        "Description", "What is being changed, as it should read on the report.", required=True
    )
    within_manufacturer_specification = YesNo(
        "Is the new driveline within the vehicle manufacturer’s specification?",
        "If Yes, that document is the evidence. If No, the C1 calculations are.",
    )
    manufacturer_document = text(
        "Manufacturer’s document", "Its title, number and date; or upload it below.", limit=240
    )

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("kind_of_work") == KindOfWork.SHORTEN:
            values["sleeved_tube"] = False
        elif values.get("kind_of_work") and values.get("sleeved_tube", False) is None:
            self.add_error("sleeved_tube", "Answer Yes or No.")


class RouteForm(RouteFields, StepForm):
    summary = "Changed the route"
    details = tuple(RouteFields.base_fields)
    evidence_kind = EvidenceKind.MANUFACTURER
    files_label = "Copy of the document"

    def prepare(self) -> None:
        if self.job.modifier is None:
            self.fields.update(modifier_fields(required=True))
            self.suggest(
                modifier_name=self.job.modifier_name, modifier_address=self.job.modifier_address
            )

    def record(self, seen_version: int) -> None:
        values = {name: value for name, value in self.cleaned_data.items() if name != "uploads"}
        recording.record_details(
            job=self.job,
            actor=self.actor,
            seen_version=seen_version,
            summary=self.summary,
            values=values,
        )

    def move_on(self) -> None:
        settle_route(job=self.job, actor=self.actor)


def modifier_fields(*, required: bool) -> dict[str, forms.Field]:
    return {
        "modifier_name": text(
            "Modifier", "The business doing the work.", limit=160, required=required
        ),
        "modifier_address": text("Modifier’s address", "Printed on the documents.", limit=240),
    }


class ExaminerChoice(StepForm):
    """A step at which the examiner can be chosen."""

    def offer_examiners(self) -> None:
        job = self.job
        anywhere = recording.may_change_practice(self.actor, job)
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


class BookForm(ExaminerChoice):
    summary = "Arranged the inspection"
    details = ("booked_for", "booked_place")
    moves = {"book": None}

    booked_for = DayFirstDateField(label="Date", required=False)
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
