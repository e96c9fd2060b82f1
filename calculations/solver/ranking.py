"""Which proposal comes first, and why each stands where it does."""

from collections.abc import Sequence
from typing import NamedTuple

from calculations.units import format_figure

_EQUAL_MARGINS_DEG = 0.001


class Merit(NamedTuple):
    faults: tuple[int, int]
    """Of those that parts can affect: how many fails are left, and how many findings in all."""
    parts: int
    margin_deg: float | None
    """None where nothing is set by measurement."""
    tolerance_deg: float

    @property
    def covers(self) -> bool:
        return self.margin_deg is None or self.margin_deg >= self.tolerance_deg

    @property
    def order(self) -> tuple[tuple[int, int], bool, int, int, int]:
        """The least is best."""
        width = round((self.margin_deg or 0.0) / _EQUAL_MARGINS_DEG)
        return self.faults, not self.covers, self.parts * self.covers, -width, self.parts


def rank_reason(merit: Merit, ahead: Merit | None, others: Sequence[Merit]) -> str:
    """`ahead` is the proposal just before this one, and `others` are all the rest."""
    is_cleanest = all(other.faults > merit.faults for other in others)
    place = _place(merit, ahead, is_cleanest) if others else "The only fix found."
    return f"{place} {_facts(merit)}"


def _place(merit: Merit, ahead: Merit | None, is_cleanest: bool) -> str:
    if ahead is None:
        if is_cleanest:
            return "First because it leaves the least at fault."
        if merit.covers:
            return "First because it is the simplest fix with room for error."
        return "First because it has the widest margin."
    if merit.faults > ahead.faults:
        return "Lower because it leaves more at fault."
    if ahead.covers and not merit.covers:
        return "Lower because it allows too little for error."
    if merit.order[2:4] == ahead.order[2:4] and merit.parts == ahead.parts:
        return "As good as the one before it."
    if merit.parts > ahead.parts and (merit.covers or merit.order[3] == ahead.order[3]):
        return "Lower because it moves more parts."
    return "Lower because its margin is narrower."


def _facts(merit: Merit) -> str:
    parts = f"It changes {merit.parts} part{'' if merit.parts == 1 else 's'}"
    if merit.margin_deg is None:
        return f"{parts}, and no angle."
    margin = format_figure(merit.margin_deg, 2, "°", limit=merit.tolerance_deg)
    tolerance = format_figure(merit.tolerance_deg, 2, "°", trim=True)
    verb = "covers" if merit.covers else "is less than"
    return f"{parts}, and its margin of {margin} {verb} the measuring tolerance of ±{tolerance}."
