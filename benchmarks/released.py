"""Runs a function of a benchmark on the first release's code, and on today's, turn about.

The release is unpacked from this repository's history, and uses this environment's libraries.
"""

import json
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path

RELEASE = "61177ad"
ROOT = Path(__file__).resolve().parents[1]

_WORKER = """
import json, runpy, sys
import calculations
assert calculations.__file__.startswith(sys.path[0]), calculations.__file__
function = runpy.run_path(sys.argv[1])[sys.argv[2]]
for line in sys.stdin:
    print(json.dumps(function(*json.loads(line))), flush=True)
"""


@contextmanager
def released_checkout():
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"The first release is commit {RELEASE}, which needs a full clone to unpack.")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(
                folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {})
            )
        yield Path(folder).resolve()


@contextmanager
def running_in(checkout, function):
    """`function` as it runs in another checkout. Its arguments and result travel as JSON.

    Its file is loaded there, so it may import only what both checkouts have.
    """
    program = f"import sys; sys.path.insert(0, {str(checkout)!r})\n{_WORKER}"
    command = [sys.executable, "-c", program, function.__code__.co_filename, function.__name__]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=checkout, **pipes) as worker:

        def call(*arguments):
            print(json.dumps(arguments), file=worker.stdin, flush=True)
            return json.loads(worker.stdout.readline())

        yield call


def medians_beside_release(function, *arguments, rounds=15):
    """The median of what `function` returns in the release, and today."""
    with (
        released_checkout() as release,
        running_in(release, function) as then,
        running_in(ROOT, function) as now,
    ):
        turns = [(then(*arguments), now(*arguments)) for _ in range(rounds)]
    return tuple(map(statistics.median, zip(*turns, strict=True)))
