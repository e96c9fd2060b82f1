"""Today's engine on a sealed layout, under the edition that it was sealed with."""

import math
from dataclasses import dataclass, field
from typing import Any

from calculations.c1 import check
from calculations.errors import InputError
from calculations.layout import parse_layout
from certification.models import LayoutRole
from certification.records.contents import Snapshot

# Machines differ in the last digits of a sine, which is no difference in engineering.
TOLERANCE = 1e-6
_SHOWN = ("status", "value_text", "limit_text")

Finding = dict[str, Any]


@dataclass(frozen=True)
class Comparison:
    """One finding, as sealed and today; None on the side that lacks it."""

    sealed: Finding | None
    today: Finding | None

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

    @property
    def differs(self) -> bool:
        """Wording is free to improve; the status and the numbers are what count."""
        if self.sealed is None or self.today is None:
            return True
        return self.sealed["status"] != self.today["status"] or not all(
            _same(self.sealed.get(key), self.today.get(key)) for key in ("value", "limit")
        )


@dataclass(frozen=True)
class Recalculation:
    title: str
    sealed_verdict: str
    verdict: str = ""
    comparisons: list[Comparison] = field(default_factory=list)
    refusal: str = ""  # why today's engine does not accept the layout

    @property
    def differences(self) -> list[Comparison]:
        return [each for each in self.comparisons if each.differs]

    @property
    def agrees(self) -> bool:
        return self.verdict == self.sealed_verdict and not self.differences


def recalculate(snapshot: Snapshot) -> list[Recalculation]:
    layouts = snapshot["layouts"]
    return [_again(role.label, layouts[role]) for role in reversed(LayoutRole) if layouts[role]]


def _again(title: str, stored: dict[str, Any]) -> Recalculation:
    sealed = stored["result"]
    try:
        today = check(parse_layout({**stored["layout"], "edition": sealed["edition"]})).to_json()
    except InputError as error:
        reasons = " ".join(problem.message for problem in error.problems)
        return Recalculation(title, sealed["verdict"], refusal=reasons)
    then, now = ({each["key"]: each for each in result["findings"]} for result in (sealed, today))
    comparisons = [Comparison(then.get(key), now.get(key)) for key in then | now]
    return Recalculation(title, sealed["verdict"], today["verdict"], comparisons)


def _same(sealed: float | None, today: float | None) -> bool:
    if sealed is None or today is None:
        return sealed is today
    return math.isclose(sealed, today, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
