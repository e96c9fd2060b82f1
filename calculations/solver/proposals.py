"""What the solver returns."""

from dataclasses import asdict, dataclass
from typing import Any

from calculations.findings import Verdict
from calculations.layout import Layout
from calculations.shown import ShownInNotebooks


@dataclass(frozen=True, kw_only=True)
class Window:
    """The changes to one part that pass while the others stay as proposed.

    A bearing's change is positive upward; a slope's is positive when it falls more to the rear.
    """

    label: str
    low: float
    high: float
    value: float
    unit: str
    narrow: bool
    text: str
    kind: str = "bearing"
    """A "bearing", or the unit at the run's "input" or "output" end."""
    run: int = 0
    shaft: int = 0


@dataclass(frozen=True, kw_only=True)
class Proposal(ShownInNotebooks):
    """`verdict` and `remaining` are what the ordinary check says of `layout`."""

    changes: tuple[str, ...]
    layout: Layout
    verdict: Verdict
    margin_deg: float | None = None
    windows: tuple[Window, ...] = ()
    warnings: tuple[str, ...] = ()
    remaining: tuple[str, ...] = ()
    parts_moved: int = 0
    """Those moved, replaced or added."""
    rank_reason: str = ""

    def to_json(self) -> dict[str, Any]:
        return {
            "changes": list(self.changes),
            "verdict": self.verdict.value,
            "margin_deg": self.margin_deg,
            "parts_moved": self.parts_moved,
            "rank_reason": self.rank_reason,
            "windows": [asdict(window) for window in self.windows],
            "warnings": list(self.warnings),
            "remaining": list(self.remaining),
            "layout": self.layout.to_json(),
        }


@dataclass(frozen=True, kw_only=True)
class Solution(ShownInNotebooks):
    """Proposals, best first; or the `reason` for none, and the `nearest`, which does not pass.

    `already_passes` means that nothing within the solver's reach is at fault. The one proposal is
    then the layout unchanged, whose verdict may still be held down by a rating or a guard.
    """

    proposals: tuple[Proposal, ...] = ()
    reason: str | None = None
    nearest: Proposal | None = None
    already_passes: bool = False

    def to_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {
            "proposals": [proposal.to_json() for proposal in self.proposals],
            "already_passes": self.already_passes,
        }
        if self.reason:
            data["reason"] = self.reason
        if self.nearest:
            data["nearest"] = {"passes": False, **self.nearest.to_json()}
        return data
