"""How the inspection's fields are laid out: four parts, of which the page opens one at a time."""

from dataclasses import replace
from typing import Any

from django import forms

from calculations.design.form.entry import WAY
from calculations.design.form.listing import figures
from calculations.findings import Finding, Status
from certification import permissions
from certification.forms.steps import shaft_fields
from certification.forms.steps.inspection_left import things_left
from certification.models import Answer, Evidence, EvidenceKind, Modification, Outcome, User
from certification.procedure import checklist, cross_checks, gates, observation_gates, remeasuring
from certification.procedure.blocking import Gate, reason_field
from certification.procedure.description import description
from certification.procedure.designing import entry_of
from certification.procedure.dossier import Dossier, NamedShaft
from certification.procedure.fingerprint import changed_since_inspection

_PARTS: dict[str, tuple[Gate, ...]] = {
    "measure": (
        gates.calculations_are_given,
        gates.layout_belongs_to_the_vehicle,
        gates.shaft_table_is_complete,
    ),
    "fittings": (
        observation_gates.fittings_are_sound,
        observation_gates.phasing_is_observed,
        gates.balancing_stands,
        observation_gates.road_test_passed,
    ),
    "findings": (
        gates.layout_complies,
        gates.same_torque_is_credible,
        gates.job_agrees_with_itself,
        gates.cautions_are_accepted,
    ),
    "checklist": (gates.checklist_is_acceptable,),
}
_WORST_FIRST = (Status.FAIL, Status.MISSING, Status.CAUTION, Status.NOTE, Status.PASS)


class InspectionPage(forms.Form):
    dossier: Dossier
    job: Modification
    actor: User
    items: list[checklist.Item]
    cautions: list[Finding]
    shafts: list[NamedShaft]

    def parts(self) -> dict[str, dict[str, Any]]:
        """What each part has left to do. The first with anything is open.

        A figure that is not as designed keeps Measure open, and is never shown as done.
        """
        left = {
            name: things_left(self.dossier, (each for gate in among for each in gate(self.dossier)))
            for name, among in _PARTS.items()
        }
        first = next((name for name, things in left.items() if things), "findings")
        differences = remeasuring.differences(self.dossier)
        first = "measure" if differences else first
        parts: dict[str, dict[str, Any]] = {
            name: {"left": things, "open": name == first} for name, things in left.items()
        }
        parts["measure"]["differences"] = differences
        return parts

    def changed_since_passed(self) -> list[str]:
        passed = self.dossier.inspection.outcome == Outcome.PASSED
        may_pass = permissions.may_inspect(self.actor, self.job)
        return changed_since_inspection(self.dossier) if passed and may_pass else []

    def offers_the_tick(self) -> bool:
        own = remeasuring.measured_it_finished(self.dossier, self.actor)
        is_ticked = bool(self["layout_matches"].value())
        return own or (is_ticked and not remeasuring.must_be_measured(self.dossier))

    def measure_rows(self) -> list[dict[str, Any]]:
        return [
            {"field": self[each.name], "way": self[each.name + WAY] if each.ways else None}
            for each in remeasuring.figures(self.dossier)
        ]

    def shaft_rows(self) -> list[dict[str, Any]]:
        """Without a layout, a row shows while the number of shafts is one of its `counts`."""
        has_table = "shaft_count" in self.fields
        return [
            {
                "label": shaft.label,
                "clearance": self[f"clearance_{shaft.key}"],
                "phasing": self[f"phasing_{shaft.key}"],
                "table": [self[name] for name in shaft_fields.row_fields(i)] if has_table else [],
                "counts": ",".join(map(str, range(i + 1, len(self.shafts) + 1)))
                if has_table and i
                else "",
            }
            for i, shaft in enumerate(self.shafts)
        ]

    def figures(self) -> list[tuple[str, str]]:
        """The as-built layout as it was typed, so in the terms in which it was measured."""
        as_built = self.dossier.as_built
        return figures(entry_of(as_built.revision)) if as_built else []

    def work_description(self) -> str:
        return description(self.dossier)

    def work_photos(self) -> list[Evidence]:
        return self.dossier.evidence_of(EvidenceKind.WORK)

    def manufacturer_documents(self) -> list[Evidence]:
        return self.dossier.evidence_of(EvidenceKind.MANUFACTURER)

    def test_reports(self) -> list[Evidence]:
        return self.dossier.evidence_of(EvidenceKind.TEST_REPORT)

    def cross_checks(self) -> list[cross_checks.Row]:
        rows = cross_checks.rows(self.dossier)
        return sorted(rows, key=lambda row: _WORST_FIRST.index(row.finding.status))

    def checklist_rows(self) -> list[dict[str, Any]]:
        return [
            {
                "item": item,
                "group": item.question.group,
                "field": self[item.question.key],
                "suggests_no": item.support.suggestion == Answer.NO,
                "no_is_a_fault": replace(item, answer=Answer.NO).is_unacceptable,
                "follows_phasing": item.question.key == "installation-4" and self._is_in_phase(),
                "is_settled": bool(item.support.suggestion)
                and item.support.suggestion != Answer.NO,
            }
            for item in self.items
        ]

    def _is_in_phase(self) -> bool:
        return not any(each.check == "phasing" for each in self.cautions)

    def caution_rows(self) -> list[dict[str, Any]]:
        return [{"finding": each, "field": self[reason_field(each)]} for each in self.cautions]
