"""Keeping the second place: what reaches it, what leaves it, and what is said of it."""

import io
import shutil
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from calculations.errors import InputError
from certification import background
from certification.models import LedgerEntry, OutgoingMail, TaskRun
from certification.procedure.disposing import dispose
from certification.procedure.recovering import recovery, replaying, restoring
from certification.procedure.status_mail import mail_urgent_faults
from certification.records import afterwards, gaps, status
from certification.records.backups import copied, feeding, resuming
from certification.records.backups.place import Place
from certification.records.health import day_text
from certification.records.verification import verify_store
from config import environment
from config.cli import main
from tests.certification.records.helpers import (
    flip_a_bit,
    path_of,
    photo,
    seal,
)
from tests.certification.records.losing import NOTICE, then_lost
from tests.certification.records.losing import lost as lost
from tests.certification.records.losing import place as place
from tests.servers import run_tailshaft


def later(monkeypatch, **by):
    then = timezone.now() + timedelta(**by)
    monkeypatch.setattr(timezone, "now", lambda: then)


def restore_from_the_place(made_at):
    replaying.replay(Place.own())
    return restoring.resume(made_at, Place.own(), nothing_lost=False)


def test_a_copy_that_had_fallen_behind_does_not_pass_for_the_whole(
    world, settings, place, client, monkeypatch
):
    record, made_at = seal(world), timezone.now()
    feeding.feed()
    later(monkeypatch, days=3)
    with then_lost(settings):  # The place could not be reached.
        afterwards.withdraw(record=record, actor=world.examiner, reason="Shaft replaced")
    [note] = restore_from_the_place(made_at)
    assert f"last up to date on {day_text(made_at)}" in note
    assert NOTICE in client.get(f"/c/{record.roadside_token}/").text


def test_nor_when_it_is_brought_in_afterwards(lost, monkeypatch):
    later(monkeypatch, days=3)
    resuming.note_restore(since=lost.old.modification.created_at)
    found = recovery.from_second_copy(actor=None)
    assert found.entries == 8 and "last up to date" in found.notes[0] and gaps.missing_since()


def test_a_quiet_copy_is_known_to_be_up_to_date(world, place, monkeypatch):
    seal(world)
    made_at = timezone.now()
    feeding.feed()
    later(monkeypatch, days=3)
    monkeypatch.setattr(feeding, "_up_to_date", {})
    feeding.feed()
    assert restore_from_the_place(made_at) == [] and not gaps.missing_since()


def test_a_copy_that_has_lost_its_last_entry_says_so(lost, place):
    max(place.glob("ledger/*/*")).unlink()
    restore_from_the_place(timezone.now())
    assert gaps.all_gaps()[0].missing == [lost.checkpoint.sequence] and gaps.missing_since()


def test_a_new_machine_does_not_start_afresh_beside_the_copy(world, place, tmp_path_factory):
    seal(world)
    feeding.feed()
    data = tmp_path_factory.mktemp("new")
    for second, cause in ((place, "run `tailshaft restore`"), (place / "absent", "Is it mounted?")):
        variables = {"TAILSHAFT_DATA_DIR": str(data), "TAILSHAFT_SECOND_PLACE": str(second)}
        done = run_tailshaft("manage", "migrate", environment=variables)
        assert done.returncode == 2 and cause in done.stderr, done.stderr
        assert not list(data.iterdir())


def test_a_file_that_goes_bad_in_the_place_is_sent_again(world, place, monkeypatch):
    monkeypatch.setattr(feeding, "READ_BACK_NIGHTS", 2)
    seal(world)
    feeding.feed()
    sound = {path: path.read_bytes() for path in place.glob("files/*/*")}
    for path in sound:
        flip_a_bit(path)
    feeding.back_up()
    feeding.back_up()
    assert sound and {path: path.read_bytes() for path in sound} == sound


def test_files_and_keys_are_mended_from_the_place_but_only_with_sound_copies(
    world, settings, place, capsys
):
    record = seal(world, photos=[photo()])
    feeding.feed()
    flip_a_bit(path_of(record, "document", "report"))
    path_of(record, "evidence").unlink()
    next(settings.DATA_DIR.glob("keys/signing-*")).unlink()
    both = path_of(record, "document", "certificate")
    both.unlink()
    flip_a_bit(next(place.rglob(both.name)))
    assert main(["recover", "--mend"]) == 0 and "Files mended: 3." in capsys.readouterr().out
    [problem] = verify_store().problems
    assert "certificate.pdf is missing" in problem


