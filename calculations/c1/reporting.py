"""How a check words and labels a finding."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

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
    index: int | None = None  # type: ignore[assignment]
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
        value = limit = margin = margin_percent = None
        unit = value_text = limit_text = margin_text = ""
        if comparison is not None:
            value, limit, margin, unit, value_text, limit_text, margin_text = comparison
            if status is Status.MISSING:
                # While an input is absent the true margin is unknown, and would read like a pass.
                margin, margin_text = None, ""
            elif limit:
                margin_percent = 100 * margin / limit
        elif figure is not None:
            value, unit, value_text = figure[0], figure[1].symbol, figure[1].show(figure[0])
        key = f"{self.check}:{self.aspect}" if self.aspect else self.check
        # By position, in the order of `Finding`'s fields: keywords cost a tenth of a whole check.
        return Finding(
            f"{key}:{subject.key}" if subject.key else key,
            self.check,
            status,
            self.title,
            subject.where,
            message,
            self.source or edition.clauses[self.check],
            needs_attention,
            remedy if needs_attention else "",
            tuple(working),
            subject.run,
            subject.run_index,
            subject.part,
            subject.index,
            subject.item,
            subject.condition,
            value,
            limit,
            code_limit,
            margin,
            margin_percent,
            unit,
            value_text,
            limit_text,
            margin_text,
            tuple(fields) if status is Status.MISSING else (),
        )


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
