"""Fills an installation with made-up records, for the search benchmark.

The rows have no files, which search never reads. Nine in ten are lodged and one in a hundred is
withdrawn. The ledger is a real chain, as pages rest on it, but only a batch's last entry is signed.
"""

import random
from datetime import date, timedelta
from functools import cache, partial

BATCH = 10_000
VIN_LETTERS = "ABCDEFGHJKLMNPRSTUVWXYZ0123456789"
STATES = ("NSW", "VIC", "QLD", "WA", "SA", "TAS", "NT", "ACT")
_BODY = (
    '{"actor":"","at":"2026-01-01T00:00:00Z","details":{"x":"' + "x" * 350 + '"},'
    '"format":1,"kind":"%s","record":%d,"sequence":%d}'
)
_ENTRY = ("sequence", "kind", "record_id", "previous_hash", "digest", "entry_hash", "body")


@cache
def made_up_name(seed):
    return "".join(random.Random(seed).choices("abcdeghklmnprstuvy", k=7)).title()


def made_up(number):
    """The parts of a snapshot that search columns come from."""
    chance = random.Random(number)
    examiner = chance.randrange(300)
    letters = partial(chance.choices, VIN_LETTERS)
    name, shop = made_up_name(examiner), made_up_name(1000 + chance.randrange(900))
    maker = chance.choice(("6F5", "YV2", "JAL", "WDB", "6FM", "JHD"))
    margin = {"status": "pass", "margin_percent": chance.uniform(0, 50)}
    return {
        "job": {"id": None, "self_certified": chance.random() < 0.1},
        "vehicle": {
            "make": "Sample",
            "model": "6x4 tipper",
            "vin": f"{maker}{''.join(letters(k=8))}{chance.randrange(10**6):06d}",
            "chassis_number": "",
            "registration": "".join(letters(k=6)),
        },
        "examiner": {
            "name": f"Sample {name}",
            "ave_number": f"AVE{examiner:04d}",
            "scheme": STATES[examiner % len(STATES)],
            "practice": {"name": f"{name} Engineering"},
        },
        "modifier": {"name": f"Sample {shop} Drivelines"},
        "certificate": {
            "number": f"C-{number:07d}",
            "plate_number": f"P{chance.randrange(10**7):07d}",
            "issued_on": str(date(2016, 1, 1) + timedelta(days=number // 60)),
            "commissioned_on": None,
            "retain_until": None,
        },
        "seal": {"supersedes": None, "roadside_token": f"{number:022d}"},
        "accepted_cautions": [{"key": "sample", "reason": "Sample"}] * (chance.random() < 0.2),
        "layouts": {"as_built": {"revision": 1, "layout": {}, "result": {"findings": [margin]}}},
    }


def fill(size):
    """Returns the regulator's session."""
    from config.installation import prepare_installation

    prepare_installation()
    from benchmarks.load_store import session_of
    from certification.models import Record, User
    from certification.samples.people import add_people
    from certification.samples.walk import Walk

    if not User.objects.exists():
        cast = add_people()
        job = Walk.start(by=cast.modifier, examiner=cast.examiner, serial=1, proposed=None).job
        chance = random.Random(0)
        fates, weights = (["withdrawn"], ["lodged"], []), (1, 90, 9)
        add_records([job.pk] * size, lambda _: chance.choices(fates, weights)[0])
    assert Record.objects.first().pk == 2 * size, "This store is unfinished, or of another size."
    settle()
    return session_of(User.objects.get(is_regulator=True))


def settle():
    """As the server, or autovacuum, would have by then."""
    from django.db import connection

    is_sqlite = connection.vendor == "sqlite"
    connection.cursor().execute(
        "PRAGMA wal_checkpoint(TRUNCATE)" if is_sqlite else "VACUUM ANALYZE"
    )


def add_records(job_numbers, later_entries):
    """One for each job. `later_entries(place)` gives the kinds that follow a record's issue."""
    from django.db import connection, transaction

    from certification.models import LedgerEntry, Record
    from certification.records.chain import checkpoint_statement, link_hash
    from certification.records.contents import search_columns
    from certification.records.hashing import sha256_of
    from certification.records.keys import ensure_signing_key

    key, size = ensure_signing_key(), len(job_numbers)
    sequence, head = LedgerEntry.objects.values_list("sequence", "entry_hash").last()
    for first in range(0, size, BATCH):
        records, entries = [], []
        for place in range(first, min(first + BATCH, size)):
            number, job = 2 * place + 2, job_numbers[place]
            columns = search_columns(made_up(number))
            columns |= {"id": number, "modification_id": job, "snapshot_sha256": "0" * 64}
            records.append(list(columns.values()))
            for kind in ["issued", *later_entries(place)]:
                sequence += 1
                body = _BODY % (kind, number, sequence)
                digest, previous = sha256_of(body.encode()), head
                head = link_hash(previous, digest)
                entries.append([sequence, kind, number, previous, digest, head, body, "x" * 512])
        entries[-1][-1] = key.sign_as_text(checkpoint_statement(sequence, head))
        with transaction.atomic():
            _insert(Record, columns, records)
            _insert(LedgerEntry, (*_ENTRY, "signature"), entries)
        if connection.vendor == "sqlite":
            settle()  # Or its log grows to several times the store.


def _insert(model, columns, rows):
    """Several times quicker than `bulk_create`."""
    from django.db import connection

    into = f"{model._meta.db_table} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("PRAGMA cache_size = -500000")
            cursor.executemany(
                f"INSERT INTO {into} VALUES ({','.join(['%s'] * len(columns))})", rows
            )
        else:
            with cursor.copy(f"COPY {into} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
