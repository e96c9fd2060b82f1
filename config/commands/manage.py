"""`tailshaft manage`: Django's own commands."""

import argparse

from django.core.management import execute_from_command_line

from config.commands import EXIT_GOOD
from config.installation import make_data_folder, require_one_installation
from config.startup import start_django


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs=argparse.REMAINDER, metavar="...", help="the command; `help` lists them"
    )


def run(arguments: argparse.Namespace) -> int:
    start_django()
    make_data_folder()
    if arguments.words[:1] in (["migrate"], ["signing_key"]):  # Each can begin an installation.
        require_one_installation(with_store=False)
    execute_from_command_line(["tailshaft manage", *arguments.words])
    return EXIT_GOOD
