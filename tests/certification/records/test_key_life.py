"""A signing key that expires, is unfit, is replaced or is lost."""

import io
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from cryptography import x509
from django.core.files.storage import storages
from django.core.management import call_command
from django.db import transaction
from django.urls import reverse

from certification.models import OutgoingMail, Record
from certification.procedure.signing_mail import remind_of_key
from certification.records import afterwards, keys, ledger, signatures
from certification.records.chain import Kind
from certification.records.packs.verification import verify_pack
from certification.records.reading import standing_of
from certification.records.sealing import SealingError
from certification.records.signatures import PublicKey, SigningKey, UnfitKeyError
from certification.records.verification import verify_store
from config.cli import main
from tests.authority import certificate_for, private_key, root_certificate, usage
from tests.certification.records.helpers import pack_of, ready_job, seal, sign

Purpose = x509.ExtendedKeyUsageOID


def key_named(label, *extensions, days=(-1, 730)):
    private = private_key(label)
    return SigningKey(private, PublicKey(certificate_for(label, private, *extensions, days=days)))


def lose(fingerprint):
    storages["keys"].delete(ledger.key_file_name(fingerprint))
    ledger._load_key.cache_clear()  # as a restart does


def checked_against(pack, fingerprint):
    report = verify_pack(io.BytesIO(pack))
    report.require_key(fingerprint)
    return report


@pytest.fixture
def days_later(monkeypatch):
    """Moves only the clocks by which certificates are judged."""

    def move(days):
        later = SimpleNamespace(now=lambda *_: datetime.now(UTC) + timedelta(days=days))
        for name in ("signatures.datetime", "keys.timezone"):
            monkeypatch.setattr(f"certification.records.{name}", later)
        monkeypatch.setattr("certification.procedure.signing_mail.timezone", later)

    return move


@pytest.mark.parametrize(
    ("extensions", "days", "words"),
    [
        ([], (-9, -1), "expired on"),
        ([], (1, 9), "not valid until"),
        ([usage("key_encipherment")], (-1, 9), "not meant for signing"),
        ([usage("key_cert_sign", "crl_sign")], (-1, 9), "not meant for signing"),
        ([x509.ExtendedKeyUsage([Purpose.SERVER_AUTH, Purpose.CLIENT_AUTH])], (-1, 9), "not meant"),
    ],
)
def test_an_unfit_certificate_is_not_taken_up(db, other_key, extensions, days, words):
    certificate = certificate_for("Sample seal", other_key.private, *extensions, days=days)
    key = SigningKey(other_key.private, PublicKey(certificate))

    with pytest.raises(UnfitKeyError, match=words):
        signatures.read_supplied_key(key.to_pem())
    with pytest.raises(UnfitKeyError, match=words):
        keys.adopt_key(key=key)


def test_a_certificate_lasts_only_as_long_as_its_issuers():
    for_mail = x509.ExtendedKeyUsage([Purpose.EMAIL_PROTECTION])
    key = key_named("second", usage("content_commitment"), for_mail)
    lapsed, stray = root_certificate((-9, -1)), key_named("third", days=(-9, -1)).public.certificate

    replace(key, issuers=(stray, lapsed, root_certificate())).require_fit()
    with pytest.raises(UnfitKeyError, match="expired"):
        replace(key, issuers=(lapsed,)).require_fit()


def test_expiry_is_warned_of_then_stops_issuing_but_not_withdrawing(
    world, client, settings, days_later
):
    keys.adopt_key(key=key_named("second", days=(-1, 100.5)))
    record, job = seal(world), ready_job(world)
    settings.MAIL_CONFIGURED = True
    client.force_login(world.examiner)
    seen = []
    for day in (39, 41, 42, 87, 100, 101, 102):
        days_later(day)
        remind_of_key()
        is_shown = "The signing certificate" in client.get("/").text
        seen.append((keys.key_status().level, is_shown, OutgoingMail.objects.count()))

    assert seen == [
        ("good", False, 0),
        *[("warn", True, count) for count in (1, 1, 2, 3)],
        *[("bad", True, 4)] * 2,
    ]
    assert {mail.recipient for mail in OutgoingMail.objects.all()} == {world.administrator.email}
    with pytest.raises(SealingError, match=r"certificate expired on .* Nothing was issued"):
        sign(job)
    afterwards.withdraw(record=record, actor=world.examiner, reason="Shaft replaced")
    assert Record.objects.count() == 1 and verify_store().is_intact

    keys.adopt_key(key=key_named("third"))
    assert sign(job) and keys.key_status().level == "good"


