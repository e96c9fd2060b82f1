"""After a restore: what is said, and how what was lost comes back."""

import io
import shutil
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone

from calculations.errors import InputError
from certification import permissions
from certification.accounts import tokens
from certification.models import Membership, Record, State, User
from certification.procedure.disposing import dispose
from certification.procedure.numbers import NumberRefused
from certification.procedure.recovering import recovery, replaying
from certification.records import afterwards, gaps, keys, ledger
from certification.records.backups import feeding, resuming
from certification.records.backups.place import Place
from certification.records.packs.verification import verify_pack
from certification.records.reading import standing_of
from certification.records.verification import verify_store
from tests.certification.records.helpers import (
    flipped,
    pack_of,
    ready_job,
    seal,
    sign,
)
from tests.certification.records.losing import NOTICE, restored, then_lost
from tests.certification.records.losing import lost as lost
from tests.certification.records.losing import place as place
from tests.factories import PASSWORD, member


def assert_all_is_back(lost):
    statuses = {record.pk: standing_of(record).status for record in Record.objects.all()}
    wanted = {lost.old: "withdrawn", lost.issued: "current", lost.first: "superseded"}
    assert statuses.items() >= {(r.pk, s) for r, s in (wanted | {lost.second: "current"}).items()}
    assert [hold.details["reason"] for hold in standing_of(lost.old).holds] == ["Audit"]
    for record in Record.objects.all():
        assert record.modification.state == State.ISSUED
    assert verify_store().problems == []
    report = verify_pack(io.BytesIO(pack_of(*Record.objects.all())))
    assert report.problems == [] and report.records == len(statuses)


def test_replaying_the_second_copy_gives_the_very_same_ledger(lost):
    replaying.replay(Place.own())
    assert_all_is_back(lost)
    assert ledger.latest_checkpoint().entry_hash == lost.checkpoint.entry_hash
    newcomer = User.objects.get(email="newcomer@sample.invalid")
    assert newcomer.check_password(PASSWORD) and permissions.current_accreditation(newcomer)
    assert permissions.may_amend_record(newcomer, lost.second)


def test_until_it_is_settled_a_restore_is_stated_and_gives_no_number_twice(lost, world, client):
    restored()
    for token in (lost.old.roadside_token, lost.issued.roadside_token):
        assert NOTICE in client.get(f"/c/{token}/").text
    job = ready_job(world)
    with pytest.raises(NumberRefused, match="may have been given"):
        sign(job, number=lost.issued.certificate_number.lower())
    new = sign(job)
    for name in ("pk", "modification_id", "certificate_number", "plate_number"):
        assert getattr(new, name) not in [getattr(r, name) for r in (lost.issued, lost.first)]
    with pytest.raises(InputError, match="hold may have been lost"):
        dispose(record=lost.old, actor=world.administrator, reason="Expired")
    assert NOTICE in verify_store().notes[0]

    recovery.accept_loss(actor=world.administrator, reason="No copy was kept")
    assert NOTICE not in client.get(f"/c/{lost.old.roadside_token}/").text
    assert seal(world).certificate_number.endswith(gaps.number_mark()) and gaps.number_mark()


@pytest.mark.parametrize("source", ["second copy", "pack"])
def test_what_is_missing_comes_in_after_work_has_gone_on(lost, world, source):
    restored()
    new = seal(world)
    feeding.feed()

    def bring_in():
        if source == "pack":
            return recovery.from_pack(io.BytesIO(lost.pack), actor=None)
        return recovery.from_second_copy(actor=None)

    assert (bring_in().entries, bring_in().entries) == (8, 0)
    assert_all_is_back(lost)
    assert Record.objects.get(pk=new.pk).modification.vehicle.vin == new.vin
    assert bool(gaps.missing_since()) == (source == "pack")  # A pack may not be the latest.
    with pytest.raises(NumberRefused, match="already in use"):
        seal(world, number="N-1")
    recovery.declare_complete(actor=None)
    assert not gaps.missing_since() and seal(world).certificate_number == "SAMPLE-C-00003"


def test_someone_who_signed_up_again_gains_nothing_and_a_removed_member_stays_out(lost, world):
    restored()
    again = member("newcomer").user
    Membership.objects.filter(user=world.modifier).delete()
    recovery.from_second_copy(actor=None)
    assert_all_is_back(lost)
    assert not permissions.may_amend_record(again, lost.second)
    assert not world.modifier.memberships.exists()


def test_a_job_issued_on_both_sides_of_a_restore_is_named(lost):
    restored()
    again = sign(lost.issued.modification)
    [note] = recovery.from_second_copy(actor=None).notes
    assert f"record {again.pk} has been issued for the same job" in note
    assert verify_store().problems == []


