"""`tailshaft check`: the C1 checks on a layout file."""

import argparse
from pathlib import Path

from calculations.c1 import check
from calculations.c1.plain_text import as_plain_text
from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.reading import read_json
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json, read_input
from config.commands._layout import add_layout_arguments, read_layout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_layout_arguments(parser)
    parser.add_argument(
        "--before", type=Path, metavar="LAYOUT", help="the layout before the work, for joint life"
    )
    parser.add_argument("--working", action="store_true", help="show each finding's working")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")


def run(arguments: argparse.Namespace) -> int:
    result = check(
        read_layout(arguments), before=arguments.before and _read_before(arguments.before)
    )
    if arguments.json:
        print_json(result.to_json())
    else:
        print(as_plain_text(result, working=arguments.working))
    return EXIT_GOOD if result.verdict.is_good else EXIT_NOT_GOOD


def _read_before(path: Path) -> Layout:
    content = read_input(path)
    try:
        return parse_layout(read_json(content))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
