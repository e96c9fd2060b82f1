"""`tailshaft axle`: an axle shaft's loads, stresses and fatigue life."""

import argparse
from pathlib import Path

from calculations.axle.case import parse_case
from calculations.axle.report import axle_report
from calculations.reading import read_json
from config.commands import EXIT_GOOD, EXIT_NOT_GOOD, print_json, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("case", type=Path, metavar="CASE", help="an axle case file (JSON)")
    parser.add_argument("--json", action="store_true", help="print JSON, with every figure")


def run(arguments: argparse.Namespace) -> int:
    report = axle_report(parse_case(read_json(read_input(arguments.case))))
    if arguments.json:
        print_json({**report.results, "warnings": list(report.warnings)})
    else:
        print(report.to_text())
    return EXIT_GOOD if report.results["strong_enough"] else EXIT_NOT_GOOD
