"""`tailshaft resonance`: the natural frequencies in a measured response."""

import argparse
from pathlib import Path

from calculations.reading import read_json
from calculations.vibration.frequencies import frequencies_up_to
from calculations.vibration.model import parse_model
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import parse_test, read_response
from config.commands import EXIT_GOOD, print_json, read_input


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, metavar="FILE", help="a measured response (CSV, TSV, xlsx or ods)"
    )
    parser.add_argument(
        "--model",
        type=Path,
        help="a vibration model, whose frequencies are shown beside the test's",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    response = read_response(read_input(arguments.file))
    if arguments.model:
        beam = parse_model(read_json(read_input(arguments.model))).beam()
        response["predicted_hz"] = list(frequencies_up_to(beam, response["frequency_hz"][-1]))
    report = resonance_report(parse_test(response))
    if arguments.json:
        print_json({**report.results, "warnings": list(report.warnings)})
    else:
        print(report.to_text())
    return EXIT_GOOD
