"""PAdES signatures on issued PDFs, with a time stamp and validation data where those can be had."""

import asyncio
import io
import logging
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Protocol

from asn1crypto import x509
from cryptography.hazmat.primitives.serialization import Encoding
from cryptography.x509 import Certificate

from certification.documents.timestamps import (
    MAX_TOKEN_BYTES,
    TIMEOUT_S,
    Authority,
    AuthorityError,
    run_apart,
)
from certification.refusals import UnfitKeyError

with warnings.catch_warnings():
    # pyHanko imports DSA, which is deprecated and which we never use.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.signers.pdf_cms import Signer
    from pyhanko.sign.signers.pdf_signer import PdfSignatureMetadata, PdfSigner, PdfTimeStamper
    from pyhanko.sign.validation import EmbeddedPdfSignature
    from pyhanko.sign.validation.dss import async_add_validation_info
    from pyhanko.sign.validation.generic_cms import extract_tst_data_iter
    from pyhanko_certvalidator import CertificateValidator, ValidationContext
    from pyhanko_certvalidator.errors import CertificateFetchError, RevokedError
    from pyhanko_certvalidator.fetchers import Fetchers
    from pyhanko_certvalidator.fetchers.aiohttp_fetchers import AIOHttpFetcherBackend
    from pyhanko_certvalidator.registry import SimpleCertificateStore

logger = logging.getLogger(__name__)

# Room for the signature and its attributes, besides the certificates.
SIGNATURE_BYTES = 4096
VALIDATION_DATA_TIMEOUT_S = 15
MOST_CERTIFICATES = 20


class Key(Protocol):
    """All that a document needs of the installation's signing key."""

    @property
    def certificates(self) -> Sequence[Certificate]:
        """Its own comes first."""

    def require_fit(self) -> None: ...

    def sign(self, message: bytes) -> bytes: ...


@dataclass(frozen=True)
class SignedPdfs:
    pdfs: dict[str, bytes]
    # PAdES's names. B-B is a bare signature, B-T adds a time stamp, B-LT validation data, and
    # B-LTA a time stamp over that.
    level: str


class _LoadedKeySigner(Signer):
    """pyHanko's own signer parses and proves the key again for every signature."""

    def __init__(self, key: Key) -> None:
        certificates = [
            x509.Certificate.load(each.public_bytes(Encoding.DER)) for each in key.certificates
        ]
        registry = SimpleCertificateStore()  # type: ignore[no-untyped-call]
        registry.register_multiple(certificates)
        super().__init__(signing_cert=certificates[0], cert_registry=registry)
        self.key = key
        self.certificates = certificates

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        return self.key.sign(data)


def sign_pdf(pdf: bytes, *, key: Key, reason: str) -> bytes:
    """Appends the signature, leaving the PDF/A file's own bytes as they are."""
    key.require_fit()
    return run_apart(_sign({"only": pdf}, _LoadedKeySigner(key), reason, None))["only"]


def sign_pdfs(
    pdfs: Mapping[str, bytes], *, key: Key, reason: str, authority_url: str = ""
) -> SignedPdfs:
    """An outside service that fails lowers the level, and never stops the signing."""
    key.require_fit()
    if authority_url:
        try:
            signer = _LoadedKeySigner(key)
            return run_apart(_sign_for_keeping(pdfs, signer, reason, Authority(authority_url)))
        except AuthorityError as error:
            logger.warning("The documents carry no time stamp. %s", error)
    bare = {name: sign_pdf(pdf, key=key, reason=reason) for name, pdf in pdfs.items()}
    return SignedPdfs(bare, "B-B")


async def _sign_for_keeping(
    pdfs: Mapping[str, bytes], signer: _LoadedKeySigner, reason: str, authority: Authority
) -> SignedPdfs:
    stamped = await _sign(pdfs, signer, reason, authority)
    try:
        async with (
            asyncio.timeout(VALIDATION_DATA_TIMEOUT_S),
            AIOHttpFetcherBackend(per_request_timeout=TIMEOUT_S) as fetchers,
        ):
            complete = await _with_validation_data(stamped, signer, fetchers)
    except UnfitKeyError:
        raise
    except Exception as error:  # Revocation lists and their servers fail in many ways.
        logger.warning("The documents carry no validation data: %r", error)
        return SignedPdfs(stamped, "B-T")
    try:
        pdfs = {name: await _stamped_whole(pdf, authority) for name, pdf in complete.pdfs.items()}
    except AuthorityError as error:
        logger.warning("The documents’ validation data carries no time stamp. %s", error)
        return complete
    return SignedPdfs(pdfs, "B-LTA" if complete.level == "B-LT" else complete.level)


