"""The layouts in a snapshot, each with the result that was stored beside it."""

from dataclasses import dataclass

from calculations.findings import Result
from calculations.layout import Layout, parse_layout
from certification.documents.wording import Snapshot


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


def stored_layout(snapshot: Snapshot, role: str) -> CheckedLayout | None:
    if not (stored := snapshot["layouts"].get(role)):
        return None
    result = Result.from_json(stored["result"])
    return CheckedLayout(role, stored["revision"], parse_layout(stored["layout"]), result)


def layout_after(snapshot: Snapshot, *, draft: bool) -> CheckedLayout | None:
    """The driveline as built. A draft shows the proposed one while that is the newer."""
    roles = [each["role"] for each in snapshot["layout_revisions"] if each["role"] != "before"]
    return stored_layout(snapshot, roles[-1] if draft and roles else "as_built")
