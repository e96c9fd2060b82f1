"""Issuing leaves a whole record or none, whatever fails and however many try at once."""

import errno
import hashlib
import json
import multiprocessing
import os
import signal

import pytest
from django.db import DatabaseError, connection, connections
from django.db.models import ProtectedError

from certification.documents import rendering, signing
from certification.models import LedgerEntry, Record, RecordFile, State
from certification.records import files, ledger, sealing
from certification.records.keys import ensure_signing_key
from certification.records.reading import load_snapshot
from certification.records.sealing import SealingError
from certification.records.verification import verify_store
from tests.certification.records.helpers import (
    correct,
    flip_a_bit,
    path_of,
    photo,
    ready_job,
    seal,
    sign,
)

FORK = multiprocessing.get_context("fork")


def assert_nothing_issued(job):
    job.refresh_from_db()
    assert (job.state, job.certificate_number) == (State.ISSUE, "")
    assert not Record.objects.exists() and not RecordFile.objects.exists()
    assert list(LedgerEntry.objects.values_list("kind", flat=True)) == ["key"]
    assert verify_store().problems == []
    for name in files.names_in(files.FILES):
        assert files.file_fault(name[3:]) is None


def assert_can_still_be_issued(job):
    record = sign(job)
    assert record.certificate_number == "SAMPLE-C-00001"
    assert verify_store().problems == []


def test_the_ledger_is_the_documented_chain(world):
    record = seal(world, photos=[photo()])

    previous = "0" * 64
    for entry in LedgerEntry.objects.all():
        digest = hashlib.sha256(entry.body.encode("ascii")).hexdigest()
        previous = hashlib.sha256((previous + digest).encode()).hexdigest()
        assert entry.entry_hash == previous
    details = json.loads(entry.body)["details"]
    stored = path_of(record, "snapshot").read_bytes()
    assert details["snapshot_sha256"] == hashlib.sha256(stored).hexdigest()
    assert sorted(details["documents"]) == ["certificate", "checklist", "report"]
    assert (
        json.loads(stored)["evidence"][0]["sha256"] == hashlib.sha256(photo().content).hexdigest()
    )


def test_the_record_keeps_the_jobs_history_and_standards(world):
    walk = world.walk()
    walk.to(State.INSPECT)
    walk.inspect()
    walk.move(world.examiner, "send_back", "Fit a guard.")
    snapshot = load_snapshot(walk.to(State.ISSUED).records.get())

    assert [each["outcome"] for each in snapshot["inspections"]] == ["sent_back", "passed"]
    assert {each["role"] for each in snapshot["layout_revisions"]} == {"proposed", "as_built"}
    assert ("Sample Examiner", "Fit a guard.") in [
        (line["actor"], line["note"]) for line in snapshot["history"]
    ]
    assert "Vehicle Standards Bulletin 6" in str(snapshot["standards"])


def test_later_edits_and_deletions_never_reach_a_record(world):
    record = seal(world)
    before = load_snapshot(record)
    vehicle = record.modification.vehicle
    vehicle.make, world.examiner.name, world.shop.name = "Other", "Other", "Other"
    world.examiner.is_active = False
    for each in (vehicle, world.examiner, world.shop):
        each.save()

    for each in (vehicle, record.modification, world.examiner, world.practice, world.shop):
        with pytest.raises(ProtectedError):
            each.delete()
    assert load_snapshot(Record.objects.get()) == before
    assert verify_store().problems == []


def test_a_correction_is_a_new_record_that_supersedes_the_old(world):
    old = seal(world, plate="WRONG")
    new = correct(old, plate="RIGHT")

    listed = Record.objects.with_status().values_list("plate_number", "status")
    assert list(listed) == [("RIGHT", "current"), ("WRONG", "superseded")]
    assert load_snapshot(new)["seal"]["supersedes"]["snapshot_sha256"] == old.snapshot_sha256
    assert new.roadside_token != old.roadside_token
    assert verify_store().problems == []


def test_damaged_evidence_is_never_sealed_and_uploading_again_mends_it(world, settings):
    job = ready_job(world, photos=[photo()])
    [stored] = settings.DATA_DIR.rglob(job.evidence.get().sha256)
    flip_a_bit(stored)

    with pytest.raises(SealingError, match=r"under side\.jpg has been altered"):
        sign(job)
    files.store_bytes(photo().content)
    assert stored.read_bytes() == photo().content
    assert_can_still_be_issued(job)


