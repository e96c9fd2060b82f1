"""Giving the certificate to the operator or owner."""

import io
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from pypdf import PdfReader

from certification.accounts import outbox
from certification.documents.joining import joined
from certification.models import MailAttachment, OperatorContact, OutgoingMail
from certification.procedure import handing_over, standing_changes
from certification.records import afterwards, awaiting
from certification.records.reading import standing_of
from certification.records.verification import verify_store
from tests.browser import PHONE, assert_accessible, assert_no_sideways_scroll, sign_in
from tests.certification.accounts.helpers import smtp_server
from tests.certification.documents.snapshots import photo
from tests.certification.documents.test_pdf import STYLED, write
from tests.certification.records.helpers import correct, flip_a_bit, path_of, seal

CONTACT = {"name": "Zoë & Sons", "email": "fleet@example.com", "phone": "0491 570 006"}
NAMES = ("certificate", "checklist", "report")


@pytest.fixture
def record(world, client):
    client.force_login(world.examiner)
    return seal(world)


@pytest.fixture
def smtp(record, settings):
    with smtp_server() as server:
        settings.MAIL_CONFIGURED = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = "127.0.0.1", server.port
        yield server


def submit(client, record, action, **data):
    typed = {**CONTACT, "way": "paper", "given_on": f"{record.issued_on:%d/%m/%Y}", **data}
    address = reverse("record-handover", args=[record.pk])
    return client.post(address, {"action": action, **typed}, follow=True)


def waiting_on_home(client):
    context = client.get("/").context
    return [context[name].get("records", []) for name in ("to_hand_over", "to_lodge")]


def deliver():
    outbox.retry_now()
    outbox.send_due_mail()
    handing_over.enter_mailed_copies()


def test_a_record_stays_on_the_home_page_until_handed_over_and_lodged(world, client, record):
    assert waiting_on_home(client) == [[record], [record]]
    for _ in range(2):
        page = submit(client, record, "given").text
    [entry] = standing_of(record).handovers

    assert entry.details == {"to": "Zoë & Sons", "way": "paper", "on": str(record.issued_on)}
    assert entry.actor == world.examiner.name and "To Zoë &amp; Sons on paper" in page
    assert waiting_on_home(client) == [[], [record]] and verify_store().is_intact
    correction = correct(record)
    assert waiting_on_home(client) == [[correction], [correction]]


def test_the_home_page_finds_waiting_records_beyond_those_remembered(world, client, monkeypatch):
    monkeypatch.setattr(awaiting, "MOST_REMEMBERED", 1)
    client.force_login(world.examiner)
    first, second, third = (seal(world) for _ in range(3))
    assert waiting_on_home(client) == [[third, second, first]] * 2

    submit(client, third, "given")
    submit(client, second, "given")
    assert waiting_on_home(client) == [[first], [third, second, first]]


def test_mail_carries_the_issued_bytes_and_is_entered_once_it_has_gone(world, client, record, smtp):
    smtp.is_down = True
    for _ in range(2):
        submit(client, record, "mail")
    deliver()
    page = client.get(record.get_absolute_url()).text
    assert "In the outbox" in page and "421" in page and waiting_on_home(client)[0] == [record]

    smtp.is_down = False
    deliver()
    deliver()
    [mail], [entry] = smtp.received, standing_of(record).handovers
    assert (mail["To"], mail["Reply-To"]) == (CONTACT["email"], world.examiner.email)
    assert [each.get_content() for each in mail.iter_attachments()] == [
        path_of(record, "document", name).read_bytes() for name in NAMES
    ]
    assert entry.summary.startswith("Handed over to Zoë & Sons (fleet@example.com) by mail on")
    assert waiting_on_home(client)[0] == [] and not MailAttachment.objects.exists()


def test_mail_that_is_refused_is_no_handover(client, record, smtp):
    submit(client, record, "mail", email="nobody@example.com")
    deliver()

    assert "Not delivered" in client.get(record.get_absolute_url()).text
    assert waiting_on_home(client)[0] == [record] and not standing_of(record).handovers


