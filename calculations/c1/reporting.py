"""How a check words and labels a finding."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from calculations.c1.comparing import Comparison, Unit, at_least, at_most
from calculations.c1.editions import Edition
from calculations.c1.rules.ruling import MISSING, NOTE, PASS, Ruling
from calculations.errors import FieldPath
from calculations.findings import Finding, Part, Status, Step

REFERENCE_FIELD: FieldPath = ("manufacturer_reference",)
REFERENCE_REMEDY = (
    "Name the manufacturer's document that gives this figure, or clear the figure to use the "
    "code's."
)
OUR_BOUND = "This bound is Tailshaft's, not VSB6's."


class Reliance(NamedTuple):
    """A manufacturer's figure without which a finding would be worse."""

    field: FieldPath
    words: str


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
        reliance: Reliance | None = None,
        covers: Iterable[str] = (),
    ) -> Finding:
        """`figure` is a value with no limit. A note needs attention when it has a remedy."""
        needs_attention = bool(remedy) if status is NOTE else status is not PASS
        value = limit = margin = margin_percent = None
        unit = value_text = limit_text = margin_text = ""
        if comparison is not None:
            value, limit, margin, unit, value_text, limit_text, margin_text = comparison
            if status is MISSING:
                # While an input is absent the true margin is unknown, and would read like a pass.
                margin, margin_text = None, ""
            elif limit:
                margin_percent = 100 * margin / abs(limit)
        elif figure is not None:
            value, unit, value_text = figure[0], figure[1].symbol, figure[1].show(figure[0])
        key = f"{self.check}:{self.aspect}" if self.aspect else self.check
        return Finding(
            key=f"{key}:{subject.key}" if subject.key else key,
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
            value=value,
            limit=limit,
            code_limit=code_limit,
            margin=margin,
            margin_percent=margin_percent,
            unit=unit,
            value_text=value_text,
            limit_text=limit_text,
            margin_text=margin_text,
            fields=tuple(fields) if status is MISSING else (),
            relies_on=(reliance.field,) if reliance else (),
            reliance=reliance.words if reliance else "",
            covers=tuple(covers),
        )


def ours(basis: str) -> str:
    """The source of a check that VSB6 does not have."""
    return f"Tailshaft's reading of VSB6 C1: {basis}"


def up_to_limit(ruling: Ruling, unit: Unit) -> Comparison:
    """The numbers of a ruling whose limit is a maximum."""
    assert ruling.value is not None and ruling.limit is not None
    return at_most(ruling.value, ruling.limit, unit)


def down_to_limit(ruling: Ruling, unit: Unit) -> Comparison:
    """The numbers of a ruling whose limit is a minimum."""
    assert ruling.value is not None and ruling.limit is not None
    return at_least(ruling.value, ruling.limit, unit)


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
