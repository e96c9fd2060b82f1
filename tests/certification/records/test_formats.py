"""Data folders, packs and backups in each released format. Every later version must open them.

Never make a released one again to get these tests to pass: users' own folders cannot be made again.
`make_fixture.py` made them. The keys in them sign nothing but these samples.
"""

import json
import shutil
from pathlib import Path

import pytest

from config.cli import main
from tests.certification.records.make_fixture import PASSPHRASE
from tests.servers import run_tailshaft, running_server
from tests.visitors import Visitor

FIXTURES = sorted(Path(__file__).parent.glob("format-*"))
STORES = [
    store
    for fixture in FIXTURES
    for name in ("data", "backup.tar", "second")
    if (store := fixture / name).exists()
]

# Opens every record's pages, and then corrects the current one as its examiner would.
CARRY_ON = """
import json
from django.test import Client
from django.utils import timezone
from certification.models import Accreditation, Modification, Record, User
from certification.procedure.dossier import Dossier
from certification.procedure.transitions import blockers
from certification.records import ledger
from certification.records.reading import load_snapshot, standing_of
from certification.procedure.recalculation import recalculate
from certification.samples.walk import Walk
from tests.certification.procedure.pages import sign
from tests.designer import press
from tests.factories import PASSWORD

client, records = Client(headers={"host": "localhost"}), list(Record.objects.order_by("pk"))
client.force_login(User.objects.get(is_regulator=True))
for record in records:
    page = record.get_absolute_url()
    others = [page + end for end in ("recalculate/", "documents/certificate/", "pack.zip")]
    for address in [*others, f"/c/{record.roadside_token}/"]:
        response = client.get(address)
        assert response.status_code == 200 and response.getvalue(), address
    assert "Intact" in client.get(page).text
    assert not any(each.refusal for each in recalculate(load_snapshot(record)))
found = [[standing_of(each).status, len(standing_of(each).holds)] for each in records]

# The fixture may be years old.
ledger.confirm_clock(today=timezone.localdate(), actor=None)
Accreditation.objects.update(expires_on="2999-12-31")
job = records[0].modification
job.examiner.set_password(PASSWORD)
job.examiner.save()
client.force_login(job.examiner)
for each in Modification.objects.all():
    assert client.get(each.get_absolute_url(), follow=True).status_code == 200
press(client, client.get(f"/jobs/{job.pk}/correct/"), "correct", {"reason": "Wrong plate position"})
walk = Walk(job, modifier=job.examiner, examiner=job.examiner.memberships.get())
job.refresh_from_db()
walk.inspect()  # for whatever is newly asked
walk.move(job.examiner, "pass_inspection")
assert sign(client, job).status_code == 302, blockers(Dossier(job), job.examiner, "issue")
print(json.dumps([found, [each.roadside_token for each in Record.objects.order_by("pk")]]))
"""


@pytest.mark.parametrize("store", STORES, ids=lambda path: f"{path.parent.name}-{path.name}")
def test_a_store_opens_and_work_goes_on(store, installation_environment):
    environment = installation_environment | {"PYTHONPATH": str(Path(__file__).parents[3])}

    def output(*words):
        done = run_tailshaft(*words, environment=environment)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    if store.name == "data":
        environment["TAILSHAFT_DATABASE_URL"] = ""
        shutil.copytree(store, environment["TAILSHAFT_DATA_DIR"])
    else:
        environment["TAILSHAFT_BACKUP_PASSPHRASE"] = PASSPHRASE
        assert "Verified: 3 records" in output("restore", store, "--nothing-lost")
    with running_server(environment=environment) as server:
        found, tokens = json.loads(output("manage", "shell", "-v0", "-c", CARRY_ON))
        assert found == [["current", 1], ["superseded", 0], ["withdrawn", 0]]
        words = ["Superseded", "Superseded", "Withdrawn", "Current"]
        for token, word in zip(tokens, words, strict=True):
            assert f"<h1>{word}" in Visitor(server.url).get(f"/c/{token}/").text
        assert "Traceback" not in server.output()
    report = output("verify", "--checkpoint", store.with_name("pack.zip"))
    assert "Verified: 4 records" in report and "agrees with the checkpoint" in report


@pytest.mark.parametrize("fixture", FIXTURES, ids=lambda path: path.name)
def test_a_pack_verifies(fixture, capsys):
    assert main(["verify", str(fixture / "pack.zip")]) == 0
    assert "Verified: 1 record" in capsys.readouterr().out


def test_verifying_where_there_is_no_installation_says_so_and_makes_none(tmp_path):
    done = run_tailshaft("verify", environment={"TAILSHAFT_DATA_DIR": str(tmp_path)})
    assert done.returncode == 2 and "no Tailshaft installation" in done.stderr
    assert not list(tmp_path.iterdir())
