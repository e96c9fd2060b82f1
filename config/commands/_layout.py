"""The layout that `check` and `solve` work on: a file, and perhaps tables of points."""

import argparse
import sys
from pathlib import Path

from calculations.errors import InputError
from calculations.layout import Layout, parse_layout
from calculations.points.frame import HEIGHTS, LENGTHWAYS, Frame, PointsInDoubt, parse_units
from calculations.points.joints import understand, with_points
from calculations.points.plain_text import positions_table
from calculations.reading import read_json
from calculations.units import quoted
from config.commands import read_input

_HOW_TO_SAY = {
    "z": "--z up, --z y-up or --z y-down; or --z down if it is right as it stands",
    "x": "--x forward; or --x rearward if it is right as it stands",
    "unit": "--unit cm, in or m (--unit z=cm for one axis); or --unit mm",
    "condition": "--condition and its name, to leave the others alone; or --condition all",
}


def add_layout_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("layout", type=Path, metavar="LAYOUT", help="a layout file (JSON)")
    add = parser.add_argument_group("joint positions from a table").add_argument
    add(
        "--points",
        type=Path,
        action="append",
        metavar="FILE",
        help="a CSV, TSV, xlsx, xls or ods table that replaces one run's joint positions",
    )
    add(
        "--run",
        action="append",
        dest="runs",
        metavar="RUN",
        help="the run that it fills, by number or name (default: 1); give one for each --points",
    )
    add("--z", type=str.lower, choices=HEIGHTS, help="which way its heights are measured")
    add("--x", type=str.lower, choices=LENGTHWAYS, help="which way its x is measured")
    add("--unit", help="the unit of its bare numbers: mm, cm, m, in; or by axis, as z=cm")
    add("--condition", help="the load condition of a table that names none, or all")


def read_layout(arguments: argparse.Namespace) -> Layout:
    """Prints each table's positions as they were understood."""
    layout = parse_layout(read_json(read_input(arguments.layout)))
    frame = Frame(
        z=arguments.z,
        x=arguments.x,
        unit=parse_units(arguments.unit or ""),
        condition=arguments.condition,
    )
    if not arguments.points and (arguments.runs or frame != Frame()):
        raise InputError("--run, --z, --x, --unit and --condition describe a --points file.")
    for path, run_index in _files(arguments, layout):
        content = read_input(path)
        try:
            understood = understand(content, layout.conditions, frame, layout, run_index)
            layout = with_points(layout, run_index, understood)
        except PointsInDoubt as doubt:
            raise InputError(f"{path}: {doubt} Say which: {_HOW_TO_SAY[doubt.about]}.") from None
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        for notice in understood.notices:
            print(f"{path}: {notice}", file=sys.stderr)
        stream = sys.stderr if arguments.json else sys.stdout
        print(positions_table(layout, run_index), end="\n\n", file=stream)
    return layout


def _files(arguments: argparse.Namespace, layout: Layout) -> list[tuple[Path, int]]:
    paths = arguments.points or []
    if not arguments.runs and len(paths) < 2:
        return [(path, 0) for path in paths]
    if len(arguments.runs or ()) != len(paths):
        raise InputError("Give one --run for each --points file.")
    return [
        (path, _run_index(layout, run)) for path, run in zip(paths, arguments.runs, strict=True)
    ]


def _run_index(layout: Layout, run: str) -> int:
    numbers = {str(index + 1): index for index in range(len(layout.runs))}
    named = [at for at in numbers.values() if layout.run_label(at).casefold() == run.casefold()]
    if run in numbers or len(named) == 1:
        return numbers[run] if run in numbers else named[0]
    known = ", ".join(f"{number} ({layout.run_label(at)})" for number, at in numbers.items())
    raise InputError(f"--run {quoted(run)} is not one of the layout's runs: {known}.")
