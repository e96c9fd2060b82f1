"""The layouts in a snapshot, each with the result that was stored beside it."""

from dataclasses import dataclass
from functools import cached_property

from calculations.design.form.record import Account, account
from calculations.findings import Result
from calculations.layout import Layout, parse_layout
from certification.documents.snapshot import Snapshot, SnapshotSource


@dataclass(frozen=True)
class CheckedLayout:
    role: str
    revision: int
    layout: Layout
    result: Result

    @property
    def caption(self) -> str:
        name = {"before": "layout before the work", "proposed": "proposed layout"}
        return f"{name.get(self.role, 'as-built layout')}, revision {self.revision}"

    @cached_property
    def measuring(self) -> Account:
        return account(self.layout)

    def condition_title(self, name: str) -> str:
        return f"{name} (derived)" if name in self.measuring.derived_conditions else name


def stored_layout(snapshot: SnapshotSource, role: str) -> CheckedLayout | None:
    if not (stored := getattr(Snapshot.read(snapshot).layouts, role, None)):
        return None
    result = Result.from_json(stored.result)
    return CheckedLayout(role, stored.revision, parse_layout(stored.layout), result)


def layout_after(snapshot: SnapshotSource, *, draft: bool) -> CheckedLayout | None:
    """The driveline as built. A draft shows the proposed one while that is the newer."""
    snapshot = Snapshot.read(snapshot)
    roles = [each.role for each in snapshot.layout_revisions if each.role != "before"]
    return stored_layout(snapshot, roles[-1] if draft and roles else "as_built")
