"""Bringing a signing key into use. The ledger holds its certificate, the key store its secret."""

import io
from datetime import timedelta

from django.core.files.storage import storages
from django.db import transaction
from django.utils import timezone

from calculations.errors import InputError
from certification.models import LedgerEntry
from certification.records import ledger
from certification.records.chain import Kind
from certification.records.files import KEYS, StoreUnavailableError, write_whole
from certification.records.hashing import sha256_of, stream_sha256
from certification.records.health import Health, day_text
from certification.records.signatures import SigningKey, UnfitKeyError, make_key
from certification.records.succession import succession_statement

WARNING_DAYS = 60
_TO_REPLACE = (
    "On the server, run `tailshaft manage signing_key` with `--file` and the renewed "
    "certificate, or with `--new`."
)
_IF_LOST = (
    "Put its file back in keys/ from a backup. If there is none, run "
    "`tailshaft manage signing_key --new` on the server."
)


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


def key_status(*, look_in_store: bool = True) -> Health:
    """Without a look in the store, it says whether this process can sign, and is quick."""
    title, entry = "Signing key", ledger.key_entry()
    if entry is None:
        return Health(title, "good", "One is made when it is first needed.")
    lost = Health(title, "bad", "The signing key is missing or damaged.", _IF_LOST)
    try:
        if look_in_store and _is_lost(entry):
            return lost
        key = ledger.private_key_of(entry)
        key.require_fit()
    except ledger.LostKeyError:
        return lost
    except UnfitKeyError as error:
        return Health(title, "bad", f"{error} No certificate can be issued.", _TO_REPLACE)
    except StoreUnavailableError:
        return Health(title, "warn", "It cannot be checked while the file store is down.")
    except (OSError, ValueError, KeyError):
        return Health(title, "bad", "The signing key cannot be read.", "Run `tailshaft verify`.")
    summary = f"The signing certificate expires on {day_text(key.expires_at)}."
    if key.expires_at - timezone.now() <= timedelta(days=WARNING_DAYS):
        return Health(title, "warn", f"{summary} Issuing then stops.", _TO_REPLACE)
    return Health(title, "good", summary)
