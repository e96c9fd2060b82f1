"""A data folder, pack and backup made by release 1.0. Every later version must open them.

Never make them again to get these tests to pass: users' own folders cannot be made again.
`make_fixture.py` made them. The keys in them sign nothing but these samples.
"""

import shutil
from pathlib import Path

from config.cli import main
from tests.servers import run_tailshaft

FIXTURE = Path(__file__).with_name("format-1")

OPEN_EVERY_PAGE = """
from certification.models import Record, User
from certification.records.reading import load_snapshot
from certification.records.recalculation import recalculate
from django.test import Client
client = Client(headers={"host": "localhost"})
client.force_login(User.objects.get(is_regulator=True))
for record in Record.objects.with_status().order_by("pk"):
    page = record.get_absolute_url()
    others = [page + end for end in ("recalculate/", "documents/certificate/", "pack.zip")]
    for address in [*others, f"/c/{record.roadside_token}/"]:
        response = client.get(address)
        assert response.status_code == 200 and response.getvalue(), address
    assert "Intact" in client.get(page).text
    assert not any(each.refusal for each in recalculate(load_snapshot(record)))
    print(record.status)
"""


def test_the_data_folder_opens_and_verifies(tmp_path):
    environment = {"TAILSHAFT_DATA_DIR": str(shutil.copytree(FIXTURE / "data", tmp_path / "data"))}

    def output(*words):
        done = run_tailshaft(*words, environment=environment)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    output("manage", "migrate")
    assert "Verified: 3 records" in output("verify", "--checkpoint", FIXTURE / "pack.zip")
    statuses = output("manage", "shell", "-v0", "-c", OPEN_EVERY_PAGE)
    assert statuses.split() == ["current", "superseded", "withdrawn"]


def test_the_pack_verifies(capsys):
    assert main(["verify", str(FIXTURE / "pack.zip")]) == 0
    assert "Verified: 1 record" in capsys.readouterr().out


def test_verifying_where_there_is_no_installation_says_so_and_makes_none(tmp_path):
    done = run_tailshaft("verify", environment={"TAILSHAFT_DATA_DIR": str(tmp_path)})
    assert done.returncode == 2 and "no Tailshaft installation" in done.stderr
    assert not list(tmp_path.iterdir())
