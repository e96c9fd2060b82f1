"""`tailshaft serve`: prepare the installation and serve it."""

import argparse
import os

from django.db import connections
from granian.constants import Interfaces
from granian.server import Server

from config.commands import EXIT_GOOD
from config.installation import prepare_installation


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)


def run(arguments: argparse.Namespace) -> int:
    os.environ["TAILSHAFT_LISTENING_URL"] = f"http://{arguments.host}:{arguments.port}"
    prepare_installation()
    connections.close_all()
    Server(
        "config.wsgi:application",
        address=arguments.host,
        port=arguments.port,
        interface=Interfaces.WSGI,
        blocking_threads=4,
    ).serve()
    return EXIT_GOOD
