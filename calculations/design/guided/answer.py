"""From the posted fields to all that guided measuring shows."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from calculations.c1 import check
from calculations.design.form import sketches, specs
from calculations.design.form.angles import joint_angles_deg
from calculations.design.form.host import FIXED_IN_A_JOB
from calculations.design.form.interpret import interpret
from calculations.design.form.reader import Note
from calculations.design.form.readings import layout_to_keep
from calculations.design.guided import controls, drivelines, questions, result
from calculations.design.guided.markup import button, fold, hidden, join, tag
from calculations.design.guided.screens import (
    CHANGE,
    DRIVELINE,
    RESULT,
    TORQUE,
    Screen,
    unit_titles,
)
from calculations.design.guided.walking import Walk
from calculations.design.schematic import RunOutline, lit_run
from calculations.drawings.svg import NARROW, Markup, drawing_width
from calculations.units import format_figure


def guide(
    fields: Mapping[str, str], *, can_solve: bool = False, refusal: Sequence[str] = ()
) -> dict[str, Any]:
    """Do what `fields["action"]` says, if anything, and answer in plain JSON data.

    The fields are the full form's. Beside them are `screen`, blank to begin, and for a job its
    `role` and the old layout as `before`. Only a server `can_solve`, as that takes scipy.

    The answer's `html` is all that goes inside the form. While someone types, `notes` and
    `regions` update it in place. `fields` is the whole state, and `layout` is None until whole.
    """
    walk = Walk(
        {name: text for name, text in fields.items() if isinstance(text, str)}, can_solve=can_solve
    )
    walk.act(walk.posted.get("action", ""))
    walk.outcome.refusal += refusal
    screen, typed = walk.screen, interpret(walk.entry)
    layout = layout_to_keep(walk.entry, typed)
    checked = check(layout, advice=screen.key == RESULT, before=walk.before) if layout else None
    notes = typed.insistent_notes() if walk.outcome.insist else typed.notes
    text = walk.posted.get("width", "")
    width = (
        drawing_width(int(text))
        if text.isascii() and text.isdecimal() and len(text) < 6
        else NARROW
    )
    regions = _regions(walk, screen, width)
    if screen.key == CHANGE:
        body = questions.change(walk, layout)
    elif screen.key != RESULT:
        body = _body(walk, screen, notes, regions)
    elif layout and checked:
        body = result.finished(walk, layout, checked, width)
    else:
        body = result.unfinished(walk, typed)
    state = walk.entry.to_fields() | {
        "screen": screen.key,
        "todo": " ".join(walk.todo),
        "rates_parts": "yes" if walk.rates_parts else "",
    }
    host = {name: walk.posted[name] for name in ("role", "before") if walk.posted.get(name)}
    html = join(
        _head(walk, screen),
        tag("div", body, class_="screen"),
        _bar(walk, screen, is_whole=layout is not None),
        _elsewhere(walk, screen),
        *_hidden(walk, screen, state, host),
    )
    return {
        "html": str(html),
        "regions": {name: str(each) for name, each in regions.items()},
        "notes": {ask.name: list(notes[ask.name]) for ask in screen.fields if ask.name in notes},
        "focus": _focus(walk, screen),
        "fields": state | host,
        "layout": layout.to_json() if layout else None,
        "verdict": checked.verdict.value if checked else None,
    }


def _regions(walk: Walk, screen: Screen, width: int) -> dict[str, Markup]:
    if screen.run is None:
        return {}
    entry, run = walk.entry, walk.entry.runs[screen.run]
    angles_deg = joint_angles_deg(entry, entry.unladen)[screen.run]
    outline = RunOutline(
        *unit_titles(entry, screen.run),
        len(run.shafts),
        entry.joints_before(screen.run),
        ["" if angle is None else format_figure(angle, 1, "°") for angle in angles_deg],
        screen.lit,
        run.values.get(specs.FLOW.key) == "forward",
    )
    return {
        "picture": lit_run(outline, width, description=f"{screen.title} is lit."),
        "angles": result.angles(walk, screen),
    }


def _head(walk: Walk, screen: Screen) -> Markup:
    keys = [each.key for each in walk.screens if not each.aside]
    is_counted = screen.key in keys[1:-1] and not walk.todo
    place = f"{keys.index(screen.key)} of {len(keys) - 2}" if is_counted else None
    said = walk.outcome.refusal or walk.outcome.notices
    undo = button("undo", "Undo", style="btn btn-sm btn-outline-secondary")
    return join(
        # The first button is the one that Enter presses, so it must be harmless.
        tag("button", name="action", value="next" if screen.asks else "", hidden=True),
        tag(
            "div",
            tag("h2", screen.title, id="guided-title", tabindex="-1"),
            tag("span", place, class_="hint"),
            class_="panel-head",
        ),
        tag(
            "div",
            tag("p", " ".join(said)),
            undo if walk.outcome.undo and walk.outcome.notices else None,
            class_="bar-message is-refusal" if walk.outcome.refusal else "bar-message",
            role="status",
            data_message=True,
            hidden=not said,
        ),
    )


def _body(walk: Walk, screen: Screen, notes: dict[str, Note], regions: dict[str, Markup]) -> Markup:
    if screen.key == DRIVELINE:
        return questions.driveline(walk)
    if screen.key == TORQUE:
        return questions.torque(walk)
    picture = tag("div", regions["picture"], data_region="picture") if regions else None
    if not screen.asks:
        return join(picture, questions.inter_axle(walk, screen.run or 0))
    more = [controls.control(ask, notes.get(ask.name)) for ask in screen.more]
    in_use = any(ask.text.strip() not in ("", "none", ask.spec.default) for ask in screen.more)
    return join(
        picture,
        tag("p", screen.lead, class_="hint") if screen.lead else None,
        _sketch(screen.sketch) if screen.sketch else None,
        tag("div", *(controls.control(a, notes.get(a.name)) for a in screen.asks), class_="fields"),
        tag("div", regions["angles"], data_region="angles", role="status") if regions else None,
        fold(screen.more_title, tag("div", *more, class_="fields"), is_open=in_use)
        if more
        else None,
        controls.phone_dialog()
        if any(a.spec.kind is specs.Kind.READING for a in screen.asks)
        else None,
    )


def _sketch(name: str) -> Markup:
    source, words = sketches.address(name), sketches.DESCRIPTIONS[name]
    return tag("img", src=source, alt=words, width="300", height="130", class_="sketch")


def _bar(walk: Walk, screen: Screen, *, is_whole: bool) -> Markup | None:
    if screen.key == RESULT:
        label = "Save layout" if walk.role else "Start a job"
        onward = button("finish", label, style="btn btn-primary") if is_whole else None
    elif screen.asks or (screen.key == DRIVELINE and drivelines.is_begun(walk.entry)):
        onward = button(
            "next", "Done" if walk.todo == [RESULT] else "Next", style="btn btn-primary"
        )
    else:
        onward = None
    back = (
        None
        if screen.key in (DRIVELINE, CHANGE)
        else button("back", "Back", style="btn btn-outline-secondary")
    )
    return tag("div", back, onward, class_="bar") if back or onward else None


def _elsewhere(walk: Walk, screen: Screen) -> Markup:
    places = (
        button(f"go:{each.key}", result.title_in_list(walk, each.title, each.run), style="")
        for each in walk.screens
        if each.key != screen.key
    )
    listed = fold("Go to another part", tag("div", *places, class_="places"))
    return tag(
        "div",
        listed if drivelines.is_begun(walk.entry) else None,
        button("full", "Use the full form", style="btn btn-link"),
        class_="elsewhere",
    )


def _hidden(
    walk: Walk, screen: Screen, state: dict[str, str], host: dict[str, str]
) -> Iterator[Markup]:
    """Every field that is not on this screen. Those of the `host` are no part of a draft."""
    shown = {name for ask in screen.fields for name in controls.names_of(ask)}
    fixed = {spec.key for spec in FIXED_IN_A_JOB} if walk.role else set()
    for name, text in state.items():
        if name not in shown:
            yield hidden(name, text, data_host=name in fixed)
    if walk.outcome.notices and walk.outcome.undo:
        host = host | {"undo": walk.outcome.undo}
    yield from (hidden(name, text, data_host=True) for name, text in host.items())


def _focus(walk: Walk, screen: Screen) -> str:
    """The id of the field at fault, or else of the first still to be typed."""
    if any(ask.name == walk.outcome.focus for ask in screen.fields):
        return f"id_{walk.outcome.focus}"
    if screen.key == CHANGE:
        return "id_wheelbase_mm"
    typed_in = (ask for ask in screen.asks if ask.spec.kind not in controls.CHOSEN)
    blank = next((ask for ask in typed_in if not ask.text.strip()), None)
    return f"id_{blank.name}" if blank and not walk.outcome.notices else "guided-title"
