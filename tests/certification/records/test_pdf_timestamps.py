"""Time stamps and validation data in issued PDFs."""

import io
import subprocess
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from asn1crypto import crl
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation import DocumentSecurityStore, async_validate_pdf_signature
from pyhanko.sign.validation.ades import ades_lta_validation
from pyhanko.sign.validation.policy_decl import (
    LocalKnowledge,
    PdfSignatureValidationSpec,
    RevinfoOnlineFetchingRule,
    RevocationInfoGatheringSpec,
    SignatureValidationSpec,
)
from pyhanko_certvalidator import ValidationContext
from pyhanko_certvalidator.context import CertValidationPolicySpec
from pyhanko_certvalidator.ltv.types import ValidationTimingInfo
from pyhanko_certvalidator.policy_decl import CertRevTrustPolicy, RevocationCheckingPolicy
from pyhanko_certvalidator.registry import SimpleTrustManager
from pyhanko_certvalidator.revinfo.archival import CRLContainer

from certification.documents import timestamps
from certification.documents.rendering import render_document
from certification.documents.signing import sign_pdfs
from certification.models import Record
from certification.records import keys
from certification.records.sealing import SealingError
from certification.records.verification import verify_store
from tests.authority import as_asn1
from tests.certification.documents.snapshots import as_bytes, snapshot
from tests.certification.records.helpers import path_of, seal


def signature_of(record, name="certificate"):
    pdf = path_of(record, "document", name).read_bytes()
    return PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0]


def level_of(record):
    return record.entries.first().read()["details"]["pades_level"]


def validates_in_year_three(signature, authority):
    """As ETSI EN 319 102-1 has it, trusting only the root, and given its list of that day."""
    later = datetime.now(UTC) + timedelta(days=2.5 * 365)
    policy = CertValidationPolicySpec(
        SimpleTrustManager.build(trust_roots=[as_asn1(authority.root)]),
        CertRevTrustPolicy(RevocationCheckingPolicy.from_legacy("hard-fail")),
    )
    offline = RevocationInfoGatheringSpec(RevinfoOnlineFetchingRule.LOCAL_ONLY)
    that_day = CRLContainer(crl.CertificateList.load(authority.revocation_list(later)))
    known = LocalKnowledge(known_crls=[that_day])
    spec = SignatureValidationSpec(policy, revinfo_gathering_policy=offline, local_knowledge=known)
    timing = ValidationTimingInfo(later, later, point_in_time_validation=True)
    result = ades_lta_validation(signature, PdfSignatureValidationSpec(spec), timing)
    return timestamps.run_apart(result).ades_subindic.name


def test_a_stamped_pdf_outlives_its_two_year_certificate(world, authority, other_key, settings):
    keys.adopt_key(key=authority.two_year_key(other_key.private))
    record = seal(world)
    settings.TIMESTAMP_URL = ""
    bare = seal(world)
    authority.asked.clear()

    assert (level_of(record), level_of(bare)) == ("B-LTA", "B-B")
    assert validates_in_year_three(signature_of(record), authority) == "OK"
    assert validates_in_year_three(signature_of(bare), authority) != "OK"
    assert authority.asked == []
    path = path_of(record, "document")
    poppler = subprocess.run(["pdfsig", "-no-ocsp", path], capture_output=True, text=True)
    assert "Signature is Valid" in poppler.stdout


def test_the_installations_own_key_reaches_the_same_level(world, authority):
    record = seal(world)
    roots = [as_asn1(authority.root), as_asn1(keys.ensure_signing_key().public.certificate)]

    assert level_of(record) == "B-LTA"
    for name in ("certificate", "checklist", "report"):
        signature = signature_of(record, name)
        trusting = ValidationContext(trust_roots=roots)
        status = timestamps.run_apart(async_validate_pdf_signature(signature, trusting))
        assert status.bottom_line and status.timestamp_validity.trusted
        assert DocumentSecurityStore.read_dss(signature.reader).crls


@pytest.mark.parametrize(
    ("path", "fault", "level", "logged"),
    [
        ("/stamp", "down", "B-B", "HTTP status 503"),
        ("/stamp", "hung", "B-B", "did not answer within"),
        ("/stamp", "nonsense", "B-B", "did not answer with a time stamp"),
        ("/stamp", "other hash", "B-B", "is for something else"),
        ("/crl", "down", "B-T", "no validation data"),
        ("/root", "nonsense", "B-T", ""),
    ],
)
def test_issuing_goes_on_when_a_service_fails(
    world, authority, monkeypatch, caplog, path, fault, level, logged
):
    if fault == "hung":
        monkeypatch.setattr(timestamps, "TIMEOUT_S", 0.2)
    authority.faults[path] = fault
    record = seal(world)

    assert level_of(record) == level and logged in caplog.text and verify_store().is_intact
    assert bool(signature_of(record).signer_info["unsigned_attrs"].native) == (level != "B-B")
    assert authority.asked.count("/stamp") <= (1 if level == "B-B" else 6)


def test_a_stamped_document_is_still_pdfa(authority, other_key, tmp_path):
    pdfs = {"certificate": render_document("certificate", as_bytes(snapshot()))}
    key = authority.two_year_key(other_key.private)
    signed = sign_pdfs(pdfs, key=key, reason="Sample", authority_url=f"{authority.url}/stamp")
    (path := tmp_path / "stamped.pdf").write_bytes(signed.pdfs["certificate"])
    check_pdfa = Path(__file__).parents[3] / ".ci/check-pdfa"
    done = subprocess.run(["sh", check_pdfa, path], capture_output=True, text=True)

    assert signed.level == "B-LTA"
    assert done.returncode == 0 and ": conforms" in done.stdout, done.stdout + done.stderr


def test_nothing_is_issued_under_a_revoked_certificate(world, authority, other_key):
    keys.adopt_key(key=(key := authority.two_year_key(other_key.private)))
    authority.revoked.append(key.public.certificate)

    with pytest.raises(SealingError, match="has been revoked"):
        seal(world)
    assert not Record.objects.exists()
