"""Which addresses a stranger could reach, and which a certificate prints."""

import pytest

from certification.records.addresses import is_public
from certification.records.reading import read_snapshot
from tests.certification.procedure import pages
from tests.certification.records.helpers import ready_job

PRIVATE = """127.0.0.1 127.1 0.0.0.0 localhost LOCALHOST. app.localhost [::1] [::ffff:10.0.0.1]
10.0.0.5 172.31.0.1 192.168.1.20 169.254.1.1 100.64.0.1 [fd00::1] [fe80::1] workshop workshop.local
office.lan pc.home.arpa certs.internal 2130706433"""


@pytest.mark.parametrize("host", PRIVATE.split())
def test_a_private_one(host):
    assert not is_public(f"https://{host}:8000/c/token/")


@pytest.mark.parametrize("host", ["example.org", "local.example.com.au", "172.32.0.1", "a.plan"])
def test_a_public_one(host):
    assert is_public(f"https://{host}/c/token/")


@pytest.mark.parametrize(
    ("site", "chosen", "is_asked", "is_printed"),
    [
        ("http://127.0.0.1:8000", "", True, False),
        ("http://127.0.0.1:8000", "http://127.0.0.1:8000", True, True),
        ("http://10.0.0.5", "http://127.0.0.1:8000", True, False),
        ("https://certs.example.org", "", False, True),
    ],
)
def test_a_private_one_is_sealed_only_if_the_signer_chose_it(
    world, client, settings, site, chosen, is_asked, is_printed
):
    settings.PUBLIC_URL = site
    job = ready_job(world)
    shown = pages.page(client, world.examiner, "job-issue", job)
    pages.sign(client, job, shown, **({"print_address": chosen} if chosen else {}))
    record = job.records.get()

    assert ("No QR code will be printed" in shown.text) == is_asked
    address = f"{site}/c/{record.roadside_token}/" if is_printed else ""
    assert read_snapshot(record).seal.roadside_url == address
    assert ("has no QR code" in client.get(record.get_absolute_url()).text) != is_printed
