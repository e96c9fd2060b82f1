"""Bringing a signing key into use. The ledger holds its certificate, the key store its secret."""

import io

from django.db import transaction

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records import ledger
from certification.records.chain import Kind
from certification.records.files import KEYS, write_whole
from certification.records.hashing import sha256_of
from certification.records.signatures import SigningKey, make_key


def ensure_signing_key() -> SigningKey:
    """The key in use, made now if the installation has never had one."""
    if ledger.key_entry() is None:
        key = make_key()
        with transaction.atomic():
            ledger.lock_head()
            if ledger.key_entry() is None:  # Another process may have got there first.
                adopt_key(key=key)
    return ledger.current_key()


@transaction.atomic
def adopt_key(*, key: SigningKey) -> None:
    """Sign with `key` from now on. What earlier keys signed still verifies against them."""
    ledger.lock_head()
    fingerprint = key.public.fingerprint
    earlier = LedgerEntry.objects.filter(kind=Kind.KEY)
    if any(entry.read()["details"]["fingerprint"] == fingerprint for entry in earlier):
        raise InputError("That key is in use, or has been retired. A key is never used twice.")
    pem = key.to_pem()
    write_whole(KEYS, ledger.key_file_name(fingerprint), io.BytesIO(pem))
    details = {
        "fingerprint": fingerprint,
        "certificate": key.public.pem,
        "file_sha256": sha256_of(pem),
    }
    ledger.append(kind=Kind.KEY, record_id=None, actor=None, details=details, key=key)
