"""Two servers on one database and one bucket; one is killed while it issues a certificate."""

import csv
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.config import stalling_server
from tests.factories import PASSWORD
from tests.servers import run_tailshaft, running_server
from tests.visitors import Visitor

TWO_JOBS_READY_TO_ISSUE = """
from tests.factories import World
world = World()
print(world.examiner.email, world.job().pk, world.job().pk)
"""


def issue(examiner, job):
    particulars = {"plate_position": "Door pillar", "secret": PASSWORD, "action": "issue"}
    return examiner.submit(f"/jobs/{job}/issue/", **particulars)


def test_killing_a_server_during_issuing_leaves_a_sound_store(
    installation_environment, s3_environment
):
    environment = {**installation_environment, **s3_environment}

    def tailshaft(*words):
        outcome = run_tailshaft(*words, environment=environment)
        assert outcome.returncode == 0, outcome.stdout + outcome.stderr
        return outcome.stdout

    def certificates():
        rows = examiner.get("/records/export.csv").content.decode("utf-8-sig").splitlines()
        return sorted(row["Certificate number"] for row in csv.DictReader(rows))

    stalling = (sys.executable, "-m", stalling_server.__name__)
    with (
        ThreadPoolExecutor() as pool,
        running_server(environment=environment) as survivor,
        running_server(environment=environment, command=stalling) as victim,
    ):
        email, *jobs = tailshaft("manage", "shell", "-v0", "-c", TWO_JOBS_READY_TO_ISSUE).split()
        unlucky = Visitor(victim.url).sign_in(email, PASSWORD)
        examiner = Visitor(survivor.url)
        examiner.session.cookies.update(unlucky.session.cookies)

        interrupted = pool.submit(issue, unlucky, jobs[0])
        while stalling_server.STALLED not in victim.output():
            assert not interrupted.done(), interrupted.result().text
            time.sleep(0.05)
        # This one has to wait for the locks that the victim holds.
        waiting = pool.submit(issue, examiner, jobs[1])
        with pytest.raises(TimeoutError):
            waiting.result(timeout=2)
        victim.kill()

        with pytest.raises(requests.ConnectionError):
            interrupted.result()
        assert waiting.result().headers["Location"].startswith("/records/")
        assert len(certificates()) == 1
        tailshaft("verify")

        assert issue(examiner, jobs[0]).headers["Location"].startswith("/records/")
        first, second = (int(number.rpartition("-")[2]) for number in certificates())
        assert (first, second) == (1, 2)  # No number was lost or used twice.
        tailshaft("verify")
