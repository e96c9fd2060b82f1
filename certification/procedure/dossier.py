"""One reading of a job, shared by its gates, its checklist and its snapshot."""

from dataclasses import dataclass
from functools import cached_property

from calculations.c1 import check, guards_required
from calculations.findings import Finding, Result, Status
from calculations.layout import Layout
from certification.models import (
    Answer,
    Event,
    Evidence,
    Inspection,
    LayoutRevision,
    LayoutRole,
    Modification,
    OtherCode,
)
from certification.procedure import layouts

GUIDELINES_FOLLOWED = "modification-criteria-1"
NOTABLE_SHIFT_MM = 50


@dataclass(frozen=True)
class CheckedLayout:
    revision: LayoutRevision
    layout: Layout
    result: Result


def checked(revision: LayoutRevision | None) -> CheckedLayout | None:
    if revision is None:
        return None
    layout = layouts.load(revision)
    return CheckedLayout(revision, layout, check(layout))


class Dossier:
    """Each part is read once, when first needed. Make a new one after the job changes."""

    def __init__(self, job: Modification) -> None:
        self.job = job

    @cached_property
    def before(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.BEFORE))

    @cached_property
    def proposed(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.PROPOSED))

    @cached_property
    def as_built(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.AS_BUILT))

    @cached_property
    def inspection(self) -> Inspection:
        """This round's inspection; blank and unsaved until the examiner begins it."""
        found = self.job.inspections.filter(round_number=self.job.round_number).first()
        return found or Inspection(modification=self.job, round_number=self.job.round_number)

    @cached_property
    def other_codes(self) -> list[OtherCode]:
        return list(self.job.other_codes.all())

    @cached_property
    def evidence(self) -> list[Evidence]:
        return list(self.job.evidence.all())

    def evidence_of(self, kind: str) -> list[Evidence]:
        return [item for item in self.evidence if item.kind == kind]

    @property
    def needs_calculations(self) -> bool:
        return (
            not self.job.within_manufacturer_specification
            or self.inspection.answers.get(GUIDELINES_FOLLOWED) == Answer.NO
        )

    @property
    def needs_guards(self) -> bool:
        vehicle = self.job.vehicle
        required = guards_required(
            kind=vehicle.kind,
            gvm_kg=vehicle.gvm_kg,
            dangerous_goods=vehicle.dangerous_goods,
            guards_originally_fitted=vehicle.guards_originally_fitted,
        )
        return required is not False

    @property
    def has_centre_bearing(self) -> bool | None:
        """None where there is no layout to say."""
        if self.as_built is None:
            return None
        return any(len(run.shafts) > 1 for run in self.as_built.layout.runs)

    @property
    def cautions(self) -> tuple[Finding, ...]:
        return tuple(self.as_built.result.with_status(Status.CAUTION)) if self.as_built else ()

    @cached_property
    def consultation(self) -> list[Event]:
        return list(self.job.events.filter(action__in=("ask_advice", "ask_changes", "give_advice")))

    @property
    def stop_reason(self) -> str:
        stopped = self.job.events.filter(action__in=("refuse", "cancel")).last()
        return stopped.note if stopped else ""

    @property
    def axle_shift_mm(self) -> int:
        """How far the proposal moves the last joint, where that hints at a new wheelbase."""
        if not (self.before and self.proposed):
            return 0
        old, new = (
            each.layout.runs[-1].joints[-1].position(each.layout.conditions[0])[0]
            for each in (self.before, self.proposed)
        )
        return round(abs(new - old)) if abs(new - old) >= NOTABLE_SHIFT_MM else 0

    def reason_for(self, caution: Finding) -> str:
        """A reason holds only for the figure that it was written against."""
        accepted = self.inspection.caution_reasons.get(caution.key, {})
        return str(accepted["reason"]) if accepted.get("finding") == caution.message else ""
