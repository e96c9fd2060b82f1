"""Fifty users on the real server, on both databases: python -m benchmarks.load [--help]

`tailshaft serve` runs on loopback with its default two workers and a local file store; PostgreSQL
is a scratch cluster with its default durability. Fifty signed-in users each work on their own
two-shaft job, pausing between actions for a seeded 0.5 to 1.5 times the stated pause. Of their
actions 75 % are live checks, 15 % record searches, and 10 % saves (the layout page is opened,
then saved with a new bearing height: two requests). Meanwhile an examiner issues a certificate
every 10 s. The load generator shares the machine with the server and the database.

Targets, at a pause of 3 s for 60 s from a cold start: no errors, no lost writes (each job's
revisions are exactly its acknowledged saves), the store verifies, p95 under 250 ms apart from
issuing, and each process under 300 MB at its peak. The pause then shrinks, 20 s a stage, until p95
is missed twice running (or grows, until it is met). The fastest stage that met it is the highest
rate sustained, and the CPU figures show what limits it.

The first release then takes the same load from the same generator. Target: three times its rate.
"""

import argparse
import json
import math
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
from http.client import HTTPException
from pathlib import Path

from benchmarks.load_client import Browser
from benchmarks.released import ROOT, released_checkout, tailshaft_in
from benchmarks.sample_store import verdict
from tests.servers import run_tailshaft, running_server, scratch_database
from tests.visitors import form_values

DATABASES = ["sqlite", "postgresql"]
USERS = 50
PAUSE_S = 3.0
SHORTER_PAUSES_S = [1.6, 1.3, 1.1, 0.9, 0.75, 0.6, 0.5, 0.42, 0.35, 0.29, 0.24, 0.2, 0.16, 0.12]
LONGER_PAUSES_S = [4.0, 6.0, 10.0]
ISSUE_EVERY_S = 10
RECORDS_AT_START = 3
TARGET_P95_MS = 250
TARGET_MEMORY_MB = 300
TARGET_TIMES_RELEASE = 3
HEIGHT_FIELD = "r0-j1-z_mm"


@dataclass
class Tally:
    times_ms: dict[str, list[float]] = field(default_factory=dict)
    errors: list[str] = field(default_factory=list)
    rate: float = 0

    def request(self, kind, send, status, holding=""):
        """Times one request. Returns its response if that is the expected one."""
        start = time.perf_counter()
        try:
            response = send()
        except (OSError, HTTPException) as error:
            self.errors.append(f"{kind}: {error}")
            return None
        self.times_ms.setdefault(kind, []).append((time.perf_counter() - start) * 1000)
        if response.status_code != status or holding not in response.text:
            self.errors.append(f"{kind}: status {response.status_code}, or the wrong page")
            return None
        return response

    def apart_from_issuing(self):
        return [ms for kind, times in self.times_ms.items() if kind != "issue" for ms in times]

    def is_sustained(self):
        return not self.errors and p95(self.apart_from_issuing()) < TARGET_P95_MS


class Designer:
    def __init__(self, url, *, session, job, vins):
        self.visitor, self.job, self.vins = Browser(url, session), job, vins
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
        if page := tally.request("open", lambda: self.visitor.get(self.page), 200, HEIGHT_FIELD):
            version = re.search(r'name="version" value="(\d+)"', page.text)[1]
            height_mm = self.saved_mm[-1] + 0.25
            typed = {**self.fields, HEIGHT_FIELD: height_mm, "version": version, "action": "finish"}
            if tally.request("save", lambda: self.visitor.post(self.page, typed), 302):
                self.saved_mm.append(height_mm)


class Examiner:
    def __init__(self, url, *, session, password, jobs):
        self.visitor, self.password, self.waiting = Browser(url, session), password, jobs
        self.issued = []

    def work(self, tally, _pause_s, until):
        while (start := time.monotonic()) < until - 1:
            job = self.waiting.pop()
            if tally.request("issue", lambda job=job: self.issue(job), 302):
                self.issued.append(job)
            time.sleep(max(0, min(until, start + ISSUE_EVERY_S) - time.monotonic()))

    def issue(self, job):
        particulars = {"plate_position": "Door pillar", "secret": self.password, "action": "issue"}
        page = f"/jobs/{job}/issue/"
        return self.visitor.post(page, form_values(self.visitor.get(page).text) | particulars)


