"""`tailshaft resonance`: the natural frequencies in a measured response."""

import argparse
from pathlib import Path

from calculations.errors import InputError
from calculations.reading import read_json
from calculations.units import FREQUENCY, parse_value
from calculations.vibration.frequencies import frequencies_up_to
from calculations.vibration.model import parse_model
from calculations.vibration.resonance.files import MAX_SOUND_BYTES, read_response
from calculations.vibration.resonance.report import resonance_report
from calculations.vibration.resonance.response import parse_test
from config.commands import EXIT_GOOD, print_json, read_input


def _frequency_hz(typed: str) -> float:
    try:
        return parse_value(typed, FREQUENCY)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a recording of taps, a spectrum or a response (WAV, UFF, CSV or a workbook)",
    )
    parser.add_argument(
        "--model",
        type=Path,
        help="a vibration model, whose frequencies are shown beside the test's",
    )
    for end, side in (("from", "lowest"), ("to", "highest")):
        parser.add_argument(
            f"--{end}",
            dest=f"{end}_hz",
            type=_frequency_hz,
            metavar="HZ",
            help=f"the {side} frequency to look at, in Hz or with its unit, such as 3000rpm",
        )
    parser.add_argument(
        "--channel", type=int, metavar="N", help="use only this channel, counting from 1"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace) -> int:
    # A program that calls this with the first release's arguments has none of these.
    span = {end: getattr(arguments, end, None) for end in ("from_hz", "to_hz")}
    content = read_input(arguments.file, MAX_SOUND_BYTES)
    response = read_response(content, channel=getattr(arguments, "channel", None), **span) | span
    if arguments.model:
        beam = parse_model(read_json(read_input(arguments.model))).beam()
        response["predicted_hz"] = list(frequencies_up_to(beam, parse_test(response).range_hz[1]))
    report = resonance_report(parse_test(response))
    if arguments.json:
        print_json(
            {**report.results, "warnings": list(report.warnings), "notes": list(report.notes)}
        )
    else:
        print(report.to_text())
    return EXIT_GOOD
