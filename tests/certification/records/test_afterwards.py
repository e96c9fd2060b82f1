"""Withdrawal, lodgement, retention, holds and disposal."""

from datetime import date, timedelta

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry, Modification, Record, Vehicle
from certification.procedure.disposing import dispose
from certification.procedure.transitions import move
from certification.records import afterwards
from certification.records.disposal import expired_records
from certification.records.reading import load_snapshot, standing_of
from certification.records.retention import retain_until
from certification.records.search import Search
from certification.records.verification import verify_store
from tests.certification.records.helpers import (
    correct,
    path_of,
    photo,
    ready_job,
    seal,
    sql,
    triggers_dropped,
)
from tests.factories import PASSWORD
from tests.queries import assert_queries_do_not_grow

DAY = timedelta(days=1)


@pytest.mark.parametrize(
    ("issued", "commissioned", "kept_until"),
    [
        ("2026-12-21", "2027-01-15", "2034-01-15"),
        ("2026-12-21", "2026-11-02", "2033-12-21"),
        ("2028-02-29", "2028-02-01", "2035-03-01"),
        ("2028-02-01", "2028-02-29", "2035-03-01"),
        ("2028-02-28", "2028-02-28", "2035-02-28"),
    ],
)
def test_retention_is_seven_years_from_the_later_date(issued, commissioned, kept_until):
    days = map(date.fromisoformat, (issued, commissioned, kept_until))
    assert retain_until(issued_on=next(days), commissioned_on=next(days)) == next(days)


@pytest.fixture
def today():
    return timezone.localdate()


@pytest.fixture
def go_to(monkeypatch):
    return lambda day: monkeypatch.setattr(timezone, "localdate", lambda *_, **__: day)


def test_a_commissioning_date_after_issue_starts_retention_and_never_shortens_it(
    world, today, go_to
):
    record = seal(world)
    assert load_snapshot(record)["certificate"]["retain_until"] is None
    assert not standing_of(record).has_expired(date(2999, 1, 1))

    with pytest.raises(InputError, match="has not come yet"):
        afterwards.commission(record=record, actor=world.examiner, commissioned_on=today + DAY)
    go_to(date(2090, 1, 1))
    afterwards.commission(record=record, actor=world.examiner, commissioned_on=date(2080, 6, 5))
    with pytest.raises(InputError, match="never shortened"):
        afterwards.commission(record=record, actor=world.examiner, commissioned_on=date(2080, 6, 4))
    assert standing_of(record).retain_until == date(2087, 6, 5)
    assert [each for each, _ in expired_records(limit=5)] == [record]


def test_a_commissioning_date_reaches_the_records_that_were_corrected(world, today):
    old = seal(world)
    afterwards.commission(record=correct(old), actor=world.examiner, commissioned_on=today)
    assert standing_of(old).commissioned_on == today


def test_lodgement_can_be_corrected_and_a_double_click_is_one_entry(world, today):
    record = seal(world)

    def lodge(day, reference):
        afterwards.lodge(record=record, actor=world.examiner, lodged_on=day, reference=reference)

    for day in (today - DAY, today + DAY):
        with pytest.raises(InputError):
            lodge(day, "A")
    assert list(Record.objects.not_lodged()) == [record]
    for reference in ("A", "A", "B"):
        lodge(today, reference)
    assert standing_of(record).lodgement.details["reference"] == "B"
    assert record.entries.filter(kind="lodged").count() == 2
    assert not Record.objects.not_lodged().exists()


def test_only_a_current_record_is_withdrawn_and_only_with_a_reason(world):
    old = seal(world)
    new = correct(old)

    for record, reason, refusal in ((old, "Why", "already superseded"), (new, " ", "the reason")):
        with pytest.raises(InputError, match=refusal):
            afterwards.withdraw(record=record, actor=world.examiner, reason=reason)
    afterwards.withdraw(record=new, actor=world.examiner, reason="Shaft replaced")
    with pytest.raises(InputError, match="already withdrawn"):
        afterwards.withdraw(record=new, actor=world.examiner, reason="Again")
    assert (standing_of(old).status, standing_of(new).status) == ("superseded", "withdrawn")


