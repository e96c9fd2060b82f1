"""One reading of a job, shared by its gates, its checklist and its snapshot."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from calculations.c1 import check, guards_required
from calculations.findings import Finding, Result, Status
from calculations.layout import Layout
from calculations.placeholders import is_stated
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
from certification.procedure import layouts, originals
from certification.procedure.features import Features, layout_features, shaft_key, shaft_label
from certification.procedure.other_codes import CHANGE_OF_CODE, is_certificate_number

GUIDELINES_FOLLOWED = "modification-criteria-1"
NOTABLE_SHIFT_MM = 50


@dataclass(frozen=True)
class CheckedLayout:
    revision: LayoutRevision
    layout: Layout
    result: Result

    @cached_property
    def features(self) -> Features:
        return layout_features(self.layout)


class NamedShaft(NamedTuple):
    key: str
    label: str
    run: int
    number: int  # within its run; both count from 0
    phase_deg: float | None = None  # None where there is no layout to say


_Checked = dict[tuple[str, str], tuple[Layout, Result]]
_already_checked = ContextVar[_Checked | None]("already_checked", default=None)


@contextmanager
def checking_each_layout_once() -> Iterator[None]:
    """For a command that reads a job many times. A check depends on the layouts' text alone."""
    token = _already_checked.set({})
    try:
        yield
    finally:
        _already_checked.reset(token)


def checked(
    revision: LayoutRevision | None, before: CheckedLayout | None = None
) -> CheckedLayout | None:
    if revision is None:
        return None
    if (known := _already_checked.get()) is None:
        known = {}
    key = (revision.layout_json, before.revision.layout_json if before else "")
    if key not in known:
        layout = layouts.load(revision)
        known[key] = layout, check(layout, before=before.layout if before else None)
    return CheckedLayout(revision, *known[key])


def has_certificate(other: OtherCode) -> bool:
    return not other.to_come and is_certificate_number(other.certificate_number)


def figures_of(finding: Finding) -> str:
    """What a finding says, without its wording."""
    numbers = ("" if each is None else f"{each:.6g}" for each in (finding.value, finding.limit))
    return "|".join((finding.status, *numbers))


class Dossier:
    """Each part is read once, when first needed. Make a new one after the job changes."""

    def __init__(self, job: Modification) -> None:
        self.job = job
        self.memo: dict[object, Any] = {}  # for what other modules work out from it

    def revision(self, pk: int | None) -> CheckedLayout | None:
        """Any revision, checked by today's rules, so that it compares with the present one."""
        if pk is None:
            return None
        if self.design and self.design.revision.pk == pk:
            return self.design
        if pk not in self.memo:
            self.memo[pk] = checked(LayoutRevision.objects.filter(pk=pk).first())
        found: CheckedLayout | None = self.memo[pk]
        return found

    @cached_property
    def before(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.BEFORE))

    @cached_property
    def proposed(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.PROPOSED), self.before)

    @cached_property
    def as_built(self) -> CheckedLayout | None:
        return checked(layouts.current_revision(self.job, LayoutRole.AS_BUILT), self.before)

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

    @property
    def declared_changes(self) -> set[str]:
        """The key of each change to the vehicle that is certified under another code."""
        return {CHANGE_OF_CODE[other.code].key for other in self.other_codes}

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
        return required is not False or vehicle.is_bus_over_4500_kg or self.had_guards

    @property
    def had_guards(self) -> bool:
        return self.before is not None and originals.has_guards(self.before.layout)

    @property
    def shafts(self) -> list[NamedShaft]:
        """Those of the new layout, or else of the shaft table. There is always one."""
        if self.design is None:
            count = len(self.inspection.shaft_table.get("shafts", ())) or 1
            return [NamedShaft(shaft_key(0, i), f"Shaft {i + 1}", 0, i) for i in range(count)]
        layout = self.design.layout
        return [
            NamedShaft(shaft_key(run, i), shaft_label(layout, run, i), run, i, shaft.phase_deg)
            for run in range(len(layout.runs))
            for i, shaft in enumerate(layout.runs[run].shafts)
        ]

    @property
    def has_centre_bearing(self) -> bool | None:
        """None where there is no layout to say."""
        if self.as_built is None:
            return None
        return any(len(run.shafts) > 1 for run in self.as_built.layout.runs)

    @property
    def has_longer_shaft(self) -> bool:
        """Whether the layouts show a shaft that is new, or longer than it was."""
        if not (self.before and self.as_built):
            return False
        return any(originals.new_or_longer_shafts(self.before.layout, self.as_built.layout))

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
        """How far the work moves a driven axle, where that hints at a new wheelbase."""
        if not (self.before and self.design):
            return 0
        shift_mm = originals.axle_shift_mm(self.before.layout, self.design.layout)
        return round(shift_mm) if shift_mm >= NOTABLE_SHIFT_MM else 0

    def reason_for(self, caution: Finding) -> str:
        """A reason holds only for the figures that it was written against, however worded."""
        accepted = self.inspection.caution_reasons.get(caution.key)
        # One from the first release has its revision but no figures.
        if not accepted or accepted.get("figures", figures_of(caution)) != figures_of(caution):
            return ""
        if "revision" in accepted:
            # Both are in today's words, and a message may hold figures besides the finding's own.
            then = self.revision(int(accepted["revision"]))
            said = [(each.key, each.message) for each in then.result.findings] if then else []
            if (caution.key, caution.message) not in said:
                return ""
        return str(accepted["reason"]) if accepted.keys() & {"figures", "revision"} else ""

    def accepting(
        self, reasons: Mapping[str, str], cautions: Iterable[Finding] | None = None
    ) -> dict[str, dict[str, str]]:
        """Reasons by caution key, as an inspection keeps them. By default, for the layout's."""
        accepted = {}
        for caution in self.cautions if cautions is None else cautions:
            if not (reason := reasons.get(caution.key)):
                continue
            entry = {"finding": caution.message, "reason": reason, "figures": figures_of(caution)}
            if self.as_built and caution in self.cautions:
                entry["revision"] = str(self.as_built.revision.pk)
            stands = reason == self.reason_for(caution)
            accepted[caution.key] = (
                self.inspection.caution_reasons[caution.key] if stands else entry
            )
        return accepted