async def _stamped_whole(pdf: bytes, authority: Authority) -> bytes:
    """Once the certificate expires, a strict reader wants proof of the validation data's age."""
    output = io.BytesIO()
    await PdfTimeStamper(authority, field_name="Stamp").async_timestamp_pdf(
        IncrementalPdfFileWriter(io.BytesIO(pdf)),
        "sha256",
        bytes_reserved=2 * MAX_TOKEN_BYTES,
        output=output,
    )
    return output.getvalue()


async def _sign(
    pdfs: Mapping[str, bytes], signer: _LoadedKeySigner, reason: str, authority: Authority | None
) -> dict[str, bytes]:
    metadata = PdfSignatureMetadata(
        field_name="Seal", md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES, reason=reason
    )
    room_bytes = SIGNATURE_BYTES + sum(len(each.dump()) for each in signer.certificates)
    room_bytes += MAX_TOKEN_BYTES if authority else 0
    signed = {}
    for name, pdf in pdfs.items():
        output = io.BytesIO()
        await PdfSigner(metadata, signer, timestamper=authority).async_sign_pdf(
            IncrementalPdfFileWriter(io.BytesIO(pdf)),
            bytes_reserved=2 * room_bytes,  # written in hex
            output=output,
        )
        signed[name] = output.getvalue()
    return signed


async def _with_validation_data(
    pdfs: Mapping[str, bytes], signer: _LoadedKeySigner, fetchers: Fetchers
) -> SignedPdfs:
    """Appends both chains, and the answers that show none of them was revoked today."""
    signatures = {
        name: PdfFileReader(io.BytesIO(pdf)).embedded_signatures[0] for name, pdf in pdfs.items()
    }
    known = [*signer.certificates, *_stamping_certificates(signatures.values())]
    certificates = await _with_issuers(known, fetchers)
    # This gathers evidence and judges nobody, so each chain's own top is its anchor.
    tops = [each for each in certificates if each.self_issued or not _issued(each, certificates)]
    context = ValidationContext(
        trust_roots=tops,
        other_certs=certificates,
        allow_fetching=True,
        fetchers=fetchers,
        revocation_mode="hard-fail",
        time_tolerance=timedelta(minutes=5),
    )
    try:
        await CertificateValidator(known[0], validation_context=context).async_validate_path()
    except RevokedError as error:
        raise UnfitKeyError("The signing certificate has been revoked.") from error
    complete = {}
    for name, signature in signatures.items():
        output = io.BytesIO()
        await async_add_validation_info(signature, context, output=output)
        complete[name] = output.getvalue()
    return SignedPdfs(complete, "B-LT" if all(top.self_issued for top in tops) else "B-T")


def _stamping_certificates(signatures: Iterable[EmbeddedPdfSignature]) -> list[x509.Certificate]:
    tokens = (
        token
        for each in signatures
        for token in extract_tst_data_iter(each.signer_info, signed=False)
    )
    offered = (each.chosen for token in tokens for each in token["certificates"])
    return [each for each in offered if isinstance(each, x509.Certificate)]


async def _with_issuers(
    known: list[x509.Certificate], fetchers: Fetchers
) -> list[x509.Certificate]:
    """An authority seldom sends its root, but each certificate says where its issuer's is."""
    found = list({each.sha256: each for each in known}.values())
    for certificate in found:
        if not _issued(certificate, found) and len(found) < MOST_CERTIFICATES:
            with suppress(CertificateFetchError):
                issuers = fetchers.cert_fetcher.fetch_cert_issuers(certificate)
                found += [each async for each in issuers if each.subject == certificate.issuer]
    return found


def _issued(certificate: x509.Certificate, among: list[x509.Certificate]) -> bool:
    return any(each.subject == certificate.issuer for each in among)
