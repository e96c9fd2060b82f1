"""Records that were issued under earlier rules, held against today's."""

import copy
import json
from pathlib import Path

import pytest
from django.urls import reverse

from certification.models import LedgerEntry, RecordReview, Vehicle
from certification.procedure import issuing, reviewing
from certification.records import afterwards
from certification.records.verification import verify_store
from tests.certification.records.helpers import path_of, seal
from tests.factories import member
from tests.queries import assert_queries_do_not_grow

# Each is a layout with the result that the first release gave it, and passed.
RELEASED = json.loads(Path(__file__).with_name("released-results.json").read_text())


@pytest.fixture
def sealed_with(world, monkeypatch):
    """Seals a record whose snapshot says what today's gates would never let it."""
    prepare_record = issuing.prepare_record

    def seal_one(as_built=None, **sections):
        def as_released(*, snapshot, **options):
            snapshot = snapshot.to_json()
            snapshot["layouts"]["as_built"] = as_built and {"revision": 1, **as_built}
            for name, changes in sections.items():
                snapshot[name] = snapshot[name] | changes if isinstance(changes, dict) else changes
            return prepare_record(snapshot=snapshot, **options)

        with monkeypatch.context() as patch:
            patch.setattr(issuing, "prepare_record", as_released)
            return seal(world)

    return seal_one


def listed(client, user):
    client.force_login(user)
    return client.get(reverse("record-search"), {"review": "todays-rules"})


def recalculated(client, record):
    return client.get(reverse("record-recalculate", args=[record.pk])).text


def test_the_list_has_current_records_that_would_not_pass_with_the_finding(
    world, client, sealed_with
):
    sound, unsafe, withdrawn = (sealed_with(RELEASED[name]) for name in ("sound", *["unsafe"] * 2))
    afterwards.withdraw(record=withdrawn, actor=world.examiner, reason="Shaft replaced")
    entries = list(LedgerEntry.objects.values_list("entry_hash"))

    for user in (world.examiner, world.regulator):
        page = listed(client, user)
        assert page.context["page"].records == [unsafe] and "critical speed" in page.text
        assert "would not pass today" in client.get("/").text
    assert "would not pass" in client.get(unsafe.get_absolute_url()).text
    assert "would not pass" not in client.get(sound.get_absolute_url()).text
    assert not listed(client, member("rival", examiner=True).user).context["page"].records
    assert "would not pass today" not in client.get("/").text
    assert list(LedgerEntry.objects.values_list("entry_hash")) == entries
    assert verify_store().is_intact


def test_recalculating_tells_changed_rules_from_different_figures(world, client, sealed_with):
    miscalculated = copy.deepcopy(RELEASED["sound"])
    angle = next(f for f in miscalculated["result"]["findings"] if f["check"] == "joint-angle")
    angle["value"] += 0.5
    client.force_login(world.regulator)
    sound, unsafe, wrong = (
        recalculated(client, sealed_with(each))
        for each in (RELEASED["sound"], RELEASED["unsafe"], miscalculated)
    )

    assert "No differences" in sound and "Not raised" in sound and "would not pass" not in sound
    assert "The rules have changed" in unsafe and "The figures differ" not in unsafe
    assert "would not pass" in unsafe
    assert "The figures differ" in wrong and "The rules have changed" not in wrong


H1 = {"code": "H1", "title": "Wheelbase", "examiner": "Sample", "certificate_number": "H-0042"}


def test_a_record_that_its_own_job_contradicts_is_listed(world, client, sealed_with):
    cases = {
        "Code H1": {"other_codes": [H1 | {"certificate_number": "H1 pending"}]},
        "Balancing": {"work": {"balanced": "", "balancing": "Not balanced"}},
        "Retarder": {"other_codes": [H1 | {"code": "G5"}]},
        "ADR category": {"vehicle": {"adr_category": "NB1"}},
        "Age of the inspection": {"inspection": {"date": "2020-01-01"}},
    }
    records = {title: sealed_with(RELEASED["sound"], **cases[title]) for title in cases}
    accepted = [{"key": "job:age", "reason": "Stored since"}]
    sealed_with(RELEASED["sound"], accepted_cautions=accepted, **cases["Age of the inspection"])
    sound = sealed_with(RELEASED["sound"], other_codes=[H1])
    Vehicle.objects.filter(modifications__records=sound).update(gvm_kg=3000)

    assert listed(client, world.regulator).context["page"].records == [*records.values()][::-1]
    for title, record in records.items():
        assert [each["title"] for each in record.review.objections] == [title]
    assert "were not balanced" in recalculated(client, records["Balancing"])


def test_a_backlog_is_admitted_and_new_rules_start_it_again(
    world, client, sealed_with, monkeypatch
):
    records = [sealed_with(RELEASED["unsafe"]) for _ in range(3)]
    monkeypatch.setattr(reviewing.review_next, "__defaults__", (1,))
    assert "2 records are still to be checked" in listed(client, world.regulator).text

    reviewing.review_records()
    page = listed(client, world.regulator)
    assert page.context["page"].records == records[::-1] and "still to be" not in page.text
    monkeypatch.setattr(reviewing, "todays_rules", lambda: "later")
    assert reviewing.awaiting_review().count() == 3


def test_listing_calculates_nothing_again(world, client, sealed_with):
    def add():
        sealed_with(RELEASED["unsafe"])
        reviewing.review_records()

    client.force_login(world.regulator)
    assert_queries_do_not_grow(client, reverse("record-search") + "?review=todays-rules", add)


def test_a_record_that_cannot_be_checked_is_listed_and_tried_again(world, client, sealed_with):
    damaged = sealed_with(RELEASED["sound"])
    refused = sealed_with(RELEASED["sound"] | {"layout": {"runs": []}})
    content = (path := path_of(damaged, "snapshot")).read_bytes()
    path.unlink()

    page = listed(client, world.regulator)
    assert page.context["page"].records == [refused, damaged]
    assert "no longer accepted" in page.text and "missing or altered" in page.text
    path.write_bytes(content)
    reviewing.review_records()
    assert not RecordReview.objects.get(record=damaged).has_objections
