"""Step 6. Every answer may be left for later: the gates say what is still needed."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django import forms
from django.utils import timezone

from calculations.units import LENGTH
from calculations.web.designer.page import figures
from calculations.web.fields import DayFirstDateField, QuantityField
from certification import permissions
from certification.forms.job_fields import LongText, choice, not_in_the_future, text
from certification.forms.steps.base import StepForm
from certification.models import Answer, Evidence, EvidenceKind, Outcome, RoadTest
from certification.procedure import checklist, precedents
from certification.procedure.description import description
from certification.procedure.designing import entry_of
from certification.procedure.fingerprint import changed_since_inspection
from certification.procedure.gates import reason_field
from certification.procedure.inspecting import record_inspection

MOST_CLEARANCE_MM = 2000
_YES_NO = Answer.choices[:2]


def _clearance(label: str, hint: str) -> QuantityField:
    return QuantityField(
        LENGTH,
        label=label,
        help_text=hint,
        required=False,
        min_value=-MOST_CLEARANCE_MM,
        max_value=MOST_CLEARANCE_MM,
    )


def _tick(label: str) -> forms.BooleanField:
    return forms.BooleanField(label=label, required=False)


class RevisionTick(forms.CheckboxInput):
    """Counts only for the revision that it was shown beside, whatever a draft or old page sends."""

    def value_from_datadict(self, data: Mapping[str, Any], files: object, name: str) -> bool:
        return bool(data.get(name) == self.attrs["value"])


class InspectionForm(StepForm):
    moves = {"pass_inspection": None, "send_back": "rework"}
    evidence_kind = EvidenceKind.INSPECTION
    files_label = "Inspection photos"

    inspected_on = DayFirstDateField(
        label="Date inspected", required=False, validators=[not_in_the_future]
    )
    layout_matches = _tick("I have checked this layout against the vehicle")
    clearance_mm = _clearance(
        "Least clearance to the chassis", "The smallest gap, from full bump to full rebound."
    )
    clearance_before_mm = _clearance("Clearance before the work", "Blank if it is not known.")
    brackets_adequate = choice("Are the centre bearing brackets adequate?", "", _YES_NO)
    bushes_unloaded = choice("Are their bushes free of pre-load?", "", _YES_NO)
    guards_fitted = choice(
        "Is there a guard at the front of every shaft?", "This vehicle requires them.", _YES_NO
    )
    road_test = choice("Result", "", RoadTest.choices)
    road_test_surfaces = _tick("On smooth and undulating surfaces")
    road_test_masses = _tick("At a range of masses")
    road_test_speeds = _tick("Through the whole speed range")
    prototype_reference = text(
        "Prototype’s road test", "Its VIN or certificate number, and the date.", limit=240
    )
    rework = LongText("Rework needed", "One item a line. The job returns to step 2 with this list.")
    layout_stands = forms.BooleanField(
        label="The layout stands",
        help_text="Then the rework can go ahead without consulting you again.",
        required=False,
    )

    def is_editable(self) -> bool:
        return permissions.may_inspect(self.actor, self.job)

    def prepare(self) -> None:
        dossier, inspection = self.dossier, self.dossier.inspection
        self._leave_out_what_does_not_apply()
        self.recorded = [
            name for name in self.fields if name != "rework" and hasattr(inspection, name)
        ]
        self.initial = {name: getattr(inspection, name) for name in self.recorded}
        if dossier.as_built:
            confirmed = inspection.confirmed_layout_id == dossier.as_built.revision.pk
            self.initial["layout_matches"] = confirmed
            shown = {"value": str(dossier.as_built.revision.number)}
            self.fields["layout_matches"].widget = RevisionTick(shown)
        if self.is_editable():
            prototype = precedents.prototype(dossier, self.actor)
            self.suggest(inspected_on=timezone.localdate(), prototype_reference=prototype)

        self.items = checklist.items(dossier)
        for item in self.items:
            options = [(option.value, option.label) for option in item.options]
            hint = ""
            if item.lapsed_answer:
                lapsed = Answer(item.lapsed_answer).label
                hint = f"The evidence has changed since this was answered {lapsed}."
            self.fields[item.question.key] = choice(item.question.text, hint, options)
            self.initial[item.question.key] = item.answer
        for caution in dossier.cautions:
            earlier = inspection.caution_reasons.get(caution.key, {})
            hint = "Printed in the report."
            if earlier and not dossier.reason_for(caution):
                hint = f"The figure has changed. You wrote “{earlier['reason']}” of the old one."
            name = reason_field(caution)
            self.fields[name] = LongText("Your reason for accepting it", hint, rows=2)
            self.initial[name] = dossier.reason_for(caution)

    def _leave_out_what_does_not_apply(self) -> None:
        dossier = self.dossier
        if dossier.as_built is None:
            del self.fields["layout_matches"]
        as_built = dossier.as_built
        if not (as_built.result.verdict.is_good if as_built else not dossier.needs_calculations):
            del self.fields["layout_stands"]
        if not dossier.needs_guards:
            del self.fields["guards_fitted"]
        for name in ("brackets_adequate", "bushes_unloaded"):
            if dossier.has_centre_bearing is False:
                del self.fields[name]
            elif dossier.has_centre_bearing is None:
                label = str(self.fields[name].label)
                self.fields[name] = choice(label, "N/A if there is no bearing.", Answer.choices)

    def changed_since_passed(self) -> list[str]:
        passed = self.dossier.inspection.outcome == Outcome.PASSED
        return changed_since_inspection(self.dossier) if passed and self.is_editable() else []

    def figures(self) -> list[tuple[str, str]]:
        """The as-built layout as it was typed, so in the terms in which it was measured."""
        as_built = self.dossier.as_built
        return figures(entry_of(as_built.revision)) if as_built else []

    def work_description(self) -> str:
        return description(self.dossier)

    def work_photos(self) -> list[Evidence]:
        return self.dossier.evidence_of(EvidenceKind.WORK)

    def checklist_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "item": item,
                "group": item.question.group,
                "field": self[item.question.key],
                "no_is_a_fault": replace(item, answer=Answer.NO).is_unacceptable,
            }
            for item in self.items
        ]

    def caution_rows(self) -> list[dict[str, Any]]:
        return [
            {"finding": caution, "field": self[reason_field(caution)]}
            for caution in self.dossier.cautions
        ]

    def record(self, seen_version: int) -> None:
        typed, as_built = self.cleaned_data, self.dossier.as_built
        keys = [item.question.key for item in self.items]
        values = {name: typed[name] for name in self.recorded} | {
            "confirmed_layout": as_built.revision if as_built and typed["layout_matches"] else None,
            "answers": {key: typed[key] for key in keys if typed[key]},
            "caution_reasons": self.dossier.accepting(
                {caution.key: typed[reason_field(caution)] for caution in self.dossier.cautions}
            ),
        }
        record_inspection(job=self.job, actor=self.actor, seen_version=seen_version, values=values)
