"""The load conditions that a points file names, in headings, cells, titles and remarks."""

from collections.abc import Sequence

from calculations.tables import Row, Table, words_of

_OTHER_NAMES = {
    **dict.fromkeys(("loaded", "gvm", "gvw", "gvwr", "fullyladen", "fullyloaded"), "laden"),
    **dict.fromkeys(("unloaded", "empty", "tare", "kerb", "curb"), "unladen"),
}
# With a figure beside them these are the vehicle's masses, not the state it was measured in.
_MASSES = frozenset(("gvm", "gvw", "gvwr", "tare", "kerb", "curb"))


def take_condition(words: Sequence[str], conditions: Sequence[str]) -> tuple[str | None, list[str]]:
    """The longest condition name among the words, however it is spaced, and the other words."""
    names = {word: name for word, name in _OTHER_NAMES.items() if name in conditions}
    names |= {"".join(words_of(name)): name for name in conditions}
    for length in range(min(len(words), 8), 0, -1):
        for start in range(len(words) - length + 1):
            if name := names.get("".join(words[start : start + length])):
                return name, [*words[:start], *words[start + length :]]
    return None, list(words)


def conditions_in(text: str, conditions: Sequence[str]) -> set[str]:
    """
    >>> sorted(conditions_in("Tare and GVM", ["unladen", "laden"]))
    ['laden', 'unladen']
    >>> conditions_in("Sample truck, GVM 22.5 t", ["unladen", "laden"])
    set()
    """
    words = [word for word in words_of(text) if not (word in _MASSES and _has_figure(text))]
    found: set[str] = set()
    while True:
        name, words = take_condition(words, conditions)
        if name is None:
            return found
        found.add(name)


def text_of(row: Row) -> str:
    return " ".join(str(cell) for cell in row.cells if cell != "")[:500]


def titled_condition(table: Table, sheet: str, conditions: Sequence[str]) -> str | None:
    """The one condition that the nearest title, else the sheet's name, gives the whole table."""
    titles = [text_of(row) for row in table.notes if row.number <= table.header.number]
    # A longer remark, or one with a figure, may be about one joint alone.
    remarks = [text_of(row) for row in table.notes if row.number > table.header.number]
    plain = [text for text in remarks if len(text.split()) <= 3 and not _has_figure(text)]
    for text in (*reversed(titles), sheet, *plain):
        if named := conditions_in(text, conditions):
            return named.pop() if len(named) == 1 else None
    return None


def _has_figure(text: str) -> bool:
    return any(map(str.isdigit, text))
