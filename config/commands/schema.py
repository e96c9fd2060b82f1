"""`tailshaft schema`: the JSON Schema of an input file."""

import argparse

from calculations.schemas import INPUT_FILES, json_schema
from config.commands import EXIT_GOOD, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        type=str.lower,
        choices=INPUT_FILES,
        help="a layout, a vibration model or an axle case",
    )


def run(arguments: argparse.Namespace) -> int:
    print_json(json_schema(arguments.kind))
    return EXIT_GOOD
