"""Two-factor secrets are of no use without the key store."""

import json

import pytest
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal.auth import RecoveryCodes

from config import two_factor
from tests.certification.accounts.helpers import TOTP_SECRET, current_code, turn_on_two_factor

pytestmark = pytest.mark.django_db


def accepts(code):
    return Authenticator.objects.get(type="totp").wrap().validate_code(code)


def test_the_database_holds_no_secret_and_a_new_secret_key_locks_nobody_out(member, settings):
    turn_on_two_factor(member)
    codes = RecoveryCodes.activate(member)
    first_code = codes.get_unused_codes()[0]
    seed = two_factor.EncryptingAdapter().decrypt(codes.instance.data["seed"])

    rows = json.dumps([row.data for row in Authenticator.objects.all()])
    assert TOTP_SECRET not in rows and seed not in rows

    settings.SECRET_KEY = "another key for the tests alone, as long and as varied as the first"
    assert accepts(current_code()) and codes.validate_code(first_code)


def test_a_lost_key_accepts_no_code_and_is_named(member, settings):
    turn_on_two_factor(member)
    (settings.DATA_DIR / "keys" / two_factor.KEY_NAME).unlink()
    with pytest.raises(two_factor.LostKeyError, match="keys/two-factor-key"):
        accepts(current_code())
