"""Fifty users on the real server, on both databases: python -m benchmarks.load [sqlite|postgresql]

`tailshaft serve` runs on loopback with its default two workers and a local file store; PostgreSQL
is a scratch cluster with its default durability. Fifty signed-in users each work on their own
two-shaft job, pausing between actions for a seeded 0.5 to 1.5 times the stated pause. Of their
actions 75 % are live checks, 15 % record searches, and 10 % saves (the layout page is opened,
then saved with a new bearing height: two requests). Meanwhile an examiner issues a certificate
every 10 s. The load generator shares the machine with the server and the database.

Targets, at a pause of 3 s for 30 s: no errors, no lost writes (each job's revisions are exactly
its acknowledged saves), the store verifies, p95 under 250 ms apart from issuing, and each
process under 300 MB at its peak. The pause then shrinks, 10 s a stage, until p95 is missed: the
last stage that met it is the highest rate sustained, and the CPU figures show what limits it.
"""

import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

import requests

from benchmarks.sample_store import verdict
from tests.servers import run_tailshaft, running_server, scratch_database
from tests.visitors import Visitor, form_values

USERS = 50
STAGES = [(3.0, 30), (2.0, 10), (1.4, 10), (1.0, 10), (0.7, 10)]  # pause, duration, in seconds
ISSUE_EVERY_S = 10
RECORDS_AT_START = 3
TARGET_P95_MS = 250
TARGET_MEMORY_MB = 300
HEIGHT_FIELD = "r0-j1-z_mm"


@dataclass
class Tally:
    times_ms: dict[str, list[float]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)

    def request(self, kind, send, status, holding=""):
        """Times one request. Returns its response if that is the expected one."""
        start = time.perf_counter()
        try:
            response = send()
        except requests.RequestException as error:
            self.errors.append(f"{kind}: {error}")
            return None
        self.times_ms.setdefault(kind, []).append((time.perf_counter() - start) * 1000)
        if response.status_code != status or holding not in response.text:
            self.errors.append(f"{kind}: status {response.status_code}, or the wrong page")
            return None
        return response

    def apart_from_issuing(self):
        return [ms for kind, times in self.times_ms.items() if kind != "issue" for ms in times]


def signed_in(url, session):
    visitor = Visitor(url)
    visitor.session.cookies.set("sessionid", session)
    return visitor


class Designer:
    def __init__(self, url, *, session, job, vins):
        self.visitor, self.job, self.vins = signed_in(url, session), job, vins
        self.page = f"/jobs/{job}/layout/proposed/"
        self.fields = form_values(self.visitor.get(self.page).text)
        self.saved_mm = [float(self.fields[HEIGHT_FIELD])]
        self.random = random.Random(job)

    def work(self, tally, pause_s, until):
        wait_s = self.random.uniform(0, pause_s)
        while time.monotonic() + wait_s < until:
            time.sleep(wait_s)
            self.random.choices([self.check, self.search, self.save], [75, 15, 10])[0](tally)
            wait_s = pause_s * self.random.uniform(0.5, 1.5)

    def check(self, tally):
        typed = {name: text for name, text in self.fields.items() if text}
        typed[HEIGHT_FIELD] = f"{self.random.uniform(300, 350):.1f}"
        tally.request("check", lambda: self.visitor.post("/calculator/live/", typed), 200, "<svg")

    def search(self, tally):
        vin = self.random.choice(self.vins)
        tally.request("search", lambda: self.visitor.get(f"/records/?q={vin[-6:]}"), 200, vin)

    def save(self, tally):
        if page := tally.request("open", lambda: self.visitor.get(self.page), 200, "designer"):
            version = re.search(r'name="version" value="(\d+)"', page.text)[1]
            height_mm = self.saved_mm[-1] + 0.25
            typed = {**self.fields, HEIGHT_FIELD: height_mm, "version": version, "action": "finish"}
            if tally.request("save", lambda: self.visitor.post(self.page, typed), 302):
                self.saved_mm.append(height_mm)


class Examiner:
    def __init__(self, url, *, session, password, jobs):
        self.visitor, self.password, self.waiting = signed_in(url, session), password, jobs
        self.issued = []

    def work(self, tally, _pause_s, until):
        while (start := time.monotonic()) < until - 1 and self.waiting:
            job = self.waiting.pop()
            if tally.request("issue", lambda job=job: self.issue(job), 302):
                self.issued.append(job)
            time.sleep(max(0, min(until, start + ISSUE_EVERY_S) - time.monotonic()))

    def issue(self, job):
        particulars = {"plate_position": "Door pillar", "secret": self.password, "action": "issue"}
        return self.visitor.submit(f"/jobs/{job}/issue/", **particulars)


def p95(times_ms):
    return sorted(times_ms)[int(0.95 * len(times_ms))]


