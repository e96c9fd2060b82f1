"""Sorts what the second place has, and this ledger lacks, by the restore that lost it."""

from dataclasses import dataclass, field
from datetime import datetime

from certification.records.backups.copied import read_entry
from certification.records.backups.freshness import LONGEST_SILENCE, last_up_to_date
from certification.records.backups.place import HASH_DIGITS, Place, Stored, is_in_ledger
from certification.records.gaps import Gap


@dataclass
class Branch:
    """The lost ledger, from the place that a restore's own entry took."""

    gap: Gap
    up_to_date_at: datetime
    end: int = 0  # its last entry that anything in the place tells of
    entries: list[Stored] = field(default_factory=list)  # those that can be read, in order

    @property
    def is_lost(self) -> bool:
        return self.end >= self.gap.sequence

    @property
    def was_fresh(self) -> bool:
        return self.gap.restored_at - self.up_to_date_at <= LONGEST_SILENCE


def lost_branches(place: Place, gaps: list[Gap]) -> list[Branch]:
    """One for each restore that the place can speak of. Entry numbers repeat between them."""
    branches = []
    for count, gap in enumerate(gaps):
        seen = last_up_to_date(place, after=gaps[:count])
        at, end = (max(seen.at, gap.since), seen.sequence) if seen else (gap.since, 0)
        branches.append(Branch(gap, at, end))
    backups, entries = place.backups(), list(place.entries_from(gaps[0].sequence - 1))
    owners: dict[str, Branch] = {}
    lost = [each for each in [*entries, *backups] if not is_in_ledger(each)]
    for stored in lost:
        found = None if stored in backups else read_entry(place, stored)
        link = found.entry.previous_hash[:HASH_DIGITS] if found else stored.hash_start
        nearest = [each for each in branches if each.gap.sequence <= stored.sequence] or branches
        branch = owners[stored.hash_start] = owners.get(link, nearest[-1])
        branch.end = max(branch.end, stored.sequence)
        if found:
            branch.entries.append(stored)
            written_at = datetime.fromisoformat(found.body["at"])
            branch.up_to_date_at = max(branch.up_to_date_at, written_at)
    # A place that was begun after a restore knows nothing of what that restore lost.
    began_at = min((each.sequence for each in [*entries, *backups]), default=0)
    return [each for each in branches if each.is_lost or began_at < each.gap.sequence]
