"""`tailshaft solve`: changes that make a layout pass."""

import argparse
from pathlib import Path

from calculations.layout import parse_layout
from calculations.points import apply_points
from calculations.reading import read_json
from calculations.solver import solve
from calculations.solver.plain_text import as_plain_text
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layout", type=Path, metavar="LAYOUT", help="a layout file (JSON)")
    parser.add_argument(
        "--points",
        type=Path,
        metavar="FILE",
        help="a CSV, TSV, xlsx or ods table that replaces the first run's joint positions",
    )
    parser.add_argument("--json", action="store_true", help="print each proposed layout as JSON")


def run(arguments: argparse.Namespace) -> int:
    layout = parse_layout(read_json(read_input(arguments.layout)))
    if arguments.points:
        layout = apply_points(layout, read_input(arguments.points))
    solution = solve(layout)
    if arguments.json:
        print_json(solution.to_json())
    else:
        print(as_plain_text(solution))
    is_good = any(proposal.verdict.is_good for proposal in solution.proposals)
    return EXIT_GOOD if is_good else EXIT_NOT_GOOD
