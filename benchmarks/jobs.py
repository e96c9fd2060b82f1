"""The jobs list and home page at 100 and 10,000 jobs in a practice: python -m benchmarks.jobs

An examiner who is also a modifier opens each page 30 times. Sixty jobs are open at either size.
The rest are issued, lodged and handed over, apart from the latest few. Today's code and the first
release's each have a process on each store, turn about. Target: no page slows, taken as a median
at most 1.25 times that at 100 jobs.

For PostgreSQL: bash .ci/with-postgresql python -m benchmarks.jobs
"""

import statistics
import sys
from datetime import timedelta

from benchmarks.pages import sites_beside_release
from benchmarks.sample_store import chosen_sizes, verdict
from benchmarks.search_store import add_records, settle

SIZES = (100, 10_000)
OPEN_JOBS = 60
UNFINISHED_RECORDS = 3
TURNS = 30
TARGET_RATIO = 1.25
PAGES = {
    "home": ("/", {}, "Recently issued"),
    "jobs": ("/jobs/", {}, "TS-"),
    "open jobs": ("/jobs/", {"show": "open"}, "Step "),
    "issued jobs": ("/jobs/", {"show": "issued"}, "Issued"),
}


def fill(size):
    """Returns the examiner's session."""
    from config.installation import prepare_installation

    prepare_installation()
    from benchmarks.load_store import session_of
    from certification.models import Membership, Modification, State, Vehicle
    from certification.samples.people import add_people
    from certification.samples.walk import Walk

    cast = add_people()
    first = Walk.start(by=cast.modifier, examiner=cast.examiner, serial=1, proposed=None).job
    own = cast.examiner
    Membership.objects.filter(pk=own.pk).update(is_modifier=True)

    def copy_of(row, **changes):
        values = {each.attname: getattr(row, each.attname) for each in row._meta.concrete_fields}
        return type(row)(**values | {"id": None} | changes)

    vehicles = [copy_of(first.vehicle, vin=f"6F5SAMPLE{n:08d}") for n in range(size)]
    closed, states = size - OPEN_JOBS, (State.WORK, State.ADVICE, State.BOOK)
    jobs = Modification.objects.bulk_create(
        copy_of(
            first,
            vehicle_id=vehicle.pk,
            modifier_id=own.organisation_id if n % 4 == 0 else first.modifier_id,
            practice_id=own.organisation_id,
            examiner_id=own.user_id,
            state=State.ISSUED if n < closed else states[n % len(states)],
            updated_at=first.updated_at - timedelta(hours=size - n),
        )
        for n, vehicle in enumerate(Vehicle.objects.bulk_create(vehicles))
    )
    add_records(
        [job.pk for job in jobs[:closed]],
        lambda place: ["lodged", "handed_over"] * (place < closed - UNFINISHED_RECORDS),
    )
    settle()
    return session_of(own.user)


def main():
    sizes = chosen_sizes(__doc__, SIZES)
    with sites_beside_release(fill, sizes) as sites:
        print(f"Median ms at {sizes[0]:,} and {sizes[1]:,} jobs: the release, then today")
        met = []
        for name, page in PAGES.items():
            turns = [[page_ms(*page) for page_ms in sites] for _ in range(TURNS)]
            medians = [statistics.median(times) for times in zip(*turns, strict=True)]
            ratio = medians[3] / medians[2]
            met.append(ratio <= TARGET_RATIO)
            figures = "".join(f"{ms:8.1f}" for ms in medians)
            print(f"  {name:<20}{figures}  {ratio:.2f} times: {verdict(met[-1])}", flush=True)
    return not all(met)


if __name__ == "__main__":
    sys.exit(main())
