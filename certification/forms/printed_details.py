"""Every detail that the documents print, on one form. Each field is that of its own step."""

from copy import deepcopy
from typing import Any

from django import forms

from certification.forms.job_fields import text
from certification.forms.steps.examiner import not_before_the_work
from certification.forms.steps.issue import IssueForm
from certification.forms.steps.other_codes import certificate_field, examiner_field
from certification.forms.steps.route import RouteFields, modifier_fields
from certification.forms.steps.work import WorkForm
from certification.forms.vehicles import VehicleForm
from certification.procedure.correcting import INSPECTED_DETAILS, PRINTED_DETAILS, printed_of
from certification.procedure.description import description, drafted_description
from certification.procedure.dossier import Dossier, has_certificate
from certification.procedure.other_codes import is_certificate_number
from certification.procedure.recording import EXAMINERS_DETAILS

_OF_THE_WORK = ("modifier_name", "modifier_address", "description", "workshop", "booked_place")


class PrintedDetailsForm(VehicleForm):
    def __init__(self, data: Any, *, dossier: Dossier) -> None:
        job = dossier.job
        super().__init__(data, initial=self.details_of(job.vehicle))
        self.dossier = dossier
        borrowed = RouteFields.base_fields | WorkForm.base_fields | IssueForm.base_fields
        borrowed["booked_place"] = text("Inspection place", "", limit=240)
        if job.modifier is None:
            borrowed |= modifier_fields(required=True)
        if not job.within_manufacturer_specification:
            del borrowed["manufacturer_document"]
        self.details = [name for name in (*PRINTED_DETAILS, *INSPECTED_DETAILS) if name in borrowed]
        for name in self.details:
            self.fields[name] = deepcopy(borrowed[name])
            self.initial[name] = getattr(job, name)
        self.initial["description"] = description(dossier)
        self.initial["booked_place"] = dossier.inspection.place or job.booked_place
        # One that is still to come is entered at step 3.
        self.codes = []
        for other in filter(has_certificate, dossier.other_codes):
            self.codes.append(code := other.code)
            self.fields[f"examiner_{code}"] = examiner_field(code)
            self.fields[f"certificate_{code}"] = certificate_field(code)
            self.initial[f"examiner_{code}"] = other.examiner_name
            self.initial[f"certificate_{code}"] = other.certificate_number

    def groups(self) -> list[dict[str, Any]]:
        """The last is what was inspected. A group with an error is open."""
        of_vehicle = printed_of(self.dossier.job.vehicle)
        of_codes = [f"{kind}_{code}" for code in self.codes for kind in ("examiner", "certificate")]
        groups: dict[str, Any] = {
            "Vehicle": [name for name in VehicleForm.base_fields if name in of_vehicle],
            "Modifier and work": _OF_THE_WORK,
            "Other codes": of_codes,
            "Certificate and plate": EXAMINERS_DETAILS,
        }
        printed = {name for names in groups.values() for name in names}
        groups["What was inspected"] = [name for name in self.fields if name not in printed]
        bound = {
            title: [self[name] for name in names if name in self.fields]
            for title, names in groups.items()
        }
        return [
            {"title": title, "fields": fields, "open": any(each.errors for each in fields)}
            for title, fields in bound.items()
            if fields
        ]

    def clean_description(self) -> str:
        typed: str = self.cleaned_data["description"]
        return "" if typed == drafted_description(self.dossier) else typed

    def clean(self) -> None:
        super().clean()
        typed = self.cleaned_data
        for code in self.codes:
            name = f"certificate_{code}"
            if name in typed and not is_certificate_number(typed[name]):
                self.add_error(name, "Give the certificate’s own number.")
        try:
            not_before_the_work(typed.get("commissioned_on"), typed.get("worked_on"))
        except forms.ValidationError as error:
            self.add_error("commissioned_on", error)

    def corrections(self) -> dict[str, Any]:
        """As `correct_details` takes them."""
        typed = self.cleaned_data
        return {
            "vehicle": {name: typed[name] for name in VehicleForm.base_fields},
            "details": {name: typed[name] for name in self.details},
            "codes": {
                code: (typed[f"examiner_{code}"], typed[f"certificate_{code}"])
                for code in self.codes
            },
        }
