"""Takes a sample job through the procedure, making each move as the person whose move it is."""

from datetime import date
from typing import Any

from django.utils import timezone

from calculations.layout import Layout
from certification.models import (
    Answer,
    Balanced,
    LayoutRole,
    Membership,
    Modification,
    RoadTest,
    State,
    User,
)
from certification.procedure import checklist, cross_checks, recording
from certification.procedure.dossier import Dossier
from certification.procedure.inspecting import record_inspection
from certification.procedure.issuing import Particulars, issue
from certification.procedure.layouts import save_layout
from certification.procedure.starting import start_job
from certification.procedure.transitions import move
from certification.samples.layouts import SHAFT_TABLE


class Walk:
    def __init__(self, job: Modification, *, modifier: User, examiner: Membership) -> None:
        self.job, self.modifier, self.examiner = job, modifier, examiner

    @classmethod
    def start(
        cls,
        *,
        by: Membership,
        examiner: Membership,
        serial: int,
        proposed: Layout | None,
        before: Layout | None = None,
        vehicle: dict[str, Any] | None = None,
        **details: Any,
    ) -> "Walk":
        truck = {
            "make": "Sample",
            "model": "6x4 tipper",
            "manufactured": date(2021, 3, 1),
            "vin": f"SAMPLE00000{serial:06d}",
            "chassis_number": "",
            "registration": f"SMPL{serial:02d}",
            "body_type": "Tipper",
            "gvm_kg": 22500.0,
            "adr_category": "NC",
            "operator": "Sample Haulage",
            "dangerous_goods": False,
            "guards_originally_fitted": False,
        }
        route = {
            "kind_of_work": "redesign",
            "description": "Sample job: the driveline redesigned with new shafts.",
            "within_manufacturer_specification": False,
            "sleeved_tube": False,
            "modifier_name": "" if by.is_modifier else "Sample Body Builders",
        }
        job = start_job(
            membership=by,
            own_work=by.is_modifier,
            vehicle=truck | (vehicle or {}),
            details=route | details,
            layout=proposed,
        )
        if before:
            role = LayoutRole.BEFORE
            save_layout(job=job, actor=by.user, role=role, layout=before, seen_version=None)
        return cls(job, modifier=by.user, examiner=examiner)

    def to(self, state: State) -> Modification:
        self.job.refresh_from_db()
        while self.job.state != state:
            getattr(self, f"_leave_{self.job.state}")()
        return self.job

    def move(self, actor: User, name: str, note: str = "") -> None:
        move(job=self.job, actor=actor, name=name, seen_version=None, note=note)

    def record(self, summary: str, **values: Any) -> None:
        recording.record_details(
            job=self.job, actor=self.modifier, seen_version=None, summary=summary, values=values
        )

    def declare(self, codes: dict[str, tuple[str, str]]) -> None:
        recording.record_other_codes(
            job=self.job, actor=self.modifier, seen_version=None, codes=codes
        )

    def inspect(self, **findings: Any) -> None:
        """Record an inspection that finds all well, except as given."""
        dossier = Dossier(self.job)
        bearings = {True: Answer.YES, False: "", None: Answer.NOT_APPLICABLE}[
            dossier.has_centre_bearing
        ]
        cautions = cross_checks.cautions(dossier)
        values: dict[str, Any] = {
            "inspected_on": timezone.localdate(),
            "confirmed_layout": dossier.as_built.revision if dossier.as_built else None,
            "balanced": Balanced.DYNAMICALLY,
            "brackets_adequate": bearings,
            "bushes_unloaded": bearings,
            "guards_fitted": Answer.YES if dossier.needs_guards else "",
            "road_test": RoadTest.PASSED,
            "road_test_surfaces": True,
            "road_test_masses": True,
            "road_test_speeds": True,
            "answers": {
                item.question.key: (item.support.suggestion or Answer.YES).value
                for item in checklist.items(dossier)
            },
            "caution_reasons": dossier.accepting(
                {caution.key: "Sample reason for accepting." for caution in cautions}, cautions
            ),
        }
        if dossier.as_built is None:
            values["shaft_table"] = SHAFT_TABLE
        for shaft in dossier.shafts:
            values[f"phasing_{shaft.key}"] = Answer.YES
            if "clearance_mm" not in findings:
                values[f"clearance_{shaft.key}"] = 35.0
        record_inspection(
            job=self.job, actor=self.examiner.user, seen_version=None, values=values | findings
        )

    def _leave_route(self) -> None:
        self.move(self.modifier, "confirm_route")

    def _leave_consult(self) -> None:
        recording.record_examiner(
            job=self.job, actor=self.modifier, seen_version=None, examiner=self.examiner
        )
        self.move(self.modifier, "ask_advice")

    def _leave_advice(self) -> None:
        self.move(self.examiner.user, "give_advice", "Sample advice: go ahead as proposed.")

    def _leave_other_codes(self) -> None:
        self.move(self.modifier, "confirm_codes")

    def _leave_work(self) -> None:
        self.record(
            "Recorded the work",
            worked_on=timezone.localdate(),
            workshop="Sample workshop",
            balanced=Balanced.DYNAMICALLY,
            balancing="Sample balancing report 1",
        )
        self.move(self.modifier, "confirm_work")

    def _leave_book(self) -> None:
        today = timezone.localdate()
        self.record("Arranged the inspection", booked_for=today, booked_place="Sample workshop")
        self.move(self.modifier, "book")

    def _leave_inspect(self) -> None:
        self.inspect()
        self.move(self.examiner.user, "pass_inspection")

    def _leave_issue(self) -> None:
        issue(
            job=self.job,
            actor=self.examiner.user,
            seen_version=self.job.version,
            particulars=Particulars("", "", "Driver’s door pillar", timezone.localdate()),
        )
