"""Records and the ledger through the interface, and the log that their owners see."""

import hashlib
import io
import json

import pytest

from certification.procedure.standing_changes import suspend
from certification.records.chain import Checkpoint
from certification.records.packs.verification import verify_pack
from tests.certification.api.programs import program_of, refusal
from tests.certification.records.helpers import (
    correct,
    flip_a_bit,
    path_of,
    seal,
    sql,
    triggers_dropped,
)
from tests.factories import member


@pytest.fixture
def register(world):
    return program_of(world.regulator)


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def test_searching_gives_each_records_standing(world, register):
    first, other = seal(world), seal(world)
    second = correct(first)
    suspend(record=other, actor=world.regulator, reason="Sample grounds")
    page = register.ask("/records", limit=2).json()
    found = page["records"] + register.ask("/records", before=page["next"]).json()["records"]
    assert [(r["id"], r["status"], r["supersedes"], r["superseded_by"]) for r in found] == [
        (second.pk, "current", first.pk, None),
        (other.pk, "suspended", None, None),
        (first.pk, "superseded", None, second.pk),
    ]
    for query in ({"q": other.vin.lower()}, {"review": "suspended"}):
        assert [r["id"] for r in register.ask("/records", **query).json()["records"]] == [other.pk]
    assert register.ask("/records", issued_to="2001-01-01").json()["records"] == []
    assert register.ask("/records", review="todays-rules").json()["unreviewed"] == 0
    assert program_of(member("other", modifier=True).user).ask("/records").json()["records"] == []


@pytest.mark.parametrize(
    "query",
    [
        {"review": "none"},
        {"state": "Ohio"},
        {"q": "x" * 101},
        {"issued_from": "0"},
        {"issued_from": "2026-02-30"},
        {"issued_from": "2026-02-01", "issued_to": "2026-01-01"},
        {"vim": "6F5000000MA123456"},
    ],
)
def test_a_bad_search_names_its_parameter(cast, query):
    answer = program_of(cast.regulator).ask("/records", **query)
    assert refusal(answer) == (422, "invalid", list(query)[-1])


def test_documents_and_packs_are_the_sealed_ones(world, register):
    record = seal(world)
    said = register.ask(f"/records/{record.pk}").json()
    assert said["is_intact"] and len(said["documents"]) == 4
    for document in said["documents"]:
        content = register.get(document["url"]).getvalue()
        assert hashlib.sha256(content).hexdigest() == document["sha256"]
    for path in (f"/records/{record.pk}/pack", "/records/pack"):
        assert not verify_pack(io.BytesIO(register.ask(path).getvalue())).problems
    assert refusal(register.ask("/records/pack", q="no such")) == (404, "not_found")

    flip_a_bit(path_of(record, "document", "certificate"))
    assert refusal(register.ask(f"/records/{record.pk}/documents/certificate")) == (409, "damaged")
    assert not register.ask(f"/records/{record.pk}").json()["is_intact"]
    assert "DAMAGED" in register.ask(f"/records/{record.pk}/pack")["Content-Disposition"]


@pytest.mark.parametrize(
    ("path", "kinds"),
    [
        ("/records", ["fetched"]),
        ("/records/{}", ["fetched"]),
        ("/ledger", ["fetched"]),
        ("/records/{}/documents/snapshot", ["downloaded"]),
        ("/records/{}/pack", ["exported"] * 2),
        ("/records/pack", ["exported"] * 2),
    ],
)
def test_the_owner_sees_every_way_of_reading(world, register, path, kinds):
    record = seal(world)
    for _ in range(2):
        register.ask(path.format(record.pk)).getvalue()
    logged = record.accesses.values_list("kind", "user_name", "capacity")
    assert list(logged) == [(kind, world.regulator.name, "regulator") for kind in kinds]


def test_following_the_ledger_proves_it(world, register):
    empty = register.ask("/ledger").json()
    record, cursor, entries = seal(world), empty["cursor"], []
    assert empty["entries"] == []
    while (page := register.ask("/ledger", cursor=cursor, limit=1).json())["entries"]:
        entries, cursor = entries + page["entries"], page["cursor"]
    suspend(record=record, actor=world.regulator, reason="Sample grounds")
    entries += register.ask("/ledger", cursor=page["cursor"]).json()["entries"]
    assert [each["kind"] for each in entries] == ["key", "issued", "suspended"]
    running = "0" * 64
    for each in entries:
        running = sha256(running + sha256(each["body"]))
        assert running == each["hash"]
    checkpoint = Checkpoint.from_bytes(register.ask("/ledger/checkpoint").content)
    assert (checkpoint.sequence, checkpoint.entry_hash) == (3, running)


def test_a_cursor_from_another_history_is_refused(world, register):
    seal(world)
    last_hash = register.ask("/ledger").json()["entries"][-1]["hash"]
    for cursor in (f"2-{'a' * 64}", f"3-{last_hash}"):
        assert refusal(register.ask("/ledger", cursor=cursor)) == (409, "ledger_diverged", "cursor")
    assert refusal(register.ask("/ledger", cursor="2")) == (422, "invalid", "cursor")


def test_another_practices_entries_are_only_digests(world):
    record = seal(world)
    with triggers_dropped():  # However the row is filed.
        sql("UPDATE certification_ledgerentry SET record_id = NULL")
    for outsider in (member("other", examiner=True).user, world.administrator):
        key, issued = program_of(outsider).ask("/ledger").json()["entries"]
        assert key["kind"] == "key" and (issued["body"], issued["record"]) == (None, None)
    assert not record.accesses.exists()
    own = program_of(world.examiner).ask("/ledger").json()["entries"][-1]
    assert json.loads(own["body"])["record"] == record.pk
