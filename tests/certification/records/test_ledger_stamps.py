"""Outside witnesses to the ledger: a time-stamping authority, and the examiner's mailbox."""

import base64
import io
import json
import subprocess
from datetime import timedelta

import pytest
from cryptography.hazmat.primitives.serialization import Encoding
from django.db import transaction
from django.urls import reverse

from calculations.errors import InputError
from certification import background
from certification.models import LedgerEntry, OutgoingMail
from certification.records import afterwards, ledger, stamps
from certification.records.chain import Checkpoint, Kind
from certification.records.packs.verification import verify_pack
from certification.records.verification import verify_store
from config import environment
from tests.authority import certificate_for, private_key
from tests.certification.records.helpers import flipped, pack_of, ready_job, seal, sign, unzipped


def stamped():
    return [entry.read()["details"] for entry in LedgerEntry.objects.filter(kind=Kind.STAMPED)]


def run_task():
    [task] = [each for each in background.TASKS if each.name == stamps.TASK]
    background.TaskRun.objects.filter(name=task.name).delete()
    background.run_if_due(task)


def test_an_outage_is_shown_and_the_ledger_is_stamped_afterwards(world, authority, client):
    authority.faults["/stamp"] = "down"
    record = seal(world)
    run_task()
    waiting = stamps.stamp_status()
    assert not stamped() and waiting.level == "warn" and "HTTP status 503" in waiting.summary

    authority.faults.clear()
    run_task()
    run_task()
    assert [each["sequence"] for each in stamped()] == [record.pk]
    assert stamps.stamp_status().level == "good"
    report = verify_store()
    assert report.is_intact and f"up to entry {record.pk} was stamped" in report.notes[0]
    client.force_login(world.regulator)
    page = client.get(record.get_absolute_url()).text
    assert "Sample stamper, a time-stamping authority" in page and "carry no time stamp" in page


def test_openssl_accepts_a_downloaded_checkpoints_stamp(world, authority, client, tmp_path):
    seal(world)
    client.force_login(world.regulator)
    saved = b"".join(client.get(reverse("record-checkpoint")).streaming_content)
    fields = json.loads(saved)
    token = base64.b64decode(fields["timestamp"])
    statement = f"tailshaft ledger checkpoint 1\n{fields['sequence']}\n{fields['hash']}\n"
    (tmp_path / "token").write_bytes(token)
    (tmp_path / "statement").write_text(statement)
    (tmp_path / "root").write_bytes(authority.root.public_bytes(Encoding.PEM))
    command = "openssl ts -verify -token_in -in token -data statement -CAfile root"

    assert subprocess.run(command.split(), cwd=tmp_path, capture_output=True).returncode == 0
    assert "by Sample stamper" in verify_store(against=Checkpoint.from_bytes(saved)).notes[-1]
    fields["timestamp"] = base64.b64encode(flipped(token, len(token) - 1)).decode()
    with pytest.raises(InputError, match="edited"):
        Checkpoint.from_bytes(json.dumps(fields).encode())

    authority.faults["/stamp"] = "down"
    assert b"timestamp" not in b"".join(client.get(reverse("record-checkpoint")).streaming_content)


def test_the_signer_is_mailed_a_checkpoint_that_covers_the_record(world, settings):
    job = ready_job(world)
    settings.MAIL_CONFIGURED = True
    record = sign(job)
    mail = OutgoingMail.objects.get(attachments__isnull=False)
    checkpoint = Checkpoint.from_bytes(bytes(mail.attachments.get().content))

    assert mail.recipient == world.examiner.email and record.certificate_number in mail.subject
    assert checkpoint.sequence == record.pk and checkpoint.entry_hash in mail.body
    assert verify_store(against=checkpoint).is_intact


def test_the_administrator_is_told_on_the_status_page_and_at_home(
    world, authority, client, monkeypatch
):
    authority.faults["/stamp"] = "down"
    seal(world)
    run_task()
    client.force_login(world.administrator)
    lines = {
        each.title: each for each in client.get(reverse("administration-status")).context["lines"]
    }
    levels = [lines[title].level for title in ("Signing key", "Time stamps", "Mail")]
    assert levels == ["good", "warn", "warn"] and "not stamped" not in client.get("/").text

    monkeypatch.setattr(stamps, "OVERDUE", timedelta(0))
    home = client.get("/").text
    assert "are not stamped" in home and "No second place is set" in home
    client.force_login(world.examiner)
    assert "not stamped" not in client.get("/").text


def test_a_pack_holds_only_the_stamps_that_date_its_own_entries(world, authority):
    ours = seal(world)
    stamps.stamp_ledger()
    other = seal(world)
    stamps.stamp_ledger()
    afterwards.withdraw(record=ours, actor=world.examiner, reason="Shaft replaced")
    stamps.stamp_ledger()

    pack = pack_of(ours)
    lines = map(json.loads, unzipped(pack)["ledger.jsonl"].splitlines())
    bodies = [json.loads(line["body"]) for line in lines if "body" in line]
    dated = [body["details"]["sequence"] for body in bodies if body["kind"] == "stamped"]
    assert dated == [ours.pk, other.pk + 2]
    report = verify_pack(io.BytesIO(pack))
    assert report.is_intact and "The pack's checkpoint was stamped" in report.notes[-1]


def test_a_stamp_of_something_else_fails_verification(world, authority):
    seal(world)
    stamps.stamp_ledger()
    last = LedgerEntry.objects.last()
    details = {**stamped()[0], "sequence": last.sequence, "hash": last.entry_hash}
    with transaction.atomic():
        forged = ledger.append(kind=Kind.STAMPED, record_id=None, actor=None, details=details)

    assert verify_store().problems == [
        f"Ledger entry {forged.pk} does not hold a sound time stamp."
    ]


def test_an_authority_with_an_unfit_certificate_stamps_nothing(world, authority):
    authority.stamper = certificate_for("Sample stamper", private_key("stamper"))
    seal(world)
    with pytest.raises(OSError, match="not for stamping"):
        stamps.stamp_ledger()
    assert not stamped()


def test_a_clock_that_disagrees_with_the_authority_is_named(world, authority):
    seal(world)
    authority.clock_ahead = timedelta(days=400)
    stamps.stamp_ledger()

    report = verify_store()
    assert report.is_intact and "but the time-stamping authority's read" in report.notes[-1]
    assert stamps.stamp_status().advice == "Check the server’s clock."


@pytest.mark.parametrize("address", ["stamps.example.org", "ftp://x/", "http://", "http://x:port/"])
def test_a_mistyped_authority_is_named_at_start(monkeypatch, address):
    monkeypatch.setenv("TAILSHAFT_TIMESTAMP_URL", address)
    with pytest.raises(InputError, match="TAILSHAFT_TIMESTAMP_URL"):
        environment.timestamp_url()
