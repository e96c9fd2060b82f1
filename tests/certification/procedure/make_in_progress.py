"""Makes a database and backup of jobs in progress, with the release that users upgrade from.

From a checkout of that release, with its own environment:

    PYTHONPATH=. python /path/to/make_in_progress.py /path/to/new-folder

A released fixture is never replaced: add one beside it. Each job's model names its case.
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from benchmarks.sample_store import scratch_installation


def add_jobs():
    from certification.models import Accreditation, State
    from certification.procedure.layouts import save_layout
    from certification.procedure.vehicles import update_vehicle
    from certification.samples import layouts
    from certification.samples.people import add_people
    from certification.samples.walk import Walk
    from tests.jobs import BY_MANUFACTURER, altered

    cast = add_people()
    examiner, serials = cast.examiner.user, iter(range(1, 99))
    Accreditation.objects.update(expires_on="2099-12-31")
    cautioned = layouts.two_shafts(joint_b_mm=335)

    def start(case, state, vehicle=None, **options):
        walk = Walk.start(
            by=cast.modifier,
            examiner=cast.examiner,
            serial=next(serials),
            vehicle={"model": case} | (vehicle or {}),
            **{"proposed": cautioned} | options,
        )
        if case == "ready":
            walk.declare({"H1": ("Sample Chassis Examiner", "H-1")})
        walk.to(state)
        return walk

    def rebuild(walk, change):
        layout = altered(cautioned, change)
        save_layout(job=walk.job, actor=examiner, role="as_built", layout=layout, seen_version=None)

    start("ready", State.ISSUE, before=layouts.one_shaft())
    tanker = {"dangerous_goods": True, "advanced_braking": "EBS"}
    start("ready tanker", State.ISSUE, tanker, proposed=layouts.five_shafts(guard=True))
    start("ready by manufacturer", State.ISSUE, kind_of_work="shorten", **BY_MANUFACTURER)
    start("work", State.WORK)
    start("half inspected", State.INSPECT).inspect(
        answers={"installation-2": "yes", "installation-3": "yes", "compliance-2": "no"},
        road_test="",
    )
    start("failed road test", State.INSPECT).inspect(road_test="failed")
    rebuild(
        start("axle joint moved", State.ISSUE),
        lambda data: data["runs"][0]["joints"][2]["z_mm"].update(laden=295),
    )
    start("balancing changed", State.ISSUE).record("Recorded the work", balancing="Report 2")
    vehicle = start("VIN changed", State.ISSUE).job.vehicle
    details = {"vin": "SAMPLE99999999999"}
    update_vehicle(vehicle=vehicle, actor=examiner, seen_version=None, details=details)


def main(target):
    target.mkdir()
    with scratch_installation() as folder:
        from django.db import connection

        from certification.records.backups.writing import write_backup

        add_jobs()
        assert write_backup(path=target / "backup.tar").report.is_intact
        connection.close()
        with closing(sqlite3.connect(folder / "data/tailshaft.sqlite3")) as database:
            database.executescript("PRAGMA journal_mode = DELETE; PRAGMA page_size = 512; VACUUM")
        shutil.copy(folder / "data/tailshaft.sqlite3", target)
        (target / ".gitattributes").write_text("* binary\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
