"""What a restore may have lost, and what has been done about it, as the ledger tells it."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from certification.records.chain import Checkpoint, Kind
from certification.records.signed import Body, signed_index


class Outcome(StrEnum):
    """What a `recovered` entry says."""

    FOUND = "found"  # A pack or a checkpoint was brought in; there may be more.
    SECOND_COPY = "second copy"  # All that reached it is back: its last seconds may not be.
    COMPLETE = "complete"  # The administrator says that nothing else was written.
    LOSS_ACCEPTED = "loss accepted"


@dataclass(frozen=True)
class Gap:
    """The time between what a restore brought back and the loss of the machine."""

    restore: Body
    recoveries: tuple[Body, ...]

    @property
    def sequence(self) -> int:
        """The restore's entry. The lost ledger had another entry in this place, if any."""
        return int(self.restore["sequence"])

    @property
    def restored_at(self) -> datetime:
        return datetime.fromisoformat(self.restore["at"])

    @property
    def since(self) -> datetime:
        return datetime.fromisoformat(self.restore["details"]["complete_until"])

    @property
    def outcomes(self) -> set[str]:
        given = {self.restore["details"].get("outcome")}
        return given | {body["details"]["outcome"] for body in self.recoveries}

    @property
    def missing(self) -> list[int]:
        """Entries that a pack or checkpoint shows were written, and that have not come back."""
        found = [body["details"] for body in self.recoveries]
        end = max((each.get("sequence", 0) for each in found), default=0)
        back = {n for each in found for a, b in each.get("back", ()) for n in range(a, b + 1)}
        return [number for number in range(self.sequence, end + 1) if number not in back]

    @property
    def is_open(self) -> bool:
        if Outcome.LOSS_ACCEPTED in self.outcomes:
            return False
        return bool(self.missing) or not self.outcomes & {Outcome.SECOND_COPY, Outcome.COMPLETE}

    @property
    def may_hide_numbers(self) -> bool:
        return bool(self.missing) or Outcome.COMPLETE not in self.outcomes

    def has_brought_back(self, checkpoint: Checkpoint) -> bool:
        is_known = any(r["details"].get("hash") == checkpoint.entry_hash for r in self.recoveries)
        return is_known and all(number > checkpoint.sequence for number in self.missing)


def gaps_in(bodies: list[Body]) -> list[Gap]:
    recoveries = [body for body in bodies if body["kind"] == Kind.RECOVERED]
    return [
        Gap(body, tuple(r for r in recoveries if r["details"]["restore"] == body["sequence"]))
        for body in bodies
        if body["kind"] == Kind.RESTORED
    ]


def all_gaps() -> list[Gap]:
    return gaps_in(signed_index().of_kind(Kind.RESTORED, Kind.RECOVERED))


def missing_since() -> datetime | None:
    """Changes after this may be missing; None if no restore is waiting to be settled."""
    return min((gap.since for gap in all_gaps() if gap.is_open), default=None)


def number_mark() -> str:
    """Ends every drawn number while a lost certificate might bear the plain one."""
    gaps = all_gaps()
    is_needed = any(gap.may_hide_numbers for gap in gaps)
    return f"-{gaps[-1].restore['details']['mark']}" if is_needed else ""


def record_offset() -> int:
    """A record's number is its entry's plus this, which leaves room for those that were lost."""
    return sum(gap.restore["details"]["leap"] for gap in all_gaps())