def on_call(number, real, fault):
    """`real`, except that its nth call meets the fault."""
    calls = []

    def wrapper(*args, **kwargs):
        calls.append(None)
        if len(calls) == number:
            fault()
        return real(*args, **kwargs)

    return wrapper


def raising(error):
    def fault():
        raise error

    return fault


DISK_FULL = OSError(errno.ENOSPC, "No space left on device")
FAILURES = {
    "render": (rendering, "render_documents", 1, RuntimeError(), "could not be drawn up"),
    "sign": (signing, "sign_pdf", 2, ValueError(), "could not be signed"),
    "file write": (files.shutil, "copyfileobj", 2, OSError(errno.EIO, "I/O"), "not be stored"),
    "disk full": (files.os, "fsync", 3, DISK_FULL, "disk is full"),
    "last file": (sealing, "store_bytes", 4, DISK_FULL, "disk is full"),
}


@pytest.mark.parametrize("step", FAILURES)
def test_a_failure_in_preparing_leaves_no_record(world, monkeypatch, settings, step):
    owner, name, call, error, message = FAILURES[step]
    job = ready_job(world)
    ensure_signing_key()

    with monkeypatch.context() as patch, pytest.raises(SealingError, match=message):
        patch.setattr(owner, name, on_call(call, getattr(owner, name), raising(error)))
        sign(job)
    assert not list(settings.DATA_DIR.rglob(".writing-*"))
    assert_nothing_issued(job)
    assert_can_still_be_issued(job)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("step", ["ledger", "commit"])
def test_a_failure_in_the_transaction_leaves_no_record(world, monkeypatch, step):
    job = ready_job(world)
    ensure_signing_key()
    # The first commit is the one that reserves the numbers.
    owner, name, call = (ledger, "append", 1) if step == "ledger" else (connection, "commit", 2)

    with monkeypatch.context() as patch, pytest.raises(DatabaseError):
        patch.setattr(owner, name, on_call(call, getattr(owner, name), raising(DatabaseError())))
        sign(job)
    assert_nothing_issued(job)
    assert_can_still_be_issued(job)


def run_forked(*functions):
    connections.close_all()  # A connection cannot be shared across a fork.
    processes = [FORK.Process(target=function) for function in functions]
    for process in processes:
        process.start()
    for process in processes:
        process.join(300)
        process.kill()
    return [process.exitcode for process in processes]


def die():
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("moment", ["writing a file", "before the entry", "before commit", "after"])
def test_a_killed_process_leaves_a_whole_record_or_none(world, moment):
    job = ready_job(world)
    ensure_signing_key()

    def issue_and_die():
        if moment == "writing a file":
            os.fsync = on_call(4, os.fsync, die)
        elif moment == "before the entry":
            ledger.append = on_call(1, ledger.append, die)
        elif moment == "before commit":
            connection.commit = on_call(2, connection.commit, die)
        else:
            connection.run_and_clear_commit_hooks = on_call(
                2, connection.run_and_clear_commit_hooks, die
            )
        sign(job)

    assert run_forked(issue_and_die) == [-signal.SIGKILL]
    if moment == "after":
        job.refresh_from_db()
        assert job.state == State.ISSUED and job.records.get().files.count() == 4
    else:
        assert_nothing_issued(job)
    assert_can_still_be_issued(job)
    assert Record.objects.count() == 1


@pytest.mark.django_db(transaction=True)
def test_eight_processes_issuing_at_once_make_one_chain(world, monkeypatch):
    jobs = [ready_job(world) for _ in range(8)]
    together = FORK.Barrier(8, timeout=240)
    prepare = sealing.prepare_record

    # They race for the first signing key and their numbers, then all reach the ledger together.
    def prepare_then_wait(**options):
        together.wait()
        prepared = prepare(**options)
        together.wait()
        return prepared

    monkeypatch.setattr("certification.procedure.issuing.prepare_record", prepare_then_wait)
    assert run_forked(*[lambda job=job: sign(job) for job in jobs]) == [0] * 8

    entries = list(LedgerEntry.objects.all())
    assert [entry.kind for entry in entries] == ["key"] + ["issued"] * 8
    assert [entry.sequence for entry in entries] == list(range(1, 10))
    assert [entry.previous_hash for entry in entries[1:]] == [e.entry_hash for e in entries[:-1]]
    for column in ("certificate_number", "plate_number"):
        assert len(set(Record.objects.values_list(column))) == 8
    assert verify_store().problems == []
