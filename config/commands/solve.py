"""`tailshaft solve`: changes that make a layout pass."""

import argparse

from calculations.solver import solve
from calculations.solver.plain_text import as_plain_text
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json
from config.commands._layout import add_layout_arguments, read_layout


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_layout_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print each proposed layout as JSON")


def run(arguments: argparse.Namespace) -> int:
    solution = solve(read_layout(arguments))
    if arguments.json:
        print_json(solution.to_json())
    else:
        print(as_plain_text(solution))
    is_good = any(proposal.verdict.is_good for proposal in solution.proposals)
    return EXIT_GOOD if is_good else EXIT_NOT_GOOD
