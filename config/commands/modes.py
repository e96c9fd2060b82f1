"""`tailshaft modes`: a shaft's or axle's natural frequencies and mode shapes."""

import argparse
from pathlib import Path

from calculations.reading import read_json
from calculations.vibration.frequencies import DEFAULT_MODES, MAX_MODES
from calculations.vibration.model import parse_model
from calculations.vibration.report import modes_report
from config.commands import EXIT_GOOD, print_json, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", type=Path, metavar="MODEL", help="a vibration model file (JSON)")
    parser.add_argument(
        "--count",
        type=int,
        default=DEFAULT_MODES,
        metavar="N",
        help=f"how many modes to find: {DEFAULT_MODES} unless given, and at most {MAX_MODES}",
    )
    parser.add_argument("--json", action="store_true", help="print JSON, with the mode shapes")


def run(arguments: argparse.Namespace) -> int:
    report = modes_report(parse_model(read_json(read_input(arguments.model))), arguments.count)
    if arguments.json:
        print_json(report.results)
    else:
        print(report.to_text())
    return EXIT_GOOD
