import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from certification.models import State, Vehicle
from certification.procedure.dossier import Dossier
from certification.procedure.steps import STEPS
from certification.samples import layouts
from certification.samples.jobs import sample_photo
from tests.factories import World, member
from tests.jobs import ROUTE, VEHICLE, altered, post
from tests.queries import assert_queries_do_not_grow

pytestmark = pytest.mark.django_db

WORK = {"worked_on": "1.2.26", "workshop": "Sample shop", "balancing": "Report 7"}


@pytest.fixture
def world():
    return World()


def photo():
    return SimpleUploadedFile("shaft.jpg", sample_photo().content)


def test_every_step_opens_in_every_state_for_both_sides(client, world):
    walk = world.walk(before=layouts.one_shaft())
    for state in (State.ADVICE, State.WORK, State.INSPECT, State.ISSUE, State.ISSUED):
        job = walk.to(state)
        for user in (world.modifier, world.examiner):
            client.force_login(user)
            for step in STEPS:
                assert client.get(step.address(job), follow=True).status_code == 200


def test_the_second_of_two_editors_is_told_and_loses_nothing(client, world):
    job = world.job(State.WORK)
    shown = job.version
    post(client, world.examiner, "job-work", job, action="save", **WORK)
    late = WORK | {"workshop": "Another shop", "action": "save"}
    response = post(client, world.modifier, "job-work", job, **late, version=shown)
    assert response.status_code == 409
    assert job.workshop == "Sample shop"
    for words in ("Sample Examiner", "Workshop: Sample shop", 'value="Another shop"'):
        assert words in response.text
    post(client, world.modifier, "job-work", job, **late, version=response.context["version"])
    assert job.workshop == "Another shop"


def test_a_bad_value_does_not_hide_a_colleagues_edit(client, world):
    job = world.job(State.WORK)
    shown = job.version
    post(client, world.examiner, "job-work", job, action="save", **WORK)
    bad = post(client, world.modifier, "job-work", job, worked_on="soon", version=shown)
    again = post(client, world.modifier, "job-work", job, **WORK, version=bad.context["version"])
    assert again.status_code == 409


@pytest.mark.parametrize("version", ["", "x", "-1", "9" * 30, "999"])
def test_a_form_without_its_version_saves_nothing(client, world, version):
    job = world.job(State.WORK)
    assert post(client, world.modifier, "job-work", job, **WORK, version=version).status_code == 409
    assert job.workshop == ""


def test_a_photo_survives_a_mistake_beside_it(client, world):
    job = world.job(State.WORK)
    bad = post(client, world.modifier, "job-work", job, worked_on="31/2/26", uploads=[photo()])
    assert list(bad.context["form"].errors) == ["worked_on"]
    kept = job.evidence.get()
    fixed = WORK | {"action": "confirm_work", "version": bad.context["version"]}
    post(client, world.modifier, "job-work", job, **fixed, uploads=[photo()])
    assert (job.state, job.evidence.get()) == (State.BOOK, kept)
    download = client.get(reverse("evidence", args=[kept.pk]))
    assert b"".join(download.streaming_content) == sample_photo().content
    post(client, world.modifier, "job-work", job, **WORK, remove=[kept.pk])
    assert not job.evidence.exists()
    assert job.events.last().summary == "Removed shaft.jpg"


def test_a_closed_gate_keeps_what_was_typed_and_marks_the_field(client, world):
    job = world.job(State.WORK)
    data = WORK | {"balancing": "", "action": "confirm_work"}
    response = post(client, world.modifier, "job-work", job, **data)
    assert (job.state, job.workshop) == (State.WORK, "Sample shop")
    assert list(response.context["form"].errors) == ["balancing"]
    assert response.context["version"] == job.version


@pytest.mark.parametrize("worked_on", ["1/1/2049", "1/1/2020"])
def test_work_is_dated_between_manufacture_and_today(client, world, worked_on):
    response = post(client, world.modifier, "job-work", world.job(State.WORK), worked_on=worked_on)
    assert list(response.context["form"].errors) == ["worked_on"]


def test_advanced_braking_brings_a_warning(client, world):
    client.force_login(world.modifier)
    for system in ("", "EBS"):
        job = world.job(State.WORK, vehicle={"advanced_braking": system})
        page = client.get(reverse("job-work", args=[job.pk])).text
        assert ("has advanced braking" in page) == bool(system)


def test_each_change_prompts_its_code(client, world):
    job = world.job(State.OTHER_CODES)
    for data, field in (
        ({}, "changed"),
        ({"changed": ["nothing", "engine"]}, "changed"),
        ({"changed": ["chassis"]}, "codes_chassis"),
    ):
        response = post(client, world.modifier, "job-codes", job, action="confirm_codes", **data)
        assert list(response.context["form"].errors) == [field]
    data = {"changed": ["chassis", "retarder"], "codes_chassis": ["H1"], "certificate_H1": "H-1"}
    post(
        client, world.modifier, "job-codes", job, action="confirm_codes", codes_axle=["D1"], **data
    )
    assert list(job.other_codes.values_list("code", "certificate_number")) == [
        ("G5", ""),
        ("H1", "H-1"),
    ]
    post(client, world.modifier, "job-codes", job, changed=["nothing"])
    assert (job.state, job.other_codes.count()) == (State.WORK, 0)


