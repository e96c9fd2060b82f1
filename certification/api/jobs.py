"""Jobs: starting one, revising its layouts, and reading where it stands."""

import re
from typing import Annotated, Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from ninja import Header, Query, Router, Status

from calculations.layout import Layout
from certification import permissions
from certification.api import examples, job_writing
from certification.api import job_shapes as shapes
from certification.api.access import Token, caller
from certification.api.errors import ApiError, Error, ErrorCode
from certification.api.reading import (
    Before,
    Limit,
    Number,
    body_of,
    read_body,
    refuse_unknown_parameters,
)
from certification.forms.vehicles import VehicleForm
from certification.models import LayoutRole, Modification, Scope, State, User
from certification.procedure import cross_checks, transitions
from certification.procedure.blocking import Blocker, Code
from certification.procedure.dossier import CheckedLayout, Dossier
from certification.procedure.sides import waiting_for
from certification.procedure.steps import current_step

Json = dict[str, Any]

router = Router(tags=["Jobs"], auth=Token(Scope.READ_JOBS), exclude_unset=True)
_WRITES = Token(Scope.WRITE_JOBS, cost=5)  # as the designer counts a page
_NEXT_MOVES = {
    State.ROUTE: "confirm_route",
    State.CONSULT: "ask_advice",
    State.ADVICE: "give_advice",
    State.OTHER_CODES: "confirm_codes",
    State.WORK: "confirm_work",
    State.BOOK: "book",
    State.INSPECT: "pass_inspection",
    State.ISSUE: "issue",
}


@router.get("/jobs", response=shapes.JobPage, url_name="jobs", summary="List your jobs")
def list_jobs(
    request: HttpRequest,
    state: State | None = None,
    vin: Annotated[str, Query(pattern="^[A-Za-z0-9]{0,17}$")] = "",
    before: Before = None,
    limit: Limit = 50,
) -> Json:
    """Newest first."""
    refuse_unknown_parameters(request, "state", "vin", "before", "limit")
    wanted = {"state": state, "vehicle__vin": vin.upper(), "pk__lt": before}
    jobs = permissions.visible_jobs(caller(request)).filter(
        **{name: value for name, value in wanted.items() if value}
    )
    found = list(
        jobs.select_related("vehicle", "modifier", "practice").order_by("-pk")[: limit + 1]
    )
    return {
        "jobs": [_summary(request, job) for job in found[:limit]],
        "next": found[limit - 1].pk if len(found) > limit else None,
    }


@router.post(
    "/jobs",
    auth=_WRITES,
    response={201: shapes.StartedJob, 404: Error, 409: Error},
    url_name="jobs",
    summary="Start a job",
    openapi_extra=body_of(shapes.NewJob, examples.NEW_JOB),
)
def start_job(
    request: HttpRequest,
    response: HttpResponse,
    key: Annotated[
        str | None,
        Header(
            alias=job_writing.KEY_HEADER,
            min_length=1,
            max_length=200,
            description="Any text that is new for each job. Sent again, it starts no second one.",
        ),
    ] = None,
) -> Status[Json]:
    """A vehicle that is already on the register is updated, and `warnings` says how."""
    if not permissions.has_working_role(caller(request)):
        raise PermissionDenied
    sent = read_body(request, shapes.NewJob)
    job = job_writing.start_once(actor=caller(request), sent=sent, key=key)
    response["Location"] = request.build_absolute_uri(f"{request.path}/{job.pk}")
    # The register is brought up to date straight after the start, or not at all.
    second = job.events.all()[1:2]
    changes = [
        line for each in second if each.action == "vehicle" for line in each.note.split("\n")
    ]
    warnings = [f"This changed a vehicle already on your register. {line}." for line in changes]
    return Status(201, _in_full(request, _versioned(response, job)) | {"warnings": warnings})


@router.get("/jobs/{job_id}", response=shapes.JobInFull, url_name="job", summary="Read a job")
def get_job(request: HttpRequest, response: HttpResponse, job_id: Number) -> Json:
    return _in_full(request, _job(request, response, job_id))


@router.get(
    "/jobs/{job_id}/layouts/{role}",
    response=shapes.JobLayout,
    url_name="job-layout",
    summary="Read a job’s layout",
)
def get_layout(
    request: HttpRequest, response: HttpResponse, job_id: Number, role: LayoutRole
) -> Json:
    """The current revision, with its result by today’s rules."""
    return _layout(_job(request, response, job_id), role)