@pytest.mark.parametrize("status", ["withdrawn", "suspended", "superseded"])
def test_waiting_mail_does_not_deliver_a_void_certificate(world, client, record, smtp, status):
    submit(client, record, "mail")
    if status == "withdrawn":
        standing_changes.withdraw(record=record, actor=world.examiner, reason="Shaft replaced")
    elif status == "suspended":
        standing_changes.suspend(record=record, actor=world.regulator, reason="Looking into it")
    else:
        correct(record)
    deliver()

    assert CONTACT["email"] not in [mail["To"] for mail in smtp.received]
    assert f"was {status} first" in client.get(record.get_absolute_url()).text
    assert not standing_of(record).handovers


def test_what_cannot_be_handed_over_is_refused_with_its_cause(
    world, client, record, settings, monkeypatch
):
    def refusal(action, **data):
        return submit(client, record, action, **data).text

    tomorrow = timezone.localdate() + timedelta(days=2)
    assert "no mail server" in refusal("mail")
    settings.MAIL_CONFIGURED = True
    assert "Give the address" in refusal("mail", email="")
    assert "Say how" in refusal("given", way="")
    assert "Give the date" in refusal("given", given_on="")
    assert "before it was issued" in refusal("given", given_on="1/1/2020")
    assert "has not come yet" in refusal("given", given_on=f"{tomorrow:%d/%m/%Y}")
    with monkeypatch.context() as patch:
        patch.setattr(handing_over, "MAX_MAILED_MB", 0)
        assert "too large to mail" in refusal("mail")
    afterwards.suspend(record=record, actor=world.regulator, reason="Looking into it")
    assert all("is suspended" in refusal(action) for action in ("mail", "given"))
    flip_a_bit(path_of(record, "document", "report"))
    with pytest.raises(ValueError, match="not the one that was sealed"):
        handing_over.issued_pdfs(record)
    assert client.get(reverse("record-printable", args=[record.pk])).status_code == 409
    assert not OutgoingMail.objects.exists() and not standing_of(record).handovers


def test_contact_details_are_kept_and_offered_for_the_same_operator(world, client, record):
    submit(client, record, "save")
    same, other = seal(world), seal(world, vehicle={"operator": "Other Haulage"})

    assert OperatorContact.objects.count() == 1 and not standing_of(record).handovers
    assert handing_over.known_contact(same) == handing_over.Contact(**CONTACT)
    assert handing_over.known_contact(other) == handing_over.Contact("Other Haulage")


def test_the_copy_to_print_has_every_page_as_it_was_drawn(client, record):
    two_pages = f'{STYLED}<p>First<p style="break-before: page">Second<img src="photos/a.jpg">'
    parts = [write(two_pages, {"photos/a.jpg": photo("red", (8, 8))}), write(f"{STYLED}<p>Third")]
    pages = PdfReader(io.BytesIO(joined(parts)), strict=True).pages
    originals = [page for part in parts for page in PdfReader(io.BytesIO(part)).pages]

    assert [page.extract_text() for page in pages] == [page.extract_text() for page in originals]
    assert len(pages) == 3 and "Third" in pages[2].extract_text() and len(pages[1].images) == 1
    served = client.get(reverse("record-printable", args=[record.pk]))
    assert len(PdfReader(io.BytesIO(b"".join(served.streaming_content))).pages) == 3


# Headless Chromium has no share sheet. This one refuses its first call, as after a slow download.
SHARE_SHEET = """
navigator.canShare = () => true;
navigator.share = async ({ files }) => {
  window.calls = (window.calls ?? 0) + 1;
  if (window.calls === 1) throw new DOMException("", "NotAllowedError");
  window.shared = files.map((file) => [file.name, file.size]);
};
"""


def test_on_a_phone_the_signed_files_go_to_the_share_sheet(world, live_server, page):
    record = seal(world, number="C-7")
    page.set_viewport_size(PHONE)
    page.add_init_script(SHARE_SHEET)
    sign_in(page, live_server, world.examiner)
    page.goto(live_server.url + record.get_absolute_url())
    page.get_by_role("link", name="Hand it over").click()
    for words in ("The files are ready", "Once they have gone"):
        page.get_by_role("button", name="Share the files").click()
        page.get_by_text(words).wait_for()
    assert_accessible(page)
    assert_no_sideways_scroll(page)

    assert page.evaluate("shared") == [
        [f"C-7-{name}.pdf", path_of(record, "document", name).stat().st_size] for name in NAMES
    ]
    assert not standing_of(record).handovers
    page.get_by_role("button", name="Record the handover").click()
    page.get_by_text("To Sample Haulage as files").first.wait_for()
