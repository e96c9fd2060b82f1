"""What is sent to start a job, and what is said of one."""

from datetime import datetime

from pydantic import BaseModel, Field

from calculations import plausible
from calculations.findings import Verdict
from calculations.layout import Layout
from calculations.reading import InputModel
from certification.api import results
from certification.models import AdrCategory, KindOfWork, LayoutRole, State
from certification.procedure.blocking import Code
from certification.procedure.sides import Side


class JobVehicle(InputModel):
    """Give the VIN, or the chassis number if it has none."""

    vin: str = ""
    chassis_number: str = ""
    make: str
    model: str
    manufactured: str = Field(description="Year and month, such as 2019-03.")
    registration: str = ""
    gvm_kg: plausible.VehicleMass
    adr_category: AdrCategory
    body_type: str = ""
    operator: str = ""
    advanced_braking: str = ""
    dangerous_goods: bool
    guards_originally_fitted: bool
    self_levelling_suspension: bool = False


class NewJob(InputModel):
    organisation: int | None = Field(None, description="From /me. Needed if you work in several.")
    modifier_name: str = Field("", description="Only for an examiner’s job for another business.")
    modifier_address: str = ""
    vehicle: JobVehicle
    kind_of_work: KindOfWork
    sleeved_tube: bool | None = Field(
        None, description="Needed unless shortening. True ends the job: code C1 does not allow it."
    )
    within_manufacturer_specification: bool
    manufacturer_document: str = Field("", description="Its title, number and date.")
    layout: Layout | None = Field(None, description="The proposed layout.")
    before: Layout | None = Field(None, description="The layout before the work.")


class Job(BaseModel):
    id: int
    reference: str
    version: int = Field(description="Rises with every change. Send it in If-Match to revise.")
    state: State
    step: int = Field(description="Of the seven.")
    waiting_for: Side | None
    vehicle: dict[str, str | float | bool] = Field(description="With the keys of JobVehicle.")
    modifier: str
    practice: str | None
    updated_at: datetime
    page: str = Field(description="Where a person carries on with it.")


class JobPage(BaseModel):
    jobs: list[Job]
    next: int | None = Field(description="Send as `before` for older jobs. Null at the end.")


class Revision(BaseModel):
    role: LayoutRole
    number: int
    author: str
    saved_at: datetime
    verdict: Verdict


class JobInFull(Job):
    layouts: list[Revision] = Field(description="The current revision of each.")
    records: list[int] = Field(description="Oldest first.")


class StartedJob(JobInFull):
    warnings: list[str]


class JobLayout(Revision):
    version: int = Field(description="The job’s.")
    layout: results.Layout
    result: results.Result


class Findings(BaseModel):
    version: int
    layout: Revision | None = Field(description="The as-built layout, or else the proposed one.")
    findings: list[results.Finding] = Field(description="Those of that layout.")
    job_findings: list[results.Finding] = Field(
        description="From holding what the job says against itself."
    )


class Blocker(BaseModel):
    code: Code
    subject: str = Field(description="A finding’s key, a layout’s role, or a field of the page.")
    message: str
    step: int | None
    page: str = Field(description="Where a person puts it right.")


class Blockers(BaseModel):
    version: int
    state: State
    next_move: str | None = Field(description="Null once the job is closed.")
    blockers: list[Blocker] = Field(description="What stops the next move.")
    before_issue: list[Blocker] = Field(description="All that is left to do before signing.")
