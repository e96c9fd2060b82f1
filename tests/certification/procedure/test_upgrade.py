"""Jobs that the first release left in progress keep their answers, and their lapses.

`make_in_progress.py` made the fixture with that release. Never make it again.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests.servers import run_tailshaft

FIXTURE = Path(__file__).with_name("in-progress-1")

# Each job's standing; then the ready ones are given only what is newly asked, on the real page.
REPORT = """
import json
from django.test import Client
from certification.models import Modification
from certification.procedure import checklist, cross_checks
from certification.procedure.blocking import reason_field
from certification.procedure.dossier import Dossier
from certification.procedure.fingerprint import changed_since_inspection
from certification.procedure.transitions import blockers
from certification.records.verification import verify_store
from certification.samples.walk import Walk
from tests.certification.procedure.pages import sign
from tests.designer import fields_in
from tests.factories import PASSWORD

client, found = Client(headers={"host": "localhost"}), {}
for job in Modification.objects.all():
    dossier = Dossier(job)
    items = checklist.items(dossier)
    # The fixture grows older by the day.
    aged = {reason_field(each) for each in cross_checks.cautions(dossier) if each.key == "job:age"}
    fields = [each.field for each in blockers(dossier, job.examiner, "issue")]
    found[job.vehicle.model] = standing = {
        "answers": {item.question.key: item.answer for item in items if item.answer},
        "lapsed": [item.question.key for item in items if item.lapsed_answer],
        "accepted": [each.key for each in dossier.cautions if dossier.reason_for(each)],
        "changed": changed_since_inspection(dossier),
        "outstanding": sorted(set(fields) - aged),
    }
    client.force_login(job.examiner)
    page = client.get(f"/jobs/{job.pk}/inspect/")
    assert page.status_code == 200
    typed = {name: "yes" for name in fields if name.startswith("phasing_")}
    typed |= dict.fromkeys(aged, "Sample reason") | {"balanced": "dynamically"}
    if job.state != "work":
        sent = fields_in(page) | typed | {"action": "pass_inspection"}
        assert client.post(f"/jobs/{job.pk}/inspect/", sent).status_code in (200, 302)
    job.refresh_from_db()
    standing["then"] = [each.message for each in blockers(Dossier(job), job.examiner, "issue")]

# One that was ready, and one whose work was not yet done, go on to signed PDFs.
for job in Modification.objects.filter(vehicle__model__in=["ready", "work"]):
    job.examiner.set_password(PASSWORD)
    job.examiner.save()
    shop = job.modifier.memberships.first().user
    Walk(job, modifier=shop, examiner=job.examiner.memberships.get()).to("issue")
    client.force_login(job.examiner)
    record_page = sign(client, job).url
    certificate = client.get(f"{record_page}documents/certificate/").getvalue()
    found[job.vehicle.model]["signed"] = b"/ByteRange" in certificate
assert verify_store().problems == []
print(json.dumps(found))
"""


@pytest.fixture(scope="module", params=["upgraded", "restored"])
def jobs(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    environment = {"TAILSHAFT_DATA_DIR": str(folder), "PYTHONPATH": str(FIXTURE.parents[3])}

    def output(*words):
        done = run_tailshaft(*words, environment=environment)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    if request.param == "upgraded":
        shutil.copy(FIXTURE / "tailshaft.sqlite3", folder)
        output("manage", "migrate")
    else:
        output("restore", FIXTURE / "backup.tar")
    return json.loads(output("manage", "shell", "-v0", "-c", REPORT))


def test_a_job_that_was_ready_to_sign_lacks_only_what_is_newly_asked(jobs):
    phasing = [f"phasing_1_{number}" for number in range(1, 5)]
    for name, newly_asked in (
        ("ready", phasing[:2]),
        ("ready tanker", [*phasing, "phasing_2_1"]),
        ("ready by manufacturer", [phasing[0], "shaft_count"]),
    ):
        job = jobs[name]
        assert (len(job["answers"]), job["lapsed"], job["changed"]) == (11, [], []), name
        assert job["outstanding"] == ["balanced", *newly_asked], name
    assert jobs["ready"]["accepted"] == ["joint-angle:1:B:unladen", "joint-angle:1:C:laden"]
    assert jobs["ready"]["then"] == jobs["ready tanker"]["then"] == []
    (left,) = jobs["ready by manufacturer"]["then"][:1]
    assert "shaft table" in left


def test_jobs_go_on_to_signed_certificates(jobs):
    assert jobs["ready"]["signed"] and jobs["work"]["signed"]


def test_a_half_finished_inspection_is_as_it_was_left(jobs):
    job = jobs["half inspected"]
    assert job["answers"] == {
        "installation-2": "yes",
        "installation-3": "yes",
        "compliance-2": "no",
    }
    assert (len(job["accepted"]), "road_test" in job["outstanding"]) == (2, True)
    assert "clearance_1_1" not in job["outstanding"]
    assert "The road test failed." in jobs["failed road test"]["then"]
    assert jobs["work"]["answers"] == {}


def test_what_had_lapsed_or_changed_is_not_made_good(jobs):
    moved = jobs["axle joint moved"]
    assert "installation-3" in moved["lapsed"] and "installation-2" in moved["answers"]
    assert (moved["accepted"], moved["changed"]) == (
        ["joint-angle:1:B:unladen"],
        ["as-built layout"],
    )
    assert {"clearance_1_2", "road_test"} <= set(moved["outstanding"])
    balancing = jobs["balancing changed"]
    assert (balancing["lapsed"], balancing["changed"]) == (["compliance-2"], ["record of the work"])
    renamed = jobs["VIN changed"]
    assert (len(renamed["lapsed"]), renamed["changed"]) == (11, ["vehicle"])
    assert {"clearance_1_1", "road_test"} <= set(renamed["outstanding"])