def p95(times_ms):
    return sorted(times_ms)[int(0.95 * len(times_ms))] if times_ms else float("inf")


def children_of(*pids):
    lists = (each for pid in pids for each in Path(f"/proc/{pid}/task").glob("*/children"))
    return [int(child) for children in lists for child in children.read_text().split()]


def processes_of(server):
    workers = children_of(server.process.pid)
    return {"main": [server.process.pid], "workers": workers, "PDF layout": children_of(*workers)}


def peak_memory_mb(pid):
    peak = re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    return round(int(peak[1]) / 1024) if peak else 0  # One that has ended has none.


def cpu_seconds(server):
    """Used so far by each kind of process, and by the whole machine."""

    def seconds(ticks):
        return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")

    def used_by(pid):
        return seconds(Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13])

    used = {kind: sum(map(used_by, pids)) for kind, pids in processes_of(server).items()}
    machine = seconds(Path("/proc/stat").read_text().split()[1:4])
    return used | {"generator": time.process_time(), "whole machine": machine}


def run_stage(people, server, pause_s, duration_s):
    tally, start, before = Tally(), time.monotonic(), cpu_seconds(server)
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda person: person.work(tally, pause_s, start + duration_s), people))
    elapsed_s, times_ms = time.monotonic() - start, tally.apart_from_issuing()
    used = {kind: now - before[kind] for kind, now in cpu_seconds(server).items()}
    tally.rate = len(times_ms) / duration_s
    by_kind = [f"{kind} {p95(ms):.0f} ms" for kind, ms in sorted(tally.times_ms.items())]
    cores = [f"{kind} {seconds / elapsed_s:.2f}" for kind, seconds in used.items()]
    print(
        f"  pause {pause_s} s: {tally.rate:.1f} requests/s, {len(tally.errors)} errors, "
        f"median {statistics.median(times_ms or [0]):.0f} ms, p95 {p95(times_ms):.0f} ms\n"
        f"    p95 by kind: {', '.join(by_kind)}\n"
        f"    cores in use, of {os.cpu_count()}: {', '.join(cores)}; "
        f"{1000 * used['workers'] / max(1, len(times_ms)):.0f} ms of a worker a request",
        flush=True,
    )
    return tally


def in_installation(command, environment, call):
    script = f"from benchmarks import load_store; load_store.{call}"
    words = ("manage", "shell", "-v0", "-c", script)
    outcome = run_tailshaft(*words, environment=environment, command=command)
    if outcome.returncode:
        sys.exit(outcome.stderr)
    return json.loads(outcome.stdout)


def run_stages(people, server, options):
    tallies = [run_stage(people, server, PAUSE_S, options.seconds)]
    is_met = tallies[0].is_sustained()
    for pause_s in (SHORTER_PAUSES_S if is_met else LONGER_PAUSES_S) if options.ramp else []:
        tallies.append(run_stage(people, server, pause_s, options.ramp))
        # One stall of the machine should not pass for the server's limit.
        if all(tally.is_sustained() != is_met for tally in tallies[-2 if is_met else -1 :]):
            break
    return tallies


