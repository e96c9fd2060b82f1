"""Progress and reports as the commands show them. Needs no database."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from certification.records.report import Progress, Report
from certification.records.signatures import spaced

TERMINAL_INTERVAL_S = 0.2
LOG_INTERVAL_S = 5.0


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """On standard error: one changing line on a terminal, an occasional line in a log."""
    is_terminal = sys.stderr.isatty()
    interval_s = TERMINAL_INTERVAL_S if is_terminal else LOG_INTERVAL_S
    shown_stage, shown_at = "", 0.0

    def show(stage: str, done: int, total: int) -> None:
        nonlocal shown_stage, shown_at
        if total and (stage != shown_stage or time.monotonic() - shown_at >= interval_s):
            shown_stage, shown_at = stage, time.monotonic()
            line = f"{stage}: {done:,} of {total:,} ({100 * done // total} %)"
            sys.stderr.write(f"\r{line}\x1b[K" if is_terminal else f"{line}\n")
            sys.stderr.flush()

    try:
        yield show
    finally:
        if is_terminal:
            sys.stderr.write("\r\x1b[K")


def print_report(report: Report) -> None:
    for problem in report.problems:
        print(f"PROBLEM  {problem}")
    if unshown := report.problem_count - len(report.problems):
        print(f"… and {unshown:,} more.")
    for note in report.notes:
        print(note)
    if report.fingerprint:
        print(f"Signing key fingerprint (SHA-256): {report.fingerprint}")
        print(f"  to compare by eye: {spaced(report.fingerprint)}")
    for fingerprint in report.earlier_fingerprints:
        print(f"Earlier key in the ledger: {fingerprint}")
    checked = (
        f"{_count(report.records, 'record')}, {_count(report.files, 'file')} and "
        f"{_count(report.entries, 'ledger entry', 'ledger entries')}"
    )
    if report.is_intact:
        print(f"Verified: {checked} are intact.")
    else:
        print(f"FAILED: {_count(report.problem_count, 'problem')} in {checked}.")


def report_json(report: Report) -> dict[str, Any]:
    names = ("problems", "problem_count", "notes", "records", "entries", "files", "fingerprint")
    return {
        "intact": report.is_intact,
        **{name: getattr(report, name) for name in names},
        "earlier_fingerprints": report.earlier_fingerprints,
    }


def _count(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"
