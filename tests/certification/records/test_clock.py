"""A wrong clock, simulated inside the process."""

from datetime import timedelta

import pytest
from django.utils import timezone

from calculations.errors import InputError
from certification import background
from certification.models import Record, State
from certification.procedure.disposing import dispose
from certification.procedure.editing import Refused
from certification.records import afterwards, clock, ledger
from certification.records.clock import ClockError
from certification.records.verification import verify_store
from tests.certification.records.helpers import TO_SPECIFICATION, ready_job, seal, sign

[WATCH] = [task for task in background.TASKS if task.name == clock.WATCH]


@pytest.fixture
def shift(monkeypatch):
    real = timezone.now
    return lambda **by: monkeypatch.setattr(timezone, "now", lambda: real() + timedelta(**by))


def hold(world, record, reason="Audit"):
    afterwards.place_hold(record=record, actor=world.regulator, reason=reason)


def test_a_slow_clock_does_not_revive_a_lapsed_examiner(world, shift):
    record, job = seal(world), ready_job(world)
    world.examiner.accreditations.update(expires_on=timezone.localdate() - timedelta(days=30))
    shift(days=-400)
    with pytest.raises(Refused, match="clock says"):
        sign(job)
    then = timezone.localdate()  # Nor do dates that are typed to suit it.
    backdated = world.walk(**TO_SPECIFICATION).to(State.ISSUE)
    assert backdated.worked_on == then
    with pytest.raises(ClockError, match="before the ledger’s last entry"):
        sign(backdated)
    with pytest.raises(ClockError):
        hold(world, record)
    shift(minutes=-2)  # as between two machines
    hold(world, record)
    assert Record.objects.count() == 1


def test_nothing_is_issued_before_its_inspection_even_into_an_empty_ledger(world, shift):
    job = ready_job(world)
    shift(days=-2)
    with pytest.raises(Refused, match=r"inspection is dated in the future\. The server’s clock"):
        sign(job)
    assert not Record.objects.exists()


def test_a_fast_clock_disposes_of_nothing_however_long_the_server_runs(world, shift):
    record = seal(world, commissioned_on=timezone.localdate())
    for hours in (0, 2, 4):
        shift(days=8 * 365, hours=hours)
        background.run_if_due(WATCH)
        with pytest.raises(ClockError, match="2,920 days after"):
            dispose(record=record, actor=world.administrator, reason="Expired")
    ledger.confirm_clock(today=timezone.localdate(), actor=world.administrator)
    dispose(record=record, actor=world.administrator, reason="Expired")
    assert not Record.objects.exists()


def test_a_quiet_year_is_no_leap_while_the_server_runs(world, shift):
    record = seal(world)
    for days in range(0, 366, 6):
        shift(days=days)
        background.run_if_due(WATCH)
    shift(days=30)  # After the ledger's last entry, but long before the server last ran.
    with pytest.raises(ClockError, match="already running"):
        hold(world, record)
    shift(days=365)
    hold(world, record)


def test_one_wrong_date_is_named_and_does_not_lock_the_store(world, shift):
    record, today = seal(world), timezone.localdate()
    shift(days=100)
    hold(world, record)
    background.run_if_due(WATCH)
    with pytest.raises(InputError, match="Correct the clock"):
        ledger.confirm_clock(today=today, actor=world.administrator)
    shift(days=0)
    with pytest.raises(ClockError):
        hold(world, record, "Second")

    ledger.confirm_clock(today=timezone.localdate(), actor=world.administrator)
    hold(world, record, "Second")
    report = verify_store()
    [note] = report.notes
    assert report.is_intact and note.startswith("Time runs backwards at ledger entry 4")


def test_an_entry_under_a_fast_clock_does_not_open_the_way_to_disposal(world, shift):
    record, other = seal(world, commissioned_on=timezone.localdate()), seal(world)
    days_kept = (record.retain_until - timezone.localdate()).days
    shift(days=days_kept - 100)
    ledger.confirm_clock(today=timezone.localdate(), actor=world.administrator)
    background.run_if_due(WATCH)
    shift(days=days_kept + 10)
    hold(world, other)
    background.run_if_due(WATCH)
    with pytest.raises(ClockError, match="110 days after"):
        dispose(record=record, actor=world.administrator, reason="Expired")
