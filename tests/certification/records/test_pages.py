"""The record's page, recalculation, the visit log and the roadside check."""

import dataclasses
import io
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from calculations.c1 import check, editions
from calculations.layout import parse_layout
from certification.models import AccessKind, LedgerEntry
from certification.procedure.recalculation import recalculate
from certification.records import afterwards
from certification.records.access import log_export
from certification.records.packs.verification import verify_pack
from certification.records.reading import load_snapshot
from certification.records.verification import verify_store
from certification.samples import layouts
from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, sign_in
from tests.certification.records.helpers import (
    correct,
    flip_a_bit,
    flipped,
    path_of,
    photo,
    seal,
    sql,
    triggers_dropped,
)
from tests.queries import assert_queries_do_not_grow

MARKUP = "<script>alert(1)</script>"


def test_the_page_shows_what_was_sealed_with_users_text_as_text(world, client):
    printed = layouts.two_shafts(joint_b_mm=335)
    record = seal(world, proposed=printed, description=MARKUP, photos=[photo(name=f"{MARKUP}.jpg")])
    afterwards.withdraw(record=record, actor=world.examiner, reason=MARKUP)
    client.force_login(world.regulator)
    page = client.get(record.get_absolute_url()).text

    assert MARKUP not in page and "&lt;script&gt;alert(1)" in page
    for words in ("Intact", "Withdrawn", "Sample reason for accepting", "Booked the inspection"):
        assert words in page
    sent = client.get(reverse("record-document", args=[record.pk, "report"]))
    assert sent.getvalue() == path_of(record, "document", "report").read_bytes()
    layout = client.get(reverse("record-revision", args=[record.pk, "as_built", 1]) + "?download")
    assert b'"z_mm": 335' in layout.getvalue()


def test_a_damaged_file_is_named_on_the_page_and_never_handed_out(world, client):
    record = seal(world)
    flip_a_bit(path_of(record, "document", "certificate"))
    path_of(record, "snapshot").unlink()
    client.force_login(world.regulator)

    page = client.get(record.get_absolute_url()).text
    assert "certificate.pdf has been altered" in page and "snapshot.json is missing" in page
    for name, more in (("record-document", ["certificate"]), ("record-recalculate", [])):
        assert client.get(reverse(name, args=[record.pk, *more])).status_code == 409


def test_a_wrong_date_gets_its_message_at_the_field_and_keeps_the_rest(world, client):
    record = seal(world)
    client.force_login(world.examiner)
    typed = {"action": "lodge", "lodged_on": "1/1/2020", "reference": "Kept-77"}
    page = client.post(record.get_absolute_url(), typed)

    assert "before it was issued" in page.context["forms"]["lodge"].errors["lodged_on"][0]
    assert 'value="Kept-77"' in page.text


def test_the_owner_sees_who_opened_or_exported_it(world, client, monkeypatch):
    record = seal(world)
    client.force_login(world.regulator)
    for name, more in (
        ("record", []),
        ("record", []),
        ("record-document", ["report"]),
        ("record-pack", []),
    ):
        assert "Who has looked" not in str(
            client.get(reverse(name, args=[record.pk, *more])).getvalue()
        )
    later = timezone.now() + timedelta(minutes=11)
    with monkeypatch.context() as patch:
        patch.setattr(timezone, "now", lambda: later)
        client.get(record.get_absolute_url())

    client.force_login(world.modifier)
    page = client.get(reverse("record-visits", args=[record.pk]))
    assert [visit.kind for visit in page.context["page"]] == [
        "opened",
        "exported",
        "downloaded",
        "opened",
    ]
    assert page.text.count("Sample Regulator (regulator)") == 4


def test_the_visit_log_makes_no_query_per_row(world, client):
    record = seal(world)
    client.force_login(world.examiner)
    assert_queries_do_not_grow(
        client,
        reverse("record-visits", args=[record.pk]),
        lambda: log_export(records=[record], user=world.regulator, kind=AccessKind.EXPORTED),
    )


def test_recalculating_shows_what_a_changed_engine_would_say_and_touches_nothing(
    world, client, monkeypatch
):
    record = world.record()
    address = reverse("record-recalculate", args=[record.pk])
    entries = LedgerEntry.objects.count()
    client.force_login(world.regulator)
    assert all(each.agrees for each in client.get(address).context["recalculations"])

    stricter = dataclasses.replace(editions.CURRENT_EDITION, max_length_mm=1400.0)
    monkeypatch.setitem(editions.EDITIONS, stricter.key, stricter)
    page = client.get(address)
    as_built = page.context["recalculations"][0]
    assert (as_built.sealed_verdict, as_built.verdict) == ("pass", "caution")
    assert {each.either["check"] for each in as_built.differences} == {"shaft-length"}
    assert "Limit 1500 mm" in page.text and "Limit 1400 mm" in page.text
    assert LedgerEntry.objects.count() == entries and verify_store().problems == []


def test_recalculating_uses_the_sealed_edition_and_admits_a_refused_layout(world):
    snapshot = load_snapshot(world.record())
    stored = snapshot["layouts"]["as_built"]
    stored["result"] = check(parse_layout(stored["layout"] | {"edition": "vsb6-earlier"})).to_json()
    assert recalculate(snapshot)[0].agrees

    gone = stored["result"]["findings"][0] | {"key": "no longer raised", "status": "pass"}
    stored["result"]["findings"].append(gone)
    [difference] = recalculate(snapshot)[0].differences
    assert (difference.sealed, difference.today) == (gone, None)
    stored["layout"]["runs"] = []
    assert recalculate(snapshot)[0].refusal and not recalculate(snapshot)[0].agrees


