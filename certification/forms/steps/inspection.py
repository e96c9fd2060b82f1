"""Step 6's form, the inspection. Any answer may wait: the gates say what is still needed."""

from collections.abc import Mapping
from typing import Any, Self

from django import forms
from django.utils import timezone

from calculations.design.form import again
from calculations.design.form.entry import WAY
from calculations.web.fields import DayFirstDateField
from certification import permissions
from certification.forms.job_fields import LongText, choice, not_in_the_future, text
from certification.forms.steps import shaft_fields
from certification.forms.steps.base import StepForm
from certification.forms.steps.inspection_page import InspectionPage
from certification.forms.steps.shaft_fields import clearance_field
from certification.forms.steps.work import balanced_field
from certification.models import Answer, EvidenceKind, RoadTest
from certification.models.inspections import ROAD_TEST_SCOPE
from certification.procedure import (
    checklist,
    cross_checks,
    observations,
    precedents,
    remeasuring,
    steps,
    transitions,
)
from certification.procedure.blocking import Code, at, reason_field
from certification.procedure.changes import shown
from certification.procedure.dossier import Dossier, NamedShaft
from certification.procedure.features import shaft_key
from certification.procedure.inspecting import record_inspection
from certification.uploads import UploadField

_YES_NO = Answer.choices[:2]
_ANY_REVISION = "any"
_UNSEEN = "See the figures that are not as designed. If they stand, pass the inspection again."
_PLAIN = ("inspected_on", "clearance_before_mm", *ROAD_TEST_SCOPE, "prototype_reference")


def _tick(label: str, hint: str = "") -> forms.BooleanField:
    return forms.BooleanField(label=label, help_text=hint, required=False)


class RevisionTick(forms.CheckboxInput):
    """Counts only for the revision that it was shown beside, whatever a draft or old page sends.

    A page drawn for use without a signal may come before there is any revision.
    """

    def value_from_datadict(self, data: Mapping[str, Any], files: object, name: str) -> bool:
        return data.get(name) in (self.attrs["value"], _ANY_REVISION)


