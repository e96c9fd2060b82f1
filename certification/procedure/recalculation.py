"""Today's engine on a sealed layout, under the edition that it was sealed with."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from calculations.c1 import check
from calculations.c1.comparing_results import TOLERANCE as TOLERANCE
from calculations.c1.comparing_results import Pair, Recheck, compare
from calculations.errors import InputError
from calculations.layout import parse_layout
from certification.documents.snapshot import Snapshot, SnapshotSource, StoredLayout
from certification.models import LayoutRole

_SHOWN = ("status", "value_text", "limit_text")

Finding = Mapping[str, Any]


@dataclass(frozen=True)
class Comparison(Pair):
    """A finding as sealed and today, for showing side by side."""

    @property
    def either(self) -> Finding:
        return self.sealed or self.today or {}

    @property
    def both(self) -> tuple[Finding | None, Finding | None]:
        return self.sealed, self.today

    @property
    def differs_unseen(self) -> bool:
        """Whether the difference lies beyond the digits that are normally shown."""
        shown = [each and [each.get(key) for key in _SHOWN] for each in self.both]
        return self.differs and shown[0] == shown[1]


@dataclass(frozen=True)
class Recalculation:
    title: str
    sealed_verdict: str
    verdict: str = ""
    comparisons: list[Comparison] = field(default_factory=list)
    refusal: str = ""  # why today's engine does not accept the layout
    recheck: Recheck | None = None

    @property
    def differences(self) -> list[Comparison]:
        return [each for each in self.comparisons if each.differs]

    @property
    def agrees(self) -> bool:
        return self.verdict == self.sealed_verdict and not self.differences


def recalculate(snapshot: SnapshotSource) -> list[Recalculation]:
    layouts = dict(Snapshot.read(snapshot).layouts)
    return [again(role.label, layouts[role]) for role in reversed(LayoutRole) if layouts[role]]


def again(title: str, stored: StoredLayout) -> Recalculation:
    sealed = stored.result
    try:
        today = check(parse_layout({**stored.layout, "edition": sealed["edition"]})).to_json()
    except InputError as error:
        reasons = " ".join(problem.message for problem in error.problems)
        return Recalculation(title, sealed["verdict"], refusal=reasons)
    recheck = compare(sealed, today)
    comparisons = [Comparison(each.sealed, each.today, each.same_rules) for each in recheck.pairs]
    return Recalculation(title, sealed["verdict"], today["verdict"], comparisons, recheck=recheck)
