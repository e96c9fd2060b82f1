"""The installation's RSA key and its certificate. Needs no database."""

import base64
import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import cached_property

from cryptography import x509
from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa, utils
from cryptography.hazmat.primitives.serialization import Encoding, pkcs12
from cryptography.x509.oid import ExtendedKeyUsageOID

from calculations.errors import InputError
from certification.records.hashing import sha256_of
from certification.refusals import UnfitKeyError as UnfitKeyError

# An elliptic curve would make the signed PDFs version 2.0, which PDF/A-3 forbids.
KEY_BITS = 3072
# A record may be kept for ever, and PDF readers distrust an expired certificate.
CERTIFICATE_LIFE = timedelta(days=100 * 365)

_PREHASHED = utils.Prehashed(hashes.SHA256())

# The purposes under which PDF readers accept a signature.
_SIGNING_PURPOSES = {
    ExtendedKeyUsageOID.ANY_EXTENDED_KEY_USAGE,
    ExtendedKeyUsageOID.EMAIL_PROTECTION,
    x509.ObjectIdentifier("1.3.6.1.5.5.7.3.36"),  # document signing, RFC 9336
    x509.ObjectIdentifier("1.3.6.1.4.1.311.10.3.12"),  # Microsoft's document signing
    x509.ObjectIdentifier("1.2.840.113583.1.1.5"),  # Adobe's authentic documents
}


@dataclass(frozen=True)
class PublicKey:
    certificate: x509.Certificate

    @classmethod
    def from_pem(cls, pem: str) -> "PublicKey":
        """ValueError unless this is a certificate for an RSA key."""
        try:
            key = cls(x509.load_pem_x509_certificate(pem.encode()))
            key._rsa  # noqa: B018  (fails now, not at the first signature)
        except (x509.InvalidVersion, UnsupportedAlgorithm) as error:
            raise ValueError(str(error)) from error
        return key

    @cached_property
    def _rsa(self) -> rsa.RSAPublicKey:
        key = self.certificate.public_key()
        if not isinstance(key, rsa.RSAPublicKey):
            raise ValueError("not an RSA key")
        return key

    @cached_property
    def fingerprint(self) -> str:
        """SHA-256 of the certificate: the figure that OpenSSL and PDF readers show."""
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def pem(self) -> str:
        return self.certificate.public_bytes(Encoding.PEM).decode()

    def signed_hash(self, sha256: str, signature: bytes) -> bool:
        try:
            self._rsa.verify(signature, bytes.fromhex(sha256), padding.PKCS1v15(), _PREHASHED)
        except InvalidSignature:
            return False
        return True

    def signed_as_text(self, message: bytes, signature: str) -> bool:
        """Base64 has spare bits, so only the one true spelling of a signature is accepted."""
        try:
            decoded = base64.b64decode(signature)
        except ValueError:
            return False
        is_canonical = base64.b64encode(decoded).decode() == signature
        return is_canonical and self.signed_hash(sha256_of(message), decoded)


