"""Each gate of step 7, alone, refuses a POST that goes straight to the server."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from certification.models import Accreditation, Inspection, Modification, Record, State, Vehicle
from certification.procedure import checklist
from certification.procedure.dossier import Dossier
from certification.procedure.evidence import add_evidence
from certification.procedure.fingerprint import fingerprint
from certification.procedure.layouts import save_layout
from certification.procedure.vehicles import update_vehicle
from certification.samples import layouts
from certification.samples.jobs import sample_photo
from tests.jobs import BY_MANUFACTURER, SIGNING, altered, post

PRINTED = {"proposed": layouts.two_shafts(joint_b_mm=335)}
RETARDED = altered(layouts.two_shafts(), lambda d: d["powertrain"].update(retarder_torque_nm=2000))
SHORTER = altered(layouts.two_shafts(), lambda d: d["runs"][0]["joints"][2].update(x_mm=4370))


def found(**values):
    return lambda job: Inspection.objects.filter(modification=job).update(**values)


def recorded(**values):
    return lambda job: Modification.objects.filter(pk=job.pk).update(**values)


def registered(**values):
    return lambda job: Vehicle.objects.filter(pk=job.vehicle_id).update(**values)


def accredited(**values):
    return lambda job: Accreditation.objects.update(**values)


def answered(key, answer):
    return lambda job: found(answers=job.inspections.get().answers | {key: answer})(job)


def built(change):
    def spoil(job):
        revision = job.layouts.get(role="as_built")
        data = json.loads(revision.layout_json)
        change(data)
        revision.layout_json = json.dumps(data)
        revision.save()

    return spoil


def other_code(code, examiner="Sample", certificate="X-1"):
    return lambda job: job.other_codes.create(
        code=code, examiner_name=examiner, certificate_number=certificate
    )


def same_torque_beside(code):
    def spoil(job):
        built(lambda data: data["runs"][0].update(same_parts_and_torque_as_original=True))(job)
        other_code(code)(job)

    return spoil


def prototype_reported(job):
    found(road_test="prototype", prototype_reference="Sample 1")(job)
    add_evidence(job=job, actor=job.examiner, kind="test_report", uploads=[sample_photo()])


def one_reason(reason):
    def spoil(job):
        reasons = job.inspections.get().caution_reasons
        next(iter(reasons.values()))["reason"] = reason
        found(caution_reasons=reasons)(job)

    return spoil


def last_shaft(**values):
    return built(lambda data: data["runs"][0]["shafts"][-1].update(values))


def days_ago(days):
    return timezone.localdate() - timedelta(days=days)


# name: (the job's options, what spoils it, words of the one message that must result)
GATES = {
    "expired": ({}, lambda job: accredited(expires_on=days_ago(1))(job), "no current C1"),
    "another code only": ({}, accredited(codes=["H1"]), "no current C1"),
    "unaccredited": ({}, lambda job: Accreditation.objects.all().delete(), "no current C1"),
    "other certificate": ({}, other_code("H1", certificate=""), "H1 needs its certificate"),
    "other examiner": ({}, other_code("H1", examiner=""), "who certified code H1"),
    "other certificate to come": ({}, other_code("H1", certificate="With Bob"), "H1 needs its"),
    "other examiner to come": ({}, other_code("H1", examiner="t.b.a."), "who certified code H1"),
    "document n/a": (BY_MANUFACTURER, recorded(manufacturer_document="N/A"), "it is the evidence"),
    "balancing none": ({}, recorded(balancing="None"), "balanced"),
    "prototype unnamed": (
        {},
        found(road_test="prototype", prototype_reference="-"),
        "prototype’s road test",
    ),
    "a dot for a reason": (PRINTED, one_reason("\u200b."), "reason for accepting"),
    "guards, bus with a slip in its GVM": (
        BY_MANUFACTURER | {"vehicle": {"adr_category": "ME", "gvm_kg": 1600.0}},
        found(guards_fitted=""),
        "needs a guard",
    ),
    "n/a on a shaft that has grown": (
        {"kind_of_work": "shorten", "before": SHORTER},
        answered("installation-6", "na"),
        "checklist at Installation 6",
    ),
    "worked on before it was built": ({}, recorded(worked_on="2021-02-28"), "vehicle was built"),
    "inspected before an earlier round": (
        {},
        lambda job: Inspection.objects.bulk_create(
            [Inspection(modification=job, round_number=0, inspected_on=days_ago(-1))]
        ),
        "earlier round",
    ),
    "bushes n/a": ({}, found(bushes_unloaded="na"), "bushes"),
    "no route": ({}, recorded(within_manufacturer_specification=None), "what kind of work"),
    "sleeving unanswered": ({}, recorded(sleeved_tube=None), "sleeving"),
    "road test failed": ({}, found(road_test="failed"), "road test failed"),
    "no road test": ({}, found(road_test=""), "Record the road test"),
    "surfaces": ({}, found(road_test_surfaces=False), "undulating"),
    "masses": ({}, found(road_test_masses=False), "range of masses"),
    "speeds": ({}, found(road_test_speeds=False), "whole speed range"),
    "prototype": ({}, found(road_test="prototype"), "prototype’s road test"),
    "unanswered": ({}, answered("compliance-2", ""), "checklist at Compliance 2"),
    "n/a where it applies": ({}, answered("installation-3", "na"), "checklist at Installation 3"),
    "n/a with a slip joint": ({}, answered("installation-5", "na"), "checklist at Installation 5"),
    "n/a with advanced braking": ({}, registered(advanced_braking="EBS"), "Advanced braking 1"),
    "n/a on a longer tube": (
        {"kind_of_work": "longer_tube"},
        answered("installation-6", "na"),
        "checklist at Installation 6",
    ),
    "layout fails": ({}, last_shaft(torque_rating_nm=5000), "layout fails"),
    "layout incomplete": ({}, last_shaft(torque_rating_nm=None), "layout is incomplete"),
    "caution unexplained": (PRINTED, one_reason(""), "reason for accepting"),
    "caution's figure moved": (
        PRINTED,
        built(lambda data: data["runs"][0]["joints"][2]["z_mm"].update(laden=295)),
        "Joint C, laden",
    ),
    "earlier edition": (
        {},
        built(lambda data: data.update(edition="vsb6-earlier")),
        "earlier edition",
    ),
    "another GVM": ({}, registered(gvm_kg=26000), "differs from the vehicle record"),
    "a bus's layout": (
        {},
        built(lambda d: d["vehicle"].update(self_levelling_suspension=True)),
        "differs",
    ),
    "layout unconfirmed": ({}, found(confirmed_layout=None), "matches the vehicle"),
    "guards, calculated": (
        {"proposed": layouts.two_shafts(guard=True), "vehicle": {"dangerous_goods": True}},
        found(guards_fitted="no"),
        "needs a guard",
    ),
    "guards, dangerous goods": (BY_MANUFACTURER, registered(dangerous_goods=True), "needs a guard"),
    "guards, bus": (BY_MANUFACTURER, registered(adr_category="ME"), "needs a guard"),
    "guards, original": (
        BY_MANUFACTURER,
        registered(guards_originally_fitted=True),
        "needs a guard",
    ),
    "no clearance": ({}, found(clearance_mm=0), "above zero"),
    "clearance unmeasured": ({}, found(clearance_mm=None), "Measure the clearance"),
    "brackets": ({}, found(brackets_adequate="no"), "brackets"),
    "brackets n/a": ({}, found(brackets_adequate="na"), "brackets"),
    "bushes": (BY_MANUFACTURER, found(bushes_unloaded="no"), "bushes"),
    "guidelines not followed": (
        BY_MANUFACTURER,
        answered("modification-criteria-1", "no"),
        "guidelines were not followed",
    ),
    "no calculations": (
        BY_MANUFACTURER,
        recorded(within_manufacturer_specification=False),
        "calculations are required",
    ),
    "no document": (BY_MANUFACTURER, recorded(manufacturer_document=""), "it is the evidence"),
    "new engine": ({}, same_torque_beside("A1"), "the engine has changed"),
    "new transmission": ({}, same_torque_beside("B1"), "the transmission has changed"),
    "new retarder": ({"proposed": RETARDED}, same_torque_beside("G5"), "the retarder has changed"),
    "sleeved": ({}, recorded(sleeved_tube=True), "sleeving"),
    "no kind of work": ({}, recorded(kind_of_work=""), "what kind of work"),
    "work undated": ({}, recorded(worked_on=None), "work was finished"),
    "no workshop": ({}, recorded(workshop=""), "which workshop"),
    "unbalanced": ({}, recorded(balancing=""), "balanced"),
    "inspection undated": ({}, found(inspected_on=None), "date of the inspection"),
    "inspected too soon": ({}, lambda job: found(inspected_on=days_ago(1))(job), "dated before"),
    "inspection not passed": ({}, found(outcome="open"), "has not been passed"),
} | {
    f"no at {question.key}": ({}, answered(question.key, "no"), f"No at {question.group}")
    for question in checklist.QUESTIONS
    if question.group != "Modification criteria"
}


def as_if_inspected_so(job):
    """Keeps the gate on later changes from hiding the gate under test."""
    job = Modification.objects.get(pk=job.pk)
    found(fingerprint=fingerprint(Dossier(job)))(job)


def refusals(client, world, job):
    response = post(client, world.examiner, "job-issue", job, **SIGNING)
    assert response.status_code == 200
    assert job.state == State.ISSUE
    assert not Record.objects.exists()
    return response.context["blockers"]


@pytest.mark.parametrize("name", GATES)
def test_gate_refuses_a_direct_post(client, world, name):
    options, spoil, words = GATES[name]
    job = world.job(**options)
    spoil(job)
    as_if_inspected_so(job)
    (blocker,) = refusals(client, world, job)
    assert words in blocker.message
    page, _, field = blocker.address.partition("#")
    linked = client.get(page)
    assert linked.status_code == 200
    assert not field or f'id="{field}"' in linked.text


ALLOWED = {
    "calculated": ({}, None),
    "manufacturer's route": (BY_MANUFACTURER, found(brackets_adequate="na", bushes_unloaded="na")),
    "cautions with reasons": (PRINTED, None),
    "last day of accreditation": ({}, lambda job: accredited(expires_on=days_ago(0))(job)),
    "work done in the month it was built": ({}, recorded(worked_on="2021-03-01")),
    "shortened": ({"kind_of_work": "shorten", "before": layouts.two_shafts()}, None),
    "slight clearance": ({}, found(clearance_mm=0.1)),
    "tested prototype": ({}, prototype_reported),
    "same torque, new wheelbase": ({}, same_torque_beside("H1")),
    "one shaft, no bearing": ({"proposed": layouts.one_shaft()}, None),
}


@pytest.mark.parametrize("name", ALLOWED)
def test_sound_job_is_issued(client, world, name):
    options, change = ALLOWED[name]
    job = world.job(**options)
    if change:
        change(job)
        as_if_inspected_so(job)
    post(client, world.examiner, "job-issue", job, **SIGNING)
    assert job.state == State.ISSUED
    assert job.records.get().certificate_number == "C-1"


def new_layout(role):
    return lambda job: save_layout(
        job=job, actor=job.examiner, role=role, layout=layouts.one_shaft(), seen_version=None
    )


CHANGES = {
    "vehicle": lambda job: update_vehicle(
        vehicle=job.vehicle, actor=job.examiner, seen_version=None, details={"make": "Other"}
    ),
    "route": recorded(kind_of_work="upgrade"),
    "layout before the work": new_layout("before"),
    "as-built layout": new_layout("as_built"),
    "list of other codes": other_code("F1"),
    "record of the work": recorded(balancing="Another report"),
    "evidence": lambda job: add_evidence(
        job=job, actor=job.examiner, kind="work", uploads=[sample_photo()]
    ),
    "attached analyses": lambda job: job.analyses.create(
        kind="modes", report_json='{"results": {}}'
    ),
    "inspection": found(clearance_mm=12),
}


@pytest.mark.parametrize("part", CHANGES)
def test_a_change_since_inspection_is_named(client, world, part):
    job = world.job()
    CHANGES[part](job)
    assert f"since the inspection: the {part}." in refusals(client, world, job)[-1].message


def test_another_codes_certificate_may_arrive_after_the_inspection(client, world):
    walk = world.walk()
    walk.declare({"H1": ("Sample", "")})
    job = walk.to(State.ISSUE)
    assert refusals(client, world, job)
    walk.declare({"H1": ("Sample", "H-9")})
    add_evidence(job=job, actor=world.modifier, kind="certificate", uploads=[sample_photo()])
    post(client, world.examiner, "job-issue", job, **SIGNING)
    assert job.state == State.ISSUED


def test_the_page_lists_everything_that_blocks(client, world):
    job = world.job()
    found(clearance_mm=0, road_test="failed")(job)
    other_code("H1", certificate="")(job)
    client.force_login(world.examiner)
    page = client.get(f"/jobs/{job.pk}/issue/").text
    for words in ("above zero", "road test failed", "H1 needs its certificate", "Changed since"):
        assert words in page
    assert "Sign and issue" not in page


@pytest.mark.parametrize("state", [State.ROUTE, State.ADVICE, State.WORK, State.INSPECT])
def test_no_step_can_be_skipped(client, world, state):
    job = world.job(state, alone=True)
    response = post(client, world.examiner, "job-issue", job, **SIGNING)
    assert "cannot be done at this stage" in response.text
    assert job.state == state


def test_signing_needs_the_examiner_and_their_password(client, world):
    job = world.job()
    assert post(client, world.modifier, "job-issue", job, **SIGNING).status_code == 403
    for secret in ("", "not the password"):
        response = post(client, world.examiner, "job-issue", job, **SIGNING | {"secret": secret})
        assert list(response.context["form"].errors) == ["secret"]
    assert not Record.objects.exists()
