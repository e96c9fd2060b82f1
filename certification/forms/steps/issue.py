"""Step 7: the certificate's particulars and the examiner's signature."""

import json
from datetime import date
from functools import cached_property

from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.documents.glyphs import warning_about
from certification.forms.identity import secret_field
from certification.forms.job_fields import LongText, choice, text, within_a_year
from certification.forms.steps.base import StepForm
from certification.forms.steps.examiner import not_before_the_work
from certification.models import EvidenceKind, NumberKind
from certification.procedure import precedents
from certification.procedure.issuing import Particulars
from certification.procedure.numbers import next_in_sequence
from certification.procedure.snapshot import take_snapshot
from certification.records.gaps import number_mark


class IssueForm(StepForm):
    summary = "Entered the certificate’s particulars"
    details = (
        "certificate_number",
        "plate_number",
        "plate_position",
        "commissioned_on",
        "comments",
    )
    evidence_kind = EvidenceKind.PLATE
    files_label = "Photo of the plate"

    certificate_number = text("Certificate number", "From your scheme’s form.", limit=40)
    plate_number = text("Plate number", "As stamped on the modification plate.", limit=40)
    plate_position = text("Plate position", "Such as driver’s door pillar.", limit=120)
    commissioned_on = DayFirstDateField(
        label="Commissioning date",
        help_text="When it enters service. If blank, the record is kept indefinitely.",
        required=False,
        validators=[within_a_year],
    )
    comments = LongText("Comments", "Optional. Printed above your signature.", rows=2)

    def is_editable(self) -> bool:
        return self.job.is_open and permissions.is_examiner_on(self.actor, self.job)

    def prepare(self) -> None:
        signing = self.action == "issue"
        self.fields["secret"] = secret_field(self.actor)
        self.fields["secret"].required = self.fields["plate_position"].required = signing
        for kind in NumberKind:
            field = self.fields[f"{kind}_number"]
            if self.job.practice and (number := next_in_sequence(self.job.practice, kind)):
                field.help_text = f"Leave blank for the next of your sequence, {number}."
            else:
                field.required = signing
                if number_mark():
                    field.help_text += " Check that it is unused: some records may have been lost."
        position = precedents.plate_position(self.job, self.actor)
        if position and not self.job.plate_position:
            self.suggest(plate_position=position)
            self.fields["plate_position"].help_text = "As on your last job: check it."
        held = permissions.current_accreditations(self.actor)
        # One that lapsed while the page was open is refused, not swapped for the other.
        if len(held) > 1 or self.data.get("accreditation"):
            options = [(str(each.pk), str(each)) for each in held]
            self.fields["accreditation"] = choice("Sign under", "", options, required=signing)
            lapsed = "That accreditation is no longer current. Choose again."
            self.fields["accreditation"].error_messages["invalid_choice"] = lapsed

    @cached_property
    def font_warning(self) -> str:
        """Blank if all of the job, and all that is typed here, will print as it was written."""
        snapshot = take_snapshot(job=self.job, signer=self.actor).to_json()
        for unprinted in ("history", "layout_revisions"):
            del snapshot[unprinted]
        typed = [self.data.get(name, "") for name in self.details]
        return warning_about(json.dumps([snapshot, typed], ensure_ascii=False))

    def clean(self) -> None:
        super().clean()
        if self.action == "issue" and self.font_warning not in ("", self.data.get("warned")):
            self.add_error("secret", "Nothing was issued. Read the warning about letters first.")

    def clean_commissioned_on(self) -> date | None:
        return not_before_the_work(self.cleaned_data["commissioned_on"], self.job.worked_on)

    def particulars(self) -> Particulars:
        return Particulars(**{name: self.cleaned_data[name] for name in self.details})

    def accreditation_id(self) -> int | None:
        chosen = self.cleaned_data.get("accreditation")
        return int(chosen) if chosen else None
