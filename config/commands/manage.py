"""`tailshaft manage`: Django's own commands."""

import argparse

from django.core.management import execute_from_command_line

from config.commands import EXIT_GOOD, start_django
from config.installation import make_data_folder


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "words", nargs=argparse.REMAINDER, metavar="...", help="the command; `help` lists them"
    )


def run(arguments: argparse.Namespace) -> int:
    start_django()
    make_data_folder()
    execute_from_command_line(["tailshaft manage", *arguments.words])
    return EXIT_GOOD
