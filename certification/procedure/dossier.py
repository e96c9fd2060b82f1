"""One reading of a job, shared by its gates, its checklist and its snapshot."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from calculations.c1 import check, guards_required
from calculations.findings import Finding, Result, Status
from calculations.layout import Layout
from calculations.placeholders import has_a_digit, is_stated
from certification.models import (
    Answer,
    Event,
    Evidence,
    EvidenceKind,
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


def has_certificate(other: OtherCode) -> bool:
    return has_a_digit(other.certificate_number)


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

    @property
    def design(self) -> CheckedLayout | None:
        """The new driveline, as far as it has got."""
        return self.as_built or self.proposed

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
    def specification(self) -> str:
        """The manufacturer's document, by its title or else its files. Blank if there is none."""
        if is_stated(self.job.manufacturer_document):
            return self.job.manufacturer_document
        return ", ".join(item.file_name for item in self.evidence_of(EvidenceKind.MANUFACTURER))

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
        # The plate's category holds even where a slip in the GVM says otherwise.
        return required is not False or vehicle.is_bus_over_4500_kg

    @property
    def has_centre_bearing(self) -> bool | None:
        """None where there is no layout to say."""
        if self.as_built is None:
            return None
        return any(len(run.shafts) > 1 for run in self.as_built.layout.runs)

    @property
    def has_longer_shaft(self) -> bool:
        """Whether a shaft is plainly longer than the one whose place it takes."""
        if not (self.before and self.as_built):
            return False
        return any(
            now.length_mm - was.length_mm >= NOTABLE_SHIFT_MM
            for old, new in zip(self.before.result.runs, self.as_built.result.runs, strict=False)
            if len(old.shafts) == len(new.shafts)
            for was, now in zip(old.shafts, new.shafts, strict=True)
        )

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
        """How far the work moves the last joint, where that hints at a new wheelbase."""
        if not (self.before and self.design):
            return 0
        old, new = (
            each.layout.runs[-1].joints[-1].position(each.layout.conditions[0])[0]
            for each in (self.before, self.design)
        )
        return round(abs(new - old)) if abs(new - old) >= NOTABLE_SHIFT_MM else 0

    def reason_for(self, caution: Finding) -> str:
        """A reason holds only for the figure that it was written against."""
        accepted = self.inspection.caution_reasons.get(caution.key, {})
        return str(accepted["reason"]) if accepted.get("finding") == caution.message else ""

    def accepting(self, reasons: Mapping[str, str]) -> dict[str, dict[str, str]]:
        """Reasons by caution key, as an inspection keeps them for `reason_for`."""
        return {
            caution.key: {"finding": caution.message, "reason": reasons[caution.key]}
            for caution in self.cautions
            if reasons.get(caution.key)
        }
