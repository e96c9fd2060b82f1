"""What is typed in the form, as a plain list."""

from calculations.design.form import specs
from calculations.design.form.entry import SUFFIXES, Entry, spec_of
from calculations.design.form.interpret import interpret


def figures(entry: Entry) -> list[tuple[str, str]]:
    """Every value of a saved layout, with its label, for a page that cannot change it."""
    notes, listed = interpret(entry).notes, []
    for name, text in entry.to_fields().items():
        spec = spec_of(name)
        if spec and text.strip() and not name.endswith(SUFFIXES) and spec is not specs.FLOW:
            shown = notes[name].text if name in notes else dict(spec.choices).get(text, text)
            listed.append((entry.label_of(name), "Yes" if shown == "yes" else shown))
    return listed