class InspectionForm(InspectionPage, StepForm):
    moves = {"pass_inspection": None, "send_back": "rework"}
    evidence_kind = EvidenceKind.INSPECTION
    files_label = "Inspection photos"
    other_uploads = {
        "manufacturer_uploads": EvidenceKind.MANUFACTURER,
        "test_report": EvidenceKind.TEST_REPORT,
    }

    drawn_for = forms.CharField(required=False, widget=forms.HiddenInput({"data-draft-skip": True}))
    inspected_on = DayFirstDateField(
        label="Date inspected", help_text="", required=False, validators=[not_in_the_future]
    )
    layout_matches = _tick(
        "I measured this layout myself, on the finished vehicle", "Then nothing is typed twice."
    )
    clearance_mm = clearance_field(
        "Least clearance of all the shafts", "Recorded as that for any shaft left blank."
    )
    clearance_before_mm = clearance_field("Clearance before the work", "Blank if it is not known.")
    brackets_adequate = choice("Are the centre bearing brackets adequate?", "", _YES_NO)
    bushes_unloaded = choice("Are their bushes free of pre-load?", "", _YES_NO)
    guards_fitted = choice(
        "Is there a guard at the front of every shaft?", "This vehicle requires them.", _YES_NO
    )
    balanced = balanced_field()
    road_test = choice("Road test result", "", RoadTest.choices)
    road_test_surfaces = _tick("On smooth and undulating surfaces")
    road_test_masses = _tick("At a range of masses")
    road_test_speeds = _tick("Through the whole speed range")
    prototype_reference = text(
        "Prototype’s road test", "Its certificate number here, or the report’s title.", limit=240
    )
    test_report = UploadField(
        label="Test report",
        help_text="If it has no certificate here.",
        multiple=True,
        required=False,
    )
    manufacturer_uploads = UploadField(
        label="Manufacturer’s document", multiple=True, required=False
    )
    rework = LongText("Rework needed", "One item a line. The job returns to step 2 with this list.")
    layout_stands = _tick(
        "The layout stands", "Then the rework can go ahead without consulting you again."
    )

    def is_editable(self) -> bool:
        return permissions.may_inspect(self.actor, self.job)

    def prepare(self) -> None:
        dossier, inspection = self.dossier, self.dossier.inspection
        self.initial = {name: getattr(inspection, name) for name in _PLAIN}
        revision = dossier.as_built.revision.number if dossier.as_built else ""
        self.initial["drawn_for"] = f"{self.job.vehicle.identifier} {revision}".strip()
        self._leave_out_what_does_not_apply()
        self._ask_for_measurements()
        self._ask_about_each_shaft()
        self._show_what_stands()
        self._ask_the_checklist()
        if self.is_editable():
            prototype = precedents.prototype(dossier, self.actor)
            self.suggest(inspected_on=timezone.localdate(), prototype_reference=prototype)

    def _leave_out_what_does_not_apply(self) -> None:
        dossier, design = self.dossier, self.dossier.design
        if not (design.result.verdict.is_good if design else not dossier.needs_calculations):
            del self.fields["layout_stands"]
        if not dossier.needs_guards:
            del self.fields["guards_fitted"]
        for name in ("brackets_adequate", "bushes_unloaded"):
            if dossier.has_centre_bearing is False:
                del self.fields[name]
            elif dossier.has_centre_bearing is None:
                label = str(self.fields[name].label)
                self.fields[name] = choice(label, "N/A if there is no bearing.", Answer.choices)
        if change := observations.balancing_lapse(dossier):
            self.fields["balanced"].help_text = f"Since this was answered, {change}."
        elif self.job.balanced:
            del self.fields["balanced"]

    def _ask_for_measurements(self) -> None:
        dossier = self.dossier
        number = str(dossier.as_built.revision.number) if dossier.as_built else _ANY_REVISION
        self.fields["layout_matches"].widget = RevisionTick({"value": number})
        typed = remeasuring.standing(dossier)
        figures = remeasuring.figures(dossier)
        hints = again.hints(figures, remeasuring.read(dossier, typed).notes)
        self.initial.update(typed)
        for figure in figures:
            field = text(figure.label_with_unit, hints[figure.name], limit=200)
            self.fields[figure.name] = field
            field.widget.attrs |= {"inputmode": "decimal", "autocomplete": "off"}
            if figure.design_deg is not None:
                field.widget.attrs["data-design-deg"] = str(figure.design_deg)
            if figure.ways:
                self.fields[figure.name + WAY] = choice(
                    f"{figure.label}: which way?", "", figure.ways
                )
        confirmed = observations.standing(dossier, observations.LAYOUT)
        is_confirmed = dossier.as_built is not None and confirmed == dossier.as_built.revision
        all_measured = typed and not remeasuring.unmeasured(dossier, typed)
        self.initial["layout_matches"] = is_confirmed and not all_measured
        if dossier.design and not remeasuring.figures(dossier):
            self.fields["layout_matches"].label = "I have checked this layout against the vehicle"
            self.fields["layout_matches"].help_text = "The work changed no length or slope."

    def _ask_about_each_shaft(self) -> None:
        dossier, table = self.dossier, self.dossier.inspection.shaft_table
        self.shafts = dossier.shafts
        if dossier.design is None:
            most = range(shaft_fields.MOST_TABLE_SHAFTS)
            self.shafts = [NamedShaft(shaft_key(0, i), f"Shaft {i + 1}", 0, i) for i in most]
            counts = [(str(i + 1), str(i + 1)) for i in most]
            self.fields["shaft_count"] = choice("How many shafts?", "", counts)
            self.initial["shaft_count"] = str(len(table.get("shafts", ())) or "")
            self.fields |= shaft_fields.table_fields()
            self.initial.update(shaft_fields.table_initial(table))
        for shaft in self.shafts:
            self.fields[f"clearance_{shaft.key}"] = clearance_field(f"{shaft.label} clearance")
            self.fields[f"phasing_{shaft.key}"] = shaft_fields.phasing_field(shaft)

    def _show_what_stands(self) -> None:
        dossier, labels = self.dossier, dict(Answer.choices + RoadTest.choices)
        for each in observations.asked(dossier):
            if each.name not in self.fields:
                continue
            self.initial[each.name] = observations.standing(dossier, each)
            if change := observations.lapse(dossier, each):
                was = each.kept_in(dossier.inspection)
                said = labels.get(was) or f"{shown(was)} mm"
                self.fields[each.name].help_text = f"It was “{said}”. Since then, {change}."
                if each is observations.ROAD_TEST:
                    self.initial.update(dict.fromkeys(ROAD_TEST_SCOPE, False))
            elif dossier.inspection.observed.get(each.name, {}).get("least_of_all"):
                self.fields[each.name].help_text = "Recorded as the least of all the shafts."

    def _ask_the_checklist(self) -> None:
        dossier = self.dossier
        self.items = checklist.items(dossier)
        for item in self.items:
            options = [(option.value, option.label) for option in item.options]
            hint = ""
            if item.lapsed_answer:
                was, why = Answer(item.lapsed_answer).label, item.change and f": {item.change}"
                hint = f"The evidence has changed since this was answered {was}{why}."
            self.fields[item.question.key] = choice(item.question.text, hint, options)
            self.initial[item.question.key] = item.answer
        self.cautions = cross_checks.cautions(dossier)
        for caution in self.cautions:
            earlier = dossier.inspection.caution_reasons.get(caution.key, {})
            hint = "Printed in the report."
            if earlier and not dossier.reason_for(caution):
                hint = f"The figure has changed. You wrote “{earlier['reason']}” of the old one."
            name = reason_field(caution)
            self.fields[name] = LongText("Your reason for accepting it", hint, rows=2)
            self.initial[name] = dossier.reason_for(caution)

    def _measured(self) -> dict[str, str]:
        names = remeasuring.field_names(self.dossier)
        return {name: self.cleaned_data[name] for name in names if self.cleaned_data.get(name)}

    def clean(self) -> None:
        super().clean()
        for name, fault in remeasuring.read(self.dossier, self._measured()).faults().items():
            self.add_error(name if name in self.fields else None, fault)

    def afresh(self) -> Self:
        """What was saved may have changed the findings, and so what the page must ask."""
        asked: dict[str, Any] = {"dossier": Dossier(self.job), "actor": self.actor}
        saved = type(self)(**asked)
        data = {field.name: field.value() for field in saved}
        if data.pop("layout_matches"):
            data["layout_matches"] = saved.fields["layout_matches"].widget.attrs["value"]
        form = type(self)(data | {"rework": self.data.get("rework", "")}, {}, **asked)
        form.is_valid()
        return form

    def move_on(self) -> None:
        if self.action == "pass_inspection" and self._measured():
            self._require_differences_seen()
        super().move_on()

    def _require_differences_seen(self) -> None:
        """Readings can be typed and passed in one go, before the page has compared them."""
        dossier = Dossier(self.job)
        differences = remeasuring.differences(dossier)
        if differences and self.data.get("differences_shown") != " ".join(differences):
            unseen = at(dossier, steps.INSPECT, "differences", Code.LAYOUT_UNCONFIRMED, _UNSEEN)
            # Alone, or the page would scroll past the figures to the first field at fault.
            raise transitions.Blocked([unseen])

    def record(self, seen_version: int) -> None:
        typed, dossier = self.cleaned_data, self.dossier
        values = {name: typed[name] for name in (*_PLAIN, "clearance_mm")}
        shafts = dossier.shafts
        if typed.get("shaft_count"):
            shafts = self.shafts[: int(typed["shaft_count"])]
            values["shaft_table"] = shaft_fields.table_from(typed, len(shafts))
        names = [f"{kind}_{shaft.key}" for shaft in shafts for kind in ("clearance", "phasing")]
        names += ["brackets_adequate", "bushes_unloaded", "guards_fitted", "balanced", "road_test"]
        as_built = dossier.as_built.revision if dossier.as_built else None
        reasons = {caution.key: typed[reason_field(caution)] for caution in self.cautions}
        values |= {name: typed[name] for name in names if name in typed} | {
            "measured": self._measured(),
            "confirmed_layout": as_built if typed["layout_matches"] else None,
            "answers": {item.question.key: typed[item.question.key] for item in self.items},
            "caution_reasons": dossier.accepting(reasons, self.cautions),
        }
        record_inspection(
            job=self.job,
            actor=self.actor,
            seen_version=seen_version,
            values=values,
            renews=typed["drawn_for"] in ("", self.initial["drawn_for"]),
        )