def roadside_of(record):
    return reverse("roadside", args=[record.roadside_token])


def test_the_roadside_page_gives_the_status_and_no_personal_detail(world, client, settings):
    settings.SITE_URL = "https://certificates.example.org"
    old = seal(world, vehicle={"operator": "Private Operator"})
    assert load_snapshot(old)["seal"]["roadside_url"].endswith(roadside_of(old))
    assert len(old.roadside_token) >= 22 and "<h1>Current" in client.get(roadside_of(old)).text
    new = correct(old)
    afterwards.withdraw(record=new, actor=world.examiner, reason="Private reason")

    for record, status in ((old, "Superseded"), (new, "Withdrawn")):
        page = client.get(roadside_of(record))
        assert f"<h1>{status}" in page.text and "no-store" in page["Cache-Control"]
        for shown in (record.vin, "6x4 tipper", "C1", "SAMPLE-001", f"{record.issued_on:%b %Y}"):
            assert shown in page.text
        for private in (
            "Private",
            "Sample Exam",
            "Sample Drive",
            "Sample Street",
            record.registration,
        ):
            assert private not in page.text
    assert new.roadside_token not in client.get(roadside_of(old)).text
    assert client.get(reverse("roadside", args=["A" * 22])).status_code == 404


@pytest.mark.parametrize(
    "damage",
    [
        "UPDATE certification_ledgerentry SET body = '[' WHERE kind = 'withdrawn'",
        "UPDATE certification_ledgerentry SET body = replace(body, 'T', '?') WHERE sequence = 3",
        "DELETE FROM certification_ledgerentry WHERE kind = 'withdrawn'",
        "UPDATE certification_record SET vin = 'ANOTHER'",
    ],
)
def test_the_roadside_page_vouches_for_no_damaged_record(world, client, damage):
    record = seal(world)
    afterwards.withdraw(record=record, actor=world.examiner, reason="Shaft replaced")
    with triggers_dropped():
        sql(damage)
    pdf = SimpleUploadedFile("a.pdf", path_of(record, "document").read_bytes())
    page = client.post(roadside_of(record), {"pdf": pdf}).text

    assert "<h1>Cannot be confirmed" in page
    assert "ANOTHER" not in page and "is the issued file" not in page


def test_the_roadside_page_knows_the_issued_files_and_only_them(world, client):
    record, other = seal(world), seal(world)
    issued = path_of(record, "document", "certificate").read_bytes()

    def answer(content):
        return client.post(roadside_of(record), {"pdf": SimpleUploadedFile("a.pdf", content)}).text

    assert "is the issued file (Certificate)" in answer(issued)
    for content in (flipped(issued), issued + b"\n", path_of(other, "document").read_bytes()):
        assert "is not one of this certificate’s issued files" in answer(content)
    assert "is empty" in answer(b"")
    assert "Choose the PDF" in client.post(roadside_of(record)).text


def assert_fit_for_a_phone(page):
    assert_accessible(page)
    assert_no_sideways_scroll(page)


def test_on_a_phone_a_regulator_finds_holds_and_exports_a_record(world, live_server, page):
    record = seal(world, proposed=layouts.two_shafts(joint_b_mm=335), photos=[photo()])
    sign_in(page, live_server, world.regulator)
    page.set_viewport_size(PHONE)
    page.goto(live_server.url + reverse("record-search"))
    page.get_by_label("Number or name").fill(record.vin[-6:])
    page.get_by_role("button", name="Search").click()
    assert_fit_for_a_phone(page)

    page.get_by_role("link", name=record.certificate_number).click()
    page.get_by_text("Place a hold").click()
    page.get_by_label("Reason").fill("Crash inquiry")
    page.get_by_role("button", name="Place the hold").click()
    expect(page.locator(".hold")).to_contain_text("Crash inquiry")
    assert_fit_for_a_phone(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Audit pack").click()
    assert verify_pack(io.BytesIO(download.value.path().read_bytes())).is_intact

    page.get_by_role("link", name="Recalculate").click()
    page.get_by_text("Every finding").first.click()
    assert_fit_for_a_phone(page)


def test_a_full_record_takes_at_most_four_screens_of_a_phone(world, live_server, page):
    photos = [photo(colour) for colour in ("red", "green", "blue", "grey", "pink")]
    record = seal(world, proposed=layouts.five_shafts(), photos=photos)
    page.set_viewport_size({"width": 390, "height": 844})
    for user in (world.examiner, world.regulator):
        sign_in(page, live_server, user)
        page.goto(live_server.url + record.get_absolute_url())
        assert page.evaluate("document.documentElement.scrollHeight / innerHeight") <= 4


def test_dropping_a_pdf_on_the_roadside_page_checks_it(world, live_server, page):
    record = seal(world)
    page.set_viewport_size(PHONE)
    page.goto(live_server.url + roadside_of(record))
    dropped = page.evaluate_handle(
        """bytes => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], "mine.pdf"));
            return transfer;
        }""",
        list(path_of(record, "document", "report").read_bytes()),
    )
    page.dispatch_event("h1", "drop", {"dataTransfer": dropped})

    expect(page.get_by_role("status")).to_contain_text("mine.pdf is the issued file")
    assert_fit_for_a_phone(page)
