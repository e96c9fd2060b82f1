"""An inspection with no signal: what to measure again, and the checks on what was read.

The fields have the names that the server's inspection page gives them, so that it reads them.
"""

from collections.abc import Mapping
from typing import Any

from calculations.design.form import again
from calculations.design.form.entry import WAY
from calculations.design.form.record import has_unread_figures
from calculations.design.guided import result
from calculations.design.guided.controls import radio
from calculations.design.guided.markup import join, tag
from calculations.design.guided.walking import layout_in
from calculations.design.shaft_names import phasing_question, shaft_key, shaft_label
from calculations.drawings.svg import Markup, drawing_width
from calculations.layout import Layout


def inspect(given: Mapping[str, Any]) -> dict[str, Any] | None:
    """`design` and `before` are as `layout_in` takes them. None if the design is not whole."""
    design, before = layout_in(given["design"]), layout_in(given["before"])
    if design is None:
        return None
    figures = again.figures_to_measure(design, before)
    typed = {
        each.name + end: given["typed"].get(each.name + end, "")
        for each in figures
        for end in ("", WAY)
    }
    measured = [each for each in figures if typed[each.name].strip()]
    built = again.as_built(design, typed) if measured else again.AsBuilt(design, {})
    hints = again.hints(figures, built.notes)
    faults = built.faults()
    if built.layout is None:
        findings = tag("p", "Correct the figures marked above.", class_="alert alert-danger")
    else:
        left = len(figures) - len(measured)
        findings = join(
            tag(
                "p",
                f"Not measured yet: {left} of {len(figures)}. Those are taken as designed.",
                class_="alert alert-warning",
            )
            if left
            else None,
            *(tag("p", each, class_="alert alert-warning") for each in built.differences(figures)),
            result.inspected(built.layout, before, drawing_width(given["width"])),
        )
    return {
        "fields": str(join(*(_field(each, hints[each.name]) for each in figures))),
        "hints": hints | faults,
        "faults": list(faults),
        "findings": str(findings),
        "shafts": _shafts(design),
        "mayBeMeasured": not (figures and has_unread_figures(design)),
        "hasCentreBearing": any(len(run.shafts) > 1 for run in design.runs),
    }


def _field(figure: again.Figure, hint: str) -> Markup:
    name = figure.name
    box = tag(
        "div",
        tag("label", figure.label_with_unit, for_=f"id_{name}", class_="form-label"),
        tag(
            "input",
            type="text",
            name=name,
            id=f"id_{name}",
            class_="form-control",
            inputmode="decimal",
            maxlength="200",
            aria_describedby=f"hint_{name}",
            data_design_deg=None if figure.design_deg is None else str(figure.design_deg),
        ),
        tag("div", hint, id=f"hint_{name}", class_="form-text"),
        class_="mb-3",
    )
    if not figure.ways:
        return box
    ways = (
        tag("label", radio(name + WAY, way, checked=False), words) for way, words in figure.ways
    )
    legend = tag("legend", f"{figure.label}: which way?")
    return tag(
        "div",
        box,
        tag("fieldset", legend, tag("div", *ways, class_="choices"), class_="mb-3"),
        class_="slope",
    )


def _shafts(layout: Layout) -> list[dict[str, str]]:
    return [
        {
            "key": shaft_key(run, i),
            "label": (label := shaft_label(layout, run, i)),
            "phasing": phasing_question(label, shaft.phase_deg),
        }
        for run in range(len(layout.runs))
        for i, shaft in enumerate(layout.runs[run].shafts)
    ]
