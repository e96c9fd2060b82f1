"""The snapshot: all that a job's documents print and its sealed record keeps, as a typed model.

A new fact is a new field whose default means "not recorded", so that older records still open.
`SNAPSHOT_FORMAT` rises only if an existing key changes its meaning.
"""

import datetime as dt
import json
from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer

SNAPSHOT_FORMAT = 1

Json = dict[str, Any]
Moment = Annotated[
    dt.datetime, PlainSerializer(lambda at: at.isoformat(timespec="seconds"), when_used="json")
]


class LaterFormatError(ValueError):
    """Nothing is wrong with the record: this version is too old for it."""


class Section(BaseModel):
    """Keeps keys that it does not know, so that nothing a later version wrote is dropped."""

    model_config = ConfigDict(frozen=True, extra="allow", defer_build=True)

    def to_json(self) -> Json:
        """Only the keys that were given, so an older record gains none by being read."""
        return self.model_dump(mode="json", exclude_unset=True)


class Job(Section):
    id: int | None = None
    reference: str = ""
    report_number: str = ""
    kind_of_work: str = ""
    kind_of_work_label: str = ""
    description: str = ""
    within_manufacturer_specification: bool = False
    manufacturer_document: str = ""
    self_certified: bool = False
    entered_by_examiner: bool = False
    advice: str = ""


class Vehicle(Section):
    make: str
    model: str
    vin: str
    chassis_number: str
    registration: str
    manufactured: str = ""  # "2019-03"
    body_type: str = ""
    gvm_kg: float | None = None
    adr_category: str = ""
    kind: str = ""
    operator: str = ""
    advanced_braking: str = ""
    dangerous_goods: bool | None = None
    guards_originally_fitted: bool | None = None
    self_levelling_suspension: bool | None = None


class Organisation(Section):
    name: str
    abn: str = ""
    address: str = ""


class Modifier(Organisation):
    has_account: bool = False


class Examiner(Section):
    """The one who signs."""

    name: str
    ave_number: str
    practice: Organisation
    scheme: str = ""
    scheme_label: str = ""
    codes: list[str] = []
    accreditation_expires_on: dt.date | None = None


class Letterhead(Section):
    """The practice's contact details and logo."""

    contacts: list[str] = []
    logo_jpeg: str = ""  # in base64


class Correction(Section):
    """The certificate that this one replaces, and why."""

    certificate_number: str
    record_id: int | None = None
    report_number: str = ""
    reason: str = ""


class Certificate(Section):
    number: str
    plate_number: str
    plate_position: str = ""
    commissioned_on: dt.date | None = None
    issued_at: Moment | None = None
    issued_on: dt.date | None = None
    retain_until: dt.date | None = None
    confirmed_by: str | None = None  # "password" or "code"
    comments: str = ""
    supersedes: Correction | None = None


class EarlierRecord(Section):
    record: int
    certificate_number: str
    snapshot_sha256: str


class Seal(Section):
    roadside_token: str = ""
    roadside_url: str = ""  # blank when no address is to be printed
    key_fingerprint: str = ""
    supersedes: EarlierRecord | None = None


class StoredLayout(Section):
    """Left as JSON, because a record must open even if a later engine refuses its layout."""

    revision: int
    layout: Json
    result: Json


class Layouts(Section):
    before: StoredLayout | None = None
    proposed: StoredLayout | None = None
    as_built: StoredLayout | None = None


class Duty(Section):
    """What one run must stand."""

    design_rpm: float | None
    design_torque_nm: float | None


class Revision(Section):
    role: str
    number: int | None = None
    round: int | None = None
    author: str = ""
    at: Moment | None = None
    layout: Json = {}


class OtherCode(Section):
    code: str
    title: str
    examiner: str
    certificate_number: str


class Work(Section):
    date: dt.date | None = None
    workshop: str = ""
    balancing: str = ""
    balanced: str = ""
    balanced_label: str = ""


class RoadTest(Section):
    result: str = ""
    label: str = ""
    surfaces: bool | None = None
    masses: bool | None = None
    speeds: bool | None = None
    prototype_reference: str = ""  # the record or test report that was relied on
    prototype_as_typed: str = ""


class Inspection(Section):
    round: int
    date: dt.date | None = None
    place: str = ""
    examiner: str = ""  # who inspected, who may not be who signs
    layout_revision: int | None = None
    outcome: str = ""
    rework: str = ""
    clearance_mm: float | None = None
    clearance_before_mm: float | None = None
    brackets_adequate: str = ""
    bushes_unloaded: str = ""
    guards_fitted: str = ""
    road_test: RoadTest = RoadTest()
    answers: dict[str, str] = {}
    caution_reasons: dict[str, dict[str, str]] = {}
    measured: dict[str, str] = {}  # as typed; `Snapshot.measured` is for reading


