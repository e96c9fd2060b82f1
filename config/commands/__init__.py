"""One module per `tailshaft` command, each with `add_arguments(parser)` and `run(arguments)`."""

import json
from pathlib import Path

from calculations.errors import InputError

EXIT_GOOD = 0
EXIT_NOT_GOOD = 1
EXIT_BAD_INPUT = 2

MAX_INPUT_BYTES = 1024 * 1024


def read_input(path: Path, most_bytes: int = MAX_INPUT_BYTES) -> bytes:
    """An input file's bytes, refusing an oversized one without reading all of it."""
    try:
        with path.open("rb") as file:
            content = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(content) > most_bytes:
        raise InputError(f"{path} is larger than the limit of {most_bytes // 1024**2} MB.")
    return content


def print_json(value: object) -> None:
    print(json.dumps(value, indent=2, allow_nan=False))