def test_a_known_fingerprint_verifies_a_pack_two_keys_later(world, tmp_path, capsys):
    record, first = seal(world), ledger.current_fingerprint()
    keys.adopt_key(key=(second := key_named("second")))
    lose(first)
    keys.adopt_key(key=key_named("third"))
    (tmp_path / "pack.zip").write_bytes(pack := pack_of(record))

    assert main(["verify", str(tmp_path / "pack.zip"), "--fingerprint", first]) == 0
    assert "its signature leads to this one" in capsys.readouterr().out
    assert checked_against(pack, second.public.fingerprint).is_intact
    assert not checked_against(pack, "0" * 64).is_intact


@pytest.mark.parametrize(
    ("claim", "words"),
    [("none", "did not sign its successor"), ("forged", "the signature is not that key's")],
)
def test_a_key_that_the_old_one_did_not_sign_is_not_accepted(world, claim, words):
    record, known, intruder = seal(world), ledger.current_fingerprint(), key_named("second")
    with transaction.atomic():
        keys.adopt_key(key=intruder)
        details = ledger.key_entry().read()["details"]
        transaction.set_rollback(True)
    details["endorsements"] = {known: intruder.sign_as_text(b"")} if claim == "forged" else {}
    with transaction.atomic():
        ledger.append(kind=Kind.KEY, record_id=None, actor=None, details=details, key=intruder)

    assert words in checked_against(pack_of(record), known).problems[0]
    if claim == "none":  # As the first release replaced a key. Replacing it again mends the line.
        keys.adopt_key(key=key_named("third"))
        assert checked_against(pack_of(record), known).is_intact


def test_a_lost_key_leaves_records_readable_and_a_new_one_verifies_clean(
    world, client, other_key, monkeypatch
):
    record, job, lost = seal(world), ready_job(world), ledger.current_fingerprint()
    lose(lost)
    client.force_login(world.examiner)
    page, withdrawal = record.get_absolute_url(), {"action": "withdraw", "reason": "Replaced"}

    assert "<h1>Current" in client.get(reverse("roadside", args=[record.roadside_token])).text
    assert "Intact" in client.get(page).text
    assert client.get(reverse("record-document", args=[record.pk, "report"])).status_code == 200
    for refused in (
        client.get("/"),
        client.post(page, withdrawal),
        client.get(reverse("record-pack", args=[record.pk]), follow=True),
    ):
        assert "igning key is missing or damaged" in refused.text
    with pytest.raises(SealingError, match="missing or damaged"):
        sign(job)
    [problem] = verify_store().problems
    assert "signing_key --new" in problem

    monkeypatch.setattr("certification.management.commands.signing_key.make_key", lambda: other_key)
    call_command("signing_key", new=True, stdout=(said := io.StringIO()))
    client.post(page, withdrawal)
    pack = pack_of(record, sign(job))
    assert f"{lost} is lost" in said.getvalue() and standing_of(record).status == "withdrawn"
    for report in (verify_store(), verify_pack(io.BytesIO(pack))):
        assert report.is_intact and f"The signing key {lost} was lost" in report.notes[0]
    assert not checked_against(pack, lost).is_intact


def test_a_key_entered_in_the_database_alone_cannot_excuse_itself(world):
    seal(world)
    intruder = key_named("second").public
    details = {"fingerprint": intruder.fingerprint, "certificate": intruder.pem, "file_sha256": ""}
    with transaction.atomic():
        ledger.append(
            kind=Kind.KEY,
            record_id=None,
            actor=None,
            details=details | {"lost": [intruder.fingerprint]},
            key=SigningKey(private_key("second"), intruder),
        )

    assert "is missing" in verify_store().problems[0]


def test_a_key_store_that_cannot_be_read_is_no_loss(world, monkeypatch):
    seal(world)

    def refuse(*arguments):
        raise PermissionError

    monkeypatch.setattr(storages["keys"], "open", refuse)
    with pytest.raises(PermissionError):
        keys.adopt_key(key=key_named("second"))
    assert json.loads(ledger.key_entry().body)["sequence"] == 1
