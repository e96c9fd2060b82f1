"""The layout that `check` and `solve` work on: a file, and perhaps a table of points."""

import argparse
from pathlib import Path

from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.reading import read_json
from config.commands import read_input


def add_layout_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layout", type=Path, metavar="LAYOUT", help="a layout file (JSON)")
    parser.add_argument(
        "--points",
        type=Path,
        metavar="FILE",
        help="a CSV, TSV, xlsx or ods table that replaces the first run's joint positions",
    )


def read_layout(arguments: argparse.Namespace) -> Layout:
    layout = parse_layout(read_json(read_input(arguments.layout)))
    if not arguments.points:
        return layout
    # The spreadsheet reader is slow to import, and most layouts do without it.
    from calculations.points import apply_points

    content = read_input(arguments.points)
    try:
        return apply_points(layout, content)
    except InputError as error:
        raise InputError(f"{arguments.points}: {error}") from None
