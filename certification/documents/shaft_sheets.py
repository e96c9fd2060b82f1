"""The report's before-and-after table, with each shaft beside the one whose place it takes."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest
from typing import Any, NamedTuple

from calculations.design.before_and_after import earlier_runs
from certification.documents.layouts import CheckedLayout
from certification.documents.shaft_columns import ROWS, Column, columns_of, columns_without_layout
from certification.documents.snapshot import Snapshot, SnapshotSource
from certification.documents.wording import NOT_APPLICABLE, NOT_RECORDED

# Each with a column for before and for after. A run is divided only if it has more than this.
SHAFTS_PER_SHEET = 5


class _Pair(NamedTuple):
    run: str
    shaft: str
    columns: list[tuple[str, Column]]  # by heading; one alone if the shaft is new or removed


def shaft_sheets(
    snapshot: SnapshotSource, before: CheckedLayout | None, after: CheckedLayout | None
) -> list[dict[str, Any]]:
    sheets: list[list[_Pair]] = []
    for pairs in _runs(Snapshot.read(snapshot), before, after):
        for start in range(0, len(pairs), SHAFTS_PER_SHEET):
            part = pairs[start : start + SHAFTS_PER_SHEET]
            if sheets and len(sheets[-1]) + len(part) <= SHAFTS_PER_SHEET:
                sheets[-1] += part
            else:
                sheets.append(part)
    return [_sheet(pairs) for pairs in sheets]


def _runs(
    snapshot: Snapshot, before: CheckedLayout | None, after: CheckedLayout | None
) -> Iterator[list[_Pair]]:
    old, new = columns_of(snapshot, before), columns_of(snapshot, after)
    earlier = earlier_runs(before.layout, after.layout) if before and after else {}
    if after is None and (recorded := columns_without_layout(snapshot)):
        new, earlier = [recorded], {0: 0} if len(old) == 1 else {}
    for index, columns in enumerate(new):
        name = after.layout.run_title(index) if after else "Driveline"
        if index in earlier:
            yield _paired(name, old[earlier[index]], columns)
        else:
            # With no record of what was there, a shaft is not known to be new.
            yield [
                _Pair(name, f"Shaft {n}", [("After", each)]) for n, each in enumerate(columns, 1)
            ]
    for index, columns in enumerate(old):
        if index not in earlier.values():
            name = f"{before.layout.run_label(index)} (before the work)" if before else ""
            yield [
                _Pair(name, f"Shaft {n}", [("Before", each)]) for n, each in enumerate(columns, 1)
            ]


def _paired(name: str, old: Sequence[Column], new: Sequence[Column]) -> list[_Pair]:
    """The last shafts go together, as they reach the same unit. The others pair from the front."""
    was, now = list(enumerate(old, 1)), list(enumerate(new, 1))
    pairs = []
    for before, after in [*zip_longest(was[:-1], now[:-1]), (was[-1], now[-1])]:
        if before and after:
            shaft = f"Shaft {after[0]}" + f" (was {before[0]})" * (before[0] != after[0])
            pairs.append(_Pair(name, shaft, [("Before", before[1]), ("After", after[1])]))
        elif after:
            pairs.append(_Pair(name, f"Shaft {after[0]}", [("Added", after[1])]))
        else:
            pairs.append(_Pair(name, f"Old shaft {before[0]}", [("Removed", before[1])]))
    return pairs


def _sheet(pairs: Sequence[_Pair]) -> dict[str, Any]:
    columns = [column for pair in pairs for _, column in pair.columns]
    styles = [
        ("old" if heading in ("Before", "Removed") else "new") + " first" * (place == 0)
        for pair in pairs
        for place, (heading, _) in enumerate(pair.columns)
    ]
    groups = []
    for title, labels in ROWS.items():
        given = dict.fromkeys(label for column in columns for label in column.get(title, {}))
        rows = [
            _row(label, cells, styles)
            for label in sorted(given, key=lambda label: labels.index(label.split(", ")[0]))
            if (cells := [_cell(column, title, label) for column in columns])
        ]
        if rows:
            groups.append({"title": title, "rows": rows})
    return {
        "runs": [
            (name, sum(len(pair.columns) for pair in members))
            for name, members in groupby(pairs, key=lambda pair: pair.run)
        ],
        "shafts": [(pair.shaft, len(pair.columns)) for pair in pairs],
        "headings": list(zip(styles, (h for p in pairs for h, _ in p.columns), strict=True)),
        "span": 1 + len(columns),
        "groups": groups,
    }


def _row(label: str, cells: list[str], styles: list[str]) -> dict[str, Any]:
    """A unit goes beside the label, which leaves the columns room."""
    for unit in ("mm", "rpm", "N·m"):
        if any(re.fullmatch(rf"[≥ \d.]+ {unit}", cell) for cell in cells) and label != "Type":
            label, cells = f"{label} ({unit})", [cell.removesuffix(f" {unit}") for cell in cells]
    return {"label": label, "cells": list(zip(styles, cells, strict=True))}


def _cell(column: Column, title: str, label: str) -> str:
    """A column that has the joint but not this load condition was not measured in it."""
    if label.startswith("Angle, ") and column.get(title):
        return column[title].get(label, NOT_RECORDED)
    return column.get(title, {}).get(label, NOT_APPLICABLE)
