import pytest
from django.urls import reverse

from certification.models import Accreditation, Membership, Record, State
from certification.procedure import issuing
from certification.procedure.editing import Conflict, Refused
from certification.procedure.issuing import Particulars, issue
from certification.procedure.numbers import NumberRefused
from certification.procedure.vehicles import update_vehicle
from certification.records.reading import load_snapshot
from certification.samples import layouts
from tests.factories import World, member
from tests.jobs import SIGNING, post

pytestmark = pytest.mark.django_db


@pytest.fixture
def world():
    return World()


def sign(job, certificate="", plate="", version=None):
    return issue(
        job=job,
        actor=job.examiner,
        seen_version=version or job.version,
        particulars=Particulars(certificate, plate, "Door pillar"),
    )


def while_rendering(monkeypatch, interruption):
    prepare_record = issuing.prepare_record

    def interrupted(**arguments):
        monkeypatch.undo()
        interruption()
        return prepare_record(**arguments)

    monkeypatch.setattr(issuing, "prepare_record", interrupted)


def test_a_second_click_leads_to_the_first_certificate(client, world):
    job = world.job()
    clicks = [post(client, world.examiner, "job-issue", job, **SIGNING, version=job.version)]
    clicks.append(
        post(client, world.examiner, "job-issue", job, **SIGNING, version=job.version - 1)
    )
    assert {click.url for click in clicks} == {reverse("record", args=[Record.objects.get().pk])}


def test_a_second_click_during_the_first_uses_one_number(world, monkeypatch):
    job = world.job()
    version = job.version
    while_rendering(monkeypatch, lambda: sign(job, version=version))
    assert sign(job) == Record.objects.get()
    world.practice.refresh_from_db()
    assert (job.certificate_number, world.practice.next_certificate_number) == ("SAMPLE-C-00001", 2)


INTERRUPTIONS = {
    "edit": lambda walk: walk.declare({"H1": ("Sample", "H-1")}),
    "lost accreditation": lambda walk: Accreditation.objects.all().delete(),
    "cancellation": lambda walk: walk.move(walk.modifier, "cancel", "Sample"),
}


@pytest.mark.parametrize("name", INTERRUPTIONS)
def test_a_change_during_signing_issues_nothing(world, monkeypatch, name):
    walk = world.walk()
    job = walk.to(State.ISSUE)
    while_rendering(monkeypatch, lambda: INTERRUPTIONS[name](walk))
    with pytest.raises(Refused):
        sign(job)
    assert not Record.objects.exists()


def test_the_examiner_signs_only_the_version_they_saw(world):
    job = world.job()
    with pytest.raises(Conflict):
        sign(job, version=job.version - 1)


def test_numbers_are_unique_within_a_scheme_however_typed(world):
    sign(world.job(), "AB-100", "SAMPLE-P-00001")
    with pytest.raises(NumberRefused, match="certificate number is already"):
        sign(world.job(), "ab 100", "P-2")
    with pytest.raises(NumberRefused, match="plate number is already"):
        sign(world.job(), "AB-101", "sample p 00001")
    assert sign(world.job()).plate_number == "SAMPLE-P-00002"
    interstate = member("interstate", examiner=True, scheme="QLD")
    with pytest.raises(NumberRefused, match="no sequence"):
        sign(world.job(examiner=interstate))
    assert sign(world.job(examiner=interstate), "AB-100", "P-2").certificate_number == "AB-100"


def test_a_correction_supersedes_and_frees_the_wrong_plate_number(client, world):
    job = world.job()
    wrong = sign(job, "C-1", "P-7")
    post(client, world.examiner, "job-correct", job, reason="Wrong plate number")
    assert "sealed record" in post(client, world.modifier, "job-cancel", job, reason="x").text
    right = sign(job, "C-1", "P-1")
    assert right.supersedes == wrong
    snapshot = load_snapshot(right)
    assert snapshot["certificate"]["supersedes"]["reason"] == "Wrong plate number"
    assert snapshot["job"]["report_number"] == f"{job.reference}/2"
    assert load_snapshot(wrong)["certificate"]["plate_number"] == "P-7"
    assert sign(world.job(), "C-2", "P-7").plate_number == "P-7"


def test_an_abandoned_correction_leaves_the_record_current(client, world):
    job = world.job()
    record = sign(job, "C-1", "P-1")
    post(client, world.examiner, "job-correct", job, reason="Sample")
    post(client, world.examiner, "job-issue", job, action="save", certificate_number="C-9")
    post(client, world.examiner, "job-abandon-correction", job)
    assert (job.state, job.certificate_number) == (State.ISSUED, "C-1")
    assert list(Record.objects.current()) == [record]


def test_the_record_holds_the_whole_job_and_ignores_later_edits(world):
    walk = world.walk(proposed=layouts.two_shafts(joint_b_mm=335))
    job = walk.to(State.INSPECT)
    walk.move(world.examiner, "send_back", "Sample rework")
    record = walk.to(State.ISSUED).records.get()
    update_vehicle(
        vehicle=job.vehicle, actor=world.modifier, seen_version=None, details={"make": "X"}
    )
    snapshot = load_snapshot(record)
    assert snapshot["vehicle"]["make"] == "Sample"
    assert [each["outcome"] for each in snapshot["inspections"]] == ["sent_back", "passed"]
    roles = [(each["role"], each["round"]) for each in snapshot["layout_revisions"]]
    assert roles == [("proposed", 1), ("as_built", 1), ("as_built", 2)]
    assert len(snapshot["accepted_cautions"]) == 2
    assert [line["action"] for line in snapshot["history"]] == [e.action for e in job.events.all()]
    assert not snapshot["job"]["self_certified"]
    assert not snapshot["job"]["entered_by_examiner"]


def test_the_record_says_when_the_examiner_acted_alone_or_for_their_own_shop(world):
    alone = load_snapshot(world.record(alone=True))["job"]
    assert (alone["entered_by_examiner"], alone["self_certified"]) == (True, False)
    Membership.objects.create(user=world.examiner, organisation=world.shop)
    assert load_snapshot(world.record())["job"]["self_certified"]
