"""The HTML of the screens that are answered with one tap."""

from collections.abc import Mapping

from calculations.design.form import specs
from calculations.design.guided import drivelines, pictures
from calculations.design.guided.controls import radio
from calculations.design.guided.markup import button, join, tag
from calculations.design.guided.screens import DRIVELINE
from calculations.design.guided.walking import Walk
from calculations.design.reshaping import TAKE_UP_TITLES
from calculations.drawings.svg import Markup
from calculations.geometry import at
from calculations.layout import Layout
from calculations.units import format_figure


def driveline(walk: Walk) -> Markup:
    was = drivelines.chosen(walk.entry)
    count = len(walk.entry.runs[was.run].shafts) if was.axles else 0
    shafts = (
        button(
            f"driveline:{text}",
            _picture(pictures.shafts(int(text))),
            f"{text} shaft{'s' * (text != '1')}",
            style="is-chosen" if int(text) == count else "",
        )
        for text in drivelines.SHAFTS
    )
    return join(
        _by_picture(
            "Driven rear axles",
            "axles",
            {key: (title, pictures.axles(int(key))) for key, title in drivelines.AXLES.items()},
            walk.posted.get("axles", was.axles),
        ),
        _by_picture(
            "From the transmission",
            "arrangement",
            {k: (title, pictures.arrangement(k)) for k, title in drivelines.ARRANGEMENTS.items()},
            walk.posted.get("arrangement", was.arrangement),
        ),
        tag(
            "fieldset",
            tag("legend", "Shafts to the first rear axle"),
            tag("p", "From the retarder or drop box, if there is one.", class_="help"),
            tag("div", *shafts, class_="pictures"),
        ),
    )


def _by_picture(
    legend: str, name: str, choices: Mapping[str, tuple[str, Markup]], chosen: str
) -> Markup:
    labels = (
        tag("label", radio(name, key, checked=key == chosen), _picture(picture), title)
        for key, (title, picture) in choices.items()
    )
    return tag("fieldset", tag("legend", legend), tag("div", *labels, class_=f"pictures {name}"))


def _picture(drawing: Markup) -> Markup:
    return tag("span", drawing, aria_hidden="true")


def change(walk: Walk, layout: Layout | None) -> Markup:
    field = tag(
        "input",
        class_="form-control",
        id="id_wheelbase_mm",
        name="wheelbase_mm",
        value=walk.posted.get("wheelbase_mm", ""),
        inputmode="decimal",
        aria_describedby="wheelbase-hint",
    )
    shorter = walk.posted.get("shorter") == "yes"
    ways = (
        tag("label", radio("shorter", value, checked=(value == "yes") == shorter), title)
        for value, title in (("no", "Longer"), ("yes", "Shorter"))
    )
    return join(
        tag(
            "div",
            tag("label", "Move the rear axle by", for_="id_wheelbase_mm"),
            tag(
                "div",
                tag("div", field, tag("span", "mm"), class_="entry"),
                tag("div", *ways, class_="segments", role="radiogroup", aria_label="Wheelbase"),
                class_="pair",
            ),
            tag("p", _moved_so_far(walk.before, layout), class_="help", id="wheelbase-hint"),
            class_="box",
        ),
        _answers(*((f"wheelbase:{key}", title, "") for key, title in TAKE_UP_TITLES.items())),
        button(f"go:{DRIVELINE}", "The work is something else", style="btn btn-link"),
    )


def _moved_so_far(before: Layout | None, layout: Layout | None) -> str:
    if before is None or layout is None:
        return "Then choose how the driveline takes it up."
    old_mm, new_mm = (
        max(at(run.joints[-1].x_mm, "unladen") for run in each.runs) for each in (before, layout)
    )
    if abs(new_mm - old_mm) < 1 or len(before.runs) != len(layout.runs):
        return "The new layout starts as the old one. Choose how it takes up the change."
    moved = format_figure(abs(new_mm - old_mm), 0, "mm", grouped=True)
    way = "back" if new_mm > old_mm else "forward"
    return f"It is already {moved} further {way} than before the work. This moves it again."


def inter_axle(walk: Walk, run_index: int) -> Markup:
    is_said = walk.entry.runs[run_index].values.get(specs.UNALTERED.key)
    return _answers(
        (
            "inter-axle:unaltered",
            "Unaltered",
            "The work does not touch it, tilt an axle or add torque. VSB6 then lets it go "
            "unmeasured, and the report says so.",
        ),
        ("inter-axle:measured", "Measure it", "It is altered, or an axle may be tilted."),
        chosen="inter-axle:unaltered" if is_said else "",
    )


def torque(walk: Walk) -> Markup:
    is_same = all(run.values.get(specs.SAME_PARTS.key) == "yes" for run in walk.entry.runs)
    return _answers(
        (
            "parts:same",
            specs.SAME_PARTS.label,
            "Every tube, joint and bearing is of the original size and series, and the engine "
            "and gearing are unchanged.",
        ),
        ("parts:rated", "Rate the parts", "From their makers’ figures, against the drive torque."),
        chosen="parts:same" if is_same else "",
    )


def _answers(*answers: tuple[str, str, str], chosen: str = "") -> Markup:
    buttons = (
        button(
            action,
            tag("b", title),
            tag("span", f" {meaning}") if meaning else None,
            style="is-chosen" if action == chosen else "",
        )
        for action, title, meaning in answers
    )
    return tag("div", *buttons, class_="answers")
