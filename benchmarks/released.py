"""Runs a function of a benchmark on the first release's code, and on today's, turn about.

The release is unpacked from this repository's history. It uses this environment's libraries, and
those that have since been dropped are installed beside it, at its own pins.
"""

import json
import re
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from importlib.metadata import distributions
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
def released_checkout(*, with_libraries=True):
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"The first release is commit {RELEASE}, which needs a full clone to unpack.")
    with tempfile.TemporaryDirectory() as folder:
        with tarfile.open(fileobj=BytesIO(archive.stdout)) as files:
            files.extractall(
                folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {})
            )
        if with_libraries:
            _install_dropped_libraries(Path(folder))
        yield Path(folder).resolve()


def _install_dropped_libraries(checkout):
    present = {re.sub("[_.]", "-", each.name).lower() for each in distributions()}
    pins = re.split(r"\n(?=\S)", (checkout / "config/requirements/runtime.txt").read_text())
    dropped = checkout / "dropped.txt"
    dropped.write_text("\n".join(pin for pin in pins if pin.partition("==")[0] not in present))
    pip = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    options = ["--require-hashes", "--no-deps", "--root-user-action=ignore", "--target", checkout]
    outcome = subprocess.run([*pip, *options, "-r", dropped], capture_output=True, text=True)
    if outcome.returncode:
        sys.exit(f"The first release's libraries could not be installed:\n{outcome.stderr}")


def tailshaft_in(checkout):
    """The `tailshaft` command of a checkout."""
    program = "from config.cli import main; sys.exit(main())"
    return sys.executable, "-c", f"import sys; sys.path.insert(0, {str(checkout)!r}); {program}"


@contextmanager
def running_in(checkout, function, environment=None):
    """`function` as it runs in another checkout. Its arguments and result travel as JSON.

    Its file is loaded there, so it may import only what both checkouts have.
    """
    program = f"import sys; sys.path.insert(0, {str(checkout)!r})\n{_WORKER}"
    command = [sys.executable, "-c", program, function.__code__.co_filename, function.__name__]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=checkout, env=environment, **pipes) as worker:

        def call(*arguments):
            print(json.dumps(arguments), file=worker.stdin, flush=True)
            return json.loads(worker.stdout.readline())

        yield call


def medians_beside_release(function, *arguments, rounds=15, with_libraries=True):
    """The median of what `function` returns in the release, and today."""
    with (
        released_checkout(with_libraries=with_libraries) as release,
        running_in(release, function) as then,
        running_in(ROOT, function) as now,
    ):
        turns = [(then(*arguments), now(*arguments)) for _ in range(rounds)]
    return tuple(map(statistics.median, zip(*turns, strict=True)))
