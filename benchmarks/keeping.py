"""Verifying, exporting and backing up a store: python -m benchmarks.keeping

Each command runs as a user would run it, start-up included, on a store of 400 records and again
at 2,000. Every record is a copy of one really issued two-shaft job (snapshot and three PDFs),
made unique and sealed in the ordinary way. None has photos, which is the worst case for
`verify`: they would add only hashing. Files are in the operating system's cache for both
`verify` and `sha256sum`, and each takes the best of three runs. It needs 3 GB of scratch space.

Targets: `verify` at half the speed of `sha256sum` on the same files, or better; and peak memory
that stays flat, taken here as growing by under 10 % for five times the records.
"""

import os
import sys

from benchmarks.sample_store import TAILSHAFT, chosen_sizes, measured, scratch_installation, verdict

SIZES = (400, 2000)


def issue_one():
    from certification.models import State
    from certification.samples import layouts
    from certification.samples.people import add_people
    from certification.samples.walk import Walk

    cast = add_people()
    sides = {"before": layouts.one_shaft(), "proposed": layouts.two_shafts()}
    walk = Walk.start(by=cast.modifier, examiner=cast.examiner, serial=1, **sides)
    return walk.to(State.ISSUED).records.get()


def grow(original, size):
    from django.db import transaction

    from certification.models import Modification, Record
    from certification.records.files import read_stored, store_bytes
    from certification.records.hashing import canonical_json
    from certification.records.reading import load_snapshot
    from certification.records.sealing import PreparedRecord, commit_record

    snapshot, first_job = load_snapshot(original), original.modification
    pdfs = {file.name: read_stored(file.sha256) for file in original.files.filter(role="document")}
    with transaction.atomic():
        for number in range(Record.objects.count(), size):
            job = Modification.objects.create(vehicle=first_job.vehicle, state=first_job.state)
            snapshot["job"]["id"] = job.pk
            snapshot["certificate"]["number"] = snapshot["seal"]["roadside_token"] = f"C{number}"
            documents = {name: store_bytes(pdf + b"%% %d" % number) for name, pdf in pdfs.items()}
            prepared = PreparedRecord(snapshot, store_bytes(canonical_json(snapshot)), documents)
            commit_record(prepared=prepared, modification=job, actor=first_job.examiner)


def measure(folder):
    pack, backup = folder / "pack.zip", folder / "backup"
    commands = {
        "verify": ("verify",),
        "export": ("manage", "export_pack", pack),
        "backup": ("backup", backup),
        "verify a pack": ("verify", pack),
    }
    results = {name: measured([*TAILSHAFT, *words]) for name, words in commands.items()}
    pack.unlink()
    backup.unlink()
    if silent := [name for name, (_, _, shown) in results.items() if " %)" not in shown]:
        sys.exit(f"No progress was shown by: {silent}")
    return results


def main():
    sizes = chosen_sizes(__doc__, SIZES)
    with scratch_installation() as folder:
        from django.db import connection

        original, results = issue_one(), []
        for size in sizes:
            grow(original, size)
            results.append(measure(folder))
        files = folder / "data/files"
        size_mb = sum(path.stat().st_size for path in files.glob("*/*")) / 1e6
        os.sync()  # So that writing the store out does not slow either side.
        summing = ("find", files, "-type", "f", "-exec", "sha256sum", "{}", "+")
        pairs = [(measured(summing)[0], measured([*TAILSHAFT, "verify"])[0]) for _ in range(3)]
        connection.close()

    summing_s, verifying_s = map(min, zip(*pairs, strict=True))
    speed = summing_s / verifying_s
    print(f"{sizes[1]:,} records, {size_mb:.0f} MB of files, on {connection.display_name}")
    print(f"sha256sum {summing_s:.2f} s, verify {verifying_s:.2f} s")
    print(f"ratio of speeds: {speed:.2f} (target 0.5 or more: {verdict(speed >= 0.5)})")
    print(f"Peak MB at {sizes[0]:,} and {sizes[1]:,} records, and seconds at {sizes[1]:,}:")
    for name in results[0]:
        (_, small_mb, _), (seconds, large_mb, _) = (each[name] for each in results)
        flat = verdict(large_mb < 1.1 * small_mb)
        print(f"  {name:<14}{small_mb:7.1f}{large_mb:7.1f}{seconds:7.1f} s  (flat: {flat})")


if __name__ == "__main__":
    main()
