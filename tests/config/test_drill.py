"""The bad day, on this run's kind of database: the machine and its bucket are destroyed."""

import json
import os
import re
import shutil
import time
from contextlib import nullcontext
from pathlib import Path

import boto3
import pyrage

from tests.factories import PASSWORD
from tests.servers import free_port, run_tailshaft, running_server, scratch_database
from tests.visitors import Visitor

PASSPHRASE = "a sample passphrase"
SMALL_PDFS = """
import json
from certification.documents import rendering
from certification.models import *
from tests.certification.records.helpers import *
from tests.factories import *
rendering.render_documents = small_documents
"""
# All of it after the only backup, which has seen no person, practice or job.
A_DAYS_WORK = """
world = World()
records = [seal(world, photos=[photo()]), seal(world), seal(world)]
print(json.dumps({
    "records": [[f"/records/{r.pk}/", f"/c/{r.roadside_token}/"] for r in records],
    "people": [world.examiner.email, world.regulator.email],
}))
"""
ANOTHER_JOB = """
from certification.samples.walk import Walk
examiner = Membership.objects.get(is_examiner=True)
print(Walk.start(by=examiner, examiner=examiner, serial=9, **TO_SPECIFICATION).to(State.ISSUE).pk)
"""


def test_everything_sealed_comes_back_from_the_second_copy(
    installation_environment, s3_environment, tmp_path
):
    s3 = boto3.resource(
        "s3",
        endpoint_url=s3_environment["TAILSHAFT_S3_ENDPOINT_URL"],
        region_name="us-east-1",
        aws_access_key_id="dummy",
        aws_secret_access_key="dummy",
    )
    own = s3.Bucket(s3_environment["TAILSHAFT_S3_BUCKET"])
    second = s3.create_bucket(Bucket=f"{own.name}-second")
    # As each is deployed: SQLite beside its files, and PostgreSQL with a bucket.
    cluster = os.environ.get("TEST_DATABASE_URL")
    environment = installation_environment | s3_environment
    environment["TAILSHAFT_S3_BUCKET"] = own.name if cluster else ""
    environment["TAILSHAFT_SECOND_PLACE"] = f"s3://{second.name}/copy"
    environment["TAILSHAFT_BACKUP_PASSPHRASE"] = PASSPHRASE

    def tailshaft(*words, status=0, **variables):
        done = run_tailshaft(*words, environment=environment | variables)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def shell(script):
        return tailshaft("manage", "shell", "-v0", "-c", SMALL_PDFS + script)

    def signed_in(server):
        return [Visitor(server.url).sign_in(email, PASSWORD) for email in day["people"]]

    def stored():
        """Everything but locks and SQLite's log, so that nothing new can go uncopied."""
        folder = Path(environment["TAILSHAFT_DATA_DIR"])
        local = [str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file()]
        names = [*local, *(each.key for each in own.objects.all())]
        return {name for name in names if not re.search(r"(^|/)\.|-(wal|shm)$", name)}

    def wait_for(prefix):
        deadline = time.monotonic() + 300
        while not list(second.objects.filter(Prefix=f"copy/{prefix}")):
            assert time.monotonic() < deadline, server.output()
            time.sleep(0.5)

    with running_server(environment=environment) as server:
        wait_for("backups/")
        day = json.loads(shell(A_DAYS_WORK))
        withdrawn, held, current = day["records"]
        examiner, regulator = signed_in(server)
        withdrawal = {"action": "withdraw", "reason": "Shaft replaced"}
        assert examiner.post(withdrawn[0], withdrawal).is_redirect
        assert regulator.post(held[0], {"action": "hold", "reason": "Sample audit"}).is_redirect
        checkpoint = regulator.get("/records/checkpoint.json")
        wait_for(f"ledger/000000/entry-{checkpoint.json()['sequence']:09d}")
        server.kill()
    before = stored()
    shutil.rmtree(environment["TAILSHAFT_DATA_DIR"])
    for each in own.objects.all():
        each.delete()

    copy = {each.key: each.get()["Body"].read() for each in second.objects.all()}
    del copy["copy/tailshaft-copy.json"]
    assert all(content.startswith(b"age-encryption.org/v1\n") for content in copy.values())
    secret = pyrage.passphrase.decrypt(copy["copy/identity.age"], PASSPHRASE).decode().strip()
    [key] = [content for name, content in copy.items() if "keys/signing-" in name]
    assert b"PRIVATE KEY" in pyrage.decrypt(key, [pyrage.x25519.Identity.from_str(secret)])

    with scratch_database(cluster) if cluster else nullcontext("") as new_database:
        environment["TAILSHAFT_DATABASE_URL"] = new_database
        assert "run `tailshaft restore`" in tailshaft("serve", "--port", free_port(), status=2)
        assert "does not open" in tailshaft("restore", status=2, TAILSHAFT_BACKUP_PASSPHRASE="typo")
        assert "Verified: 3 records" in tailshaft("restore")
        assert stored() == before

        with running_server(environment=environment) as server:
            for record, word in ((withdrawn, "Withdrawn"), (held, "Current"), (current, "Current")):
                page = Visitor(server.url).get(record[1]).text
                assert f"<h1>{word}" in page and "may be missing" not in page
            examiner, regulator = signed_in(server)
            assert all("Sample audit" in each.get(held[0]).text for each in (examiner, regulator))
            issued = examiner.submit(
                f"/jobs/{int(shell(ANOTHER_JOB))}/issue/",
                action="issue",
                plate_position="Door pillar",
                secret=PASSWORD,
            )
            assert "SAMPLE-C-00004-R" in examiner.get(issued.headers["Location"]).text
            assert "Traceback" not in server.output()

        (tmp_path / "checkpoint").write_bytes(checkpoint.content)
        report = tailshaft("verify", "--checkpoint", tmp_path / "checkpoint")
        assert "Verified: 4 records" in report and "agrees with the checkpoint" in report
        assert "Nothing is known to be missing" in tailshaft("recover", "--complete")
