"""The tamper table: each kind of damage to the store is detected and named."""

import hashlib
import json
import shutil
from datetime import date
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.db import connection, transaction

from certification.models import LedgerEntry, Record
from certification.records import afterwards, contents, ledger
from certification.records.verification import verify_record, verify_store
from config.cli import main
from tests.certification.records.helpers import (
    flip_a_bit,
    pack_of,
    path_of,
    photo,
    ready_job,
    seal,
    sql,
    triggers_dropped,
)
from tests.servers import run_tailshaft

ENTRIES, RECORDS = "certification_ledgerentry", "certification_record"
FIRST = "Record 2 (certificate C-1)"


@pytest.fixture
def store(world, settings):
    """Entries: 1 the key, 2 and 3 two records, 4 the first withdrawn, 5 a hold on the second."""
    first, second = seal(world, number="C-1", photos=[photo()]), seal(world, number="C-2")
    afterwards.withdraw(record=first, actor=world.examiner, reason="Shaft replaced")
    afterwards.place_hold(record=second, actor=world.regulator, reason="Audit")
    [key] = settings.DATA_DIR.glob("keys/signing-*")
    return SimpleNamespace(first=first, second=second, key=key)


def cut_tail():
    third = LedgerEntry.objects.get(pk=3)
    sql(
        f"DELETE FROM {ENTRIES} WHERE sequence > 3",
        f"UPDATE certification_ledgerhead SET sequence = 3, entry_hash = '{third.entry_hash}'",
    )


def swap_entries():
    sql(*(f"UPDATE {ENTRIES} SET sequence = {new} WHERE sequence = {old}" for old, new in
          ((4, 99), (5, 4), (99, 5))))  # fmt: skip


def rewrite_and_rehash():
    """What someone who knows the format, but has not the key, can do."""
    entry = LedgerEntry.objects.get(pk=5)
    entry.body = entry.body.replace("Audit", "Other")
    entry.digest = hashlib.sha256(entry.body.encode()).hexdigest()
    entry.entry_hash = hashlib.sha256((entry.previous_hash + entry.digest).encode()).hexdigest()
    entry.save()
    sql(f"UPDATE certification_ledgerhead SET entry_hash = '{entry.entry_hash}'")


def forge_record(store):
    store.second.pk, store.second.roadside_token = 50, "forged"
    store.second.save(force_insert=True)


# fmt: off
FILE_DAMAGE = {
    "snapshot": (lambda s: path_of(s.first, "snapshot"), f"{FIRST}: snapshot.json"),
    "certificate": (
        lambda s: path_of(s.first, "document", "certificate"), f"{FIRST}: certificate.pdf"),
    "checklist": (lambda s: path_of(s.first, "document", "checklist"), f"{FIRST}: checklist.pdf"),
    "report": (lambda s: path_of(s.first, "document", "report"), f"{FIRST}: report.pdf"),
    "evidence": (lambda s: path_of(s.first, "evidence"), f"{FIRST}: evidence under side.jpg"),
    "preview": (lambda s: path_of(s.first, "preview"), f"{FIRST}: preview under side.jpg"),
    "signing key": (lambda s: s.key, "The signing key keys/signing-"),
}
ROW_DAMAGE = {
    "edited entry": (
        f"UPDATE {ENTRIES} SET body = replace(body, 'replaced', 'improved') WHERE sequence = 4",
        "Ledger entry 4 has been edited"),
    "edited key": (
        f"UPDATE {ENTRIES} SET body = replace(body, 'MII', 'MIA') WHERE sequence = 1",
        "Ledger entry 1 has been edited"),
    "entry that is not JSON": (
        f"UPDATE {ENTRIES} SET body = '[' WHERE sequence = 2", "Ledger entry 2 has been edited"),
    "withdrawal filed as a lodgement": (
        f"UPDATE {ENTRIES} SET kind = 'lodged' WHERE sequence = 4",
        "Ledger entry 4 has been edited: it is filed under another kind or record"),
    "withdrawal moved to another record": (
        f"UPDATE {ENTRIES} SET record_id = 3 WHERE sequence = 4",
        "Ledger entry 4 has been edited: it is filed under another kind or record"),
    "edited signature": (
        f"UPDATE {ENTRIES} SET signature = lower(signature) WHERE sequence = 3",
        "Ledger entry 3 does not bear the signature"),
    "entry edited and hashed again": (
        lambda s: rewrite_and_rehash(), "Ledger entry 5 does not bear the signature"),
    "removed entry": (f"DELETE FROM {ENTRIES} WHERE sequence = 4", "Ledger entry 4 is missing"),
    "removed entries": (
        f"DELETE FROM {ENTRIES} WHERE sequence < 3", "Ledger entries 1 to 2 are missing"),
    "removed last entry": (f"DELETE FROM {ENTRIES} WHERE sequence = 5", "tail has been cut off"),
    "emptied ledger": (f"DELETE FROM {ENTRIES}", "Record 2 has no ledger entry"),
    "reordered entries": (
        lambda s: swap_entries(), "Ledger entry 4 is out of order: it was written as entry 5"),
    "edited head": (
        "UPDATE certification_ledgerhead SET entry_hash = 'x'", "head does not match"),
    "removed record": (
        lambda s: s.first.delete(), f"{FIRST}: its row has been removed"),
    "forged record": (forge_record, "Record 50 has no ledger entry"),
    "search column": (
        f"UPDATE {RECORDS} SET vin = 'OTHER' WHERE id = 2",
        f"{FIRST}: the column vin reads 'OTHER', but 'SAMPLE"),
    "swapped document": (
        "UPDATE certification_recordfile SET sha256 = 'x' WHERE record_id = 2 AND name = 'report'",
        f"{FIRST}: its list of files has been edited"),
}
# fmt: on


