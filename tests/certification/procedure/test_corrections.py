from datetime import date

import pytest

from certification.models import Accreditation, Record, ReservedNumber, State
from certification.procedure import standing_changes
from certification.procedure.editing import Refused
from certification.procedure.transitions import Blocked
from certification.records.afterwards import commission, withdraw
from certification.records.reading import load_snapshot
from tests.jobs import post, sign, while_rendering


@pytest.fixture
def walk(world):
    """A job whose record is being corrected."""
    walk = world.walk()
    sign(walk.to(State.ISSUE), "C-1", "P-7")
    walk.move(world.examiner, "correct", "Wrong plate number")
    return walk


def withdraw_record(walk):
    withdraw(record=walk.job.records.get(), actor=walk.examiner.user, reason="Sample")


def test_a_correction_supersedes_and_frees_the_wrong_plate_number(client, world, walk):
    job, wrong = walk.job, walk.job.records.get()
    assert "sealed record" in post(client, world.modifier, "job-cancel", job, reason="x").text
    right = sign(job, "C-1", "P-1")
    assert right.supersedes == wrong
    assert not job.is_being_corrected
    snapshot = load_snapshot(right)
    assert snapshot["certificate"]["supersedes"]["reason"] == "Wrong plate number"
    assert snapshot["job"]["report_number"] == f"{job.reference}/2"
    assert load_snapshot(wrong)["certificate"]["plate_number"] == "P-7"
    assert sign(world.job(), "C-2", "P-7").plate_number == "P-7"


@pytest.mark.parametrize("during_signing", [False, True])
def test_a_correction_cannot_bring_back_a_withdrawn_certificate(walk, monkeypatch, during_signing):
    if during_signing:
        while_rendering(monkeypatch, lambda: withdraw_record(walk))
    else:
        withdraw_record(walk)
    with pytest.raises(Blocked, match="has been withdrawn"):
        sign(walk.job, "C-1", "P-1")
    walk.move(walk.examiner.user, "abandon_correction")
    with pytest.raises(Refused, match="Only a current record"):
        walk.move(walk.examiner.user, "correct", "Sample")
    assert not Record.objects.current().exists()


def test_an_abandoned_correction_leaves_the_record_and_its_particulars(client, world, walk):
    job, record = walk.job, walk.job.records.get()
    walk.modifier = world.examiner
    walk.record(
        "Particulars",
        certificate_number="C-9",
        plate_number="P-9",
        plate_position="Elsewhere",
        comments="Sample",
        commissioned_on=date(2030, 1, 1),
    )
    job.reserved_numbers.create(scheme="VIC", kind="plate", number="P-9", normalised="P9")
    post(client, world.examiner, "job-abandon-correction", job)
    assert (job.state, job.certificate_number, job.plate_number) == (State.ISSUED, "C-1", "P-7")
    assert (job.plate_position, job.comments, job.commissioned_on) == ("Door pillar", "", None)
    assert not job.is_being_corrected
    assert list(Record.objects.current()) == [record]
    assert {each.number for each in ReservedNumber.objects.all()} == {"C-1", "P-7"}


def test_changes_of_an_abandoned_correction_do_not_slip_into_the_next(world, walk):
    walk.record("Route", description="A change that was thought better of")
    for name in ("pass_inspection", "abandon_correction", "correct"):
        walk.move(world.examiner, name, "Sample")
    record = sign(walk.job, "C-1", "P-1")
    assert load_snapshot(record)["job"] | {"report_number": ""} == load_snapshot(record.supersedes)[
        "job"
    ] | {"report_number": ""}


def test_a_correction_abandoned_untouched_does_not_hinder_the_next(world, walk):
    for name in ("abandon_correction", "correct"):
        walk.move(world.examiner, name, "Sample")
    assert sign(walk.job, "C-1", "P-1").supersedes


def test_a_vehicle_is_not_reworked_under_a_current_certificate(world, walk):
    with pytest.raises(Refused, match="withdraw the record"):
        walk.move(world.examiner, "send_back", "Sample")
    assert walk.job.inspections.get().outcome == "passed"


def test_a_lapsed_examiner_can_abandon_a_correction_but_not_begin_one(world, walk):
    Accreditation.objects.all().delete()
    walk.move(world.examiner, "abandon_correction")
    with pytest.raises(Blocked, match="accreditation"):
        walk.move(world.examiner, "correct", "Sample")


def test_a_correction_keeps_a_commissioning_date_given_before_or_during_it(world):
    walk = world.walk()
    record = sign(walk.to(State.ISSUE), "C-1", "P-7")
    day = record.issued_on
    commission(record=record, actor=world.examiner, commissioned_on=day.replace(day=1, year=2020))
    walk.move(world.examiner, "correct", "Wrong plate number")
    walk.job.refresh_from_db()
    assert walk.job.commissioned_on == date(2020, day.month, 1)
    standing_changes.commission(record=record, actor=world.examiner, commissioned_on=day)
    walk.job.refresh_from_db()
    assert walk.job.commissioned_on == day
