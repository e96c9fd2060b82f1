"""Makes a sample data folder, audit pack, backup and second place in today's formats.

    python -m tests.certification.records.make_fixture [NEW-FOLDER]

With no folder it replaces UNRELEASED. A released fixture is never replaced: at a release, move
UNRELEASED on to the next number.
"""

import os
import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from benchmarks.sample_store import scratch_installation

UNRELEASED = Path(__file__).with_name("format-2")
PASSPHRASE = "a sample passphrase"


def fill_the_ledger():
    """Three records under two keys, an open job, and each kind of entry but a disposal."""
    from django.utils import timezone

    from certification.models import EvidenceKind, State
    from certification.procedure.evidence import add_evidence
    from certification.procedure.handing_over import Contact, hand_over
    from certification.procedure.recovering import recovery
    from certification.records import afterwards, keys, ledger, stamps
    from certification.records.backups import resuming
    from certification.records.reading import standing_of
    from certification.records.signatures import make_key
    from certification.samples import layouts
    from certification.samples.jobs import sample_photo
    from certification.samples.people import add_people
    from certification.samples.walk import Walk
    from tests.certification.records.helpers import TO_SPECIFICATION, correct, sign

    cast = add_people()
    people = {"by": cast.modifier, "examiner": cast.examiner}
    examiner, regulator = cast.examiner.user, cast.regulator
    walk = Walk.start(**people, serial=1, before=layouts.one_shaft(), proposed=layouts.two_shafts())
    add_evidence(
        job=walk.job, actor=walk.modifier, kind=EvidenceKind.WORK, uploads=[sample_photo()]
    )
    current = walk.to(State.ISSUED).records.get()
    today = current.issued_on
    afterwards.lodge(record=current, actor=examiner, lodged_on=today, reference="SAMPLE-L-1")
    operator = Contact("Sample Haulage")
    hand_over(record=current, actor=examiner, contact=operator, way="paper", given_on=today)
    afterwards.suspend(record=current, actor=regulator, reason="Sample suspension.")
    suspension = standing_of(current).suspensions[0].sequence
    afterwards.reinstate(record=current, actor=regulator, suspension=suspension)
    resuming.note_restore(since=timezone.now())
    recovery.declare_complete(actor=cast.administrator)
    ledger.confirm_clock(today=today, actor=cast.administrator)

    keys.adopt_key(key=make_key())
    superseded = sign(Walk.start(**people, serial=2, **TO_SPECIFICATION).to(State.ISSUE))
    withdrawn = correct(superseded, plate="SAMPLE-P-99")
    afterwards.commission(record=withdrawn, actor=examiner, commissioned_on=today)
    afterwards.withdraw(record=withdrawn, actor=examiner, reason="Sample withdrawal.")
    for reason in ("Sample hold.", "Second sample hold."):
        afterwards.place_hold(record=current, actor=regulator, reason=reason)
    hold = standing_of(current).holds[0].sequence
    afterwards.release_hold(record=current, actor=regulator, hold=hold)
    stamps.stamp_ledger()
    Walk.start(**people, serial=3, proposed=layouts.two_shafts()).to(State.INSPECT)
    return current


def fill_the_store(folder):
    """The second place's only backup is of the empty store, so a restore replays every entry."""
    from django.test import override_settings

    from certification.records import keys
    from certification.records.backups import feeding
    from config import environment
    from tests.authority import authorities

    place = folder / "second"
    place.mkdir()
    os.environ["TAILSHAFT_SECOND_PLACE"] = str(place)
    with (
        authorities() as authority,
        override_settings(
            TIMESTAMP_URL=f"{authority.url}/stamp",
            PUBLIC_URL="https://tailshaft.example.org",
            SITE_URL="https://tailshaft.example.org",
            SECOND_PLACE=str(place),
            BACKUP_PASSPHRASE=PASSPHRASE,
            STORAGES=environment.storages(folder / "data"),
        ),
    ):
        keys.ensure_signing_key()
        feeding.feed()
        current = fill_the_ledger()
        feeding.feed()
    return current


def main(target):
    if target.exists() and target != UNRELEASED:
        sys.exit(f"{target} exists already.")
    with scratch_installation() as folder:
        from django.core.management import call_command
        from django.db import connection

        from certification.records.backups.writing import write_backup

        if connection.vendor != "sqlite":
            sys.exit("The fixture is an SQLite store: unset TEST_DATABASE_URL.")
        call_command("export_pack", folder / "pack.zip", search=fill_the_store(folder).vin)
        assert write_backup(path=folder / "backup.tar").report.is_intact
        connection.close()
        with closing(sqlite3.connect(folder / "data/tailshaft.sqlite3")) as database:
            database.executescript("PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM")
        (folder / ".gitattributes").write_text("* binary\n")
        shutil.rmtree(target, ignore_errors=True)
        shutil.copytree(folder, target)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else UNRELEASED)
