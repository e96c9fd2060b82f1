"""What a verification found. Needs no database."""

from collections.abc import Callable
from dataclasses import dataclass, field

from certification.records.chain import Checkpoint, read_stamp

# Told what is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int], None]

MAX_PROBLEMS_KEPT = 200


def no_progress(stage: str, done: int, total: int) -> None:
    """For callers with nobody to tell."""


@dataclass
class Report:
    problems: list[str] = field(default_factory=list)
    problem_count: int = 0
    notes: list[str] = field(default_factory=list)
    records: int = 0
    entries: int = 0
    files: int = 0
    fingerprint: str = ""  # of the key in use, or the one that signed the pack
    earlier_fingerprints: list[str] = field(default_factory=list)
    checkpoint: Checkpoint | None = None
    # Earlier keys that signed the one in use, themselves or through their successors.
    vouching_fingerprints: set[str] = field(default_factory=set)

    @property
    def is_intact(self) -> bool:
        return self.problem_count == 0

    def problem(self, message: str) -> None:
        self.problem_count += 1
        if len(self.problems) < MAX_PROBLEMS_KEPT:
            self.problems.append(printable(message))

    def note(self, message: str) -> None:
        self.notes.append(printable(message))

    def meet_key(self, fingerprint: str) -> None:
        if self.fingerprint:
            self.earlier_fingerprints.append(self.fingerprint)
        self.fingerprint = fingerprint

    def compare(self, earlier: Checkpoint, *, length: int, hash_there: str | None) -> None:
        """Holds a ledger to a checkpoint, given the ledger's own hash at that entry."""
        if length < earlier.sequence:
            self.problem(
                f"The ledger ends at entry {length}, but the checkpoint shows {earlier.sequence} "
                "entries. Unless this copy is older than the checkpoint, its tail has been cut off."
            )
        elif hash_there != earlier.entry_hash:
            self.problem(
                f"Ledger entry {earlier.sequence} differs from the checkpoint: the ledger has been "
                "rewritten, or the checkpoint is another installation's."
            )
        else:
            self.notes.append(f"The ledger agrees with the checkpoint at entry {earlier.sequence}.")
            if earlier.timestamp:
                stamp = read_stamp(earlier.timestamp, earlier.sequence, earlier.entry_hash)
                self.note(f"That checkpoint was stamped {stamp}.")

    def require_key(self, fingerprint: str) -> None:
        if fingerprint == self.fingerprint:
            return
        if fingerprint in self.vouching_fingerprints and self.is_intact:
            self.notes.append(
                "The key that you expected has been replaced, and its signature leads to this one."
            )
        elif fingerprint in self.earlier_fingerprints and self.is_intact:
            self.problem(
                f"The signing key is not the one expected: it is {self.fingerprint}. Yours is an "
                "earlier key of this ledger, but did not sign its successor. Ask the issuer for "
                "the new fingerprint, and why."
            )
        else:
            self.problem(
                f"The signing key is not the one expected: it is {self.fingerprint or 'unknown'}."
            )


class VerificationError(Exception):
    """Work was undone because the records do not verify."""

    def __init__(self, report: Report) -> None:
        self.report = report


def printable(text: str) -> str:
    r"""Names come from files of unknown origin, and must not be able to drive a terminal.

    >>> printable("a\x1b[2Jb")
    'a?[2Jb'
    """
    return "".join(each if each.isprintable() else "?" for each in text[:500])
