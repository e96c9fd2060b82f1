"""What every command does when its output cannot be taken."""

import os
import subprocess
from pathlib import Path

from tests.servers import TAILSHAFT, own_environment

CHECK = [*TAILSHAFT, "check", Path(__file__).parents[1] / "cases" / "check-two-piece.json"]


def test_a_reader_that_has_gone_causes_no_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        outcome = subprocess.run([*CHECK, "--json"], stdout=pipe, stderr=subprocess.PIPE)
    assert (outcome.returncode, outcome.stderr) == (141, b"")


def test_a_terminal_without_unicode_still_gets_the_report():
    ascii_only = own_environment({"PYTHONIOENCODING": "ascii"})
    outcome = subprocess.run(CHECK, env=ascii_only, capture_output=True)
    assert not outcome.stderr and b"?" in outcome.stdout
