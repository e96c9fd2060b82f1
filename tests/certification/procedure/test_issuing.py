from datetime import UTC, date, datetime

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse
from django.utils import timezone

from certification.models import Accreditation, Membership, Record, State
from certification.procedure.editing import Conflict, Refused
from certification.procedure.evidence import add_evidence
from certification.procedure.issuing import Particulars, issue
from certification.procedure.numbers import NumberRefused
from certification.procedure.vehicles import update_vehicle
from certification.records.reading import load_snapshot
from certification.samples import layouts
from certification.samples.jobs import sample_photo
from tests.factories import member
from tests.jobs import SIGNING, post, sign, while_rendering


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


def test_the_plate_needs_a_position(world):
    job = world.job()
    with pytest.raises(Refused, match="where the plate is fixed"):
        issue(
            job=job,
            actor=world.examiner,
            seen_version=job.version,
            particulars=Particulars("C-1", "P-1", ""),
        )


def test_the_record_names_whoever_signed_it(world):
    job = world.job()
    job.examiner = colleague = member("colleague", organisation=world.practice, examiner=True).user
    assert load_snapshot(sign(job))["examiner"]["name"] == str(colleague)
    assert job.examiner == colleague


def test_an_inspection_marked_passed_with_no_fingerprint_is_not_trusted(world):
    job = world.job()
    inspection = job.inspections.get()
    del inspection.fingerprint["parts"]
    inspection.save()
    with pytest.raises(Refused, match="has not been passed"):
        sign(job)


def test_a_placeholder_is_no_certificate_number(world):
    with pytest.raises(NumberRefused, match="number itself"):
        sign(world.job(), "TBA", "P-1")


def test_an_accreditation_that_lapses_on_the_page_is_not_swapped_for_another(client, world):
    job = world.job()
    held = {"user": world.examiner, "codes": ["C1"], "ave_number": "Q1", "scheme": "QLD"}
    chosen = Accreditation.objects.create(**held, expires_on="2020-01-01")
    response = post(client, world.examiner, "job-issue", job, **SIGNING, accreditation=chosen.pk)
    assert "no longer current" in response.text
    with pytest.raises(Refused, match="not current"):
        issue(
            job=job,
            actor=world.examiner,
            seen_version=job.version,
            particulars=Particulars("C-1", "P-1", "Door pillar"),
            accreditation_id=chosen.pk,
        )
    Accreditation.objects.filter(pk=chosen.pk).update(expires_on="2099-01-01")
    post(client, world.examiner, "job-issue", job, **SIGNING, accreditation=chosen.pk)
    assert load_snapshot(Record.objects.get())["examiner"]["scheme"] == "QLD"


@pytest.mark.parametrize(
    ("scheme", "zone", "holds"),
    [("WA", "Perth", True), ("VIC", "Perth", False), ("WA", "Sydney", False)],
)
def test_moving_ones_clock_does_not_stretch_an_accreditation(monkeypatch, scheme, zone, holds):
    # 23:00 on 30 June in Perth, and 01:00 on 1 July in the east.
    monkeypatch.setattr(timezone, "now", lambda: datetime(2026, 6, 30, 15, tzinfo=UTC))
    accreditation = Accreditation(scheme=scheme, codes=["C1"], expires_on=date(2026, 6, 30))
    with timezone.override(f"Australia/{zone}"):
        assert accreditation.covers("C1") == holds


def test_an_examiner_removed_during_signing_issues_nothing(world, monkeypatch):
    job = world.job()
    while_rendering(monkeypatch, world.cast.examiner.delete)
    with pytest.raises(PermissionDenied):
        sign(job)
    assert not Record.objects.exists()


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


def test_a_blocked_job_draws_no_number(world):
    job = world.job(State.INSPECT)
    with pytest.raises(Refused):
        sign(job)
    assert not job.reserved_numbers.exists()


def test_the_signers_own_upload_during_signing_is_not_left_out_of_the_record(world, monkeypatch):
    job = world.job()
    photo = {"kind": "plate", "uploads": [sample_photo()]}
    while_rendering(monkeypatch, lambda: add_evidence(job=job, actor=world.examiner, **photo))
    with pytest.raises(Refused, match="while it was being signed"):
        sign(job)


def test_the_accreditation_signed_under_must_outlast_the_signing(world, monkeypatch):
    job, first = world.job(), Accreditation.objects.get()
    world.examiner.accreditations.create(scheme="QLD", codes=["C1"], expires_on="2099-01-01")
    while_rendering(monkeypatch, first.delete)
    with pytest.raises(Refused, match="not current"):
        sign(job)


def test_a_number_lost_during_signing_is_not_issued_twice(world, monkeypatch):
    job, other = world.job(), world.job(State.ROUTE)
    while_rendering(monkeypatch, lambda: job.reserved_numbers.update(modification=other))
    with pytest.raises(NumberRefused, match="already in use"):
        sign(job, "C-1", "P-1")