def measure(command, environment, options):
    """Returns whether every target was met, and the highest rate sustained."""
    durations_s = [options.seconds] + [options.ramp] * len(SHORTER_PAUSES_S)
    jobs = sum(math.ceil(duration_s / ISSUE_EVERY_S) for duration_s in durations_s)
    with running_server(environment=environment, command=command, workers=2) as server:
        call = f"fill(users={options.users}, records={RECORDS_AT_START}, jobs_to_issue={jobs})"
        cast = in_installation(command, environment, call)
        designers = [Designer(server.url, **each, vins=cast["vins"]) for each in cast["designers"]]
        examiner = Examiner(server.url, **cast["examiner"])
        workers = processes_of(server)["workers"]
        tallies = run_stages([*designers, examiner], server, options)
        processes = processes_of(server)
        memory_mb = {
            kind: max(map(peak_memory_mb, pids), default=0) for kind, pids in processes.items()
        }
        errors = [error for tally in tallies for error in tally.errors]
        errors += [line for line in server.output().splitlines() if "ERROR" in line]
        errors += ["a worker was replaced"] * len(set(workers) - set(processes["workers"]))

    held = in_installation(command, environment, "report()")
    lost = sum(held["heights_mm"][str(each.job)] != each.saved_mm for each in designers)
    lost += len(set(examiner.issued) - set(held["issued_jobs"]))
    saves, issued = sum(len(each.saved_mm) - 1 for each in designers), len(examiner.issued)
    first_p95_ms = p95(tallies[0].apart_from_issuing())
    peaks = ", ".join(f"{kind} {mb} MB" for kind, mb in memory_mb.items())
    verified = run_tailshaft("verify", environment=environment, command=command)
    targets = {
        f"no errors ({len(errors)}) {' '.join(errors[:3])}".strip(): not errors,
        f"no lost writes in {saves} saves and {issued} certificates": saves and issued and not lost,
        "the store verifies": verified.returncode == 0,
        f"p95 under {TARGET_P95_MS} ms: {first_p95_ms:.0f} ms": first_p95_ms < TARGET_P95_MS,
        f"peaks under {TARGET_MEMORY_MB} MB: {peaks}": max(memory_mb.values()) < TARGET_MEMORY_MB,
    }
    for target, is_met in targets.items():
        print(f"  {verdict(is_met)}: {target}")
    rates = [tally.rate for tally in tallies if tally.is_sustained()]
    print(f"  Highest rate sustained: {f'{max(rates):.1f} requests/s' if rates else 'none'}")
    return all(targets.values()), max(rates, default=0)


def on_database(name, options):
    cluster = os.environ.get("TEST_DATABASE_URL")
    if name == "postgresql" and not cluster:
        script = Path(__file__).parents[1] / ".ci" / "with-postgresql"
        again = [sys.executable, "-m", "benchmarks.load", *sys.argv[1:], "--database", name]
        sys.stdout.flush()
        return subprocess.call(["bash", script, *again]) == 0
    with released_checkout(with_libraries=not options.alone) as release:
        is_met, rate = on_checkout("today", ROOT, name, options)
        if options.alone:
            return is_met
        _, released_rate = on_checkout("the first release", release, name, options)
    if not released_rate:
        print(f"{name}: the release sustained no rate, so there is no ratio.")
        return False
    is_faster = rate >= TARGET_TIMES_RELEASE * released_rate
    print(
        f"{name}: {rate / released_rate:.2f} times the release's highest rate "
        f"(target {TARGET_TIMES_RELEASE}: {verdict(is_faster)})"
    )
    return is_met and is_faster


def on_checkout(title, checkout, name, options):
    print(f"{name}, {title}, {options.users} users", flush=True)
    with ExitStack() as stack:
        environment = {"TAILSHAFT_DATA_DIR": stack.enter_context(tempfile.TemporaryDirectory())}
        if name == "postgresql":
            database = scratch_database(os.environ["TEST_DATABASE_URL"])
            environment["TAILSHAFT_DATABASE_URL"] = stack.enter_context(database)
        return measure(tailshaft_in(checkout), environment, options)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--database", choices=DATABASES, help="only this one")
    parser.add_argument("--users", type=int, default=USERS)
    parser.add_argument("--seconds", type=int, default=60, help="of the first stage")
    parser.add_argument("--ramp", type=int, default=20, help="seconds a later stage; 0 for none")
    parser.add_argument("--alone", action="store_true", help="without the first release")
    options = parser.parse_args()
    names = [options.database] if options.database else DATABASES
    outcomes = [on_database(name, options) for name in names]
    return not all(outcomes)


if __name__ == "__main__":
    sys.exit(main())
