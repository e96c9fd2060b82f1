"""What a supporting analysis hands to the terminal, the page and the sealed record alike."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from calculations.drawings.svg import WIDE, Markup
from calculations.findings import Step
from calculations.shown import ShownInNotebooks
from calculations.units import format_figure

REPORT_FORMAT = 1
NOT_KNOWN = "—"
# The kinds of report.
AXLE, DRIVELINE, MODES, RESONANCE = "axle", "driveline", "modes", "resonance"

_TEXT_WIDTH = 100


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]

    def to_json(self) -> dict[str, Any]:
        rows = [list(row) for row in self.rows]
        return {"title": self.title, "columns": list(self.columns), "rows": rows}

    def to_text(self) -> str:
        lines = [self.columns, *self.rows]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        padded = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
        return "\n".join([self.title, *(f"  {line}" for line in padded)])


@dataclass(frozen=True)
class Figure:
    """Drawn only when it is wanted, at the width in px that is wanted."""

    title: str
    draw: Callable[[float], Markup]


@dataclass(frozen=True)
class Working:
    title: str
    steps: Sequence[Step]

    def to_json(self) -> dict[str, Any]:
        return {"title": self.title, "steps": [step._asdict() for step in self.steps]}


@dataclass(frozen=True, kw_only=True)
class Report(ShownInNotebooks):
    """`inputs` and `results` are unrounded data; the rest is worded for people."""

    kind: str
    inputs: dict[str, Any]
    results: dict[str, Any]
    summary: str
    tables: Sequence[Table] = ()
    figures: Sequence[Figure] = ()
    input_tables: Sequence[Table] = ()
    working: Sequence[Working] = ()
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()

    def to_json(self) -> dict[str, Any]:
        """Everything needed to show the report again without calculating."""
        return {
            "format": REPORT_FORMAT,
            "kind": self.kind,
            "inputs": self.inputs,
            "results": self.results,
            "summary": self.summary,
            "warnings": list(self.warnings),
            "tables": [table.to_json() for table in self.tables],
            "figures": [
                {"title": each.title, "svg": str(each.draw(WIDE))} for each in self.figures
            ],
            "input_tables": [table.to_json() for table in self.input_tables],
            "working": [working.to_json() for working in self.working],
            "notes": list(self.notes),
        }

    def to_text(self) -> str:
        def paragraphs(texts: Iterable[str], prefix: str = "") -> list[str]:
            return [textwrap.fill(prefix + text, _TEXT_WIDTH) for text in texts]

        return "\n\n".join(
            paragraphs([self.summary])
            + paragraphs(self.warnings, "Warning: ")
            + [table.to_text() for table in self.tables]
            + paragraphs(self.notes)
        )


def figure(value: float | None, digits: int = 4) -> str:
    """A number for reading: so many significant digits, but whole units are never dropped.

    >>> [figure(value) for value in (35865.04, 172.116, 0.052086, -0.0, 2.5e-9, None)]
    ['35,865', '172.1', '0.05209', '0', '2.5e-09', '—']
    """
    if value is None:
        return NOT_KNOWN
    if value == 0:
        return "0"
    if not 1e-5 <= abs(value) < 1e10:
        return f"{value:.{digits}g}"
    places = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    return format_figure(value, places, trim=True, grouped=True)


def given(value: float | None) -> str:
    """An input, with the digits that it was given."""
    return figure(value, 7)
