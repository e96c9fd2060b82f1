"""Issuing beside the first release: python -m benchmarks.issuing_against_release FOLDER

FOLDER is a checkout of release 1.0 after `make install`. Both issue the same stretched 6x4 with
four photos: gates, snapshot, three signed PDFs and the ledger. They take turns, after one
unmeasured round, and the medians are compared. Targets: at most 0.7 times, and 8 pages.
"""

import argparse
import json
import os
import runpy
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROUNDS = 7
ROOT = Path(__file__).resolve().parents[1]


def processor_s():
    """Of this process and its typesetter, which is still running and so has to be asked."""
    children = " ".join(each.read_text() for each in Path("/proc/self/task").glob("*/children"))
    stats = [Path(f"/proc/{pid}/stat").read_text().split() for pid in children.split()]
    ticks = sum(int(stat[13]) + int(stat[14]) for stat in stats)
    return time.process_time() + ticks / os.sysconf("SC_CLK_TCK")


def issue_on_request():
    """Runs in either checkout: issues one job for each line of input, and answers in JSON."""
    sys.path[0] = str(Path.cwd())
    from benchmarks.sample_store import scratch_installation, timed

    with scratch_installation():
        from django.db import connection

        from certification.models import State
        from certification.records.files import read_stored
        from certification.samples.people import add_people

        fleet = runpy.run_path(ROOT / "tests/certification/documents/fleet.py")
        cast, photos = add_people(), [fleet["photo"](number) for number in range(4)]
        for serial, _ in enumerate(sys.stdin):
            walk = fleet["start"](
                "six_by_four",
                by=cast.modifier,
                examiner=cast.examiner,
                serial=serial,
                photos=photos,
            )
            walk.to(State.ISSUE)
            start_s = processor_s()
            elapsed_s = timed(lambda walk=walk: walk.to(State.ISSUED))
            used_s = processor_s() - start_s
            report = read_stored(walk.job.records.get().files.get(name="report").sha256)
            text = subprocess.check_output(["pdftotext", "-", "-"], input=report)
            print(json.dumps([elapsed_s, used_s, text.count(b"\f")]), flush=True)
        connection.close()


def main():
    from benchmarks.sample_store import verdict

    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("release", type=Path, metavar="FOLDER")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args()
    release = options.release.resolve()
    if not (release / ".venv/bin/python").exists():
        parser.error(f"run `make install` in {release} first")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    workers = [
        subprocess.Popen([python, "-B", __file__, "--worker"], cwd=folder, **pipes)
        for python, folder in ((sys.executable, ROOT), (release / ".venv/bin/python", release))
    ]

    def one_issue(worker):
        print(file=worker.stdin, flush=True)
        return json.loads(worker.stdout.readline() or sys.exit("A job could not be issued."))

    rounds = [[one_issue(worker) for worker in workers] for _ in range(max(options.rounds, 1) + 1)]
    for worker in workers:
        worker.communicate()
    now, then = (
        [statistics.median(column) for column in zip(*side, strict=True)]
        for side in zip(*rounds[1:], strict=True)
    )
    for name, (elapsed_s, used_s, pages) in (("today", now), ("release", then)):
        print(f"{name}: {elapsed_s:.2f} s ({used_s:.2f} s of processor), report of {pages} pages")
    ratio = now[0] / then[0]
    print(f"ratio: {ratio:.2f} (target at most 0.7: {verdict(ratio <= 0.7)})")
    print(f"ratio of processor time: {now[1] / then[1]:.2f}")
    print(f"pages: {now[2]} (target at most 8: {verdict(now[2] <= 8)})")


if __name__ == "__main__":
    issue_on_request() if sys.argv[1:] == ["--worker"] else main()
