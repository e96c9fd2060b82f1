"""The real server as a phone meets it: behind config/Caddyfile, and over plain HTTP.

All is on loopback. The certificate is made here, and only this one browser accepts it.
"""

import base64
import hashlib
import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import segno
from cryptography import x509
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat
from playwright.sync_api import expect

from tests.journeys.person import PATIENCE_MS, Person
from tests.servers import START_TIMEOUT_S, free_port, running_server
from tests.visitors import Visitor

HOST = "tailshaft.test"  # A browser would take localhost to be secure, even over HTTP.
CADDY = Path(sys.executable).with_name("caddy")
CADDYFILE = Path(__file__).parents[2] / "config/Caddyfile"
OWNER = {
    "name": "Sample Administrator",
    "email": "administrator@example.org",
    "password": "yoke flange spline",
    "role": "administrator",
}


def make_certificate(folder):
    """Returns its key's fingerprint."""
    key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-keyout", "key.pem"]
    names = ["-subj", f"/CN={HOST}", "-addext", f"subjectAltName=DNS:{HOST}"]
    command = ["openssl", "req", "-x509", *key, *names, "-out", "certificate.pem"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    made = x509.load_pem_x509_certificate((folder / "certificate.pem").read_bytes())
    public = made.public_key().public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)
    return base64.b64encode(hashlib.sha256(public).digest()).decode()


@contextmanager
def running_caddy(folder, port, server_port):
    assert CADDY.exists(), "Run: make install-development"
    text = CADDYFILE.read_text()
    assert "\tadmin off\n" in text and "\tskip_install_trust\n" in text
    for given, own in {
        "admin off": "admin off\n\tauto_https off\n\tdefault_bind 127.0.0.1",
        "tailshaft.example.org": f"{HOST}:{port}",
        "# tls /etc/caddy/certificate.pem /etc/caddy/key.pem": "tls certificate.pem key.pem",
        "127.0.0.1:8000": f"127.0.0.1:{server_port}",
    }.items():
        assert text.count(given) == 1
        text = text.replace(given, own)
    (folder / "Caddyfile").write_text(text)
    home = dict.fromkeys(("HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(folder))
    with (folder / "log").open("w") as log:
        caddy = subprocess.Popen([CADDY, "run"], cwd=folder, env=home, stderr=log)
    try:
        deadline = time.monotonic() + START_TIMEOUT_S
        while not is_listening(port):
            assert caddy.poll() is None and time.monotonic() < deadline, (
                folder / "log"
            ).read_text()
            time.sleep(0.1)
        yield
    finally:
        caddy.kill()
        caddy.wait()


def is_listening(port):
    with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
        return True
    return False


def printed_code(output):
    """Its dark modules, less the margin. A block is light, and a line holds two rows."""
    lines = [line for line in output.splitlines() if re.fullmatch("[█▀▄ ]{20,}", line)]
    rows = [[int(each not in light) for each in line] for line in lines for light in ("█▀", "█▄")]
    return [row[4:-4] for row in rows[4 : len(rows[0]) - 4]]


@pytest.fixture
def handset(browser_type, browser_type_launch_args, tmp_path):
    flags = [
        *browser_type_launch_args["args"],
        "--no-proxy-server",
        f"--host-resolver-rules=MAP {HOST} 127.0.0.1",
        f"--ignore-certificate-errors-spki-list={make_certificate(tmp_path)}",
    ]
    options = browser_type_launch_args | {"args": flags, "viewport": {"width": 390, "height": 844}}
    context = browser_type.launch_persistent_context(tmp_path / "profile", **options)
    yield Person(context.pages[0], "https")
    context.close()


def sign_in(person, url):
    person.page.goto(f"{url}/accounts/sign-in/")
    person.main.get_by_label("Email").fill(OWNER["email"])
    person.main.locator("[type=password]").fill(OWNER["password"])
    with person.page.expect_navigation():
        person.page.keyboard.press("Enter")


def set_up(server, **proxy):
    path = re.search(r"/setup/\w+/", server.output())[0]
    assert Visitor(server.url, **proxy).submit(path, **OWNER).status_code == 302


def test_behind_caddy_the_site_installs_and_opens_while_the_server_is_down(handset, tmp_path):
    port = free_port()
    url, page = f"https://{HOST}:{port}", handset.page
    with (
        running_server(tmp_path / "data", environment={"TAILSHAFT_URL": url}) as server,
        running_caddy(tmp_path, port, server.port),
    ):
        set_up(server, through_proxy_for=f"{HOST}:{port}")
        wanted = segno.make_qr(f"{url}/").matrix
        assert printed_code(server.output()) == [list(row) for row in wanted]
        sign_in(handset, url)
        page.goto(f"{url}/phone/")
        handset.press("Make this phone ready")
        outcome = handset.main.locator("[data-when=ready]:visible, [data-failure]:visible")
        assert "Ready" in outcome.inner_text()
        browser = page.context.new_cdp_session(page)
        assert browser.send("Page.getInstallabilityErrors") == {"installabilityErrors": []}
        server.kill()
        page.goto(url)
        expect(page.locator(".unsent")).to_contain_text("No signal", timeout=PATIENCE_MS)
        handset.sees("Ready")


def test_over_plain_http_the_page_says_what_is_missing(handset, tmp_path):
    port = free_port()
    url = f"http://{HOST}:{port}"
    with running_server(tmp_path / "data", environment={"TAILSHAFT_URL": url}, port=port) as server:
        set_up(server)
        assert "Without HTTPS" in server.output() and printed_code(server.output())
        sign_in(handset, url)
        handset.page.goto(url)
        notice = handset.page.locator(".unsent")
        expect(notice).to_contain_text("Without HTTPS", timeout=PATIENCE_MS)
        handset.follow("Why")
        handset.sees("Needs HTTPS", "Everything else works")
        expect(handset.main.get_by_role("button", name="Make this phone ready")).to_be_hidden()
        handset.look()
