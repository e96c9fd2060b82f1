"""Windows and macOS, as far as Linux can imitate them."""

import fcntl
import json
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from calculations.errors import InputError
from certification.records import files
from config import platforms
from tests.calculations.vibration.models import CASES
from tests.calculations.vibration.responses import sample_csv
from tests.servers import own_environment

PACK = Path(__file__).parents[1] / "certification/records/format-1/pack.zip"
WITHOUT_UNIX = """
import json, os, signal, sys
sys.modules.update(dict.fromkeys(["fcntl", "grp", "pwd", "resource", "termios", "weasyprint"]))
for name in ("fork", "register_at_fork", "getuid", "killpg", "O_DIRECTORY", "O_NOFOLLOW"):
    delattr(os, name)
for name in ("SIGALRM", "SIGHUP", "SIGKILL", "SIGPIPE", "alarm"):
    delattr(signal, name)
sys.stdout.reconfigure(encoding="cp1252")  # as when it is sent to a file
from config.cli import main
print(json.dumps([main(words) for words in json.loads(sys.argv[1])]))
"""


def without_unix(tmp_path, *commands):
    """Each command's exit status, and all that was said on standard error."""
    words = json.dumps([list(map(str, each)) for each in commands])
    done = subprocess.run(
        [sys.executable, "-c", WITHOUT_UNIX, words],
        env=own_environment({"TAILSHAFT_DATA_DIR": str(tmp_path / "data")}),
        capture_output=True,
        encoding="cp1252",
        errors="replace",
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1]), done.stderr


def test_without_unix_the_calculations_work_and_a_pack_verifies(tmp_path):
    (tmp_path / "response.csv").write_bytes(sample_csv())
    statuses, said = without_unix(
        tmp_path,
        ["check", CASES / "verdicts/sound.json"],
        ["solve", CASES / "verdicts/rear-angle-much-larger.json"],
        ["modes", CASES / "modes-propshaft.json"],
        ["resonance", tmp_path / "response.csv"],
        ["axle", CASES / "axle-tractor.json"],
        ["schema", "layout"],
        ["verify", PACK],
    )
    assert statuses == [0] * 7 and "WSL" not in said, said


def test_without_unix_the_servers_commands_give_the_steps(tmp_path):
    commands = [
        ["serve"],
        ["demo"],
        ["verify"],
        ["backup", tmp_path / "b"],
        ["restore"],
        ["manage"],
    ]
    statuses, said = without_unix(tmp_path, *commands)
    assert (statuses, said.count("wsl --install")) == ([2] * 6, 6), said
    assert not list(tmp_path.iterdir())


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
