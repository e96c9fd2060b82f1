"""Windows and macOS, as far as Linux can imitate them."""

import fcntl
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from calculations.errors import InputError
from certification.records import files
from config import platforms
from tests.servers import run_tailshaft

PACK = Path(__file__).parents[1] / "certification/records/format-1/pack.zip"
WITHOUT_UNIX = (
    "import sys; sys.modules.update(fcntl=None, resource=None); "
    "from config.cli import main; sys.exit(main())"
)


def test_without_unix_the_server_gives_the_steps_and_a_pack_still_verifies(tmp_path):
    def run(*words):
        variables = {"TAILSHAFT_DATA_DIR": str(tmp_path)}
        command = (sys.executable, "-c", WITHOUT_UNIX)
        return run_tailshaft(*words, environment=variables, command=command)

    served = run("serve")
    assert served.returncode == 2 and "wsl --install" in served.stderr, served.stderr
    assert run("verify", PACK).returncode == 0


def test_addresses_are_found_without_proc(monkeypatch, tmp_path):
    listing = "lo0:\n\tinet 127.0.0.1 netmask\nen0:\n\tinet6 fe80::1\n\tinet 192.0.2.7 netmask 0xff"
    monkeypatch.setattr(platforms, "_ROUTING_TABLE", tmp_path / "absent")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=listing))
    assert platforms.own_addresses() == ["192.0.2.7"]


def test_a_mac_without_pango_is_given_the_command(monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(returncode=1))
    with pytest.raises(InputError, match="brew install pango"):
        platforms.require_pango()


def test_a_mac_flushes_the_drives_own_cache(monkeypatch):
    asked = []
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    monkeypatch.setattr(fcntl, "fcntl", lambda descriptor, command: asked.append(command))
    files.store_bytes(b"sealed")
    assert len(asked) >= 2 and set(asked) == {51}  # the file, and its folder
