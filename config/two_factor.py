"""Encrypts authenticator secrets and recovery codes, so a copy of the database gives no code."""

import base64
import hashlib

from allauth.mfa.adapter import DefaultMFAAdapter
from cryptography.fernet import Fernet, InvalidToken

from config.installation import stored_key

# Not the secret key, which an operator may replace, or keep out of backups.
KEY_NAME = "two-factor-key"


class LostKeyError(Exception):
    pass


class EncryptingAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    def encrypt(self, text: str) -> str:
        return _cipher().encrypt(text.encode()).decode()

    def decrypt(self, encrypted_text: str) -> str:
        try:
            return _cipher().decrypt(encrypted_text).decode()
        except InvalidToken:
            raise LostKeyError(
                f"keys/{KEY_NAME} is not the key that this person's two-factor sign-in was set up "
                "with. Put it back from a backup, or turn their two-factor sign-in off."
            ) from None


def _cipher() -> Fernet:
    digest = hashlib.sha256(stored_key(KEY_NAME).encode()).digest()
    return Fernet(base64.urlsafe_b64encode(digest))
