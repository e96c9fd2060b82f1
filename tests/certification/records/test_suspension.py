"""What a regulator can do about a certificate that should not be relied on."""

import io

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from certification.accounts.people import close_account
from certification.models import OutgoingMail
from certification.procedure.recovering import recovery
from certification.records import afterwards
from certification.records.packs.verification import verify_pack
from certification.records.reading import standing_of
from certification.records.verification import verify_store
from tests.certification.records.helpers import (
    correct,
    pack_of,
    seal,
    sql,
    triggers_dropped,
    unzipped,
)
from tests.certification.records.losing import restored, then_lost

REASON = "Under <investigation>"


def act(client, user, record, action, **data):
    client.force_login(user)
    return client.post(record.get_absolute_url(), {"action": action, **data}, follow=True)


def roadside(client, record):
    return client.get(reverse("roadside", args=[record.roadside_token])).text


def listed(client):
    found = client.get(reverse("record-search"), {"review": "suspended"}).context["page"]
    return [(record.pk, record.status) for record in found.records]


def test_a_suspension_shows_everywhere_until_it_is_lifted(world, client, settings):
    record, _ = seal(world), seal(world)
    settings.MAIL_CONFIGURED = True
    for _ in range(2):
        page = act(client, world.regulator, record, "suspend", reason=REASON).text
    [suspension] = standing_of(record).suspensions

    assert "Under &lt;investigation&gt;" in page and "Lift this suspension" in page
    assert "<h1>Suspended" in roadside(client, record)
    assert "investigation" not in roadside(client, record)
    assert listed(client) == [(record.pk, "suspended")]
    assert b'"suspended"' in b"".join(client.get(reverse("record-search-csv")).streaming_content)
    pack = pack_of(record)
    assert b">Suspended<" in unzipped(pack)["index.html"]
    assert verify_pack(io.BytesIO(pack)).notes == [f"Record {record.pk} has been suspended."]
    told = OutgoingMail.objects.order_by("recipient")
    assert [mail.recipient for mail in told] == [world.examiner.email, world.modifier.email]
    assert REASON in told[0].body

    act(client, world.regulator, record, "reinstate", suspension=suspension.sequence)
    assert "<h1>Current" in roadside(client, record) and listed(client) == []
    again = act(client, world.regulator, record, "reinstate", suspension=suspension.sequence)
    assert "already been lifted" in again.text and verify_store().is_intact


def test_only_a_regulator_suspends_or_lifts(world, client):
    record = seal(world)
    afterwards.suspend(record=record, actor=world.regulator, reason=REASON)
    number = standing_of(record).suspensions[0].sequence

    for user in (world.examiner, world.modifier):
        assert act(client, user, record, "suspend", reason=REASON).status_code == 403
        assert act(client, user, record, "reinstate", suspension=number).status_code == 403
    with pytest.raises(PermissionDenied):
        afterwards.reinstate(record=record, actor=world.examiner, suspension=number)


def test_neither_a_correction_nor_an_edited_row_escapes_it(world, client):
    record = seal(world)
    for reason in ("First", "Second"):
        afterwards.suspend(record=record, actor=world.regulator, reason=reason)
    correction = correct(record)
    first, second = standing_of(correction).suspensions
    assert (second.actor, second.details["reason"]) == (world.regulator.name, "Second")

    afterwards.reinstate(record=correction, actor=world.regulator, suspension=first.sequence)
    with triggers_dropped():
        sql("UPDATE certification_ledgerentry SET record_id = NULL WHERE kind = 'suspended'")
    assert standing_of(correction).status == "suspended"
    assert "<h1>Current" not in roadside(client, correction)


def test_a_lost_suspension_reaches_a_correction_issued_meanwhile(world, settings):
    record = seal(world)
    with then_lost(settings):
        for reason in ("Lifted", "Standing"):
            afterwards.suspend(record=record, actor=world.regulator, reason=reason)
        lifted = standing_of(record).suspensions[0].sequence
        afterwards.reinstate(record=record, actor=world.regulator, suspension=lifted)
        pack = pack_of(record)
    restored()
    correction = correct(record)
    for _ in range(2):
        recovery.from_pack(io.BytesIO(pack), actor=None)

    assert [each.details["reason"] for each in standing_of(correction).suspensions] == ["Standing"]
    assert verify_store().is_intact


def test_the_practice_can_still_withdraw_it_after_which_nothing_is_lifted(world, client):
    record = seal(world)
    afterwards.suspend(record=record, actor=world.regulator, reason=REASON)
    number = standing_of(record).suspensions[0].sequence
    client.force_login(world.examiner)
    assert "Withdraw the certificate" in client.get(record.get_absolute_url()).text
    act(client, world.examiner, record, "withdraw", reason="Agreed")

    refused = act(client, world.regulator, record, "reinstate", suspension=number)
    assert "already withdrawn" in refused.text and "<h1>Withdrawn" in roadside(client, record)


def test_a_regulator_withdraws_only_once_the_practice_has_closed(world, client):
    record = seal(world)
    assert act(client, world.regulator, record, "withdraw", reason=REASON).status_code == 403
    assert "Withdraw it" not in client.get(record.get_absolute_url()).text
    with pytest.raises(PermissionDenied):
        afterwards.withdraw(record=record, actor=world.regulator, reason=REASON)

    close_account(actor=world.administrator, person=world.examiner)
    assert "Withdraw it" in client.get(record.get_absolute_url()).text
    assert act(client, world.modifier, record, "withdraw", reason=REASON).status_code == 403
    page = act(client, world.regulator, record, "withdraw", reason=REASON).text
    assert "Withdrawn by a regulator" in page and "<h1>Withdrawn" in roadside(client, record)
