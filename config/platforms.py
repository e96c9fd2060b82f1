"""What differs between Linux, macOS and Windows."""

import re
import socket
import subprocess
import sys
from contextlib import suppress
from ipaddress import ip_address
from pathlib import Path

from calculations.errors import InputError

UNIX_MODULES = ("fcntl", "resource")
ON_WINDOWS = """\
On Windows, Tailshaft's calculations work (check, solve, modes, resonance and axle), and so does
verifying an audit pack. The server needs WSL, the Linux that comes with Windows:
  1. In PowerShell, as an administrator, run `wsl --install`, and restart the computer.
  2. Open Ubuntu from the Start menu, and run `sudo apt update && sudo apt install make git`.
  3. Put Tailshaft in your Ubuntu home folder (not under /mnt/c), and run `make run` there.
  4. Open the address that it prints in your Windows browser."""

_ROUTING_TABLE = Path("/proc/net/fib_trie")


def require_pango() -> None:
    """Homebrew's libraries are often absent or not found, which would show only at signing."""
    if sys.platform != "darwin":
        return  # `make run` installs it, and the check costs a second.
    if subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True).returncode:
        raise InputError(
            "Tailshaft needs Pango for PDFs. Run `brew install pango`. If it is installed, run\n"
            '`export DYLD_FALLBACK_LIBRARY_PATH="$(brew --prefix)/lib"` and start again.'
        )


def own_addresses() -> list[str]:
    """This machine's IPv4 addresses: from Linux's routing table, or else from `ifconfig`."""
    try:
        found = re.findall(r"([\d.]+)\s+/32 host LOCAL", _ROUTING_TABLE.read_text())
    except OSError:
        found = _addresses_without_proc()
    return sorted({address for address in found if not ip_address(address).is_loopback})


def _addresses_without_proc() -> list[str]:
    with suppress(OSError, subprocess.SubprocessError):
        listing = subprocess.run(["/sbin/ifconfig"], capture_output=True, text=True, timeout=5)
        if found := re.findall(r"\binet (\d+\.\d+\.\d+\.\d+)", listing.stdout):
            return found
    with suppress(OSError):
        return socket.gethostbyname_ex(socket.gethostname())[2]
    return []
