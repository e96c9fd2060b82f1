"""Starting and revising a job for a program, which may send the same request twice."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from hashlib import sha256

from django.db import transaction

from calculations.errors import FieldPath, InputError, Problem
from calculations.layout import Layout
from certification import permissions
from certification.api.errors import ApiError, ErrorCode
from certification.api.job_shapes import NewJob
from certification.api.reading import as_typed, problems_in
from certification.forms.new_job import NewJobForm
from certification.forms.vehicles import VehicleForm
from certification.models import LayoutRole, Modification, Receipt, User, Vehicle
from certification.procedure.editing import Conflict
from certification.procedure.layouts import save_layout, vehicle_facts
from certification.procedure.starting import settle_route, start_job
from certification.procedure.transitions import Blocked

KEY_HEADER = "Idempotency-Key"


@transaction.atomic
def start_once(*, actor: User, sent: NewJob, key: str | None) -> Modification:
    """A second request with the same key waits for the first, and is given its job."""
    if key is None:
        return _start(actor, sent)
    digest = sha256(sent.model_dump_json().encode()).hexdigest()
    receipt, _ = Receipt.objects.get_or_create(
        sender=actor,
        submission_id=sha256(key.encode(errors="replace")).hexdigest()[:32],
        defaults={"request_sha256": digest},
    )
    if receipt.request_sha256 != digest:
        message = "This key has already started a different job. Use a new key for each."
        raise ApiError(ErrorCode.KEY_REUSED, message, field=KEY_HEADER)
    if receipt.job_id is None:
        receipt.job_id = _start(actor, sent).pk
        receipt.save()
    return permissions.get_job(actor, receipt.job_id)


def _start(actor: User, sent: NewJob) -> Modification:
    answers = sent.model_dump(mode="json", exclude={"vehicle", "layout", "before"})
    form = NewJobForm(as_typed(answers) | {"capacity": _capacity(actor, sent)}, actor=actor)
    # An unticked box is not posted at all.
    levelling = {"self_levelling_suspension": sent.vehicle.self_levelling_suspension or None}
    vehicle_form = VehicleForm(as_typed(sent.vehicle.model_dump(mode="json") | levelling))
    problems = [*problems_in(form), *problems_in(vehicle_form, under=("vehicle",))]
    if sent.sleeved_tube and form.cleaned_data.get("sleeved_tube") is False:
        problems.append(Problem(("sleeved_tube",), "A shaft that is shortened is not lengthened."))
    if vehicle_form.is_valid():
        facts = vehicle_facts(Vehicle(**vehicle_form.cleaned_data))
        for name, layout in (("layout", sent.layout), ("before", sent.before)):
            problems += _disagreements(layout, facts, under=(name,)) if layout else ()
    if problems:
        raise InputError(problems)
    membership, own_work = form.chosen_capacity()
    job = start_job(
        membership=membership,
        own_work=own_work,
        vehicle=vehicle_form.cleaned_data,
        details=form.details(),
        layout=sent.layout,
    )
    if sent.before:
        role = LayoutRole.BEFORE
        save_layout(job=job, actor=actor, role=role, layout=sent.before, seen_version=job.version)
    with suppress(Blocked):  # The job is kept, and its blockers say what step 1 lacks.
        settle_route(job=job, actor=actor)
    return job


def _capacity(actor: User, sent: NewJob) -> str:
    """As the page's form names it."""
    held = {each.organisation_id: each for each in permissions.working_memberships(actor)}
    chosen = min(held) if sent.organisation is None and len(held) == 1 else sent.organisation
    if chosen is None or chosen not in held:
        yours = ", ".join(f"{pk} ({each.organisation})" for pk, each in held.items())
        raise InputError(f"Give one of your organisations: {yours}.", path=("organisation",))
    is_own = held[chosen].is_modifier and not (sent.modifier_name or sent.modifier_address)
    if not (is_own or held[chosen].is_examiner):
        message = "Only an examiner starts a job for another business. Leave out the modifier."
        raise InputError(message, path=("modifier_name",))
    return f"{'own' if is_own else 'client'}-{chosen}"


def _disagreements(
    layout: Layout, facts: Mapping[str, object], *, under: FieldPath = ()
) -> Iterator[Problem]:
    """The job's vehicle replaces the layout's, which must not quietly change the verdict."""
    for name, value in layout.vehicle.model_dump(exclude_unset=True).items():
        if value != facts[name]:
            known = f"{facts[name]:g}" if name == "gvm_kg" else str(facts[name]).lower()
            message = f"The job’s vehicle has {known} here. Correct whichever is wrong."
            yield Problem((*under, "vehicle", name), message)


@transaction.atomic
def revise(*, job: Modification, actor: User, role: str, layout: Layout, seen_version: int) -> None:
    """Conflict, unless the job's only change since `seen_version` is this very revision."""
    try:
        save_layout(job=job, actor=actor, role=role, layout=layout, seen_version=seen_version)
    except Conflict as conflict:
        if [(each.actor_id, each.action) for each in conflict.events] != [(actor.pk, "layout")]:
            raise
        now = conflict.version
        saved = save_layout(job=job, actor=actor, role=role, layout=layout, seen_version=now)
        if job.version != now or saved != job.layouts.last():
            raise
    # Asked last, under the job's lock, which a change of vehicle takes too.
    facts = vehicle_facts(Vehicle.objects.get(pk=job.vehicle_id))
    if problems := list(_disagreements(layout, facts)):
        raise InputError(problems)
