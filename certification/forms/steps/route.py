"""Step 1's form: the kind of work, and whether the manufacturer's specification covers it."""

from django import forms

from certification.forms.job_fields import YesNo, choice, text
from certification.forms.steps.base import StepForm
from certification.models import EvidenceKind, KindOfWork
from certification.procedure import recording
from certification.procedure.starting import settle_route


class RouteFields(forms.Form):
    kind_of_work = choice("Kind of work", "", KindOfWork.choices, required=True)
    sleeved_tube = YesNo(
        "Is any tube lengthened by cutting, sleeving and rejoining?",
        "Code C1 does not allow it, so Yes ends the job.",
        required=False,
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


def modifier_fields(*, required: bool) -> dict[str, forms.Field]:
    return {
        "modifier_name": text(
            "Modifier", "The business doing the work.", limit=160, required=required
        ),
        "modifier_address": text("Modifier’s address", "Printed on the documents.", limit=240),
    }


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
