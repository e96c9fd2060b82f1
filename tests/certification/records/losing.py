"""A second place, and work that is then lost: a rolled-back transaction stands for the loss."""

from contextlib import contextmanager
from types import SimpleNamespace

import pytest
from django.db import transaction
from django.utils import timezone

from certification.records import afterwards, ledger
from certification.records.backups import feeding, resuming
from certification.records.reading import standing_of
from config import environment
from tests.certification.records.helpers import correct, pack_of, photo, ready_job, seal, sign
from tests.factories import member

NOTICE = "may be missing"


@pytest.fixture
def place(settings, monkeypatch, tmp_path):
    monkeypatch.setenv("TAILSHAFT_SECOND_PLACE", str(tmp_path))
    settings.SECOND_PLACE, settings.STORAGES = (
        str(tmp_path),
        environment.storages(settings.DATA_DIR),
    )
    return tmp_path


@contextmanager
def then_lost(settings):
    kept = set(settings.DATA_DIR.glob("files/*/*"))
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    for path in set(settings.DATA_DIR.glob("files/*/*")) - kept:
        path.unlink()


@pytest.fixture
def lost(world, settings, place):
    """A day's work that the backup lacks, by people that it has never seen, too."""
    old, waiting = seal(world), ready_job(world)
    feeding.feed()
    with then_lost(settings):
        afterwards.withdraw(record=old, actor=world.examiner, reason="Shaft replaced")
        afterwards.place_hold(record=old, actor=world.regulator, reason="Released")
        afterwards.release_hold(
            record=old, actor=world.regulator, hold=standing_of(old).holds[0].sequence
        )
        afterwards.place_hold(record=old, actor=world.regulator, reason="Audit")
        issued, newcomer = sign(waiting), member("newcomer", examiner=True)
        first = seal(
            world, by=newcomer, examiner=newcomer, number="N-1", plate="NP-1", photos=[photo()]
        )
        second = correct(first, plate="NP-2")
        feeding.feed()
        return SimpleNamespace(
            old=old,
            issued=issued,
            first=first,
            second=second,
            pack=pack_of(old, issued, first, second),
            one_pack=pack_of(issued),
            checkpoint=ledger.latest_checkpoint(),
        )


def restored():
    resuming.note_restore(since=timezone.now())
