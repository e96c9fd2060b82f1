"""Which addresses a stranger could reach."""

import pytest

from certification.records.addresses import is_public

PRIVATE = """127.0.0.1 127.1 0.0.0.0 localhost LOCALHOST. app.localhost [::1] [::ffff:10.0.0.1]
10.0.0.5 172.31.0.1 192.168.1.20 169.254.1.1 100.64.0.1 [fd00::1] [fe80::1] workshop workshop.local
office.lan pc.home.arpa certs.internal 2130706433"""


@pytest.mark.parametrize("host", PRIVATE.split())
def test_a_private_one(host):
    assert not is_public(f"https://{host}:8000/c/token/")


@pytest.mark.parametrize("host", ["example.org", "local.example.com.au", "172.32.0.1", "a.plan"])
def test_a_public_one(host):
    assert is_public(f"https://{host}/c/token/")
