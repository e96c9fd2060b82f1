"""`tailshaft serve`: prepare the installation and serve it."""

import argparse
import gc
import os
import socket
import sys
from contextlib import suppress
from io import StringIO
from ipaddress import ip_address
from urllib.parse import urlsplit

import segno
from django.conf import settings
from django.db import connections
from django.urls import get_resolver
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels
from granian.server import Server

from calculations.errors import InputError
from config import environment
from config.commands import EXIT_GOOD
from config.installation import installation_lock, prepare_installation
from config.platforms import own_addresses, require_pango

THREADS_PER_WORKER = 8
STOP_TIMEOUT_S = 30
# Python looks for garbage after every 700 new objects, which is several times a request.
GARBAGE_THRESHOLD = 20_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 for the local network too (default: %(default)s)",
    )
    parser.add_argument("--port", type=int, default=8000, help="(default: %(default)s)")
    parser.add_argument(
        "--workers", type=int, help="web processes (default: TAILSHAFT_WORKERS, or else 2)"
    )


def run(arguments: argparse.Namespace) -> int:
    workers = arguments.workers
    if workers is None:
        workers = environment.count("TAILSHAFT_WORKERS", default=2)
    if workers < 1:
        raise InputError("--workers must be 1 or more.")
    address = _free_address(arguments.host, arguments.port)
    _tell_settings_where_we_listen(arguments.host, address, arguments.port)
    # Our matrices are small: a pool of threads for them only costs memory and time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    require_pango()
    prepare_installation()
    greeting = _finish_preparing(_network_urls(address, arguments.port))
    connections.close_all()  # The workers are forked, and must not share a connection.
    gc.freeze()  # Their collector then skips all that is loaded, which stays shared in memory.
    gc.set_threshold(GARBAGE_THRESHOLD)
    server = Server(
        "config.wsgi:application",
        address=address,
        port=arguments.port,
        interface=Interfaces.WSGI,
        http=HTTPModes.http1,
        websockets=False,
        workers=workers,
        blocking_threads=THREADS_PER_WORKER,
        blocking_threads_idle_timeout=600,  # Each holds a database connection worth keeping.
        respawn_failed_workers=True,
        workers_kill_timeout=STOP_TIMEOUT_S,
        log_level=LogLevels.error,
    )
    server.on_startup(lambda: print(greeting, flush=True))
    server.serve()
    return EXIT_GOOD


def _free_address(host: str, port: int) -> str:
    """Granian would quietly share a port with another copy of itself, so try it first."""
    if not 0 < port < 65536:
        raise InputError("--port must be from 1 to 65535.")
    try:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        with socket.create_server((host, port), family=family) as probe:
            return str(probe.getsockname()[0])
    except (OSError, UnicodeError, TypeError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {getattr(error, 'strerror', None) or error}. "
            "Choose another --port or --host."
        ) from error


def _tell_settings_where_we_listen(host: str, address: str, port: int) -> None:
    if ip_address(address).is_unspecified:
        host = "127.0.0.1"
        name = socket.gethostname()
        allowed = [*environment.words("TAILSHAFT_ALLOWED_HOSTS"), name, f"{name}.local"]
        os.environ["TAILSHAFT_ALLOWED_HOSTS"] = " ".join([*allowed, *own_addresses()])
    host = f"[{host}]" if ":" in host else host
    os.environ["TAILSHAFT_LISTENING_URL"] = f"http://{host}:{port}"


def _network_urls(address: str, port: int) -> list[str]:
    everywhere = ip_address(address).is_unspecified
    return [f"http://{own}:{port}/" for own in own_addresses()] if everywhere else []


def _for_a_phone(network_urls: list[str]) -> list[str]:
    """A QR code of the address, if there is one that a phone could reach."""
    is_own = urlsplit(settings.SITE_URL).hostname in ("localhost", "127.0.0.1", "::1")
    urls = network_urls if is_own else [f"{settings.SITE_URL}/"]
    if not urls:
        return ["A phone cannot reach this address. To use one, see docs/phone.md."]
    lines = [f"For a phone, {urls[0]}"]
    picture = StringIO()
    segno.make_qr(urls[0]).terminal(picture, compact=True)
    # The blocks are the code's light parts, and not every phone reads one that is reversed.
    colours = "\x1b[97;40m{}\x1b[0m" if sys.stdout.isatty() else "{}"
    with suppress(UnicodeError):  # A terminal that has no block characters gets the address alone.
        picture.getvalue().encode(sys.stdout.encoding)
        lines += map(colours.format, picture.getvalue().splitlines())
    if not urls[0].startswith("https:"):
        lines += [
            "Without HTTPS a phone needs a signal, and cannot read slopes: see docs/phone.md."
        ]
    return lines


def _finish_preparing(network_urls: list[str]) -> str:
    """Returns what to tell the operator."""
    from certification.accounts.setup import setup_path
    from certification.records.backups import resuming
    from certification.records.keys import ensure_signing_key, key_status
    from certification.records.ledger import LostKeyError
    from certification.records.signed import signed_index
    from certification.records.status import warnings_at_start

    with installation_lock():
        with suppress(LostKeyError):  # The records can still be read.
            ensure_signing_key()
        resuming.watch_for_rollback()
        resuming.leave_room_for_lost_rows()
        path = setup_path()
    signed_index()  # Reads the ledger once, for the workers to share.
    # Imports every view once, for the workers to share.
    get_resolver().check()
    lines = [f"Tailshaft is at {settings.SITE_URL}/ with its data folder at {settings.DATA_DIR}"]
    if network_urls and not settings.PUBLIC_URL:
        lines += [f"On this network: {'  '.join(network_urls)}"]
    lines += _for_a_phone(network_urls)
    lines += warnings_at_start()
    if (key := key_status()).level != "good":
        lines += [f"{key.summary} {key.advice}"]
    if path:
        lines += ["", "Open this one-time link to create the administrator:"]
        lines += [f"    {settings.SITE_URL}{path}", ""]
    return "\n".join([*lines, "Stop it with Ctrl+C."])
