"""Record search at 10,000 and 100,000 records: python -m benchmarks.search

Times the regulator's whole search page (middleware, queries and template) through Django's test
client, on an equal mix of the kinds of search below with seeded values. The rows are made up
and have no files, which search never reads; nine in ten are lodged and one in a hundred is
withdrawn. Targets: p95 under 100 ms at 100,000 records, and at most twice the p95 at 10,000.

For PostgreSQL: bash .ci/with-postgresql python -m benchmarks.search
"""

import random
import statistics
import time
from datetime import date, timedelta
from functools import cache, partial

from benchmarks.sample_store import chosen_sizes, scratch_installation, verdict

SIZES = (10_000, 100_000)
SEARCHES_OF_EACH_KIND = 30
VIN_LETTERS = "ABCDEFGHJKLMNPRSTUVWXYZ0123456789"
STATES = ("NSW", "VIC", "QLD", "WA", "SA", "TAS", "NT", "ACT")
REVIEW_LISTS = ("cautions", "thin", "self-certified", "not-lodged", "withdrawn", "todays-rules")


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
        "accepted_cautions": [{}] * (chance.random() < 0.2),
        "layouts": {"as_built": {"result": {"findings": [margin]}}},
    }


def grow(job, start, end):
    """A real chain, as pages rest on it. Only the last entry of each batch is signed."""
    from django.db import connection, transaction

    from certification.models import LedgerEntry, Record, RecordReview
    from certification.procedure.reviewing import todays_rules
    from certification.records.chain import checkpoint_statement, link_hash
    from certification.records.contents import search_columns
    from certification.records.hashing import canonical_json, sha256_of
    from certification.records.keys import ensure_signing_key

    key = ensure_signing_key()
    last = LedgerEntry.objects.last()

    def entry(kind, number):
        nonlocal last
        sequence = last.sequence + 1
        said = {"format": 1, "sequence": sequence, "kind": kind, "record": number, "actor": ""}
        body = canonical_json(said | {"at": "2026-01-01T00:00:00Z", "details": {"x": "x" * 350}})
        digest, previous = sha256_of(body), last.entry_hash
        last = LedgerEntry(
            *(sequence, kind, number, previous, digest, link_hash(previous, digest)),
            body=body.decode(),
            signature="x" * 512,
        )
        return last

    chance = random.Random(start)
    for first in range(start, end, 2000):
        records, entries = [], []
        for number in range(2 * first + 2, 2 * min(first + 2000, end) + 2, 2):
            columns = search_columns(made_up(number)) | {"modification_id": job.pk}
            records.append(Record(pk=number, snapshot_sha256="0" * 64, **columns))
            entries.append(entry("issued", number))
            if (draw := chance.random()) < 0.91:
                entries.append(entry("withdrawn" if draw < 0.01 else "lodged", number))
        last.signature = key.sign_as_text(checkpoint_statement(last.sequence, last.entry_hash))
        with transaction.atomic():
            Record.objects.bulk_create(records)
            LedgerEntry.objects.bulk_create(entries)
            RecordReview.objects.bulk_create(
                RecordReview(each.pk, todays_rules(), each.pk % 40 == 0, [{"status": "fail"}])
                for each in records
            )
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")  # as the server would have
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # as autovacuum would have by then


def searches(size):
    """Each kind of search, its query, and text that its page must show."""
    chance = random.Random(size)
    for _ in range(SEARCHES_OF_EACH_KIND):
        known = made_up(2 * chance.randrange(1, size + 1))
        vehicle, certificate, examiner = known["vehicle"], known["certificate"], known["examiner"]
        vin, day = vehicle["vin"], date.fromisoformat(certificate["issued_on"])
        dates = {"issued_from": f"{day:%d/%m/%Y}", "issued_to": f"{day + timedelta(30):%d/%m/%Y}"}
        yield "whole VIN", {"q": vin}, vehicle["registration"]
        yield "last six of a VIN", {"q": vin[-6:]}, vin
        yield "middle of a VIN", {"q": vin[5:11].lower()}, vin
        yield "maker's part of a VIN", {"q": vin[:3]}, "more than"
        yield "registration", {"q": vehicle["registration"]}, vin
        yield "certificate number", {"q": certificate["number"]}, vin
        yield "plate number", {"q": certificate["plate_number"]}, vin
        yield "no match", {"q": f"ZZ{vin[-6:]}QQ"}, "No record matches"
        yield "examiner", {"examiner": examiner["name"]}, "Work by"
        yield "modifier", {"modifier": known["modifier"]["name"]}, "Work by"
        yield "state and month", {"state": examiner["scheme"], **dates}, "Work by"
        yield "review list", {"review": chance.choice(REVIEW_LISTS)}, "Work by"
        yield "page 20 of all", {"page": 20}, "476 to 500"


def p95(values):
    return statistics.quantiles(values, n=20)[-1]


def measure(client, size):
    """Milliseconds for each search, by kind."""
    times = {}
    for kind, query, expected in searches(size):
        start = time.perf_counter()
        page = client.get("/records/", query, headers={"host": "localhost"})
        times.setdefault(kind, []).append(1000 * (time.perf_counter() - start))
        assert expected in page.text, (kind, query)
    return times


def main():
    sizes = chosen_sizes(__doc__, SIZES)
    with scratch_installation():
        from django.db import connection
        from django.test import Client

        from certification.samples.people import add_people
        from certification.samples.walk import Walk

        cast = add_people()
        job = Walk.start(by=cast.modifier, examiner=cast.examiner, serial=1, proposed=None).job
        client = Client()
        client.force_login(cast.regulator)
        results = []
        for start, size in zip((0, *sizes), sizes, strict=False):
            grow(job, start, size)
            client.get("/records/", headers={"host": "localhost"})
            results.append(measure(client, size))
        connection.close()

    print(f"{connection.display_name}: median ms at {sizes[0]:,} and {sizes[1]:,} records")
    for kind in results[0]:
        print(f"  {kind:<24}" + "".join(f"{statistics.median(r[kind]):8.1f}" for r in results))
    small, large = (p95([ms for times in r.values() for ms in times]) for r in results)
    print(f"p95 at {sizes[0]:,}: {small:.1f} ms")
    print(f"p95 at {sizes[1]:,}: {large:.1f} ms (target under 100: {verdict(large < 100)})")
    print(f"ratio: {large / small:.2f} (target at most 2: {verdict(large <= 2 * small)})")


if __name__ == "__main__":
    main()
