"""Record search at 10,000 and 1,000,000 records: python -m benchmarks.search [--help]

Times the regulator's whole search page (middleware, queries and template), on an equal mix of the
kinds of search below with seeded values. Today's code and the first release's each have a process
on each store, and the four take every search turn about. Targets: p95 at 1,000,000 records is at
most twice that at 10,000, and under 100 ms. It needs 4 GB of scratch space.

For PostgreSQL: bash .ci/with-postgresql python -m benchmarks.search
"""

import argparse
import random
import statistics
import sys
from datetime import date, timedelta
from pathlib import Path

from benchmarks.pages import sites_beside_release
from benchmarks.sample_store import add_sizes, sizes_in, verdict
from benchmarks.search_store import fill, made_up

SIZES = (10_000, 1_000_000)
SEARCHES_OF_EACH_KIND = 20
REVIEW_LISTS = ("cautions", "thin", "self-certified", "not-lodged", "withdrawn")


def searches(size):
    """Each kind of search, its query, and text that its page must show."""
    chance = random.Random(size)
    for turn in range(SEARCHES_OF_EACH_KIND):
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
        yield "review list", {"review": REVIEW_LISTS[turn % len(REVIEW_LISTS)]}, "Work by"
        yield "page 20 of all", {"page": 20}, "476 to 500"


def p95(by_kind):
    return statistics.quantiles([ms for times in by_kind.values() for ms in times], n=20)[-1]


def measure(sizes, kept):
    """Milliseconds for each search by kind: the release on each store, then today on each."""
    with sites_beside_release(fill, sizes, kept) as sites:
        results = [{} for _ in sites]
        for turn in zip(*map(searches, sizes * 2), strict=True):
            for page_ms, times, (kind, query, expected) in zip(sites, results, turn, strict=True):
                times.setdefault(kind, []).append(page_ms("/records/", query, expected))
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    add_sizes(parser, SIZES)
    parser.add_argument("--keep", type=Path, help="a folder that keeps SQLite stores between runs")
    options = parser.parse_args()
    sizes = sizes_in(parser, options, SIZES)
    results = measure(sizes, options.keep)
    print(f"Median ms at {sizes[0]:,} and {sizes[1]:,} records: the release, then today")
    for kind in results[0]:
        print(f"  {kind:<24}" + "".join(f"{statistics.median(r[kind]):8.1f}" for r in results))
    print(f"  {'p95 of all':<24}" + "".join(f"{p95(each):8.1f}" for each in results))
    small_then, large_then, small, large = map(p95, results)
    print(f"p95 at {sizes[1]:,}: {large:.1f} ms (target under 100: {verdict(large < 100)})")
    print(
        f"ratio: {large / small:.2f} (target at most 2: {verdict(large <= 2 * small)}); "
        f"the release's is {large_then / small_then:.2f}"
    )
    return not (large < 100 and large <= 2 * small)


if __name__ == "__main__":
    sys.exit(main())
