"""A number with no unit is in mm, unless the rest of its file throws doubt on that."""

import re
from collections.abc import Mapping, Sequence

from calculations.points.frame import PointsInDoubt
from calculations.tables import Heading, Row, Table
from calculations.units import LENGTH, format_value, quoted
from calculations.units.quantities import Unit
from calculations.units.text import tidy

# No joint is further than this from the chassis rail or the centre line.
_REACH_MM = 1500
_TRAILING_UNIT = re.compile(r"""(?<=[\d\s.¼-¾⅐-⅞])(?:[a-z]+\.?|["”″'’]+)$""")
_UNDER_ONE = re.compile(r"-?0?[.,]\d+")


def units_besides_mm(
    table: Table, headed: Mapping[Heading, str | None], *, heights: Sequence[Heading]
) -> list[Unit]:
    """Those in headings and cells, and metres where every height is too small for mm."""
    units = [LENGTH.find_unit(unit) for unit in headed.values() if unit]
    units += [_unit_in(row.text(heading)) for heading in headed for row in table.rows]
    if all(_UNDER_ONE.fullmatch(row.text(heading)) for heading in heights for row in table.rows):
        units.append(LENGTH.find_unit("m"))
    return [unit for unit in dict.fromkeys(units) if unit and unit.symbol != LENGTH.unit]


def check_plainly_mm(row: Row, heading: Heading, value_mm: float, others: Sequence[Unit]) -> None:
    """Refuse a bare number that would make as much sense in another of the file's units."""
    text = row.text(heading)
    if not value_mm or _unit_in(text):
        return
    for other in others:
        if abs(value_mm) * other.factor <= _REACH_MM:
            refusal = row.refusal(
                f"{quoted(text)} could be {other.symbol} or mm "
                f"({format_value(value_mm * other.factor, LENGTH)} or "
                f"{format_value(value_mm, LENGTH)}). Put the unit in the heading.",
                heading,
            )
            raise PointsInDoubt(str(refusal), "unit")


def _unit_in(cell: str) -> Unit | None:
    match = _TRAILING_UNIT.search(cell[-20:].lower())
    return LENGTH.find_unit(tidy(match[0])) if match else None
