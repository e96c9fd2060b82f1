"""Makes a sample data folder, audit pack and backup in today's format.

    python -m tests.certification.records.make_fixture tests/certification/records/format-2

The folder must not exist. A released format's fixture is never replaced: add one beside it.
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from benchmarks.sample_store import scratch_installation


def fill_the_ledger():
    """Three records under two keys, with every kind of entry short of a disposal."""
    from certification.models import EvidenceKind, State
    from certification.procedure.evidence import add_evidence
    from certification.records import afterwards, keys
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

    keys.adopt_key(key=make_key())
    superseded = sign(Walk.start(**people, serial=2, **TO_SPECIFICATION).to(State.ISSUE))
    withdrawn = correct(superseded, plate="SAMPLE-P-99")
    afterwards.commission(record=withdrawn, actor=examiner, commissioned_on=today)
    afterwards.withdraw(record=withdrawn, actor=examiner, reason="Sample withdrawal.")
    for reason in ("Sample hold.", "Second sample hold."):
        afterwards.place_hold(record=current, actor=regulator, reason=reason)
    hold = standing_of(current).holds[0].sequence
    afterwards.release_hold(record=current, actor=regulator, hold=hold)
    return current


def main(target):
    if target.exists():
        sys.exit(f"{target} exists already.")
    with scratch_installation() as folder:
        from django.core.management import call_command
        from django.db import connection

        from certification.records.backups.writing import write_backup

        if connection.vendor != "sqlite":
            sys.exit("The fixture is an SQLite store: unset TEST_DATABASE_URL.")
        call_command("export_pack", folder / "pack.zip", search=fill_the_ledger().vin)
        assert write_backup(path=folder / "backup.tar").report.is_intact
        connection.close()
        with closing(sqlite3.connect(folder / "data/tailshaft.sqlite3")) as database:
            database.executescript("PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM")
        (folder / ".gitattributes").write_text("* binary\n")
        shutil.copytree(folder, target)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
