"""What pages, search and packs say of a record rests on the signed entries."""

import io
import threading

import pytest
from django.urls import reverse

from calculations.errors import InputError
from certification.procedure.editing import Refused
from certification.procedure.transitions import move
from certification.records import afterwards, signed
from certification.records.packs.verification import verify_pack
from certification.records.reading import standing_of
from tests.certification.records.helpers import pack_of, seal, sign, sql, triggers_dropped, unzipped

ENTRIES = "certification_ledgerentry"
REFILED = ["record_id = NULL", "record_id = 3", "kind = 'lodged'", "kind = 'key', record_id = 9"]
DESTROYED = [
    f"DELETE FROM {ENTRIES} WHERE sequence = 4",
    f"UPDATE {ENTRIES} SET body = '[', record_id = NULL WHERE sequence = 4",
    f"UPDATE {ENTRIES} SET body = replace(body, 'd\":2', 'd\":9'), record_id=9 WHERE sequence=4",
]


@pytest.fixture
def records(world, client):
    """Entries: 2 and 3 the records, 4 the first one's withdrawal, 5 its hold."""
    first, second = seal(world), seal(world)
    afterwards.withdraw(record=first, actor=world.examiner, reason="Shaft replaced")
    afterwards.place_hold(record=first, actor=world.regulator, reason="Audit")
    client.force_login(world.regulator)
    return first, second


def after_a_restart(monkeypatch):
    monkeypatch.setattr(signed, "_shared", signed.SignedIndex())
    monkeypatch.setattr(signed, "_in_transaction", threading.local())


def said_of(record, client):
    query = {"q": record.certificate_number}
    [found] = client.get(reverse("record-search"), query).context["page"].records
    row = client.get(reverse("record-search-csv"), query).getvalue().decode().splitlines()[1]
    index = unzipped(pack_of(record))["index.html"].decode()
    return {found.status, row.split('","')[1], index.split('<span class="')[1].split('"')[0]}


def test_an_entry_filed_elsewhere_still_counts_and_only_for_its_own_record(
    records, client, monkeypatch
):
    first, second = records
    for edit in REFILED:
        with triggers_dropped():
            sql(f"UPDATE {ENTRIES} SET {edit} WHERE sequence IN (4, 5)")
        for _ in ("with the server running", "after a restart"):
            assert len(standing_of(first).holds) == 1
            assert standing_of(second).status == "current"
            listed = client.get(reverse("record-search"), {"review": "withdrawn"})
            assert listed.context["page"].records == [first]
            assert "<h1>Current" not in client.get(f"/c/{first.roadside_token}/").text
            after_a_restart(monkeypatch)
    with triggers_dropped():
        sql(f"UPDATE {ENTRIES} SET kind = 'held', record_id = NULL WHERE sequence IN (4, 5)")
    assert said_of(first, client) == {"withdrawn"}
    assert "Record 2 has been withdrawn." in verify_pack(io.BytesIO(pack_of(first))).notes
    assert b"Shaft replaced" not in unzipped(pack_of(second))["ledger.jsonl"]


@pytest.mark.parametrize("is_begun", [False, True])
def test_a_hidden_withdrawal_is_not_undone_by_a_correction(world, is_begun):
    record = seal(world)
    job = record.modification

    def begin():
        move(job=job, actor=world.examiner, name="correct", seen_version=None, note="Wrong plate")

    if is_begun:
        begin()
    afterwards.withdraw(record=record, actor=world.examiner, reason="Shaft replaced")
    with triggers_dropped():
        sql(f"UPDATE {ENTRIES} SET record_id = NULL WHERE kind = 'withdrawn'")
    with pytest.raises(Refused, match=r"withdrawn|Only a current"):
        sign(job, number=record.certificate_number) if is_begun else begin()
    assert job.records.count() == 1


@pytest.mark.parametrize("damage", DESTROYED)
def test_a_destroyed_entry_leaves_earlier_records_unconfirmed(
    records, world, client, monkeypatch, damage
):
    first, _ = records
    standing_of(first)
    with triggers_dropped():
        sql(damage)
    for _ in ("with the server running", "after a restart"):
        assert said_of(first, client) == {"unconfirmed"}
        assert "Cannot be confirmed" in client.get(f"/c/{first.roadside_token}/").text
        after_a_restart(monkeypatch)
    assert standing_of(seal(world)).status == "current"


def test_damage_elsewhere_in_the_ledger_does_not_stop_a_withdrawal(records, world, monkeypatch):
    _, second = records
    with triggers_dropped():
        sql(DESTROYED[1])
    after_a_restart(monkeypatch)
    afterwards.withdraw(record=second, actor=world.examiner, reason="Cracked yoke")
    with pytest.raises(InputError, match="already withdrawn"):
        afterwards.withdraw(record=second, actor=world.examiner, reason="Cracked yoke")