def verify(capsys, *words):
    status = main(["verify", *map(str, words)])
    return status, capsys.readouterr().out


def test_a_sound_store_verifies(store, capsys):
    status, output = verify(capsys)

    assert status == 0
    assert "Verified: 2 records, 10 files and 5 ledger entries are intact." in output
    assert verify_record(store.first).is_intact


def test_each_damaged_or_missing_file_is_named(store, capsys):
    for kind, (find, name) in FILE_DAMAGE.items():
        path = find(store)
        sound = path.read_bytes()
        for damage, words in ((flip_a_bit, "has been altered"), (type(path).unlink, "is missing")):
            damage(path)
            status, output = verify(capsys)
            [line] = [line for line in output.splitlines() if line.startswith("PROBLEM")]
            assert status == 1 and name in line and words in line, (kind, output)
            assert verify_record(store.first).is_intact == (kind == "signing key")
        path.write_bytes(sound)
    assert verify_record(store.second).is_intact


@pytest.mark.parametrize("kind", ROW_DAMAGE)
def test_each_damaged_row_is_named(store, world, client, capsys, kind):
    damage, named = ROW_DAMAGE[kind]
    with triggers_dropped():
        damage(store) if callable(damage) else sql(damage)

    status, output = verify(capsys)
    assert status == 1 and named in output, output
    client.force_login(world.regulator)
    for record in Record.objects.all():  # The pages are where a regulator would learn of it.
        assert client.get(record.get_absolute_url()).status_code == 200


def test_an_edit_to_any_column_of_a_record_is_named(store):
    others = {
        "DateField": date(2001, 1, 1),
        "BooleanField": True,
        "ForeignKey": store.second.modification_id,
    }
    for field in Record._meta.concrete_fields[1:]:
        with transaction.atomic():
            with triggers_dropped():
                value = others.get(field.get_internal_type(), 7)
                Record.objects.filter(pk=2).update(**{field.attname: value})
                connection.check_constraints()
            assert f"{FIRST}: the column {field.attname} reads" in verify_store().problems[0]
            transaction.set_rollback(True)


def test_a_margin_of_minus_zero_survives_the_database(world, monkeypatch):
    monkeypatch.setattr(contents, "_least_margin_percent", lambda snapshot: -0.0)
    assert verify_record(seal(world)).problems == []


def test_a_database_file_with_a_flipped_bit_fails(tmp_path):
    data = shutil.copytree(Path(__file__).with_name("format-1") / "data", tmp_path / "data")
    environment = {"TAILSHAFT_DATA_DIR": str(data)}
    run_tailshaft("manage", "migrate", environment=environment)
    database = data / "tailshaft.sqlite3"
    # The top bit, so that the text is not even UTF-8.
    database.write_bytes(
        database.read_bytes().replace(b"Sample withdrawal", b"\xd3ample withdrawal")
    )

    done = run_tailshaft("verify", environment=environment)
    assert done.returncode == 1 and "The database file is damaged" in done.stdout, done.stderr


def test_a_record_hidden_from_search_is_named(store):
    if connection.vendor == "sqlite":
        sql("DELETE FROM certification_recordsearch WHERE rowid = 2")
        named = "Record 2 does not match the search index"
    else:
        with triggers_dropped():
            sql(f"UPDATE {RECORDS} SET find_numbers = '' WHERE id = 2")
        named = "the column find_numbers reads ''"

    [problem] = verify_store().problems
    assert named in problem


def test_evidence_of_an_open_job_is_checked_too(world, settings):
    job = ready_job(world, photos=[photo()])
    [stored] = settings.DATA_DIR.rglob(job.evidence.get().sha256)
    flip_a_bit(stored)

    [problem] = verify_store().problems
    assert f"Job {job.reference}: evidence under side.jpg has been altered" in problem


@pytest.mark.parametrize("kept_as", ["checkpoint", "pack"])
def test_a_cut_tail_shows_only_against_an_earlier_checkpoint(
    store, world, tmp_path, capsys, kept_as
):
    kept = tmp_path / "kept"
    if kept_as == "pack":
        kept.write_bytes(pack_of(store.second))
    else:
        verify(capsys, "--save-checkpoint", kept)
    assert verify(capsys, "--checkpoint", kept)[0] == 0

    with triggers_dropped():
        cut_tail()
    assert verify(capsys)[0] == 0
    status, output = verify(capsys, "--checkpoint", kept)
    assert status == 1 and "ends at entry 3, but the checkpoint shows 5" in output

    # Growing the ledger back to its length, with the real key, does not hide it.
    for reason in ("One", "Two", "Three"):
        afterwards.place_hold(record=store.first, actor=world.regulator, reason=reason)
    status, output = verify(capsys, "--checkpoint", kept)
    assert status == 1 and "Ledger entry 5 differs from the checkpoint" in output


def test_an_altered_checkpoint_is_refused(store, tmp_path, capsys):
    kept = tmp_path / "checkpoint.json"
    kept.write_text(json.dumps(json.loads(ledger.latest_checkpoint().to_bytes()) | {"sequence": 3}))

    assert main(["verify", "--checkpoint", str(kept)]) == 2
    assert "checkpoint has been altered" in capsys.readouterr().err


def test_a_checkpoint_saved_again_by_an_editor_still_reads(store, tmp_path, capsys):
    kept = tmp_path / "checkpoint.json"
    text = ledger.latest_checkpoint().to_bytes().decode().replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16"):
        kept.write_bytes(text.encode(encoding))
        assert verify(capsys, "--checkpoint", kept)[0] == 0
