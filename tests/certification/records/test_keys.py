"""The signing key: made, supplied and replaced; and the signatures that it puts on PDFs."""

import io
import subprocess

import pytest
from django.core.management import CommandError, call_command
from pypdf import PdfReader

from certification.records import afterwards, keys, ledger
from certification.records.packs.verification import verify_pack
from certification.records.verification import verify_record, verify_store
from tests.certification.records.helpers import pack_of, path_of, seal
from tests.factories import World


def pdfsig(path):
    """Its exit status is 0 whatever it finds."""
    return subprocess.run(["pdfsig", "-no-ocsp", path], capture_output=True, text=True).stdout


def test_poppler_finds_the_real_documents_valid_and_invalid_after_a_change(db, tmp_path):
    record = seal(World())
    changed = tmp_path / "changed.pdf"

    for name in ("certificate", "checklist", "report"):
        path = path_of(record, "document", name)
        pdf, report = path.read_bytes(), pdfsig(path)
        for words in ("Signature is Valid", "Total document signed", "SHA-256", "ETSI.CAdES"):
            assert words in report
        reader = PdfReader(path)
        assert pdf.startswith(b"%PDF-1.7") and reader.root_object.get("/Version", "") < "/2"
        assert reader.xmp_metadata.pdfaid_part == "3"
        assert reader.attachments["snapshot.json"] == [path_of(record, "snapshot").read_bytes()]

        changed.write_bytes(pdf.replace(b"%PDF-1.7", b"%PDF-1.6"))
        assert "Digest Mismatch" in pdfsig(changed)
        changed.write_bytes(pdf + b"% added\n")
        assert "Not total document signed" in pdfsig(changed)


def test_the_first_key_is_rsa_3072_private_to_its_owner_and_not_in_the_database(db, settings):
    key = keys.ensure_signing_key()
    [stored] = settings.DATA_DIR.glob("keys/signing-*.pem")

    assert key.private.key_size == 3072 and stored.stat().st_mode & 0o077 == 0
    assert keys.ensure_signing_key().public == key.public
    assert "PRIVATE" not in ledger.key_entry().body


def test_old_records_verify_after_the_key_is_replaced(world, other_key):
    old = seal(world)
    first = ledger.current_fingerprint()
    keys.adopt_key(key=other_key)
    afterwards.withdraw(record=old, actor=world.examiner, reason="Shaft replaced")
    new = seal(world)

    for report in (verify_store(), verify_pack(io.BytesIO(pack_of(old, new)))):
        assert report.problems == [] and report.earlier_fingerprints == [first]
        assert report.fingerprint == other_key.public.fingerprint
    assert verify_record(old).is_intact and verify_record(old).fingerprint == first
    assert "Signature is Valid" in pdfsig(path_of(old, "document"))


def openssl(words, folder):
    subprocess.run(["openssl", *words.split()], cwd=folder, check=True, capture_output=True)


def supply(**options):
    call_command("signing_key", stdout=io.StringIO(), **options)


def test_an_operators_own_key_signs_and_an_unfit_one_is_refused(world, other_key, tmp_path):
    (tmp_path / "own.key").write_bytes(other_key.to_pem())
    (tmp_path / "passphrase").write_text("sample\n")
    certify = "req -x509 -nodes -days 9 -subj /CN=SampleScheme"
    openssl(f"{certify} -key own.key -out own.crt", tmp_path)
    openssl("pkcs12 -export -inkey own.key -in own.crt -passout pass:sample -out own.p12", tmp_path)
    for name, kind in (("curve", "ec -pkeyopt ec_paramgen_curve:P-256"), ("short", "rsa:2048")):
        openssl(f"{certify} -newkey {kind} -keyout {name}.pem -out {name}.pem", tmp_path)
    own = {"file": tmp_path / "own.p12", "passphrase_file": tmp_path / "passphrase"}

    for name, words in (("curve.pem", "RSA"), ("short.pem", "3072"), ("own.p12", "passphrase")):
        with pytest.raises(CommandError, match=words):
            supply(file=tmp_path / name)
    supply(**own)
    with pytest.raises(CommandError, match="never used twice"):
        supply(**own)
    report = pdfsig(path_of(seal(world), "document"))
    assert "SampleScheme" in report and "Signature is Valid" in report