def test_disposal_waits_for_the_day_after_retention_and_for_every_hold(world, today, go_to):
    record = seal(world, commissioned_on=today)

    def assert_refused(words):
        assert expired_records(limit=5) == []
        with pytest.raises(InputError, match=words):
            dispose(record=record, actor=world.administrator, reason="Expired")

    go_to(record.retain_until)
    assert_refused("must still be kept")
    go_to(record.retain_until + DAY)
    for reason in ("Crash inquiry", "Audit"):
        afterwards.place_hold(record=record, actor=world.regulator, reason=reason)
    for hold in standing_of(record).holds:
        assert_refused("under a hold")
        afterwards.release_hold(record=record, actor=world.regulator, hold=hold.sequence)
    dispose(record=record, actor=world.administrator, reason="Expired")
    assert not Record.objects.exists()


def test_disposal_takes_the_files_and_the_job_but_not_the_ledger_or_shared_files(
    world, today, go_to, client, django_capture_on_commit_callbacks
):
    record = seal(world, commissioned_on=today, photos=[photo("green"), photo(), photo("blue")])
    kept, open_job = seal(world, photos=[photo()]), ready_job(world, photos=[photo("blue")])
    own = [path_of(record, role) for role in ("snapshot", "document", "evidence", "preview")]
    go_to(record.retain_until + DAY)
    client.force_login(world.administrator)
    address = reverse("record-dispose", args=[record.pk])
    assert address in client.get(reverse("record-disposal")).text

    client.post(address, {"reason": "Expired", "secret": "wrong"})
    assert all(path.exists() for path in own) and Record.objects.count() == 2
    with django_capture_on_commit_callbacks(execute=True):
        client.post(address, {"reason": "Expired", "secret": PASSWORD})

    assert not any(path.exists() for path in own)
    assert set(Modification.objects.all()) == {kept.modification, open_job}
    assert not Vehicle.objects.filter(vin=record.vin).exists()
    assert not Search(text=record.vin).narrow(Record.objects.all()).exists()
    entries = LedgerEntry.objects.filter(record=record.pk)
    assert [entry.kind for entry in entries] == ["issued", "disposed"]
    assert not any(record.vin in entry.body for entry in entries)
    assert client.get(reverse("roadside", args=[record.roadside_token])).status_code == 404
    assert verify_store().problems == []


def test_damage_to_a_hold_does_not_free_a_record_for_disposal(world, today, go_to):
    record = seal(world, commissioned_on=today)
    afterwards.place_hold(record=record, actor=world.regulator, reason="Crash inquiry")
    with triggers_dropped():
        sql("UPDATE certification_ledgerentry SET body = '[' WHERE kind = 'held'")
    go_to(record.retain_until + DAY)

    with pytest.raises(InputError, match="integrity check"):
        dispose(record=record, actor=world.administrator, reason="Expired")


def test_the_list_of_expired_records_makes_no_query_per_row(world, today, go_to, client):
    held = [seal(world, commissioned_on=today) for _ in range(4)]
    for record in held:
        afterwards.place_hold(record=record, actor=world.regulator, reason="Audit")
    go_to(held[0].retain_until + DAY)
    client.force_login(world.administrator)

    def release_one():
        record = held.pop()
        [hold] = standing_of(record).holds
        afterwards.release_hold(record=record, actor=world.regulator, hold=hold.sequence)

    assert_queries_do_not_grow(client, reverse("record-disposal"), release_one)


def test_a_disposal_that_rolls_back_keeps_its_files(world, today, go_to):
    record = seal(world, commissioned_on=today)
    go_to(record.retain_until + DAY)

    with pytest.raises(RuntimeError), transaction.atomic():
        dispose(record=record, actor=world.administrator, reason="Expired")
        raise RuntimeError
    assert verify_store().records == 1 and verify_store().problems == []


def test_corrected_records_go_oldest_first_and_never_during_a_correction(
    world, today, go_to, client
):
    old = seal(world, commissioned_on=today)
    new = correct(old, commissioned_on=today)
    job, examiner = new.modification, world.examiner
    examiner.accreditations.update(expires_on=date(2999, 1, 1))
    go_to(new.retain_until + DAY)

    move(job=job, actor=examiner, name="correct", seen_version=None, note="Again")
    with pytest.raises(InputError, match="is correcting"):
        dispose(record=old, actor=world.administrator, reason="Expired")
    move(job=job, actor=examiner, name="abandon_correction", seen_version=None)
    with pytest.raises(InputError, match="must go first"):
        dispose(record=new, actor=world.administrator, reason="Expired")
    dispose(record=old, actor=world.administrator, reason="Expired")

    client.force_login(examiner)
    assert "since disposed of" in client.get(new.get_absolute_url()).text
    assert verify_store().problems == []
