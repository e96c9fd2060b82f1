"""How a check words and labels a finding."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from calculations.c1.comparing import Comparison, Unit
from calculations.c1.editions import Edition
from calculations.errors import FieldPath
from calculations.findings import Finding, Part, Status, Step

REFERENCE_FIELD: FieldPath = ("manufacturer_reference",)
REFERENCE_REMEDY = (
    "Name the manufacturer's document that gives this figure, or clear the figure to use the "
    "code's."
)


class Subject(NamedTuple):
    """The thing that a finding is about. `key` is its part of the finding's key."""

    key: str
    where: str
    run: str | None = None
    run_index: int | None = None
    part: Part | None = None
    index: int | None = None
    item: str | None = None
    condition: str | None = None


VEHICLE = Subject(key="", where="Vehicle")


class Topic(NamedTuple):
    """A check. `aspect` tells apart two findings of one check on one subject."""

    check: str
    title: str
    aspect: str = ""
    source: str = ""

    def finding(
        self,
        edition: Edition,
        subject: Subject,
        status: Status,
        message: str,
        *,
        comparison: Comparison | None = None,
        figure: tuple[float, Unit] | None = None,
        working: Sequence[Step] = (),
        remedy: str = "",
        code_limit: float | None = None,
        fields: Iterable[FieldPath] = (),
    ) -> Finding:
        """`figure` is a value with no limit. A note needs attention when it has a remedy."""
        needs_attention = bool(remedy) if status is Status.NOTE else status is not Status.PASS
        figures = {} if comparison is None else _figures(comparison, status)
        if figure is not None and comparison is None:
            value, unit = figure
            figures = {"value": value, "unit": unit.symbol, "value_text": unit.show(value)}
        return Finding(
            key=":".join(filter(None, (self.check, self.aspect, subject.key))),
            check=self.check,
            status=status,
            title=self.title,
            where=subject.where,
            message=message,
            clause=self.source or edition.clauses[self.check],
            needs_attention=needs_attention,
            remedy=remedy if needs_attention else "",
            working=tuple(working),
            run=subject.run,
            run_index=subject.run_index,
            part=subject.part,
            index=subject.index,
            item=subject.item,
            condition=subject.condition,
            code_limit=code_limit,
            fields=tuple(fields) if status is Status.MISSING else (),
            **figures,
        )


def _figures(comparison: Comparison, status: Status) -> dict[str, Any]:
    figures: dict[str, Any] = {
        "value": comparison.value,
        "limit": comparison.limit,
        "unit": comparison.unit.symbol,
        "value_text": comparison.value_text,
        "limit_text": comparison.limit_text,
    }
    # While an input is absent the true margin is unknown, and one would read like a pass.
    if status is not Status.MISSING:
        figures["margin"] = comparison.margin
        figures["margin_text"] = comparison.margin_text
        if comparison.limit:
            figures["margin_percent"] = 100 * comparison.margin / comparison.limit
    return figures


def listed(words: Sequence[str]) -> str:
    """
    >>> listed(["a", "b", "c"]), listed(["a"])
    ('a, b and c', 'a')
    """
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def signed(number: str) -> str:
    """A number as it is written after an operator.

    >>> signed("−1.42°"), signed("3.00°")
    ('(−1.42°)', '3.00°')
    """
    return f"({number})" if number.startswith("−") else number