def test_the_status_page_counts_what_a_checkpoint_shows_to_be_missing(lost, world, client):
    restored()
    client.force_login(world.administrator)
    assert NOTICE in client.get(reverse("administration")).text

    def send(**fields):
        return client.post(reverse("administration-status"), fields, follow=True).text

    def bring_in(content):
        return send(action="file", file=SimpleUploadedFile("kept", content))

    assert "fails verification" in bring_in(flipped(lost.pack))
    assert "not a Tailshaft checkpoint" in bring_in(b"\xff\x00")
    assert "known to be missing: 8" in bring_in(lost.checkpoint.to_bytes())
    assert "known to be missing: 7" in bring_in(lost.one_pack)
    assert "7 more entries" in send(action="settle", outcome="complete", secret=PASSWORD)
    assert "Give the reason" in send(action="settle", outcome="loss", secret=PASSWORD)
    assert "7 ledger entries brought in" in send(action="copy")
    assert "Settle the restore" not in send(action="settle", outcome="complete", secret=PASSWORD)


def test_a_pack_under_an_unknown_key_is_refused_until_its_fingerprint_is_given(
    world, settings, other_key
):
    old = seal(world)
    with then_lost(settings):
        for path in settings.DATA_DIR.glob("keys/signing-*"):
            shutil.move(path, settings.DATA_DIR / "aside")  # So that it signs no successor.
        keys.adopt_key(key=other_key)
        afterwards.withdraw(record=old, actor=world.examiner, reason="Shaft replaced")
        pack = io.BytesIO(pack_of(old))
    shutil.move(settings.DATA_DIR / "aside", path)
    restored()
    with pytest.raises(InputError, match="not signed with a key of this installation"):
        recovery.from_pack(pack, actor=None)
    [note] = recovery.from_pack(pack, actor=None, trusted=other_key.public.fingerprint).notes
    assert "key was changed" in note and standing_of(old).withdrawal


def test_a_damaged_entry_in_the_second_place_keeps_the_restore_open(lost, place):
    next(place.glob("ledger/*/entry-000000003-*")).write_bytes(b"{")
    restored()
    assert recovery.from_second_copy(actor=None).entries == 7
    assert gaps.all_gaps()[0].missing == [3] and gaps.missing_since()


def test_a_database_put_back_by_hand_is_treated_as_a_restore(world, settings):
    old = seal(world)
    resuming.watch_for_rollback()
    assert not gaps.all_gaps()
    with then_lost(settings):
        afterwards.withdraw(record=old, actor=world.examiner, reason="Shaft replaced")
        resuming.watch_for_rollback()
    resuming.watch_for_rollback()
    resuming.watch_for_rollback()
    [gap] = gaps.all_gaps()
    assert gap.is_open and gap.missing == [3]


def test_a_restore_does_not_vouch_for_the_clock(world, monkeypatch):
    record, now = seal(world), timezone.now()
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(days=8 * 365))
    resuming.note_restore(since=now)
    with pytest.raises(InputError, match="days after"):
        afterwards.place_hold(record=record, actor=world.regulator, reason="Audit")


def test_a_second_restore_counts_only_what_it_lost_itself(lost, world, settings):
    restored()
    recovery.from_second_copy(actor=None)
    recovery.declare_complete(actor=None)
    feeding.feed()
    with then_lost(settings):
        afterwards.withdraw(record=lost.issued, actor=world.examiner, reason="Shaft replaced")
        feeding.feed()
    restored()
    assert recovery.from_second_copy(actor=None).entries == 1
    assert standing_of(lost.issued).withdrawal
    assert [gap.missing for gap in gaps.all_gaps()] == [[], []] and not gaps.missing_since()


def test_tokens_outlive_only_a_restore_that_lost_nothing(world):
    seal(world)
    secret = tokens.make_token(user=world.modifier, name="CAD", scopes=["calculate"], days=30)
    resuming.note_restore(since=timezone.now(), outcome=gaps.Outcome.COMPLETE)
    assert tokens.find_token(secret).revoked_at is None
    resuming.note_restore(since=timezone.now(), outcome=gaps.Outcome.SECOND_COPY)
    assert tokens.find_token(secret).revoked_at


def test_an_examiner_who_types_numbers_is_told_that_not_all_can_be_checked(world, client):
    seal(world)
    world.practice.certificate_prefix = ""
    world.practice.save()
    address = reverse("job-issue", args=[ready_job(world).pk])
    client.force_login(world.examiner)
    assert "Check that it is unused" not in client.get(address).text
    restored()
    assert "Check that it is unused" in client.get(address).text
