"""`tailshaft check`: the C1 checks on a layout file."""

import argparse
from pathlib import Path

from calculations.c1 import check
from calculations.c1.plain_text import as_plain_text
from calculations.errors import InputError
from calculations.layout import parse_layout
from calculations.reading import read_json
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layout", type=Path, metavar="LAYOUT", help="a layout file (JSON)")
    parser.add_argument(
        "--points",
        type=Path,
        metavar="FILE",
        help="a CSV, TSV, xlsx or ods table that replaces the first run's joint positions",
    )
    parser.add_argument("--working", action="store_true", help="show each finding's working")
    parser.add_argument("--json", action="store_true", help="print the whole result as JSON")


def run(arguments: argparse.Namespace) -> int:
    layout = parse_layout(read_json(read_input(arguments.layout)))
    if arguments.points:
        # The spreadsheet reader is slow to import, and most checks do without it.
        from calculations.points import apply_points

        content = read_input(arguments.points)
        try:
            layout = apply_points(layout, content)
        except InputError as error:
            raise InputError(f"{arguments.points}: {error}") from None
    result = check(layout)
    if arguments.json:
        print_json(result.to_json())
    else:
        print(as_plain_text(result, working=arguments.working))
    return EXIT_GOOD if result.verdict.is_good else EXIT_NOT_GOOD