class Inspector(Section):
    name: str
    ave_number: str = ""


class ShaftSeen(Section):
    """What the examiner found of one shaft. `run` and `shaft` count from 0."""

    run: int
    shaft: int
    clearance_mm: float | None = None
    clearance_is_least_of_all: bool = False  # so this shaft's is at least that
    phasing: str = ""


class Measured(Section):
    label: str
    design: str
    measured: str


Size = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class TableRow(Section):
    outside_diameter_mm: Size | None = None
    wall_mm: Size | None = None
    length_mm: Size | None = None
    safe_rpm: Size | None = None  # calculated, for a steel tube
    joint_type: str = ""
    joint_rating_nm: Size | None = None
    max_angle_deg: Size | None = None
    bearing_type: str = ""
    bearing_rating_nm: Size | None = None
    engagement_mm: Size | None = None
    end_clearance_mm: Size | None = None


class ShaftTable(Section):
    """Stands for a layout on the manufacturer's route."""

    max_rpm: Size | None = None
    max_torque_nm: Size | None = None
    shafts: list[TableRow] = []

    def as_entered(self) -> Json:
        return self.model_dump(exclude_defaults=True, exclude={"shafts": {"__all__": {"safe_rpm"}}})


class CrossCheck(Section):
    key: str
    title: str
    status: str
    message: str


class Reliance(Section):
    """A finding that is as good as it is only by a manufacturer's figure."""

    key: str
    where: str
    text: str
    documents: list[str] = []


class SupportLine(Section):
    status: str
    text: str


class ChecklistItem(Section):
    group: str
    number: int
    question: str
    answer: str
    options: list[str]
    evidence: list[SupportLine] = []
    key: str = ""


class AcceptedCaution(Section):
    key: str
    reason: str
    check: str = ""
    message: str = ""


class Evidence(Section):
    kind: str
    kind_label: str
    file_name: str
    sha256: str
    preview_sha256: str  # blank unless it is a photo
    caption: str = ""
    content_type: str = ""
    size_bytes: int | None = None
    uploaded_by: str = ""
    uploaded_at: Moment | None = None


class Standard(Section):
    title: str
    detail: str


class HistoryLine(Section):
    at: Moment
    actor: str
    action: str
    summary: str
    note: str


class Snapshot(Section):
    job: Job
    vehicle: Vehicle
    modifier: Modifier
    examiner: Examiner
    certificate: Certificate
    format: int = SNAPSHOT_FORMAT
    software_version: str = ""
    draft: bool = False
    code: str = ""
    edition: str = ""
    time_zone: str = "UTC"
    seal: Seal | None = None  # added on issuing
    letterhead: Letterhead = Letterhead()
    layouts: Layouts = Layouts()
    # Each run before the work, judged on the same basis as the driveline after it.
    duty_before: list[Duty] = []
    layout_revisions: list[Revision] = []
    other_codes: list[OtherCode] = []
    work: Work = Work()
    inspection: Inspection | None = None
    inspections: list[Inspection] = []
    inspectors: list[Inspector] = []
    shafts: list[ShaftSeen] = []
    measured: list[Measured] = []
    shaft_table: ShaftTable | None = None
    cross_checks: list[CrossCheck] = []
    reliances: list[Reliance] = []
    guards_required: bool | None = None
    checklist: list[ChecklistItem] = []
    accepted_cautions: list[AcceptedCaution] = []
    evidence: list[Evidence] = []
    analyses: list[Json] = []  # each an `analysis_report.Report`, which has its own format
    standards: list[Standard] = []
    history: list[HistoryLine] = []

    @classmethod
    def read(cls, source: "SnapshotSource | bytes") -> Self:
        """From sealed bytes or their JSON. ValueError if it is no snapshot that can be opened."""
        if isinstance(source, cls):
            return source
        data = json.loads(source) if isinstance(source, bytes) else source
        written_in = data.get("format") if isinstance(data, Mapping) else None
        if isinstance(written_in, int) and written_in > SNAPSHOT_FORMAT:
            raise LaterFormatError(
                f"This record is in format {written_in}. Upgrade Tailshaft to open it."
            )
        return cls.model_validate(data)


# What a function takes if callers may still hold the plain JSON.
SnapshotSource = Snapshot | Mapping[str, Any]
