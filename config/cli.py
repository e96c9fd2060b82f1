"""The `tailshaft` command."""

import argparse
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from calculations.errors import InputError
from config.commands import EXIT_BAD_INPUT

COMMANDS = {
    "serve": "prepare the data folder and serve the application",
    "demo": "add sample accounts and jobs",
    "check": "run the C1 checks on a layout",
    "solve": "propose changes that make a layout pass",
    "modes": "find the natural frequencies of a shaft or axle",
    "resonance": "find natural frequencies in a measured response",
    "axle": "find an axle shaft's stresses and fatigue life",
    "schema": "print the JSON Schema of an input file",
    "verify": "check the whole store, or one audit pack",
    "backup": "write the whole installation to one file",
    "restore": "restore a backup or the second copy into an empty data folder",
    "recover": "after a restore, bring in what is missing or accept its loss",
    "manage": "run one of Django's own commands",
}


_SIGPIPE = 13  # Windows has no name for it.


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(list(sys.argv[1:] if argv is None else argv))
    except ModuleNotFoundError as error:
        from config.platforms import ON_WINDOWS, UNIX_MODULES

        if error.name not in UNIX_MODULES:
            raise
        print(ON_WINDOWS, file=sys.stderr)
        return EXIT_BAD_INPUT


def _version(words: list[str]) -> str:
    if words[:1] and words[0] in COMMANDS:
        return ""
    from importlib.metadata import version

    from calculations import RULES_REVISION

    return f"tailshaft {version('tailshaft')} (rules revision {RULES_REVISION})"


def _run(words: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tailshaft", description="Check and certify tail shaft modifications (VSB6 code C1)."
    )
    # Worked out only when asked for, so that a calculation starts quickly.
    parser.add_argument("--version", action="version", version=_version(words))
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so that a calculation starts quickly.
        if words[:1] == [name]:
            command = import_module(f"config.commands.{name}")
            command.add_arguments(subparser)
    arguments = parser.parse_args(words)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # Not every terminal can show ° or ×.
    try:
        status = int(command.run(arguments))
        sys.stdout.flush()
    except InputError as error:
        print(error, file=sys.stderr)
        return EXIT_BAD_INPUT
    except BrokenPipeError:  # The reader has had enough, as `head` does.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 128 + _SIGPIPE
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 128 + signal.SIGINT
    return status
