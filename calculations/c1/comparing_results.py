"""A stored result beside today's: have the rules changed, or do the figures differ?

Both are taken as JSON, so that a record need not be rebuilt to be compared.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import isclose
from typing import Any, Literal

# Machines differ in the last digits of a sine, which is no difference in engineering.
TOLERANCE = 1e-6

Stored = Mapping[str, Any]
Outcome = Literal["agrees", "rules changed", "figures differ"]


@dataclass(frozen=True)
class Pair:
    """One finding, as sealed and today; None on the side that lacks it."""

    sealed: Stored | None
    today: Stored | None
    same_rules: bool = True

    @property
    def differs(self) -> bool:
        """Wording is free to improve; the status and the numbers are what count.

        An added finding that passes is no disagreement, nor is advice that only one side gives.
        Later rules may also give a figure that the earlier ones left out.
        """
        if self.sealed is None:
            return self.today is not None and self.today["status"] not in ("pass", "note")
        if self.today is None:
            return bool(self.sealed["status"] != "note")
        figures = [key for key in ("value", "limit") if self.same_rules or key in self.sealed]
        return self.sealed["status"] != self.today["status"] or not all(
            _same(self.sealed.get(key), self.today.get(key)) for key in figures
        )

    @property
    def objects(self) -> bool:
        """Whether it would block today, or need a reason that was never given."""
        status = self.today and self.today["status"]
        if status == "caution":
            return self.sealed is None or self.sealed["status"] != "caution"
        return status in ("fail", "missing")


@dataclass(frozen=True)
class Recheck:
    sealed_revision: int
    revision: int
    sealed_verdict: str
    verdict: str
    pairs: tuple[Pair, ...]

    @property
    def differences(self) -> list[Pair]:
        return [pair for pair in self.pairs if pair.differs]

    @property
    def objections(self) -> list[Stored]:
        """Today's findings that stand against the record, each once."""
        found = {
            pair.today["key"]: pair.today for pair in self.pairs if pair.today and pair.objects
        }
        return list(found.values())

    @property
    def outcome(self) -> Outcome:
        """Under other rules, a figure that no revision calculates anew must still be the same."""
        differences = self.differences
        if not differences and self.verdict == self.sealed_verdict:
            return "agrees"
        if self.sealed_revision == self.revision or any(map(_measures_otherwise, differences)):
            return "figures differ"
        return "rules changed"


def compare(sealed: Stored, today: Stored) -> Recheck:
    revisions = sealed.get("rules_revision", 1), today.get("rules_revision", 1)
    then, now = _by_key(sealed), _by_key(today)
    pairs = [
        Pair(then.get(key), now.get(key), revisions[0] == revisions[1])
        for key in then | now
        if not all(side[key]["key"] != key for side in (then, now) if key in side)
    ]
    return Recheck(*revisions, sealed["verdict"], today["verdict"], tuple(pairs))


def _by_key(result: Stored) -> dict[str, Stored]:
    """A finding that stands for several parts answers to each of their keys."""
    findings = result["findings"]
    return {key: each for each in findings for key in (each["key"], *each.get("covers", ()))}


def _measures_otherwise(pair: Pair) -> bool:
    """Whether a joint's angle or a shaft's length has changed: these are geometry, not rules."""
    if pair.sealed is None or pair.sealed["check"] not in ("joint-angle", "shaft-length"):
        return False
    return pair.today is None or not _same(pair.sealed.get("value"), pair.today.get("value"))


def _same(sealed: float | None, today: float | None) -> bool:
    if sealed is None or today is None:
        return sealed is today
    return isclose(sealed, today, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