@router.put(
    "/jobs/{job_id}/layouts/{role}",
    auth=_WRITES,
    response={200: shapes.JobLayout, 409: Error, 412: Error, 428: Error},
    url_name="job-layout",
    summary="Revise a job’s layout",
    openapi_extra=body_of(Layout, examples.LAYOUT),
)
def revise_layout(
    request: HttpRequest,
    response: HttpResponse,
    job_id: Number,
    role: LayoutRole,
    seen: Annotated[
        str,
        Header(alias="If-Match", description="The job’s `version`, as you read it."),
    ] = "",
) -> Json:
    """Saves the next revision of `before` or `proposed`. It is safe to send again."""
    actor = caller(request)
    job = permissions.get_job(actor, job_id)
    if role == LayoutRole.AS_BUILT:
        message = "The as-built layout is part of the inspection, which no program may do."
        raise ApiError(ErrorCode.FORBIDDEN, message, field="role")
    # A proxy that compresses makes the ETag weak.
    if not (version := re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', seen.strip())):
        message = "Send the job’s version, as you last read it, in If-Match."
        raise ApiError(ErrorCode.VERSION_REQUIRED, message, field="If-Match")
    layout = read_body(request, Layout)
    job_writing.revise(job=job, actor=actor, role=role, layout=layout, seen_version=int(version[1]))
    return _layout(_versioned(response, job), role)


@router.get(
    "/jobs/{job_id}/findings",
    response=shapes.Findings,
    url_name="job-findings",
    summary="Read a job’s findings",
)
def get_findings(request: HttpRequest, response: HttpResponse, job_id: Number) -> Json:
    """By today’s rules. Tell findings apart by `key`, `check` and `status`, which are stable."""
    dossier = Dossier(_job(request, response, job_id))
    design = dossier.design
    return {
        "version": dossier.job.version,
        "layout": _revision(design) if design else None,
        "findings": [each.to_json() for each in design.result.findings] if design else [],
        "job_findings": [row.finding.to_json() for row in cross_checks.rows(dossier)],
    }


@router.get(
    "/jobs/{job_id}/blockers",
    response=shapes.Blockers,
    url_name="job-blockers",
    summary="Read what stands in a job’s way",
)
def get_blockers(request: HttpRequest, response: HttpResponse, job_id: Number) -> Json:
    """A proposal that fails blocks nothing until it is built: read the findings too."""
    job = _job(request, response, job_id)
    dossier, move = Dossier(job), _NEXT_MOVES.get(State(job.state))
    if move == "ask_advice" and job.modifier_id is None:
        move = "consult_self"
    now = _unmet(dossier, caller(request), move) if move else []
    later = _unmet(dossier, caller(request), "issue") if move else []
    return {
        "version": job.version,
        "state": job.state,
        "next_move": move,
        "blockers": [_blocker(request, each) for each in now],
        "before_issue": [_blocker(request, each) for each in later],
    }


def _job(request: HttpRequest, response: HttpResponse, job_id: int) -> Modification:
    return _versioned(response, permissions.get_job(caller(request), job_id))


def _versioned(response: HttpResponse, job: Modification) -> Modification:
    response["ETag"] = f'"{job.version}"'
    return job


def _summary(request: HttpRequest, job: Modification) -> Json:
    built = {"manufactured": f"{job.vehicle.manufactured:%Y-%m}"}
    return {
        "id": job.pk,
        "reference": job.reference,
        "version": job.version,
        "state": job.state,
        "step": current_step(job).number,
        "waiting_for": waiting_for(job),
        "vehicle": VehicleForm.details_of(job.vehicle) | built,
        "modifier": job.modifier_title,
        "practice": job.practice.name if job.practice else None,
        "updated_at": job.updated_at,
        "page": request.build_absolute_uri(job.get_absolute_url()),
    }


def _in_full(request: HttpRequest, job: Modification) -> Json:
    dossier = Dossier(job)
    held = (dossier.before, dossier.proposed, dossier.as_built)
    return _summary(request, job) | {
        "layouts": [_revision(each) for each in held if each],
        "records": list(job.records.order_by("pk").values_list("pk", flat=True)),
    }


def _revision(checked: CheckedLayout) -> Json:
    revision = checked.revision
    return {
        "role": revision.role,
        "number": revision.number,
        "author": revision.author_name,
        "saved_at": revision.created_at,
        "verdict": checked.result.verdict,
    }


def _layout(job: Modification, role: LayoutRole) -> Json:
    checked: CheckedLayout | None = getattr(Dossier(job), role.value)
    if checked is None:
        raise Http404
    return _revision(checked) | {
        "version": job.version,
        "layout": checked.layout.to_json(),
        "result": checked.result.to_json(),
    }


def _unmet(dossier: Dossier, user: User, move: str) -> list[Blocker]:
    """The caller's own accreditation matters only if they are the examiner."""
    found = transitions.blockers(dossier, user, move)
    examines = permissions.is_examiner_on(user, dossier.job)
    return [each for each in found if examines or each.code != Code.NOT_ACCREDITED]


def _blocker(request: HttpRequest, blocker: Blocker) -> Json:
    return {
        "code": blocker.code,
        "message": blocker.message,
        "subject": blocker.subject,
        "step": blocker.step.number if blocker.step else None,
        "page": request.build_absolute_uri(blocker.address),
    }
