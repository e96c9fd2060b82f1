"""A sheet's rows, however they were laid out, as blocks with headings above a row a joint."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from calculations.points.columns import axis_of, has_axes
from calculations.points.conditions import conditions_in, take_condition, text_of
from calculations.tables import Heading, Row, words_of
from calculations.tables.table import Cell, is_error, is_numeric

UNHEADED = "The first row of points"

# More rows than eight conditions of seven joints and their titles: left for the reader to refuse.
_MOST_ROWS = 400
_FIGURE = re.compile(r"""[-+−]?[.,]?\d[\d.,]*(?:e[-+]?\d+)? ?(?:mm|cm|m|in|")?""", re.IGNORECASE)
_PLAIN_WORDS = {
    "z": frozenset(words_of("drop height depth vertical below")),
    "y": frozenset(words_of("offset lateral sideways")),
    "x": frozenset(words_of("distance longitudinal along station behind")),
}


def arranged(rows: list[Row], conditions: Sequence[str]) -> list[list[Row]]:
    if len(rows) > _MOST_ROWS:
        return [rows]
    if not any(map(_is_header, rows)):
        rows = _in_plain_words(rows) or _transposed(rows) or _with_headings(rows) or rows
    return [_with_conditions_above(block, conditions) for block in _blocks(rows, conditions)]


def _headings(row: Row) -> list[Heading]:
    return [
        Heading(at, cell) for at, cell in enumerate(row.cells) if isinstance(cell, str) and cell
    ]


def _is_header(row: Row) -> bool:
    return has_axes(_headings(row))


def _holds_values(row: Row) -> bool:
    return sum(is_numeric(cell) or is_error(cell) for cell in row.cells) > 1


def _in_plain_words(rows: list[Row]) -> list[Row] | None:
    """Headings such as "Drop laden (mm)", each given its axis."""

    def lettered(cell: Cell) -> Cell:
        if isinstance(cell, float) or axis_of(Heading(0, cell)):
            return cell
        axis = next((a for a, words in _PLAIN_WORDS.items() if words & {*words_of(cell)}), None)
        return f"{axis}: {cell}" if axis else cell

    renamed = [replace(row, cells=tuple(map(lettered, row.cells))) for row in rows]
    if any(map(_is_header, renamed)):
        return [new if _is_header(new) else old for old, new in zip(rows, renamed, strict=True)]
    return _transposed(renamed)


def _transposed(rows: list[Row]) -> list[Row] | None:
    """A column a joint: the first cell of each row is its heading."""
    places = [
        at
        for at, row in enumerate(rows)
        if _holds_values(row) or (axis_of(Heading(0, str(row.cells[0]))) and any(row.cells[2:]))
    ]
    if not has_axes([Heading(0, str(rows[at].cells[0])) for at in places]):
        return None
    first, last = places[0], places[-1]
    if first and sum(cell != "" for cell in rows[first - 1].cells[1:]) > 1:
        first -= 1
    body = rows[first : last + 1]
    turned = [
        Row(body[0].number + at, cells, f"Column {at + 1}")
        for at, cells in enumerate(zip_longest(*(row.cells for row in body), fillvalue=""))
        if any(cell != "" for cell in cells)
    ]
    turned[0] = replace(turned[0], cells=(turned[0].cells[0] or "joint", *turned[0].cells[1:]))
    return [*rows[:first], *turned, *rows[last + 1 :]]


def _with_headings(rows: list[Row]) -> list[Row] | None:
    """CAD's bare points: x, y and z, perhaps after a name or a count."""
    kinds = [
        "".join(
            "n" if isinstance(cell, float) or _FIGURE.fullmatch(cell) or is_error(cell) else "t"
            for cell in row.cells
            if cell != ""
        )
        for row in rows
    ]
    start = next((at for at, kind in enumerate(kinds) if kind.count("n") > 1), None)
    if start is None or (start and len(kinds[start - 1]) == len(kinds[start])):
        return None  # That row above would be headings, which may well not mean x, y and z.
    first = rows[start]
    counts = [text_of(replace(row, cells=row.cells[:1])).removesuffix(".0") for row in rows[start:]]
    is_counted = all(map(str.isdecimal, counts)) and all(
        int(after[:9]) == int(before[:9]) + 1 for before, after in pairwise(counts)
    )
    shape = "t" + kinds[start][1:] if is_counted else kinds[start]
    if not re.fullmatch("t?nnnt?", shape):
        return None
    names = iter(["joint"] * shape.startswith("t") + ["x", "y", "z", "note"])
    header = tuple("" if cell == "" else next(names) for cell in first.cells)
    return [*rows[:start], Row(first.number, header, UNHEADED), *rows[start:]]


def _blocks(rows: list[Row], conditions: Sequence[str]) -> list[list[Row]]:
    """A new block begins at a condition's title or at new headings, once there have been values."""

    def names_a_load(row: Row) -> bool:
        return bool(conditions_in(text_of(row), conditions))

    blocks: list[list[Row]] = [[]]
    header, since_values, has_values = None, list[Row](), False
    for row in rows:
        if _is_header(row) or not _holds_values(row):
            since_values.append(row)
            continue
        heads = [each for each in since_values if _is_header(each)]
        titles = [each for each in since_values if not _is_header(each) and names_a_load(each)]
        if header and has_values and (titles or any(h.cells != header.cells for h in heads)):
            blocks.append([])
            if not heads:
                since_values.append(replace(header, number=row.number, place=header.where))
        # A title under the headings, in their first column, is still the block's title.
        under = [
            t for t in titles if heads and t.number > heads[-1].number and not any(t.cells[1:])
        ]
        since_values = [
            *(replace(title, number=heads[-1].number) for title in under),
            *(each for each in since_values if each not in under),
        ]
        header = heads[-1] if heads else header
        has_values = header is not None
        blocks[-1] += [*since_values, row]
        since_values = []
    blocks[-1] += since_values
    return blocks


def _with_conditions_above(block: list[Row], conditions: Sequence[str]) -> list[Row]:
    """Conditions in a row above repeated headings join those headings."""
    at = next((at for at, row in enumerate(block) if _is_header(row)), 0)
    if not at:
        return block
    above, header = block[at - 1], block[at]
    titles = {
        title.index: title.text
        for title in _headings(above)
        if take_condition(title.words, conditions)[0]
    }
    if len(titles) < 2 or len(titles) < len(_headings(above)):
        return block
    axes = [axis_of(heading) for heading in _headings(header)]
    cells = list(header.cells)
    for heading, axis in zip(_headings(header), axes, strict=True):
        over = [index for index in titles if index <= heading.index]
        if axis and over and axes.count(axis) > 1:
            cells[heading.index] = f"{heading.text} {titles[over[-1]]}"
    return [*block[: at - 1], replace(header, cells=tuple(cells)), *block[at + 1 :]]