def test_a_backup_that_does_not_read_back_is_not_counted(world, place, monkeypatch):
    seal(world)
    feeding.feed()
    put = Place.put
    monkeypatch.setattr(Place, "put", lambda self, name, _: put(self, name, io.BytesIO(b"short")))
    with pytest.raises(InputError, match="did not read back"):
        feeding.back_up()
    assert len(list(place.glob("backups/*"))) == 1


def test_a_copy_in_the_records_own_bucket_is_not_called_good(db, s3_storage, settings, monkeypatch):
    TaskRun.objects.create(name="second-copy", tried_at=timezone.now(), succeeded_at=timezone.now())

    def advice(bucket):
        settings.SECOND_PLACE = f"s3://{bucket}/copy"
        monkeypatch.setenv("TAILSHAFT_SECOND_PLACE", settings.SECOND_PLACE)
        settings.STORAGES = environment.storages(settings.DATA_DIR)
        return status.keeping_health()[0].advice

    assert "same bucket" in advice(environment.text("TAILSHAFT_S3_BUCKET"))
    assert "same bucket" not in advice("another")


def test_disposal_reaches_the_second_place(world, place, monkeypatch):
    kept = seal(world)
    feeding.feed()
    record = seal(world, commissioned_on=timezone.localdate(), photos=[photo()])
    feeding.feed()

    def holds_the_vin():
        return any(record.vin.encode() in p.read_bytes() for p in place.rglob("*") if p.is_file())

    assert holds_the_vin() and len(list(place.glob("files/*/*"))) == 10
    monkeypatch.setattr(timezone, "localdate", lambda *_: record.retain_until + timedelta(days=1))
    dispose(record=record, actor=world.administrator, reason="Expired")
    feeding.feed()
    assert not holds_the_vin()
    assert {p.name for p in place.glob("files/*/*")} == {file.sha256 for file in kept.files.all()}


def test_old_backups_go_only_while_the_store_verifies(world, place, monkeypatch):
    monkeypatch.setattr(feeding, "BACKUPS_KEPT", 2)
    record = seal(world)
    tasks = {task.name: task for task in background.TASKS}

    def after_a_night():
        TaskRun.objects.all().delete()
        for name in ("verify", "second-copy", "backup"):
            background.run_if_due(tasks[name])
        return [int(path.name[:6]) for path in sorted(place.glob("backups/*"))]

    assert (after_a_night(), after_a_night()) == ([1, 2], [2, 3])
    flip_a_bit(path_of(record, "document", "report"))
    assert after_a_night() == [2, 3, 4]
    lines = {line.title: line for line in status.keeping_health()}
    assert lines["Verification"].level == "bad" and lines["Backup"].level == "good"
    assert "report.pdf has been altered" in lines["Verification"].summary

    flip_a_bit(next(place.glob("backups/000004-*")))
    with copied.newest_backup(Place.own()) as file:
        file.seek(0)
        assert file.read() == next(place.glob("backups/000003-*")).read_bytes()


def test_a_place_that_is_absent_or_anothers_is_left_alone_and_named(world, settings, place):
    with then_lost(settings):
        seal(world)
        feeding.feed()
    seal(world)
    assert LedgerEntry.objects.count() == 2
    before = set(place.rglob("*"))
    [task] = [task for task in background.TASKS if task.name == "second-copy"]
    background.run_if_due(task)
    assert "another installation's copy" in status.keeping_health()[0].summary
    assert set(place.rglob("*")) == before
    shutil.rmtree(place)
    assert "Is it mounted?" in status.warnings_at_start()[0] and not place.exists()


def test_with_no_second_place_the_administrator_is_told(world, client):
    client.force_login(world.administrator)
    assert "No second place is set" in client.get(reverse("administration")).text
    assert "TAILSHAFT_SECOND_PLACE" in status.warnings_at_start()[0]


def test_a_copy_that_keeps_failing_is_mailed_about_once_a_day(world, settings, place, monkeypatch):
    def mails():
        mail_urgent_faults()
        return list(OutgoingMail.objects.filter(subject__contains="second copy"))

    seal(world)
    [task] = [task for task in background.TASKS if task.name == "second-copy"]
    background.run_if_due(task)
    seal(world)
    shutil.rmtree(place)
    settings.MAIL_CONFIGURED = True
    later(monkeypatch, minutes=1)
    background.run_if_due(task)
    assert mails() == []
    later(monkeypatch, minutes=20)
    [mail] = mails()
    assert mail.recipient == world.administrator.email and "Is it mounted?" in mail.body
    assert mails() == [mail]
