"""What a ledger's time stamps prove. Needs no database."""

from datetime import datetime, timedelta
from typing import Any

from certification.records.chain import read_stamp
from certification.records.report import Report

CLOCK_TOLERANCE = timedelta(minutes=10)


class StampHistory:
    """Follows a ledger's `stamped` entries, in order."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self._last = self._first_wrong_clock = ""

    def meet(self, entry: dict[str, Any], *, previous_hash: str) -> None:
        details, number = entry["details"], entry["sequence"]
        try:
            stamp = read_stamp(details["token"], details["sequence"], details["hash"])
        except (ValueError, KeyError, TypeError):
            self.report.problem(f"Ledger entry {number} does not hold a sound time stamp.")
            return
        if (details["sequence"], details["hash"]) != (number - 1, previous_hash):
            return  # It was brought back after a restore, and proves nothing of this chain.
        self._last = f"The ledger up to entry {number - 1} was stamped {stamp}."
        if abs(datetime.fromisoformat(entry["at"]) - stamp.at) > CLOCK_TOLERANCE:
            self._first_wrong_clock = self._first_wrong_clock or (
                f"At ledger entry {number} the server's clock read {entry['at']}, "
                f"but the time-stamping authority's read {stamp.at.isoformat()}."
            )

    def finish(self) -> None:
        for message in filter(None, (self._last, self._first_wrong_clock)):
            self.report.note(message)
