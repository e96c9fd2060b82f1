"""A certificate authority and an RFC 3161 time-stamping authority, both on loopback."""

import functools
import threading
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from asn1crypto import keys as asn1_keys
from asn1crypto import tsp
from asn1crypto import x509 as asn1_x509
from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
from pyhanko.sign.timestamps import DummyTimeStamper

from certification.records.signatures import PublicKey, SigningKey

FOR_STAMPING = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])


@functools.cache
def private_key(label):
    return rsa.generate_private_key(65537, 2048)


def usage(*allowed):
    names = "digital_signature content_commitment key_encipherment data_encipherment key_agreement"
    names += " key_cert_sign crl_sign encipher_only decipher_only"
    return x509.KeyUsage(**{name: name in allowed for name in names.split()})


def named(name):
    return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])


def certificate_for(name, private, *extensions, days=(-1, 730)):
    """Issued by the sample root, and valid between these days from now."""
    start, end = (datetime.now(UTC) + timedelta(days=each) for each in days)
    builder = x509.CertificateBuilder(
        named("Sample root"), named(name), private.public_key(), x509.random_serial_number()
    )
    builder = builder.not_valid_before(start).not_valid_after(end)
    for extension in extensions:
        builder = builder.add_extension(extension, critical=extension == FOR_STAMPING)
    return builder.sign(private_key("root"), hashes.SHA256())


def root_certificate(days=(-1, 7300)):
    powers = x509.BasicConstraints(True, None), usage("key_cert_sign", "crl_sign")
    return certificate_for("Sample root", private_key("root"), *powers, days=days)


def as_asn1(certificate):
    return asn1_x509.Certificate.load(certificate.public_bytes(Encoding.DER))


class Authorities(ThreadingHTTPServer):
    """`faults` maps a path to "down", "hung", "nonsense" or, for /stamp, "other hash"."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.faults, self.revoked, self.asked = {}, [], []
        self.clock_ahead, self.closing = timedelta(0), threading.Event()
        self.root = root_certificate()
        self.stamper = self.certify(
            "Sample stamper", private_key("stamper"), FOR_STAMPING, years=12
        )

    def certify(self, name, private, *extensions, years):
        crl, root = (x509.UniformResourceIdentifier(self.url + path) for path in ("/crl", "/root"))
        links = (
            x509.CRLDistributionPoints([x509.DistributionPoint([crl], None, None, None)]),
            x509.AuthorityInformationAccess(
                [x509.AccessDescription(x509.AuthorityInformationAccessOID.CA_ISSUERS, root)]
            ),
        )
        signs = usage("digital_signature", "content_commitment")
        return certificate_for(name, private, signs, *links, *extensions, days=(-1, 365 * years))

    def two_year_key(self, private):
        return SigningKey(private, PublicKey(self.certify("Sample seal", private, years=2)))

    def reply(self, path, body):
        if path == "/root":
            return "application/pkix-cert", self.root.public_bytes(Encoding.DER)
        if path == "/crl":
            return "application/pkix-crl", self.revocation_list(datetime.now(UTC))
        request = tsp.TimeStampReq.load(body)
        if self.faults.get(path) == "other hash":
            request["message_imprint"]["hashed_message"] = bytes(32)
        secret = private_key("stamper").private_bytes(
            Encoding.DER, PrivateFormat.PKCS8, NoEncryption()
        )
        stamper = DummyTimeStamper(
            as_asn1(self.stamper),
            asn1_keys.PrivateKeyInfo.load(secret),
            fixed_dt=datetime.now(UTC).replace(microsecond=0) + self.clock_ahead,
        )
        return "application/timestamp-reply", stamper.request_tsa_response(request).dump()

    def revocation_list(self, now):
        builder = x509.CertificateRevocationListBuilder().issuer_name(self.root.subject)
        builder = builder.last_update(now).next_update(now + timedelta(days=7))
        for certificate in self.revoked:
            revoked = x509.RevokedCertificateBuilder().serial_number(certificate.serial_number)
            revoked = revoked.revocation_date(now - timedelta(hours=1))
            builder = builder.add_revoked_certificate(revoked.build())
        return builder.sign(private_key("root"), hashes.SHA256()).public_bytes(Encoding.DER)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append(self.path)
        fault = self.server.faults.get(self.path)
        if fault == "hung":
            self.server.closing.wait()
            return
        media_type, content = self.server.reply(self.path, body)
        self.send_response(503 if fault == "down" else 200)
        self.send_header("Content-Type", media_type)
        self.end_headers()
        self.wfile.write(b"Closed today" if fault in ("down", "nonsense") else content)

    do_POST = do_GET

    def log_message(self, *arguments):
        pass


@contextmanager
def authorities():
    with Authorities() as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
