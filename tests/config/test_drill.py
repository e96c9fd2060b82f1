"""The bad day, on this run's kind of database: the machine and its bucket are destroyed."""

import json
import os
import shutil
import time
from contextlib import nullcontext

import boto3
import pyrage

from tests.servers import run_tailshaft, running_server, scratch_database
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
from certification.records import afterwards, ledger
world = World()
records = [seal(world, photos=[photo()]), seal(world), seal(world)]
afterwards.withdraw(record=records[0], actor=world.examiner, reason="Shaft replaced")
afterwards.place_hold(record=records[1], actor=world.regulator, reason="Sample audit")
print(json.dumps({
    "records": [[r.pk, r.roadside_token, r.certificate_number] for r in records],
    "checkpoint": ledger.latest_checkpoint().to_bytes().decode(),
    "people": [world.examiner.email, world.regulator.email, PASSWORD],
}))
"""
ISSUE_AGAIN = """
from certification.samples.walk import Walk
examiner = Membership.objects.get(is_examiner=True)
job = Walk.start(by=examiner, examiner=examiner, serial=9, **TO_SPECIFICATION).to(State.ISSUE)
print(sign(job).certificate_number)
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
    environment = installation_environment | s3_environment
    environment["TAILSHAFT_SECOND_PLACE"] = f"s3://{second.name}/copy"
    environment["TAILSHAFT_BACKUP_PASSPHRASE"] = PASSPHRASE

    def tailshaft(*words, status=0, **variables):
        done = run_tailshaft(*words, environment=environment | variables)
        assert done.returncode == status, done.stdout + done.stderr
        return done.stdout + done.stderr

    def shell(script):
        return tailshaft("manage", "shell", "-v0", "-c", SMALL_PDFS + script)

    def wait_for(prefix):
        deadline = time.monotonic() + 300
        while not list(second.objects.filter(Prefix=f"copy/{prefix}")):
            assert time.monotonic() < deadline, server.output()
            time.sleep(0.5)

    with running_server(environment=environment) as server:
        wait_for("backups/")
        day = json.loads(shell(A_DAYS_WORK))
        wait_for(f"ledger/000000/entry-{json.loads(day['checkpoint'])['sequence']:09d}")
        server.kill()
    shutil.rmtree(environment["TAILSHAFT_DATA_DIR"])
    for each in own.objects.all():
        each.delete()

    copy = {each.key: each.get()["Body"].read() for each in second.objects.all()}
    del copy["copy/tailshaft-copy.json"]
    assert all(content.startswith(b"age-encryption.org/v1\n") for content in copy.values())
    secret = pyrage.passphrase.decrypt(copy["copy/identity.age"], PASSPHRASE).decode().strip()
    [key] = [content for name, content in copy.items() if "keys/signing-" in name]
    assert b"PRIVATE KEY" in pyrage.decrypt(key, [pyrage.x25519.Identity.from_str(secret)])

    cluster = os.environ.get("TEST_DATABASE_URL")
    with scratch_database(cluster) if cluster else nullcontext("") as new_database:
        environment["TAILSHAFT_DATABASE_URL"] = new_database
        assert "does not open" in tailshaft("restore", status=2, TAILSHAFT_BACKUP_PASSPHRASE="typo")
        assert "Verified: 3 records" in tailshaft("restore")

        (withdrawn, held, current), (examiner, regulator, password) = day["records"], day["people"]
        with running_server(environment=environment) as server:
            for record, word in ((withdrawn, "Withdrawn"), (held, "Current"), (current, "Current")):
                page = Visitor(server.url).get(f"/c/{record[1]}/").text
                assert f"<h1>{word}" in page and "may be missing" not in page
            for email in (examiner, regulator):
                visitor = Visitor(server.url).sign_in(email, password)
                assert "Sample audit" in visitor.get(f"/records/{held[0]}/").text
            assert shell(ISSUE_AGAIN).startswith("SAMPLE-C-00004-R")
            assert "Traceback" not in server.output()

        (tmp_path / "checkpoint").write_text(day["checkpoint"])
        report = tailshaft("verify", "--checkpoint", tmp_path / "checkpoint")
        assert "Verified: 4 records" in report and "agrees with the checkpoint" in report
        assert "Nothing is known to be missing" in tailshaft("recover", "--complete")
