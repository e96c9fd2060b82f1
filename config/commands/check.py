"""`tailshaft check`: the C1 checks on a layout file."""

import argparse

from calculations.c1 import check
from calculations.c1.plain_text import as_plain_text
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json
from config.commands._layout import add_layout_arguments, read_layout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_layout_arguments(parser)
    parser.add_argument("--working", action="store_true", help="show each finding's working")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")


def run(arguments: argparse.Namespace) -> int:
    result = check(read_layout(arguments))
    if arguments.json:
        print_json(result.to_json())
    else:
        print(as_plain_text(result, working=arguments.working))
    return EXIT_GOOD if result.verdict.is_good else EXIT_NOT_GOOD