def peak_memory_mb(pid):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def cpu_seconds(workers):
    """Used so far by the workers, by this process, and by the whole machine."""
    own = [Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split() for pid in workers]
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    tick_s = 1 / os.sysconf("SC_CLK_TCK")
    in_workers = sum(int(fields[11]) + int(fields[12]) for fields in own) * tick_s
    return in_workers, time.process_time(), (user + nice + system) * tick_s


def run_stage(people, workers, pause_s, duration_s):
    tally, start, before = Tally(), time.monotonic(), cpu_seconds(workers)
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda person: person.work(tally, pause_s, start + duration_s), people))
    elapsed_s, times_ms = time.monotonic() - start, tally.apart_from_issuing()
    cores = [(now - then) / elapsed_s for now, then in zip(cpu_seconds(workers), before, strict=True)]
    rate = len(times_ms) / elapsed_s
    print(
        f"  pause {pause_s} s: {rate:.0f} requests/s, median {statistics.median(times_ms):.0f} ms, "
        f"p95 {p95(times_ms):.0f} ms, {len(tally.errors)} errors; of {os.cpu_count()} cores, "
        f"workers {cores[0]:.2f}, generator {cores[1]:.2f}, all {cores[2]:.2f}\n    p95 by kind: "
        + ", ".join(f"{kind} {p95(ms):.0f} ms" for kind, ms in sorted(tally.times_ms.items()))
    )
    return tally, rate


def in_installation(environment, call):
    script = f"from benchmarks import load_store; load_store.{call}"
    outcome = run_tailshaft("manage", "shell", "-v0", "-c", script, environment=environment)
    if outcome.returncode:
        sys.exit(outcome.stderr)
    return json.loads(outcome.stdout)


def measure(environment):
    """Returns whether every target was met."""
    jobs = sum(duration_s // ISSUE_EVERY_S for _, duration_s in STAGES)
    with running_server(environment=environment, workers=2) as server:
        call = f"fill(users={USERS}, records={RECORDS_AT_START}, jobs_to_issue={jobs})"
        cast = in_installation(environment, call)
        designers = [Designer(server.url, **each, vins=cast["vins"]) for each in cast["designers"]]
        examiner, workers = Examiner(server.url, **cast["examiner"]), server.worker_ids()
        tallies, sustained = [], 0
        for stage in STAGES:
            tally, rate = run_stage([*designers, examiner], workers, *stage)
            tallies.append(tally)
            if tally.errors or p95(tally.apart_from_issuing()) >= TARGET_P95_MS:
                break
            sustained = rate
        memory_mb = [round(peak_memory_mb(pid)) for pid in [server.process.pid, *workers]]
        errors = [error for tally in tallies for error in tally.errors]
        errors += [line for line in server.output().splitlines() if "ERROR" in line]

    held = in_installation(environment, "report()")
    lost = sum(held["heights_mm"][str(each.job)] != each.saved_mm for each in designers)
    lost += len(set(examiner.issued) - set(held["issued_jobs"]))
    saves = sum(len(each.saved_mm) - 1 for each in designers)
    first_p95_ms = p95(tallies[0].apart_from_issuing())
    targets = {
        f"no errors ({len(errors)}) {' '.join(errors[:3])}".strip(): not errors,
        f"no lost writes in {saves} saves and {len(examiner.issued)} certificates": not lost,
        "the store verifies": run_tailshaft("verify", environment=environment).returncode == 0,
        f"p95 {first_p95_ms:.0f} ms, under {TARGET_P95_MS}": first_p95_ms < TARGET_P95_MS,
        f"peaks of {memory_mb} MB, under {TARGET_MEMORY_MB}": max(memory_mb) < TARGET_MEMORY_MB,
    }
    for target, is_met in targets.items():
        print(f"  {verdict(is_met)}: {target}")
    print(f"  Highest rate sustained: {sustained:.0f} requests/s", flush=True)
    return all(targets.values())


def on_database(name):
    cluster = os.environ.get("TEST_DATABASE_URL")
    if name == "postgresql" and not cluster:
        script = Path(__file__).parents[1] / ".ci" / "with-postgresql"
        return subprocess.call(["bash", script, sys.executable, "-m", "benchmarks.load", name]) == 0
    print(name, flush=True)
    with ExitStack() as stack:
        environment = {"TAILSHAFT_DATA_DIR": stack.enter_context(tempfile.TemporaryDirectory())}
        if name == "postgresql":
            environment["TAILSHAFT_DATABASE_URL"] = stack.enter_context(scratch_database(cluster))
        return measure(environment)


if __name__ == "__main__":
    databases = ["sqlite", "postgresql"]
    if not set(sys.argv[1:]) <= set(databases):
        sys.exit(__doc__)
    outcomes = [on_database(name) for name in sys.argv[1:] or databases]
    sys.exit(not all(outcomes))