@dataclass(frozen=True)
class SigningKey:
    private: rsa.RSAPrivateKey
    public: PublicKey
    issuers: tuple[x509.Certificate, ...] = ()

    @property
    def certificates(self) -> tuple[x509.Certificate, ...]:
        return (self.public.certificate, *self.issuers)

    @property
    def chain(self) -> list[x509.Certificate]:
        """Its own certificate and each issuer above it, without strays that came in its file."""
        chain = [self.public.certificate]
        for each in chain:
            above = [c for c in self.issuers if c.subject == each.issuer and c not in chain]
            if above and each.subject != each.issuer:
                chain.append(max(above, key=lambda issuer: issuer.not_valid_after_utc))
        return chain

    @property
    def expires_at(self) -> datetime:
        return min(each.not_valid_after_utc for each in self.chain)

    def require_fit(self) -> None:
        """UnfitKeyError unless a document may be signed with it now."""
        now, starts_at = datetime.now(UTC), max(each.not_valid_before_utc for each in self.chain)
        if now > self.expires_at:
            raise UnfitKeyError(f"The signing certificate expired on {_day(self.expires_at)}.")
        if now < starts_at:
            raise UnfitKeyError(f"The signing certificate is not valid until {_day(starts_at)}.")
        if not all(_allows_signing(each.value) for each in self.public.certificate.extensions):
            raise UnfitKeyError("The signing certificate is not meant for signing documents.")

    def sign(self, message: bytes) -> bytes:
        return self.sign_hash(sha256_of(message))

    def sign_hash(self, sha256: str) -> bytes:
        return self.private.sign(bytes.fromhex(sha256), padding.PKCS1v15(), _PREHASHED)

    def sign_as_text(self, message: bytes) -> str:
        return base64.b64encode(self.sign(message)).decode()

    def to_pem(self) -> bytes:
        private = self.private.private_bytes(
            Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        certificates = (self.public.certificate, *self.issuers)
        return private + b"".join(each.public_bytes(Encoding.PEM) for each in certificates)

    @classmethod
    def from_own_pem(cls, pem: bytes) -> "SigningKey":
        """Reads `to_pem`'s output, whose hash the caller has checked in place of its primes."""
        private = serialization.load_pem_private_key(pem, None, unsafe_skip_rsa_key_validation=True)
        assert isinstance(private, rsa.RSAPrivateKey)
        certificate, *issuers = x509.load_pem_x509_certificates(pem)
        return cls(private, PublicKey(certificate), tuple(issuers))


def _allows_signing(extension: x509.ExtensionType) -> bool:
    if isinstance(extension, x509.KeyUsage):
        return extension.digital_signature or extension.content_commitment
    if isinstance(extension, x509.ExtendedKeyUsage):
        return not _SIGNING_PURPOSES.isdisjoint(extension)
    return True


def _day(moment: datetime) -> str:
    return f"{moment.day} {moment:%b %Y} (UTC)"


def make_key() -> SigningKey:
    private = rsa.generate_private_key(public_exponent=65537, key_size=KEY_BITS)
    identifier = x509.SubjectKeyIdentifier.from_public_key(private.public_key())
    title = f"Tailshaft record seal {identifier.digest.hex()[:8]}"
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, title)])
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(private.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # A reader's clock may be behind ours.
        .not_valid_after(now + CERTIFICATE_LIFE)
        .add_extension(usage, critical=True)
        .add_extension(identifier, critical=False)
        .sign(private, hashes.SHA256())
    )
    return SigningKey(private, PublicKey(certificate))


def read_supplied_key(content: bytes, passphrase: bytes | None = None) -> SigningKey:
    """An operator's own key with its certificates, as PEM or PKCS#12."""
    private: object
    try:
        if b"-----BEGIN" in content:
            private = serialization.load_pem_private_key(content, passphrase)
            certificates = x509.load_pem_x509_certificates(content)
        else:
            private, own, others = pkcs12.load_key_and_certificates(content, passphrase)
            certificates = [own, *others] if own else others
    except (ValueError, TypeError, UnsupportedAlgorithm) as error:
        raise InputError(
            "The file must hold a private key and its certificate, as PEM or PKCS#12. "
            "If it does, the passphrase is wrong or missing."
        ) from error
    if not isinstance(private, rsa.RSAPrivateKey) or private.key_size < KEY_BITS:
        raise InputError(f"The key must be RSA, of {KEY_BITS} bits or more.")
    own = next((each for each in certificates if each.public_key() == private.public_key()), None)
    if own is None:
        raise InputError("None of the file's certificates is for its private key.")
    key = SigningKey(private, PublicKey(own), tuple(c for c in certificates if c != own))
    key.require_fit()
    return key


def spaced(fingerprint: str) -> str:
    """In groups, to be compared by eye or read over the phone.

    >>> spaced("0123456789abcdef")
    '01234567 89abcdef'
    """
    return " ".join(re.findall(".{1,8}", fingerprint))


def read_fingerprint(text: str) -> str:
    """A fingerprint in any case, with any of the usual separators."""
    digits = re.sub(r"[\s:-]", "", text.rpartition("=")[2]).lower()
    if not re.fullmatch("[0-9a-f]{64}", digits):
        raise InputError("A fingerprint is 64 hexadecimal digits; spaces and colons are ignored.")
    return digits
