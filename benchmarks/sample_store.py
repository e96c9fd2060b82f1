"""A scratch installation for the benchmarks of records. It is removed afterwards."""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

TAILSHAFT = (sys.executable, str(Path(sys.executable).with_name("tailshaft")))


@contextmanager
def scratch_installation():
    """Starts Django on it. With TEST_DATABASE_URL set, that PostgreSQL cluster is used."""
    from config.installation import prepare_installation

    for name in [name for name in os.environ if name.startswith("TAILSHAFT_")]:
        del os.environ[name]
    with tempfile.TemporaryDirectory(prefix="tailshaft-benchmark-") as folder, _database():
        os.environ["TAILSHAFT_DATA_DIR"] = str(Path(folder, "data"))
        prepare_installation()
        yield Path(folder)


@contextmanager
def scratch_environment(folder=None):
    """The variables for another process's installation. A `folder` that is given is kept."""
    from tests.servers import own_environment, scratch_database

    with ExitStack() as stack:
        folder = folder or stack.enter_context(tempfile.TemporaryDirectory())
        variables = {"TAILSHAFT_DATA_DIR": str(Path(folder).resolve())}
        if cluster := os.environ.get("TEST_DATABASE_URL"):
            variables["TAILSHAFT_DATABASE_URL"] = stack.enter_context(scratch_database(cluster))
        yield own_environment(variables)


@contextmanager
def _database():
    cluster = os.environ.get("TEST_DATABASE_URL")
    if not cluster:
        yield
        return
    from tests.servers import scratch_database

    with scratch_database(cluster) as url:
        os.environ["TAILSHAFT_DATABASE_URL"] = url
        yield


def chosen_sizes(description, default):
    """The smaller and the larger number of records, which a quick trial can lower."""
    parser = argparse.ArgumentParser(description=description)
    add_sizes(parser, default)
    return sizes_in(parser, parser.parse_args(), default)


def add_sizes(parser, default):
    parser.add_argument("--sizes", type=int, nargs=2, default=default, metavar=("SMALL", "LARGE"))


def sizes_in(parser, options, default):
    sizes = tuple(options.sizes)
    if not 0 < sizes[0] < sizes[1]:
        parser.error("give the smaller size first")
    if sizes != default:
        print(f"The targets are set for {default[0]:,} and {default[1]:,} records.")
    return sizes


def measured(command):
    """Runs a command that must succeed: its seconds, peak megabytes and standard error."""
    with tempfile.TemporaryFile("w+") as errors, tempfile.NamedTemporaryFile("r") as peak:
        # Linux counts a parent's memory in its child's peak, so a small process starts it.
        launcher = (
            "import resource, subprocess, sys, time\n"
            "start = time.perf_counter()\n"
            "code = subprocess.call(sys.argv[2:])\n"
            "kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss\n"
            "open(sys.argv[1], 'w').write(f'{time.perf_counter() - start} {kilobytes}')\n"
            "sys.exit(code)"
        )
        words = [sys.executable, "-S", "-c", launcher, peak.name, *map(str, command)]
        code = subprocess.call(words, stdout=subprocess.DEVNULL, stderr=errors)
        errors.seek(0)
        shown = errors.read()
        if code:
            sys.exit(f"{command} failed:\n{shown}")
        seconds, kilobytes = map(float, peak.read().split())
    return seconds, kilobytes / 1024, shown


def timed(function):
    start = time.perf_counter()
    function()
    return time.perf_counter() - start


def verdict(is_met):
    return "met" if is_met else "MISSED"