def test_only_an_accredited_examiner_can_be_consulted(client, world):
    lapsed = member("lapsed", examiner=True)
    lapsed.user.accreditations.update(expires_on="2020-01-01")
    job = world.job(State.CONSULT)
    post(client, world.modifier, "job-consult", job, action="ask_advice", examiner=lapsed.pk)
    assert job.practice is None
    accredited = world.cast.examiner.pk
    post(client, world.modifier, "job-consult", job, action="ask_advice", examiner=accredited)
    assert (job.practice, job.state) == (world.practice, State.ADVICE)


def test_agreeing_to_a_failing_proposal_needs_advice(client, world):
    weak = altered(
        layouts.one_shaft(), lambda d: d["runs"][0]["joints"][0].update(torque_rating_nm=900)
    )
    job = world.job(State.ADVICE, proposed=weak)
    post(client, world.examiner, "job-consult", job, action="give_advice")
    assert job.state == State.ADVICE
    post(client, world.examiner, "job-consult", job, action="give_advice", advice="Heavier joint")
    assert (job.state, job.advice) == (State.OTHER_CODES, "Heavier joint")


def test_a_modifier_cannot_write_the_inspection_or_the_advice(client, world):
    walk = world.walk()
    job = walk.to(State.ADVICE)
    assert post(client, world.modifier, "job-consult", job, action="give_advice").status_code == 403
    walk.to(State.INSPECT)
    assert post(client, world.modifier, "job-inspect", job, clearance_mm="9").status_code == 403
    assert not job.inspections.exists()


def test_sleeving_declared_late_still_ends_the_job(client, world):
    job = world.job(State.ISSUE)
    post(client, world.modifier, "job-route", job, **ROUTE | {"sleeved_tube": "yes"})
    assert job.state == State.REFUSED


def test_an_issued_job_takes_no_edit_or_upload(client, world):
    job = world.job(State.ISSUED)
    version = job.version
    for uploads in ([], [photo()]):
        assert (
            "is closed"
            in post(client, world.modifier, "job-work", job, **WORK, uploads=uploads).text
        )
    post(client, world.modifier, "job-vehicle", job, **VEHICLE, version=job.vehicle.version)
    assert (job.version, job.vehicle.model) == (version, "6x4 tipper")


def test_a_vehicle_edit_reaches_the_layouts_and_cannot_overwrite_another(client, world):
    job = world.job(State.INSPECT)
    tanker = VEHICLE | {"dangerous_goods": "yes", "version": 1}
    post(client, world.examiner, "job-vehicle", job, **tanker)
    assert Dossier(job).as_built.result.verdict == "fail"
    late = post(client, world.modifier, "job-vehicle", job, **VEHICLE, version=1)
    assert late.status_code == 409
    assert Vehicle.objects.get().dangerous_goods


def test_deleting_a_vehicle_never_takes_a_record_or_an_open_job(client, world):
    cancelled = world.walk()
    cancelled.move(world.modifier, "cancel", "Sample")
    kept = [world.job(State.ISSUED).vehicle, world.job(State.WORK).vehicle]
    client.force_login(world.modifier)
    for vehicle in Vehicle.objects.all():
        client.post(reverse("vehicle-delete", args=[vehicle.pk]))
    assert list(Vehicle.objects.order_by("pk")) == kept


def test_users_text_stays_text(client, world):
    markup = '<img src=x onerror="alert(1)">'
    job = world.job(
        State.ISSUE, alone=True, description=markup, modifier_name=markup, vehicle={"make": markup}
    )
    client.force_login(world.examiner)
    pages = [step.address(job) for step in STEPS]
    for page in (*pages, "/", "/jobs/", "/jobs/new/", "/vehicles/", f"/jobs/{job.pk}/history/"):
        text = client.get(page).text
        assert "&lt;img src=x" in text
        assert "<img src=x" not in text


def test_home_shows_each_side_its_own_moves(client, world):
    working, booked = world.job(State.WORK), world.job(State.INSPECT)
    alone = world.job(State.WORK, alone=True)
    for user, yours, theirs in (
        (world.modifier, {working}, {booked}),
        (world.examiner, {booked, alone}, {working}),
        (world.regulator, set(), set()),
    ):
        client.force_login(user)
        context = client.get("/").context
        assert (set(context["yours"]), set(context["theirs"])) == (yours, theirs)


def test_jobs_are_found_by_part_of_a_vin_or_by_reference(client, world):
    wanted, other = world.job(State.WORK, serial=987654), world.job(State.ISSUE)
    client.force_login(world.modifier)
    for query, found in (("987654", [wanted]), (other.reference.lower(), [other]), ("zzz", [])):
        assert list(client.get("/jobs/", {"q": query}).context["page"]) == found


@pytest.mark.parametrize("address", ["/", "/jobs/", "/vehicles/"])
def test_lists_make_no_query_per_row(client, world, address):
    client.force_login(world.modifier)
    assert_queries_do_not_grow(client, address, lambda: world.job(State.ADVICE))


@pytest.mark.parametrize(("gvm_kg", "queried"), [(12000.0, True), (12001.0, False)])
def test_a_gvm_outside_its_category_is_queried(client, world, gvm_kg, queried):
    job = world.job(State.WORK, vehicle={"gvm_kg": gvm_kg, "adr_category": "NC"})
    client.force_login(world.modifier)
    assert ("outside ADR category NC" in client.get(f"/jobs/{job.pk}/work/").text) == queried
