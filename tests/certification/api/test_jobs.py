"""Starting, revising and reading jobs through the interface."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection

from certification.models import Membership, Modification, State, Vehicle
from certification.procedure.layouts import current_revision, load
from tests.certification.api.programs import (
    Program,
    layout,
    new_job,
    program_of,
    refusal,
    token_for,
)
from tests.factories import World, member

CONFLICT = (412, "version_conflict", "If-Match")


@pytest.fixture
def cad(world):
    return program_of(world.modifier)


def bearing_mm(job):
    revision = current_revision(Modification.objects.get(pk=job["id"]), "proposed")
    return load(revision).to_json()["runs"][0]["joints"][1]["z_mm"]


def test_a_job_starts_as_it_would_on_the_page(cad, world):
    started = cad.send("/jobs", new_job({"vin": "6f5000000ma123456"}, before=layout(330)))
    said, job = started.json(), Modification.objects.get()
    assert started.status_code == 201 and started["ETag"] == f'"{job.version}"'
    assert (job.state, job.modifier, job.vehicle.vin) == (
        "consult",
        world.shop,
        "6F5000000MA123456",
    )
    assert [each["role"] for each in said["layouts"]] == ["before", "proposed"]
    assert {event.actor for event in job.events.all()} == {world.modifier}
    assert cad.get(started["Location"]).json() | {"warnings": []} == said


@pytest.mark.parametrize(
    ("sent", "field"),
    [
        (new_job({"vin": "6F5OOOOOOMA123456"}), "vehicle.vin"),
        (new_job({"vin": ""}), "vehicle.vin"),
        (new_job({"manufactured": "2999-01"}), "vehicle.manufactured"),
        (new_job({"make": "M" * 61}), "vehicle.make"),
        (new_job({"dangerous_goods": None}), "vehicle.dangerous_goods"),
        (new_job({"dangerous_goods": True}), "layout.vehicle.dangerous_goods"),
        (new_job({"adr_category": "ME"}), "layout.vehicle.kind"),
        (new_job(sleeved_tube=None), "sleeved_tube"),
        (new_job(sleeved_tube=True, kind_of_work="shorten"), "sleeved_tube"),
        (new_job(layout=layout("high")), "layout.runs[0].joints[1].z_mm"),
        (new_job(organisation=999), "organisation"),
        (new_job(modifier_name="Another"), "modifier_name"),
        (new_job(state="issue"), "state"),
    ],
)
def test_a_bad_start_names_its_field_and_keeps_nothing(cast, sent, field):
    before = Modification.objects.count(), Vehicle.objects.count()
    assert refusal(program_of(cast.modifier).send("/jobs", sent)) == (422, "invalid", field)
    assert (Modification.objects.count(), Vehicle.objects.count()) == before


def test_whose_job_it_is(world):
    program = program_of(world.examiner)
    Membership.objects.filter(user=world.examiner).update(is_modifier=False)
    assert refusal(program.send("/jobs", new_job()))[2:] == ("modifier_name",)
    job = program.send("/jobs", new_job(modifier_name="Sample client")).json()
    assert (job["modifier"], job["practice"]) == ("Sample client", world.practice.name)
    assert program.ask(f"/jobs/{job['id']}/blockers").json()["next_move"] == "consult_self"
    Membership.objects.create(user=world.examiner, organisation=world.shop, is_modifier=True)
    assert refusal(program.send("/jobs", new_job()))[2:] == ("organisation",)
    job = program.send("/jobs", new_job(organisation=world.shop.pk)).json()
    assert (job["modifier"], job["practice"]) == (world.shop.name, None)


def test_the_route_has_its_gates(cad):
    assert cad.send("/jobs", new_job(sleeved_tube=True)).json()["state"] == "refused"
    job = cad.send("/jobs", new_job(within_manufacturer_specification=True)).json()
    [blocker] = cad.ask(f"/jobs/{job['id']}/blockers").json()["blockers"]
    assert (job["state"], blocker["code"]) == ("route", "specification_missing")


def test_a_change_to_the_register_is_not_silent(cad):
    cad.send("/jobs", new_job())
    [warning] = cad.send("/jobs", new_job({"model": "6x4"})).json()["warnings"]
    assert "already on your register" in warning and "Model: 6x4" in warning


def test_a_start_sent_again_starts_nothing(cad, world):
    key = {"Idempotency-Key": "drawing 7"}
    assert cad.send("/jobs", new_job({"vin": ""}), **key).status_code == 422  # The key stays free.
    first, again = (cad.send("/jobs", new_job(), **key) for _ in range(2))
    assert (again.status_code, again.json()) == (201, first.json())
    other = cad.send("/jobs", new_job({"model": "6x4"}), **key)
    assert refusal(other) == (409, "key_reused", "Idempotency-Key")
    assert Modification.objects.count() == 1
    strangers = program_of(member("other", modifier=True).user).send("/jobs", new_job(), **key)
    assert strangers.json()["id"] != first.json()["id"]


def test_requests_at_the_same_moment(transactional_db):
    token = token_for(World().modifier)

    def at_once(send):
        def one(number):
            try:
                return send(Program(token), number)
            finally:
                connection.close()

        with ThreadPoolExecutor(3) as pool:
            return list(pool.map(one, range(3)))

    starts = at_once(lambda cad, _: cad.send("/jobs", new_job(), **{"Idempotency-Key": "k"}))
    assert [each.status_code for each in starts] == [201] * 3 and Modification.objects.count() == 1
    job = starts[0].json()
    saves = at_once(lambda cad, n: cad.revise(job["id"], layout(331 + n), job["version"]))
    statuses = [each.status_code for each in saves]
    assert sorted(statuses) == [200, 412, 412] and bearing_mm(job) == 331 + statuses.index(200)


def test_no_revision_overwrites_one_unseen(cad, world):
    job = cad.send("/jobs", new_job()).json()
    colleague = program_of(member("other", organisation=world.shop, modifier=True).user)
    assert colleague.revise(job["id"], layout(331), f'W/"{job["version"]}"').status_code == 200
    for sent in (layout(332), layout(331)):
        stale = cad.revise(job["id"], sent, job["version"])
        assert refusal(stale) == CONFLICT and "Sample other" in stale.json()["message"]
    assert refusal(cad.revise(job["id"], layout(332), job["version"] + 9)) == CONFLICT
    for unseen in (None, "*"):
        answer = cad.revise(job["id"], layout(332), unseen)
        assert refusal(answer) == (428, "version_required", "If-Match")
    assert bearing_mm(job) == 331


def test_a_revision_sent_again_is_saved_once(cad):
    job = cad.send("/jobs", new_job(before=layout(330))).json()
    first, again = (cad.revise(job["id"], layout(331), job["version"]) for _ in range(2))
    assert again.json() == first.json() and first.json()["number"] == 2
    assert refusal(cad.revise(job["id"], layout(332), job["version"])) == CONFLICT
    assert refusal(cad.revise(job["id"], layout(330), job["version"], "before")) == CONFLICT
    assert bearing_mm(job) == 331 and Modification.objects.get().version == job["version"] + 1


def test_a_revision_for_another_vehicle_is_refused(cad):
    job, lighter = cad.send("/jobs", new_job()).json(), layout(331)
    lighter["vehicle"]["gvm_kg"] = 15000
    answer = cad.revise(job["id"], lighter, job["version"])
    assert refusal(answer) == (422, "invalid", "vehicle.gvm_kg") and bearing_mm(job) != 331


def test_not_even_an_examiners_program_inspects(world):
    job, program = world.job(State.INSPECT), program_of(world.examiner)
    version = job.version
    as_built = program.revise(job.pk, layout(331), version, "as_built")
    assert refusal(as_built) == (403, "forbidden", "role")
    assert refusal(program.revise(job.pk, layout(331), version)) == (409, "refused")
    assert program.ask(f"/jobs/{job.pk}/layouts/as_built").json()["version"] == version


def test_findings_and_blockers_name_the_same_fault(cad, world):
    walk = world.walk()
    walk.job.refresh_from_db()
    cad.revise(walk.job.pk, layout(600), walk.job.version)
    walk.job.refresh_from_db()
    walk.proposed = load(current_revision(walk.job, "proposed"))
    job = walk.to(State.INSPECT)
    found = cad.ask(f"/jobs/{job.pk}/findings").json()
    failed = {each["key"] for each in found["findings"] if each["status"] == "fail"}
    assert (found["layout"]["role"], found["layout"]["verdict"]) == ("as_built", "fail")
    said = cad.ask(f"/jobs/{job.pk}/blockers").json()
    assert {e["subject"] for e in said["blockers"] if e["code"] == "layout_fails"} == failed
    assert said["next_move"] == "pass_inspection"
    assert "inspection_not_passed" in {each["code"] for each in said["before_issue"]}


def test_only_the_examiner_is_blocked_by_their_accreditation(cad, world):
    job = world.job(State.ISSUE)
    world.examiner.accreditations.all().delete()
    assert cad.ask(f"/jobs/{job.pk}/blockers").json()["blockers"] == []
    [blocker] = program_of(world.examiner).ask(f"/jobs/{job.pk}/blockers").json()["blockers"]
    assert blocker["code"] == "not_accredited"


def test_listing_in_pages(cad):
    vins = [f"6F5000000MA12345{last}" for last in range(3)]
    ids = [cad.send("/jobs", new_job({"vin": vin}, layout=None)).json()["id"] for vin in vins]
    first = cad.ask("/jobs", limit=2).json()
    rest = cad.ask("/jobs", limit=2, before=first["next"]).json()
    assert [job["id"] for job in first["jobs"] + rest["jobs"]] == ids[::-1] and not rest["next"]
    assert [job["id"] for job in cad.ask("/jobs", vin=vins[1].lower()).json()["jobs"]] == [ids[1]]
    assert cad.ask("/jobs", state="issued").json()["jobs"] == []
    assert refusal(cad.ask("/jobs", limit=0)) == (422, "invalid", "limit")
    assert program_of(member("other", modifier=True).user).ask("/jobs").json()["jobs"] == []
