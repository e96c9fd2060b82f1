"""Time stamps from an RFC 3161 authority: asking for one, and checking one. Needs no Django."""

import asyncio
import hashlib
import warnings
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, TypeVar

from asn1crypto import cms

with warnings.catch_warnings():
    # pyHanko imports DSA, which is deprecated and which we never use.
    warnings.filterwarnings("ignore", "DSA is deprecated")
    from pyhanko.sign.general import extract_certificate_info, extract_signer_info
    from pyhanko.sign.timestamps.aiohttp_client import HTTPTimeStamper
    from pyhanko.sign.validation.generic_cms import validate_sig_integrity

TIMEOUT_S = 5
MAX_TOKEN_BYTES = 16 * 1024

Outcome = TypeVar("Outcome")


class AuthorityError(OSError):
    """No sound time stamp was given. The message says why, and holds no address or password."""


@dataclass(frozen=True)
class Stamp:
    at: datetime
    authority: str
    fingerprint: str  # SHA-256 of the authority's certificate

    def __str__(self) -> str:
        when = f"{self.at.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
        return f"at {when} by {self.authority} (its certificate's SHA-256 is {self.fingerprint})"


class Authority(HTTPTimeStamper):
    """pyHanko's client takes any token with the right nonce. This one checks it too."""

    def __init__(self, url: str) -> None:
        super().__init__(url, timeout=TIMEOUT_S)

    async def async_timestamp(self, message_digest: bytes, md_algorithm: str) -> cms.ContentInfo:
        try:
            token = await super().async_timestamp(message_digest, md_algorithm)
        except Exception as error:  # A stranger's reply can fail to parse in any way.
            raise AuthorityError(f"The time-stamping authority {_what_it_did(error)}.") from error
        try:
            read_token(token.dump(), message_digest)
        except ValueError as error:
            raise AuthorityError(f"The authority’s time stamp {error}.") from error
        return token

    def token_for(self, sha256: bytes) -> bytes:
        return bytes(run_apart(self.async_timestamp(sha256, "sha256")).dump())


def _what_it_did(error: Exception) -> str:
    cause = error.__cause__
    if isinstance(cause, TimeoutError):
        return f"did not answer within {TIMEOUT_S} seconds"
    if (status := getattr(cause, "status", 0)) >= 400:
        return f"answered with HTTP status {status}"
    if isinstance(cause, OSError):
        return "could not be reached"
    return "refused the request" if "refused" in str(error) else "did not answer with a time stamp"


def read_token(token: bytes, sha256: bytes) -> Stamp:
    """ValueError, worded to follow "the time stamp", unless it is a signed stamp of this hash.

    Whether to trust the authority that signed it is for the reader to decide.
    """
    if len(token) > MAX_TOKEN_BYTES:
        raise ValueError("is too large")
    try:
        signed = cms.ContentInfo.load(token)["content"]
        signer = extract_signer_info(signed)
        certificate = extract_certificate_info(signed).signer_cert
        content = signed["encap_content_info"]["content"]
        digest = hashlib.new(signer["digest_algorithm"]["algorithm"].native, bytes(content))
        is_signed = all(validate_sig_integrity(signer, certificate, "tst_info", digest.digest()))
        imprint, at = content.parsed["message_imprint"], content.parsed["gen_time"].native
        stamped = imprint["hash_algorithm"]["algorithm"].native, imprint["hashed_message"].native
        usage = certificate.extended_key_usage_value
        may_stamp = usage is not None and "time_stamping" in usage.native
        in_date = certificate.not_valid_before <= at <= certificate.not_valid_after
        name = certificate.subject.native.get("common_name") or certificate.subject.human_friendly
    except Exception as error:  # As above.
        raise ValueError("cannot be read") from error
    if not is_signed:
        raise ValueError("does not bear its authority’s signature")
    if stamped != ("sha256", sha256):
        raise ValueError("is for something else")
    if not (may_stamp and in_date):
        raise ValueError("was made with a certificate that was out of date or not for stamping")
    return Stamp(at, str(name), certificate.sha256.hex())


def run_apart(work: Coroutine[Any, Any, Outcome]) -> Outcome:
    """On a thread of its own, as the caller's may already run an event loop."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, work).result()
