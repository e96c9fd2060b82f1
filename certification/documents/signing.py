"""A PAdES signature on an issued PDF."""

import io
import warnings
from concurrent.futures import ThreadPoolExecutor

from asn1crypto import x509
from cryptography.hazmat.primitives.serialization import Encoding

from certification.records.signatures import SigningKey

with warnings.catch_warnings():
    # pyHanko imports DSA, which is deprecated and which we never use.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign.fields import SigSeedSubFilter
    from pyhanko.sign.signers.pdf_cms import Signer
    from pyhanko.sign.signers.pdf_signer import PdfSignatureMetadata, PdfSigner
    from pyhanko_certvalidator.registry import SimpleCertificateStore

# Room for the signature and its attributes, besides the certificates.
SIGNATURE_BYTES = 4096


class _LoadedKeySigner(Signer):
    """pyHanko's own signer parses and proves the key again for every signature."""

    def __init__(self, key: SigningKey) -> None:
        certificates = [
            x509.Certificate.load(each.public_bytes(Encoding.DER))
            for each in (key.public.certificate, *key.issuers)
        ]
        registry = SimpleCertificateStore()  # type: ignore[no-untyped-call]
        registry.register_multiple(certificates)
        super().__init__(signing_cert=certificates[0], cert_registry=registry)
        self.key = key
        self.certificate_bytes = sum(len(each.dump()) for each in certificates)

    async def async_sign_raw(
        self, data: bytes, digest_algorithm: str, dry_run: bool = False
    ) -> bytes:
        return self.key.sign(data)


def sign_pdf(pdf: bytes, *, key: SigningKey, reason: str) -> bytes:
    """Appends the signature, leaving the PDF/A file's own bytes as they are."""
    signer = _LoadedKeySigner(key)
    metadata = PdfSignatureMetadata(
        field_name="Seal", md_algorithm="sha256", subfilter=SigSeedSubFilter.PADES, reason=reason
    )
    output = io.BytesIO()
    # pyHanko starts an event loop, which it cannot do on a thread that already runs one.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(
            PdfSigner(metadata, signer).sign_pdf,
            IncrementalPdfFileWriter(io.BytesIO(pdf)),
            bytes_reserved=2 * (SIGNATURE_BYTES + signer.certificate_bytes),  # written in hex
            output=output,
        ).result()
    return output.getvalue()
