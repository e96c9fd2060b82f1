"""Bringing a signing key into use. The ledger holds its certificate, the key store its secret."""

import io

from django.core.files.storage import storages
from django.db import transaction

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records import ledger
from certification.records.chain import Kind
from certification.records.files import KEYS, write_whole
from certification.records.hashing import sha256_of, stream_sha256
from certification.records.signatures import SigningKey, make_key
from certification.records.succession import succession_statement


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
    key.require_fit()
    ledger.lock_head()
    fingerprint = key.public.fingerprint
    earlier = {entry.read()["details"]["fingerprint"]: entry for entry in _key_entries()}
    if fingerprint in earlier:
        raise InputError("That key is in use, or has been retired. A key is never used twice.")
    lost = {each for each, entry in earlier.items() if _is_lost(entry)}
    # Every key that can, so that a lost one in between breaks no older fingerprint.
    endorsements = {
        each: ledger.private_key_of(entry).sign_as_text(succession_statement(each, fingerprint))
        for each, entry in earlier.items()
        if each not in lost
    }
    pem = key.to_pem()
    write_whole(KEYS, ledger.key_file_name(fingerprint), io.BytesIO(pem))
    details = {
        "fingerprint": fingerprint,
        "certificate": key.public.pem,
        "file_sha256": sha256_of(pem),
        "endorsements": endorsements,
        "lost": sorted(lost - lost_fingerprints()),
    }
    ledger.append(kind=Kind.KEY, record_id=None, actor=None, details=details, key=key)


def lost_fingerprints() -> set[str]:
    """The keys whose loss the ledger records."""
    return {each for entry in _key_entries() for each in entry.read()["details"].get("lost", [])}


def _key_entries() -> list[LedgerEntry]:
    return list(LedgerEntry.objects.filter(kind=Kind.KEY, record=None))


def _is_lost(entry: LedgerEntry) -> bool:
    """A store that cannot be read just now raises OSError: that is no loss."""
    details = entry.read()["details"]
    try:
        with storages[KEYS].open(ledger.key_file_name(details["fingerprint"]), "rb") as file:
            return stream_sha256(file) != str(details["file_sha256"])
    except FileNotFoundError:
        return True


def usable_key() -> SigningKey | None:
    """The key in use, if there is one yet. InputError if no certificate can be signed with it."""
    entry = ledger.key_entry()
    if entry is None:
        return None
    if _is_lost(entry):
        raise InputError("The signing key is missing or damaged.")
    key = ledger.private_key_of(entry)
    key.require_fit()
    return key
